"""Break rules on purpose: the recheck must fail first at a step of the rule that is broken.

`pytest -m slow -s tests/prove/test_faulty_rules.py` prints the counts.
"""

import re
from importlib import import_module

import pytest

from ceofdm_sym import InternalError
from ceofdm_sym.checking.recheck import recheck
from ceofdm_sym.prove import Proof
from ceofdm_sym.prove.forms.names import releasing_symbols
from ceofdm_sym.prove.reasoning.context import Context, Trace
from ceofdm_sym.prove.records import GiveUp, OutOfWork
from ceofdm_sym.prove.reduction import reduce_by_cases
from ceofdm_sym.prove.steps import steps_of
from tests.prove.proving import attempt
from tests.prove.test_rules import PAIRS
from tests.refute.reading import read_claim

N = "N : positive integer"
SEQUENCE = f"{N}; a_n : real sequence"


def always(answer):
    return lambda sound: lambda *_, **__: answer


def without_base(sound):
    return lambda context, form, relation, base, step: sound(
        context, form, relation, lambda *_: True, step
    )


# The rule; a function that it calls, and what that is made into; a false claim that is then proved.
FAULTS = [
    ("geometric sum", "rules.closed_sums.optionally", always(False),
     (f"{N}; k : integer", r"\sum_{n=0}^{N-1} e^{j2\pi kn/N} = 0")),
    ("power sum", "rules.closed_sums._power_sum", lambda sound: lambda k, end: sound(k, end - 1),
     (N, r"\sum_{n=1}^{N} n = N(N-1)/2")),
    ("geometric series", "rules.series.sign", always(-1),
     ("x : real; x > 1", r"\sum_{n=0}^{\infty} x^n = \frac{1}{1-x}")),
    ("Kronecker collapse", "rules.sums.nonnegative", always(True),
     ("L, p : positive integer", r"\sum_{\ell=1}^{L} \ell^2 \delta_{\ell,p} = p^2")),
    ("zeta values", "rules.reciprocal_series._zeta", lambda sound: lambda k: 2 * sound(k),
     ("", r"\sum_{n=1}^{\infty} \frac{1}{n^2} = \frac{\pi^2}{3}")),
    ("Fourier series", "rules.reciprocal_series.floor", lambda sound: lambda context, x: 0 * x,
     ("x : real; 7 < x < 12", r"\sum_{n=1}^{\infty} \frac{\sin(nx)}{n} = \frac{\pi - x}{2}")),
    ("exponential integral", "rules.closed_integrals.optionally", always(False),
     (r"m, n : integer; m \ge n", r"\int_0^1 e^{j2\pi(m-n)t} dt = 0")),
    ("power integral", "rules.closed_integrals.sign", always(-1),
     ("p : real; p < -1", r"\int_0^1 t^p dt = \frac{1}{p+1}")),
    ("period", "rules.integrals.is_integer", always(True),
     ("x : positive", r"\int_0^{x\pi} |\sin t| \, dt = 2x")),
    ("limit", "rules.limits.is_zero", lambda sound: lambda c, x: x == -2 or sound(c, x),
     ("", r"\lim_{x \to 0} \frac{\sin x}{|x|} = 1")),
    ("l'Hôpital", "rules.limits.is_zero", lambda sound: lambda c, x: x == 5 or sound(c, x),
     ("", r"\lim_{x \to 0^+} \frac{5 + x}{x} = 1")),
    ("extremum", "interpret.known_nonnegative", always(True),
     ("", r"\max_{0 \le t \le 1} \sin t = 0")),
    ("induction", "goals.equations.by_induction", without_base,
     (N, r"\sum_{k=1}^{N} k \cdot k! = (N+1)!")),
    ("termwise sign", "goals.bounds._holds_termwise", always(True),
     (SEQUENCE, r"\sum_{n=1}^{N} a_n \ge 0")),
    ("sine bound", "goals.bounds.known_nonzero", always(True),
     ("x : real", r"\sin^2 x < x^2")),
    ("sign", "goals.inequalities._is_plain", always(True),
     ("x : real", "x^2 + 2x + 1 > 0")),
]  # fmt: skip


def first_failing_rule(steps):
    try:
        for step in steps:
            recheck(step)
    except InternalError as error:
        return re.search("by the rule `(.*?)`", str(error))[1]
    return None


@pytest.mark.parametrize(("rule", "target", "spoil", "claim"), FAULTS, ids=[f[0] for f in FAULTS])
def test_a_false_proof_fails_at_the_faulty_step(monkeypatch, rule, target, spoil, claim):
    module, _, name = f"ceofdm_sym.prove.{target}".rpartition(".")
    monkeypatch.setattr(f"{module}.{name}", spoil(getattr(import_module(module), name)))
    proof = attempt(*claim)
    assert isinstance(proof, Proof)
    assert first_failing_rule(proof.steps) == rule


@releasing_symbols()
def steps_with_a_wrong_result(monkeypatch, rule):
    """Those that reduce the left side of the rule's true claim; None if the fault has no part."""
    link, scope = read_claim(*PAIRS[rule][0])
    sound, trace, spoiled = Context.equated, Trace(), []

    def doubling(context, name, side, result):
        if name != rule:
            return sound(context, name, side, result)
        wrong = sound(context, name, side, 2 * result or result + 1)
        spoiled.append(context.trace.notes[-1])
        return wrong

    with monkeypatch.context() as patch:
        patch.setattr(Context, "equated", doubling)
        try:
            reduce_by_cases(link.left, scope, trace)
        except (GiveUp, OutOfWork):
            return None
    is_used = not {*map(id, spoiled)}.isdisjoint(map(id, trace.notes))
    return steps_of(trace, scope)[0] if is_used else None


@pytest.mark.slow
def test_a_doubled_result_is_caught_at_its_rule(monkeypatch):
    broken = {rule: steps_with_a_wrong_result(monkeypatch, rule) for rule in PAIRS}
    blamed = {rule: first_failing_rule(steps) for rule, steps in broken.items() if steps}
    missed = {rule: other for rule, other in blamed.items() if other != rule}
    print(f"\n{len(blamed) - len(missed)} of {len(blamed)} caught at the step; missed: {missed}")
    assert len(blamed) >= 25
    assert len(missed) <= len(blamed) // 10

"""Derived closed forms against mpmath's integration of the definitions."""

import os
import subprocess
import sys

import mpmath
import pytest
import sympy

from ceofdm_sym import InputError, InternalError, check_text, derive
from ceofdm_sym.cli.main import main
from ceofdm_sym.deriving.rules import RULES
from ceofdm_sym.deriving.sites import Rewritten, Site, rewritten
from ceofdm_sym.deriving.working import Working
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.notation import read_text
from ceofdm_sym.prove import Proof, prove
from tests.refute.reading import read_claim

mp = mpmath.MPContext()
mp.dps = 30

T, H = mp.mpf(2), mp.mpf(1) / 5
L, h, duration = (
    sympy.Symbol("L", integer=True, positive=True),
    *sympy.symbols("h T", positive=True),
)
phi = sympy.IndexedBase("phi", real=True)


def by_integration(phases):
    def rate(t):
        tones = (k * mp.sin(2 * mp.pi * k * t / T + p) for k, p in enumerate(phases, 1))
        return -4 * mp.pi**2 * H / T * mp.fsum(tones)

    def mean(function):
        return mp.quad(function, mp.linspace(-T / 2, T / 2, 5)) / T

    beta = mean(lambda t: rate(t) ** 2) - mean(rate) ** 2
    tau = 4 * mp.pi**2 * mean(lambda t: t**2)
    rho = 2 * mp.pi * mean(lambda t: t * rate(t))
    return {
        "beta-rms": beta,
        "tau-rms": tau,
        "rho": rho,
        "rho-normalized": rho / mp.sqrt(beta * tau),
    }


def value_of(name, phases):
    written_out = (
        derive(name).expression.subs({L: len(phases), h: sympy.Rational(1, 5), duration: 2}).doit()
    )
    return mp.mpf(str(written_out.subs({phi[k]: p for k, p in enumerate(phases, 1)}).evalf(30)))


@pytest.mark.parametrize("name", ["beta-rms", "tau-rms", "rho", "rho-normalized"])
def test_closed_form_matches_the_definition(name):
    assert abs(value_of(name, [1, -2, 3]) / by_integration([1, -2, 3])[name] - 1) < 1e-25


def test_the_largest_coupling_is_that_of_the_alternating_code():
    attained = by_integration([mp.pi, 0, mp.pi])["rho-normalized"]
    assert abs(value_of("rho-max", [0, 0, 0]) / attained - 1) < 1e-25
    assert {"triangle inequality", "extremum", "limit"} <= {s.rule for s in derive("rho-max").steps}


def test_the_command_prints_text_or_latex(capsys):
    assert main(["derive", "tau-rms"]) == 0
    assert capsys.readouterr().out.endswith("τ_rms² = π² T²/3\n")
    assert main(["derive", "tau-rms", "--latex"]) == 0
    assert capsys.readouterr().out.startswith(r"\begin{enumerate}")


def test_the_bandwidth_is_worked_as_a_teacher_would():
    rows = [step.plain.partition(" = ")[2] for step in derive("beta-rms").steps[1:]]
    sums, over = "Σ[ℓ=1..L] Σ[m=1..L] ℓ m", "∫[-T/2..T/2]"
    assert rows[1] == f"(1/T) {over} φ′(t)² dt"
    assert rows[3:] == [
        f"(16 π⁴ h²/T³) {sums} {over} sin(2 π ℓ t/T + ϕ_ℓ) sin(2 π m t/T + ϕ_m) dt",
        f"(16 π⁴ h²/T³) {sums} (T/2) δ_(ℓ,m)",
        "(8 π⁴ h²/T²) Σ[ℓ=1..L] ℓ²",
        "4 π⁴ h² L (L + 1) (2 L + 1)/(3 T²)",
    ]


def test_the_coupling_is_integrated_by_parts_in_real_terms():
    steps = derive("rho").steps
    rules = [step.rule for step in steps]
    assert rules[-3:] == ["by parts", "whole periods", "half turns"]
    assert not any("j" in step.plain for step in steps[rules.index("imaginary part") + 1 :])


def test_the_markdown_is_proved_as_it_stands(capsys):
    assert main(["derive", "rho-max", "--markdown"]) == 0  # It holds the other four.
    entries = read_text(capsys.readouterr().out, "worked.md").entries
    assert [entry.error for entry in entries if entry.error] == []
    links = [(link, e.claim.scope) for e in entries if e.claim for link in e.claim.links]
    assert len(links) == len(derive("rho-max").steps) - 2  # Two functions are defined.
    assert all(isinstance(prove(*link, worded=False), Proof) for link in links)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["beta-rms", "tau-rms", "rho", "rho-normalized", "rho-max"])
def test_the_checker_agrees_with_each_line(name):
    report = check_text(derive(name).as_markdown(), timeout=600)
    assert {result.verdict for result in report} == {"proved"}
    assert all(link.trials for result in report for link in result.links)


def worked(given, formula):
    link, scope = read_claim(given, f"{formula} = 0")
    return Working(link.left, Site(scope)).finished()


@pytest.mark.parametrize(
    ("formula", "rules", "result"),
    [
        (
            r"\int_0^1 \left(\sum_{k=1}^{N} \cos(2\pi kt)\right)^2 dt",
            ["exchange sum and integral", "orthogonality", "Kronecker collapse", "power sum"],
            "N/2",
        ),
        (
            r"\sum_{k=1}^{N} k^2 \int_{-\pi}^{\pi} t^2 \cos(kt) \, dt",
            ["by parts", "by parts", "whole periods", "half turns"],
            "2 π ((-1)^N - 1)",
        ),
    ],
)
def test_the_rules_work_other_problems_too(formula, rules, result):
    working = worked("N : positive integer", formula)
    assert [move.rule for move in working.moves][: len(rules)] == rules
    assert plain(working.last) == result


def test_tones_that_are_not_orthogonal_are_not_called_so():
    formula = r"\sum_{k=1}^{N} \sum_{m=1}^{N} \int_0^1 \cos(kt) \cos(mt) \, dt"
    link, scope = read_claim("N : positive integer", f"{formula} = 0")
    assert rewritten(link.left, Site(scope), RULES["orthogonality"]) is None


def test_a_rule_that_errs_is_stopped(monkeypatch):
    def twice(node, site):
        return Rewritten(n.number(1), "by mistake") if isinstance(node, n.Integral) else None

    monkeypatch.setitem(RULES, "polynomial integral", twice)
    with pytest.raises(InternalError, match="could not be proved"):
        worked("", r"\int_0^1 t \, dt")


def test_a_pipe_gets_utf8_whatever_the_locale():
    command = [sys.executable, "-m", "ceofdm_sym", "derive", "tau-rms"]
    done = subprocess.run(
        command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "cp1252"}
    )
    assert done.stdout.decode("utf-8").rstrip().endswith("τ_rms² = π² T²/3")


def test_an_unknown_name_lists_the_choices(capsys):
    with pytest.raises(InputError, match=r"'beta'.*beta-rms"):
        derive("beta")
    assert main(["derive", "beta"]) == 2
    assert capsys.readouterr().err.count("\n") == 1

"""Steps as claims: what they record, and what a recheck makes of them."""

import json
import re
from dataclasses import replace

import pytest

from ceofdm_sym import InputError, InternalError, check_text
from ceofdm_sym.checking.claims import judge
from ceofdm_sym.checking.pool import POOL, Stopped, Timed
from ceofdm_sym.checking.recheck import recheck
from ceofdm_sym.cli.main import main
from ceofdm_sym.formula.claims import Claim, Scope
from ceofdm_sym.prove import Step, prove
from ceofdm_sym.prove.records import StepClaim
from tests.prove.proving import attempt
from tests.refute.reading import read_claim

GIVEN = "N : positive integer; a_n : real sequence"
PARSEVAL = r"\int_0^1 \left|\sum_{n=1}^{N} a_n e^{j2\pi nt}\right|^2 dt = \sum_{n=1}^{N} a_n^2"
TEXT = "```given\n{}\n```\n\n$$ {} $$\n".format(GIVEN.replace("; ", "\n"), PARSEVAL)


def step_that_claims(given, formula, almost_all=()):
    link, scope = read_claim(given, formula)
    return Step("made up", "", claim=StepClaim((link,), scope, almost_all=almost_all))


@pytest.fixture
def path(tmp_path):
    (tmp_path / "parseval.md").write_text(TEXT)
    return str(tmp_path / "parseval.md")


def test_a_step_holds_only_under_the_hypotheses_that_it_shows():
    step = next(s for s in attempt(GIVEN, PARSEVAL).steps if s.rule == "exponential integral")
    assert step.plain.endswith("dt = 0, for 1 ≤ ℓ ≤ N, 1 ≤ m ≤ ℓ - 1")
    assert recheck(step).checked
    bare = replace(step.claim, scope=Scope(step.claim.scope.declarations))
    with pytest.raises(InternalError, match="by the rule `exponential integral`, is false at"):
        recheck(replace(step, claim=bare))


@pytest.mark.parametrize(
    ("given", "formula", "shown"),
    [
        ("", r"\lim_{x \to 0} \frac{1 - \cos x}{x^2} = \frac12", "= lim[ϵ → 0+] sin(ϵ)/(2 ϵ)"),
        ("", r"J_0(1) < 0.77", "J_0(1) ≤ 0.76519769 <"),  # J_0(1) = 0.7651976865...
        (GIVEN, r"\sum_{k=1}^N k \cdot k! = (N+1)! - 1", "for 1 ≤ ℓ ≤ N - 1"),
    ],
)
def test_steps_show_their_working(given, formula, shown):
    assert any(shown in step.plain for step in attempt(given, formula).steps)


def test_bounds_that_were_not_used_leave_no_steps():
    proof = attempt(GIVEN, r"\left(\sum_{n=1}^{N} a_n\right)^2 \le N \sum_{n=1}^{N} a_n^2")
    assert [step.rule for step in proof.steps] == ["Cauchy-Schwarz", "sign"]


def test_a_step_that_changes_nothing_is_left_out():
    line = r"\int_{-\infty}^{\infty}"
    proof = attempt("s(t) : complex signal", f"{line} s'(t) s^*(t) dt = -{line} s(t) s'(t)^* dt")
    assert [step.rule for step in proof.steps] == ["integration by parts", "algebra"]


def test_an_integral_is_cut_in_one_step():
    proof = attempt("", r"\int_{-2}^{2} (|t - 1| + |t + 1|) \, dt = 10")
    [cut] = [step for step in proof.steps if step.rule == "split integral"]
    assert re.findall(r"\[(.*?)\]", cut.plain) == ["-2..2", "-2..-1", "-1..1", "1..2"]


def test_only_an_integrand_may_fail_at_single_points():
    with pytest.raises(InternalError, match="undefined at t = 0"):
        recheck(step_that_claims("t : real", "t/t = 1"))
    assert recheck(step_that_claims("t : real", "t/t = 1", ("t",))).checked
    with pytest.raises(InternalError, match="is false"):
        recheck(step_that_claims("t : real", "t/t = 2", ("t",)))


def test_a_step_with_no_point_to_try_is_not_called_checked():
    assert not recheck(step_that_claims("n : integer; 0 < n < 1", "n = 1")).checked


def test_steps_are_checked_only_on_request():
    [plain], [rechecked] = check_text(TEXT), check_text(TEXT, recheck=True)
    assert plain.steps and not any(step.checked for step in plain.steps)
    assert rechecked.steps == tuple(replace(step, checked=True) for step in plain.steps)
    with pytest.raises(InputError, match="recheck must be True or False"):
        check_text(TEXT, recheck="yes")


def test_steps_are_written_only_on_request():
    link, scope = read_claim(GIVEN, PARSEVAL)
    judgement = judge(Claim((link,), scope), steps=False)
    assert (judgement.verdict, judgement.links[0].proof.steps) == ("proved", ())


def test_the_command_counts_the_steps(path, capsys):
    assert main(["check", path, "--recheck", "--json"]) == 0
    steps = json.loads(capsys.readouterr().out)["claims"][0]["steps"]
    assert steps and all(step["checked"] for step in steps)
    assert main(["check", path, "--recheck"]) == 0
    assert f"rechecked {len(steps)} of {len(steps)} steps" in capsys.readouterr().out


def with_stage(monkeypatch, stage, stand_in):
    real = POOL.call

    def call(function, *arguments, **limits):
        if function is stage:
            return Timed(stand_in(*arguments), 0.0)
        return real(function, *arguments, **limits)

    monkeypatch.setattr(POOL, "call", call)


def test_a_false_step_in_a_true_claim_is_an_internal_error(monkeypatch, path, capsys):
    def prove_wrongly(*arguments):
        proof = prove(*arguments)
        object.__setattr__(proof, "steps", (step_that_claims("x : real", "x = |x|"),))
        return proof

    with_stage(monkeypatch, prove, prove_wrongly)
    assert main(["check", path]) == 0
    assert main(["check", path, "--recheck"]) == 3
    assert "by the rule `made up`, is false at x = -1: x = |x|" in capsys.readouterr().err


def test_a_recheck_that_runs_out_of_time_is_admitted(monkeypatch, path, capsys):
    def stall(step):
        raise Stopped("reached the time limit")

    with_stage(monkeypatch, recheck, stall)
    assert main(["check", path, "--recheck", "-v"]) == 0
    out = capsys.readouterr().out
    assert "(not rechecked)" in out and "rechecked 0 of" in out

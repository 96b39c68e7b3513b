"""The order of work, with stages that are made to misbehave."""

import pytest

from ceofdm_sym import InternalError, check_text, notation
from ceofdm_sym.checking import stages
from ceofdm_sym.checking.claims import judge
from ceofdm_sym.checking.pool import POOL, Stopped, Timed
from ceofdm_sym.cli.main import main
from ceofdm_sym.prove import prove

TRUE = r"\sin^2 x + \cos^2 x = 1"
FALSE = r"\sin^2 x = 1"


def document(formula):
    return f"```given\nx : real\n```\n\n$$ {formula} $$"


def claim(formula):
    return notation.read_text(document(formula), "test").entries[0].claim


@pytest.fixture
def replace_stage(monkeypatch):
    def install(stage, stand_in):
        real = POOL.call

        def call(function, *arguments, seconds, cancel=None):
            if function is stage:
                return Timed(stand_in(seconds), 0.0)
            return real(function, *arguments, seconds=seconds, cancel=cancel)

        monkeypatch.setattr(POOL, "call", call)

    return install


def use_all_the_time(seconds):
    raise Stopped("reached the time limit", seconds)


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [(TRUE, "supported"), (FALSE, "refuted"), (f"{TRUE} = 1 = 1 = 1 = 1", "supported")],
)
def test_a_prover_that_never_ends_hides_nothing(replace_stage, formula, verdict):
    replace_stage(prove, use_all_the_time)
    assert judge(claim(formula), diagnose=False).verdict == verdict


def test_a_hunt_that_never_ends_leaves_time_for_the_proof_and_is_admitted(replace_stage):
    replace_stage(stages.hunt, use_all_the_time)
    [result] = check_text(document(TRUE))
    assert result.verdict == "proved"
    assert "could not be tried numerically" in result.reason


def test_the_stages_together_keep_within_the_limit(replace_stage):
    spent = []

    def stall(seconds):
        spent.append(seconds)
        use_all_the_time(seconds)

    replace_stage(prove, stall)
    replace_stage(stages.hunt, stall)
    assert judge(claim(f"{TRUE} = 1 = 1"), timeout=10).verdict == "undecided"
    assert sum(spent) == pytest.approx(10)


@pytest.mark.parametrize("formula", [FALSE, r"\frac{x}{x} = 1"])
def test_a_false_proof_is_an_internal_error(replace_stage, formula):
    proof = judge(claim(TRUE)).links[0].proof
    replace_stage(prove, lambda _: proof)
    with pytest.raises(InternalError, match="the prover proved"):
        check_text(document(formula))


def test_an_internal_error_hides_no_other_verdict(replace_stage, tmp_path, capsys):
    proof = judge(claim(TRUE)).links[0].proof
    replace_stage(prove, lambda _: proof)
    (tmp_path / "a.md").write_text(document(FALSE) + "\n\n$$ x = x $$")
    assert main(["check", str(tmp_path)]) == 3
    printed = capsys.readouterr()
    assert "1 proved, 1 error" in printed.out
    assert "internal error" in printed.err


def test_what_only_looks_like_a_proof_proves_nothing(replace_stage):
    replace_stage(prove, lambda _: True)
    assert judge(claim(TRUE)).verdict == "supported"

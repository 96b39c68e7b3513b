from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
import sympy as sp

from ceofdm_sym import InputError, check, check_files, check_text


def one(given, formula, **options):
    [result] = check_text(f"```given\n{given}\n```\n\n$$ {formula} $$", **options)
    return result


def test_a_proof_lists_its_steps_and_was_tried_numerically():
    result = one("L : positive integer", r"\sum_{k=1}^{L} k = \frac{L(L+1)}{2}")
    assert result.verdict == "proved"
    assert result.steps
    assert result.links[0].trials > 0
    assert (result.witness, result.failing_link, result.repair) == (None, None, None)


def test_a_chain_names_its_first_failing_link():
    result = one("x : real", r"(x+1)^2 = x^2 + 2x + 1 = x^2 + 1 = 1 + x^2 = 7")
    assert result.verdict == "refuted"
    assert [link.verdict for link in result.links] == ["proved", "refuted", "proved", "refuted"]
    assert result.failing_link == 2
    x = sp.Rational(result.witness.values["x"])
    assert x != 0


def test_neither_a_result_nor_a_report_has_a_truth_value():
    report = check_text("$$ 1 = 1 $$")
    with pytest.raises(TypeError, match="passed"):
        bool(report)
    with pytest.raises(TypeError, match="verdict"):
        bool(next(iter(report)))


def test_an_undefined_side_says_where_and_what_to_add():
    result = one("x : real", r"\frac{x}{x} = 1")
    assert result.verdict == "undecided"
    assert "left side is undefined at x = 0" in result.reason
    assert one(f"x : real\n{result.repair.latex}", r"\frac{x}{x} = 1").verdict == "proved"


def test_conditions_that_nothing_meets_are_an_error_even_if_the_claim_ignores_them():
    result = one("m, n : integer\nm < n\nn < m", "1 = 1")
    assert result.verdict == "error"
    assert "no values meet" in result.reason


def test_conditions_that_cannot_be_met_or_ruled_out_leave_it_undecided():
    result = one("a, b, c : positive integer\na^3 + b^3 = c^3", "a = a")
    assert result.verdict == "undecided"
    assert "no values were found" in result.reason


def test_the_time_limit_gives_undecided():
    result = one("x : real", r"\sin^2 x + \cos^2 x = 1", timeout=1e-9)
    assert result.verdict == "undecided"
    assert "time limit" in result.reason


def test_an_expected_refutation_passes_only_if_it_comes():
    assert check_text("<!-- expect: refuted -->\n$$ 1 = 2 $$").passed
    assert not check_text("<!-- expect: refuted -->\n$$ 1 = 1 $$").passed


def test_no_claim_is_no_pass():
    report = check_text("Only $a = b$ inline.\n\n$$ a := 2 $$")
    assert not report.passed
    assert "no claim" in report.problems[0]


def test_a_report_is_read_by_tag():
    report = check_text(r"$$ a := 2 \tag{1} $$" "\n\n" r"$$ a = 2 \tag{two} $$")
    assert [report[tag].verdict for tag in ("1", "two")] == ["definition", "proved"]
    assert (len(report), "two" in report, "three" in report) == (1, True, False)
    with pytest.raises(KeyError, match="1, two"):
        report["three"]


def test_jobs_change_nothing(tmp_path):
    for k in range(4):
        (tmp_path / f"{k}.md").write_text(f"```given\nx : real\n```\n\n$$ {k + 1}x = x + x $$")
    alone, together = check_files(tmp_path), check_files(tmp_path, jobs=2)
    assert [result.verdict for result in alone] == ["refuted", "proved", "refuted", "refuted"]
    assert alone == together


def test_threads_get_their_own_verdicts():
    formulas = [f"{k}x = x + x" for k in (2, 3, 2, 5)]
    with ThreadPoolExecutor(2) as threads:
        verdicts = [result.verdict for result in threads.map(partial(one, "x : real"), formulas)]
    assert verdicts == ["proved", "refuted", "proved", "refuted"]


def test_sympy_symbols_carry_their_assumptions():
    x, positive = sp.Symbol("x", real=True), sp.Symbol("y", positive=True)
    assert check(sp.Abs(x), x).verdict == "refuted"
    assert check(sp.Abs(x), x, given=[x > 0]).verdict == "proved"
    assert check(positive + 1, 1, relation=">").verdict == "proved"
    with pytest.raises(InputError, match="no values meet"):
        check(x, x, given=[x > 1, x < 0])


@pytest.mark.parametrize(
    "options",
    [{"timeout": 0}, {"timeout": float("nan")}, {"timeout": "9"}, {"digits": 29}, {"jobs": 0}],
)
def test_a_bad_option_is_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        check_text("$$ 1 = 1 $$", **options)

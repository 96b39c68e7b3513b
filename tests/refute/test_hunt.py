import math
import pickle
import subprocess
import sys
from dataclasses import replace

import flint
import pytest

from ceofdm_sym.evaluate import enclose, holds
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.refute import hunt, satisfiable, trial_points
from ceofdm_sym.refute.search import _EFFORTS
from tests.refute.reading import read_claim


@pytest.mark.parametrize(
    ("given", "formula", "text", "left", "right"),
    [
        ("x : real", r"\sqrt{x^2} = x", "x = -1", "1", "-1"),
        ("L : positive integer", r"\sum_{k=1}^L \delta_{k,48} = 0", "L = 48", "1", "0"),
        ("p, q : positive integer", r"\delta_{p,2q} = 0", "p = 2, q = 1", "1", "0"),
        (
            "L : positive integer; a_k : real sequence",
            r"\sum_{k=1}^L k a_k = \sum_{k=1}^L a_k",
            "L = 2, a_ℓ = 1 for all ℓ",
            "3",
            "2",
        ),
        ("x, y : real; y > x", "e^x = 1", "x = 1", "2.7182818", "1"),
        ("", "e^j = -j", "", "0.54030231 + 0.84147098j", "-j"),
    ],
)
def test_witness_is_the_simplest_and_shows_only_what_the_link_reads(
    given, formula, text, left, right
):
    witness = hunt(*read_claim(given, formula)).witness
    assert (witness.text, witness.left, witness.right) == (text, left, right)


def test_sides_are_printed_far_enough_to_differ():
    witness = hunt(*read_claim("", r"\frac13 + 10^{-27} = \frac13")).witness
    assert witness.left.startswith("0." + "3" * 26 + "43")
    assert witness.difference == "1e-27"


def test_real_witness_wins_over_an_undefined_point():
    search = hunt(*read_claim("x : real", r"\frac{x}{x} = 1 + \delta_{x,37}"))
    assert (search.witness.text, search.undefined_at) == ("x = 37", None)


def test_undefined_point_names_the_side_and_the_cause():
    found = hunt(*read_claim("x : real", r"1 = \frac{x}{x}")).undefined_at
    assert (found.text, found.side, found.why) == ("x = 0", "right", "division by zero")


def test_hint_leads_to_a_case_that_a_quick_hunt_misses():
    link, scope = read_claim("p, q : integer", r"\delta_{p, q + 4321} = 0")
    case = n.Compare(n.Variable("p"), "=", n.Add((n.Variable("q"), n.number(4321))))
    assert hunt(link, scope, effort="quick").witness is None
    assert hunt(link, scope, effort="quick", hints=[[case]]).witness is not None


def test_hint_cannot_lead_outside_the_scope():
    link, scope = read_claim("x : positive", "|x| = x")
    outside = n.Compare(n.Variable("x"), "=", n.number(-1))
    foreign = n.Compare(n.Variable("k"), "=", n.number(0))
    assert hunt(link, scope, effort="quick", hints=[[outside], [foreign]]).supported


def test_estimate_that_disagrees_neither_refutes_nor_supports():
    formula = r"\lim_{N \to \infty} \frac{1}{N}\sum_{k=1}^{N} \sin(\pi k/N) = 1"
    search = hunt(*read_claim("N : positive integer", formula))
    assert (search.witness, search.supported) == (None, False)
    assert "estimate" in search.reason


def test_strict_relation_between_sides_that_look_equal_is_not_supported():
    search = hunt(*read_claim("", r"\sin^2(1) + \cos^2(1) < 1"))
    assert (search.witness, search.supported) == (None, False)
    assert "strict" in search.reason


def test_divergent_series_is_not_given_its_abel_sum():
    formula = r"\sum_{k=1}^{\infty} (-1)^k \ln k = \frac12\ln\frac{\pi}{2}"
    assert not hunt(*read_claim("", formula)).supported


def test_digits_are_those_asked_for():
    link, scope = read_claim("x : real", r"\sin(x) = \sin(x) + 10^{-900}")
    assert hunt(link, scope, effort="quick", digits=1000).witness is not None


def test_condition_on_an_unmentioned_symbol_does_not_hide_values():
    given = r"M : positive integer; k_n : integer sequence; 0 \le k_n \le M - 1"
    assert hunt(*read_claim(given, "k_1 k_2 = k_1^2")).witness is not None


def test_scope_with_no_point_refutes_nothing():
    link, scope = read_claim("x, y : real", "x = x + 1")
    y = n.Variable("y")
    empty = scope.assuming(n.Compare(n.Multiply((y, y)), "<", n.number(0)))
    assert satisfiable(scope) is True
    assert satisfiable(empty) is None
    search = hunt(link, empty)
    assert (search.witness, search.points, search.supported) == (None, 0, False)


def test_trial_points_are_allowed_and_differ():
    link, scope = read_claim(r"T : positive; \tau : real; |\tau| < T/9", r"\tau = T")
    points = trial_points(link, scope, 5)
    assert len({enclose(link.left, point).exact for point in points}) == 5
    assert all(holds(c, point) for c in scope.conditions for point in points)


def test_generic_points_keep_off_the_edges_of_the_conditions():
    given = r"T : positive; \tau : real; |\tau| \le T; \tau \ge 0"
    link, scope = read_claim(given, r"\tau (T - \tau) > 0")
    inside = n.Compare(link.left, ">", link.right)
    assert [holds(inside, point) for point in trial_points(link, scope, 20)] == [True] * 20


def test_search_is_repeatable_picklable_and_leaves_the_precision_alone():
    link, scope = read_claim("c_k : complex sequence; |c_k| = 1", "c_1 c_2^* = c_1^* c_2")
    with flint.ctx.workprec(20):
        first = hunt(link, scope)
        assert flint.ctx.prec == 20
    assert first.witness is not None
    assert pickle.loads(pickle.dumps(first)) == first == hunt(link, scope)


@pytest.mark.parametrize(("relation", "fails"), [("<", True), ("<=", False), ("!=", True)])
def test_exact_tie_refutes_only_a_strict_relation(relation, fails):
    link, scope = read_claim("", r"\frac{6}{\pi\sqrt{6}} = \frac{2\sqrt{3}\cos(\pi/4)}{\pi}")
    assert (hunt(replace(link, relation=relation), scope).witness is not None) == fails


def test_refuter_does_not_load_sympy():
    code = "import sys, ceofdm_sym.refute; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_inequality_is_not_supported_without_a_pattern_search(monkeypatch):
    link, scope = read_claim("x : real", r"\sin(x) < 2")
    assert hunt(link, scope).supported
    monkeypatch.setitem(_EFFORTS, "full", replace(_EFFORTS["full"], for_families=100))
    search = hunt(link, scope)
    assert not search.supported
    assert "cost too much to search" in search.reason


def test_witness_gives_a_function_by_a_formula_that_meets_its_condition():
    energy = r"\int_{-\infty}^{\infty} |s(t)|^2 dt"
    witness = hunt(*read_claim(f"s(t) : complex signal; {energy} = 1", "s(0) = 1")).witness
    assert witness.text == f"s(t) = κ_1 e^(-t²), κ_1 = {(2 / math.pi) ** 0.25:.8f} (rounded)"


def test_witness_of_a_family_keeps_its_index():
    given = r"h_k(t) : real function sequence; h_k(t) = 0 \text{ for all } |k| > 2, \forall t"
    witness = hunt(*read_claim(given, "h_2(0) = h_3(0)")).witness
    assert witness.text == "h_ℓ(t) = {0 if |ℓ| > 2; 1 otherwise} for all ℓ"


def test_conditions_that_no_signal_meets_leave_no_point():
    _, scope = read_claim("s(t) : real signal; s(-t) = -s(t) \\forall t; s(0) = 1", "s(1) = 0")
    assert satisfiable(scope) is None


def test_sides_that_cross_refute_a_claim_that_they_differ():
    witness = hunt(*read_claim("x : real", r"e^x \ne 2")).witness
    assert (witness.text, witness.left) == (f"x = {math.log(2):.8f} (rounded)", "2")


@pytest.mark.parametrize(
    ("given", "formula"),
    [
        (r"x : real; x \ne 0", r"\frac{1}{e^x - 1} \ne 0"),  # a pole
        ("x : real", r"\lfloor e^{\sin x} \rfloor \ne 3/2"),  # a jump
        (r"x : real; e^x \ne 2", r"e^{2x} \ne 4"),  # a hole in the scope
        ("x : real", r"\tanh x < 1"),  # a gap that only fades
    ],
)
def test_sides_that_never_meet_are_supported(given, formula):
    assert hunt(*read_claim(given, formula)).supported


@pytest.mark.parametrize(
    ("given", "formula"),
    [
        ("z : complex", r"e^z \ne -2"),
        ("x : real", "(e^x - 2)^2 > 0"),
        ("", r"\sum_{k=0}^\infty \frac{k!}{100^k} < 2"),
        ("n : integer", r"\lim_{n\to\infty} \frac{1000^n}{n! + 1000^n} = 1"),
    ],
)
def test_false_claim_with_no_exact_witness_is_not_supported(given, formula):
    assert not hunt(*read_claim(given, formula)).supported


def test_estimate_that_is_exactly_zero_agrees():
    assert hunt(*read_claim("", r"\int_0^1 \lim_{n \to \infty} s^n \, ds = 0")).witness is None

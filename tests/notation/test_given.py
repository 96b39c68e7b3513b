"""Declarations, conditions, and conditions on whole sequences."""

import pytest

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.notation import read_text
from tests.notation.reading import conditions, entries, error, table


def given(lines):
    return f"```given\n{lines}\n```\n"


@pytest.mark.parametrize(
    ("lines", "declarations"),
    [
        ("T, h : positive", [Declaration(name, "real", "positive") for name in "Th"]),
        ("L: Positive Integers.", [Declaration("L", "integer", "positive")]),
        ("N : non-negative even integer", [Declaration("N", "integer", "nonnegative", "even")]),
        ("k : odd  % the order", [Declaration("k", "integer", parity="odd")]),
        ("# symbols\nτ : real # delay", [Declaration(r"\tau", "real")]),
        (r"T_{\text{c}} : real", [Declaration("T_c", "real")]),
        (r"\Delta f : real", [Declaration(r"\Delta f", "real")]),
        (r"\widetilde\rho_{\max} : real", [Declaration(r"\tilde{\rho}_{max}", "real")]),
        (r"\text{SNR} : real", [Declaration(r"\mathrm{SNR}", "real")]),
        ("x[n] : complex sequence", [Declaration("x", "complex", sequence=True)]),
        (r"$\tilde{a}_\ell$ : real sequence", [Declaration(r"\tilde{a}", "real", sequence=True)]),
        (r"k \in \mathbb{Z}_{>0}", [Declaration("k", "integer", "positive")]),
        ("x : ℝ; k : integer", [Declaration("x", "real"), Declaration("k", "integer")]),
        ("h : integer\nh : positive\nh : real", [Declaration("h", "integer", "positive")]),
    ],
)
def test_declarations(lines, declarations):
    (entry,) = read_text(given(lines) + "$$ 1 = 1 $$", "test.md").entries
    assert list(entry.scope.declarations) == declarations


@pytest.mark.parametrize(
    ("line", "meaning"),
    table(r"""
1 \le p \le L ⟺ 1 ≤ p; p ≤ L
m ≠ n, |τ| <= T ⟺ m ≠ n; |τ| ≤ T
m, n \geq 0 ⟺ m ≥ 0; n ≥ 0
x > 0, m, n > 1 ⟺ x > 0; m > 1; n > 1
0 \le m, n \le N - 1 ⟺ 0 ≤ m; 0 ≤ n; m ≤ N - 1; n ≤ N - 1
0 \le x, \quad y \le 1 ⟺ 0 ≤ x; y ≤ 1
0 \le t, t \le T ⟺ 0 ≤ t; t ≤ T
m \ne \pm n ⟺ m ≠ n; m ≠ -n
m \not= 0, 1 ⟺ m ≠ 0; m ≠ 1
m = 1, 2 ⟺ m = 1 or m = 2
m = 0, 1, \ldots, N - 1 ⟺ 0 ≤ m; m ≤ N - 1
m > 0 and n > 0 or p = 0 ⟺ (m > 0 and n > 0) or p = 0
m > 0 \land (n > 0 \lor p = 0) ⟺ m > 0; n > 0 or p = 0
m + n is odd ⟺ m + n is odd
m and n \text{ are both even} ⟺ m is even; n is even
t \in [0, T) ⟺ 0 ≤ t; t < T
t \in (0, \infty) ⟺ 0 < t
0 < t < \infty ⟺ 0 < t
fT \in \mathbb{Z} ⟺ f T ∈ ℤ
\theta \notin 2\pi\mathbb{Z} ⟺ not (θ/(2 π) ∈ ℤ)
m \in \{-1, 1\} ⟺ m = -1 or m = 1
N \mid m ⟺ m/N ∈ ℤ
N | m ⟺ m/N ∈ ℤ
m \not\equiv n \pmod{N} ⟺ not ((m - n)/N ∈ ℤ)
m \equiv 1 \ (\mathrm{mod}\ 4) ⟺ (m - 1)/4 ∈ ℤ
\Re(z) > 0 \\ ⟺ Re(z) > 0
c_0 = 0 ⟺ c_0 = 0
|c_\ell| = 1 ⟺ |c_ℓ| = 1 for all ℓ
c_{-i} = c_i^*, x > 0 ⟺ c_(-i) = c_i* for all i; x > 0
|c_m| = 1 \quad \forall m ⟺ |c_m| = 1 for all m
\forall m \in \mathbb{Z}: |c_m| = 1 ⟺ |c_m| = 1 for all m
c_k = 0 for all k > L ⟺ not (k > L) or c_k = 0 for all k
c_k = 0, 1 \le k \le L ⟺ not (1 ≤ k and k ≤ L) or c_k = 0 for all k
c_N = 0 ⟺ c_N = 0
c_p = 0 ⟺ c_p = 0
c_{n+N} = c_n ⟺ c_(n + N) = c_n for all n
"""),
)
def test_conditions(line, meaning):
    assert "; ".join(map(plain, conditions(line))) == meaning


def test_declarations_may_follow_the_conditions_of_their_block():
    assert conditions("q > 0\nq : real") == (n.Compare(n.Variable("q"), ">", n.number(0)),)


@pytest.mark.parametrize(
    ("claim", "meaning"),
    [
        (r"\sum_{k=1}^L |c_k| = L", "|c_k| = 1 for all k"),
        ("c_k c_k^* = 1", "|c_k| = 1"),
        ("k = k", "|c_k| = 1"),
    ],
)
def test_a_condition_whose_index_is_declared(claim, meaning):
    (entry,) = entries(given("k : integer\n|c_k| = 1") + f"$$ {claim} $$")
    assert [plain(condition) for condition in entry.scope.conditions] == [meaning]


@pytest.mark.parametrize("claim", ["|c_{k+1}| = 1", r"\sum_{k=1}^L |c_k| = L |c_k|"])
def test_a_condition_with_two_readings_for_a_claim(claim):
    assert r"\forall k" in error(given("k : integer\n|c_k| = 1") + f"$$ {claim} $$").hint


def test_an_index_with_a_range_may_single_out_one_member():
    text = given(r"1 \le m \le L" + "\nc_m = 0") + r"$$ \prod_{k=1}^L c_k = 0 $$"
    assert "just one" in error(text).message


def test_a_condition_covers_only_the_domain_of_its_index():
    (condition,) = conditions("k : positive integer\nc_k = 0")
    assert plain(condition) == "not (k > 0) or c_k = 0 for all k"


@pytest.mark.parametrize(
    ("line", "message"),
    table(r"""
q : postive ⟺ unknown domain
q : complex positive ⟺ not a domain
q_n : even sequence ⟺ symmetry
q(t) : real ⟺ not a name
SNR : real ⟺ not a name
q_{k,m,n} : real sequence ⟺ one index or two
q > 0 ⟺ q is not declared
m != n ⟺ factorial
x < y, t < f ⟺ comma
m \equiv n ⟺ modulus
x + 1 ⟺ not a condition
q := 1 ⟺ definition
q \in \mathbb{N} ⟺ authors differ
c_k = c_r ⟺ not declared
"""),
)
def test_refused(line, message):
    assert message in error(given(line)).message


@pytest.mark.parametrize("fault", [r"x \lee 1", "x : postive", r"x < q", "x + 1"])
def test_a_bad_line_stops_just_the_claims_that_depend_on_it(fault):
    found = entries(given(f"y < x\n{fault}") + "$$ x = 0 $$ $$ y = 0 $$ $$ m = 0 $$")
    assert [entry.kind for entry in found] == ["error", "error", "error", "claim"]
    assert f"line {found[0].line}" in found[2].error.message


def test_a_block_does_not_reach_back():
    before, after = entries("$$ x = 0 $$\n" + given("x > 0") + "$$ x = 0 $$")
    assert (len(before.scope.conditions), len(after.scope.conditions)) == (0, 1)

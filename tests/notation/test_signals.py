"""Signals and functions, conditions on them, operators, impulses and derivatives in a member."""

from fractions import Fraction

import pytest

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.latex import latex, plain
from tests.notation.brute import MIDPOINTS, value
from tests.notation.reading import claim, read, refusal, table

GIVEN = (
    r"s(t), h(t) : complex signal ; X(f), Y(f) : complex signal ; g(t) : real function ; "
    r"u_k(t) : complex signal sequence ; c_{m,n} : complex sequence ; "
    r"x[n], y_r[n] : real sequence ; a, u, \nu : real ; T : positive ; p, q : integer"
)
OPERATORS = (
    r"\mathcal{F}\{x(t)\} := \int_0^1 x(t) f t \, dt",
    r"\mathcal{F}^{-1}\left[X(f)\right] := \int_0^2 X(f) (f + t) df",
    r"\mathcal{L}\{x\}(v) := \int_0^1 x(t) v \, dt",
    r"\mathcal{T}_b\{x(t)\} := x(t - b)",
    r"a(t) * b(t) := \int_{-\infty}^{\infty} a(u) b(t-u) du",
    r"a[n] * b[n] := \sum_{k=0}^{n} a[k] b[n-k]",
    r"(a \star b)(\tau) := \int_0^1 a^*(t) b(t + \tau) dt",
    r"\langle a, b \rangle := \int_0^T a(t) b^*(t) dt",
    r"\|a(t)\|^2 := \langle a, a \rangle",
    r"E[z] := \int_0^1 z(t) dt",
    r"w(t) := \delta(t) - a \delta(t - T)",
)
WITH_VARIABLES = GIVEN + " ; t, f : real"


@pytest.mark.parametrize(
    ("line", "declared"),
    [
        ("s(t) : complex signal", Declaration("s", "complex", function="signal")),
        ("s : real signals", Declaration("s", "real", function="signal")),
        ("N_0(f) : positive function", Declaration("N_0", "real", "positive", function="function")),
        (
            "u_k(t) : real signal sequence",
            Declaration("u", "real", sequence=True, function="signal"),
        ),
        ("c_{mn} : real sequence", Declaration("c", "real", sequence=True, two_indices=True)),
        ("c_r[m, n] : real sequence", Declaration("c_r", "real", sequence=True, two_indices=True)),
    ],
)
def test_declarations(line, declared):
    assert claim(line, "0 = 0").scope.declarations == (declared,)
    assert claim(latex(declared), "0 = 0").scope.declarations == (declared,)


CONDITIONS = table(r"""
s(-t) = s(t) ⟺ s(-t) = s(t) for all t ∈ ℝ
t : real ; s(-t) = s(t) ⟺ s(-t) = s(t) for all t ∈ ℝ
s(-u) = s(u) \quad \forall u ⟺ s(-u) = s(u) for all u ∈ ℝ
\forall t \in \mathbb{R}: g(t + T) = g(t) ⟺ g(t + T) = g(t) for all t ∈ ℝ
\forall t, g(t) > 0 ⟺ g(t) > 0 for all t ∈ ℝ
\forall t \; g(t) > 0 ⟺ g(t) > 0 for all t ∈ ℝ
s(a) = 0 ⟺ s(a) = 0
s(nT) = 0 for all real n ⟺ s(n T) = 0 for all n ∈ ℝ
X(f) = 0 for |f| > T ⟺ not (|f| > T) or X(f) = 0 for all f ∈ ℝ
s(t) = 0 for T < t ⟺ not (T < t) or s(t) = 0 for all t ∈ ℝ
s(t) = 0, \; t \notin [0, T] ⟺ not (not (0 ≤ t and t ≤ T)) or s(t) = 0 for all t ∈ ℝ
s(nT) = \delta[n] \forall n ⟺ s(n T) = δ_(n,0) for all n ∈ ℤ
\int_0^T |s(t)|^2 dt = 1 ⟺ ∫[0..T] |s(t)|² dt = 1
u_m(0) u_n(0) = 0 for all m \ne n ⟺ not (m ≠ n) or u_m(0) u_n(0) = 0 for all m, n ∈ ℤ
|u_k(t)| \le 1 ⟺ |u_k(t)| ≤ 1 for all k ∈ ℤ and for all t ∈ ℝ
c_{n,m} = c_{m,n}^* ⟺ c_(n,m) = c_(m,n)* for all n, m
c_{m,n} = 0 for all m, n < 0 ⟺ not (m < 0 and n < 0) or c_(m,n) = 0 for all m, n
x[k] = 0 for all k \le y_r[0] ⟺ not (k ≤ y_r[0]) or x_k = 0 for all k
a \ne m\pi, m \in \mathbb{Z} ⟺ not (a/π ∈ ℤ)
""")


@pytest.mark.parametrize(("lines", "meaning"), CONDITIONS)
def test_conditions(lines, meaning):
    (condition,) = claim(f"{GIVEN} ; {lines}", "0 = 0").scope.conditions
    assert plain(condition) == meaning
    assert claim(f"{GIVEN} ; {latex(condition)}", "0 = 0").scope.conditions == (condition,)


EXPRESSIONS = table(r"""
s^*(t) + \bar{s}(t) + \overline{u_p(t)} ⟺ s(t)* + s(t)* + u_p(t)*
\dot s(a) + s''(a) + s^{(3)}(a) + \frac{ds}{dt} ⟺ s′(a) + s′′(a) + s′′′(a) + s′(t)
s^{*(2)}(a) + \dot{u}_p^*(a) + s^{(4)}(0) ⟺ s′′(a)* + u_p′(a)* + [d/dt (s′′′(t)) at t = 0]
\dot{s^*}(a) + s^{*\prime}(a) ⟺ s′(a)* + s′(a)*
\mathcal{F}\{s\}(1 + f^2) ⟺ (∫[0..1] s(t) f t dt) (1 + f²)
c_{p+1,q} + c_{pq} + c[q, 0] + y_r[p] ⟺ c_(p + 1,q) + c_(p,q) + c_(q,0) + y_r[p]
\frac{\partial^2 x_1}{\partial x_p \partial x[q]} ⟺ ∂/∂x_p (∂/∂x_q (x_1))
\frac{\partial^2}{\partial x_{p+1}^2} x_1^2 ⟺ ∂/∂x_(p + 1) (∂/∂x_(p + 1) (x_1²))
\sum_{k=1}^2 \partial x_1 / \partial x_k ⟺ Σ[k=1..2] ∂/∂x_k (x_1)
\frac{\partial^2}{\partial t \partial x_p} t x_p ⟺ d/dt (∂/∂x_p (t x_p))
\mathcal{F}\{t s(t)\} ⟺ ∫[0..1] t s(t) f t dt
\mathcal{F}[s'](f)^2 ⟺ (∫[0..1] s′(t) f t dt)²
\mathcal{F}^{-1}\{\mathcal{F}\{s\}\} ⟺ ∫[0..2] (∫[0..1] s(t) f t dt) (f + t) df
\mathcal{L}\{1\}(t) ⟺ ∫[0..1] 1 t dt̂
\mathcal{T}_{2a}\{s(2t)\} ⟺ s(2 (t - 2 a))
s(t - u) \ast h(t) ⟺ ∫[-∞..∞] s(û - u) h(t - û) dû
(s * h)(a) ⟺ ∫[-∞..∞] s(u) h(a - u) du
X(f) * 2Y(f) ⟺ ∫[-∞..∞] X(u)·2 Y(f - u) du
(x * y_r)[p] ⟺ Σ[k=0..p] x_k y_r[p - k]
\left< X(f) | Y(f) \right> ⟺ ∫[0..T] X(t) Y(t)* dt
\lVert s \rVert + E[g] ⟺ √(∫[0..T] s(t) s(t)* dt) + ∫[0..1] g(t) dt
\int_0^1 s(t) \delta(2t - a) dt ⟺ ∫[0..1] s(t) δ(2 t - a) dt
\int_0^1 s(t) w^*(t) dt ⟺ ∫[0..1] (s(t)·1* δ(t) + s(t) (-a)* δ(t - T)) dt
s(t) * \delta(t - a) ⟺ ∫[-∞..∞] s(u) δ((t - u) - a) du
\int_0^1 (1 + \sum_{k=1}^p \delta(t - k)) dt ⟺ ∫[0..1] 1 dt + Σ[k=1..p] ∫[0..1] δ(t - k) dt
\int_0^1 \int_0^2 u \delta(t - a) du \, dt ⟺ ∫[0..1] (∫[0..2] u du) δ(t - a) dt
""")


@pytest.mark.parametrize(("source", "meaning"), EXPRESSIONS)
def test_expressions(source, meaning):
    found = claim(WITH_VARIABLES, *OPERATORS, f"{source} = 0")
    assert plain(found.links[0].left) == meaning
    assert plain(claim(WITH_VARIABLES, latex(found))) == plain(found)


@pytest.mark.parametrize(
    ("line", "display", "meaning"),
    table(r"""
s(-t) = s(t) ⟺ s'(t) = 0 ⟺ s(-t) = s(t) for all t ∈ ℝ
s(t) \ne 0 ⟺ s'(t)/s(t) = 0 ⟺ s(t) ≠ 0
u_k(0) u_m(0) = \delta_{km} ⟺ u_k(0) = 1 ⟺ u_k(0) u_m(0) = δ_(k,m) for all k, m ∈ ℤ
\int_0^1 u_k(t) dt = 1 ⟺ u_k(t) = 1 ⟺ ∫[0..1] u_k(t) dt = 1
"""),
)
def test_a_condition_whose_variable_is_in_the_claim(line, display, meaning):
    (condition,) = claim(f"{WITH_VARIABLES} ; k, m : integer ; {line}", display).scope.conditions
    assert plain(condition) == meaning


def test_no_variable_of_an_operand_or_a_point_is_captured():
    def s(t):
        return t * t + 1

    def h(t):
        return 2 * t - 3

    source = r"(\mathcal{T}_{u}\{s(t)\} \star h(t + u)) + \mathcal{L}\{s \star h\}(t) = 0"
    tree = claim(WITH_VARIABLES, *OPERATORS, source).links[0].left
    t, u, unit = Fraction(3), Fraction(5), [x for x in MIDPOINTS if 0 < x < 1]
    first = sum(s(x - u) * h(x + t + u) for x in unit) / 4
    second = sum(s(x) * h(x + y) * t for x in unit for y in unit) / 16
    assert value(tree, {"s": s, "h": h, "t": t, "u": u}) == first + second


def test_the_index_of_a_train_of_impulses_captures_nothing():
    source = r"\int_0^1 p \sum_{p=1}^2 \delta(t - p) dt = 0"
    tree = claim(GIVEN, source).links[0].left
    assert tree.variable != "p"
    assert n.Variable("p") in tree.body.body.factors


def test_the_variable_of_a_transform_needs_no_declaration():
    assert claim(GIVEN, *OPERATORS, r"\int_0^1 \mathcal{F}\{s(t)\} df = 0")
    assert refusal(GIVEN, *OPERATORS, r"\mathcal{F}\{s(t)\} = 0").message == "f is not declared"


def test_a_definition_of_an_operator_is_shown_as_written():
    definition = read(GIVEN, OPERATORS[1])[0].definition
    assert plain(definition) == "ℱ⁻¹{X(f)} := ∫[0..2] X(f) (f + t) df"


@pytest.mark.parametrize(
    ("displays", "message"),
    table(r"""
s = 0 ⟺ s is a function
s(t, a) = 0 ⟺ 2 argument
u_p = 0 ⟺ is a function
c_p = 0 ⟺ 2 index
\frac{\partial}{\partial c_{1,2}} a = 0 ⟺ declared real sequence
\delta(t) = 0 ⟺ only under an integral
w(t) = 0 ⟺ only under an integral
\int_0^1 \delta(a) dt = 0 ⟺ only under an integral
\int_0^1 \delta(t^2) dt = 0 ⟺ linear in t
\int_0^1 \delta(t) w(t) dt = 0 ⟺ two impulses
\int_0^1 \delta(t)^2 dt = 0 ⟺ only be a factor
\int_0^1 w'(t) dt = 0 ⟺ only be a factor
\int_0^1 \delta'(t) dt = 0 ⟺ no derivative
t s(t) * h(t) = 0 ⟺ what this * acts on
a s(t) \star h(t) = 0 ⟺ what this \star acts on
s(t) \star h(t) \star g(t) = 0 ⟺ what this \star acts on
\frac{d}{dt} s(t) * h(t) = 0 ⟺ what this * acts on
s(\nu) * h(\nu) = 0 ⟺ which variable
s(t) * X(f) = 0 ⟺ which variable
\mathcal{F}\{X(f)\} = 0 ⟺ which variable
\mathcal{F}\{s(a)\} = 0 ⟺ which variable
\mathcal{F}\{s(t)\}(f - a) = 0 ⟺ a point or a factor
\mathcal{F} s(t) = 0 ⟺ lacks its operand
\mathcal{F}_2\{s(t)\} = 0 ⟺ does not fit
s(t) \circledast h(t) = 0 ⟺ cannot stand here
\mathcal{G}\{x(t)\} := a ⟺ does not use the parameter x
\mathcal{G}\{x(t + 1)\} := a ⟺ must be functions
S := \mathcal{F}\{s\} ; \mathcal{F}\{x(t)\} := x(f) ; S = 0 ⟺ earlier meaning
"""),
)
def test_refused(displays, message):
    assert message in refusal(WITH_VARIABLES, *OPERATORS, *displays.split(" ; ")).message


@pytest.mark.parametrize(
    "source", [r"\langle s, h \rangle", r"\|s(t)\|", "||s(t)||", "s(t) * h(t)"]
)
def test_no_operator_is_built_in(source):
    assert ":=" in refusal(WITH_VARIABLES, f"{source} = 0").hint


def test_an_operator_that_could_not_be_defined_again_is_not_used():
    found = read(
        WITH_VARIABLES, OPERATORS[0], r"\mathcal{F}\{x(t)\} := x(", r"\mathcal{F}\{s\} = 0"
    )
    assert [entry.kind for entry in found] == ["definition", "error", "error"]


@pytest.mark.parametrize(
    ("lines", "display", "message"),
    table(r"""
z(t) : signal ⟺ 0 = 0 ⟺ not a domain
z(t) : even real signal ⟺ 0 = 0 ⟺ not a domain
z(t, f) : real function ⟺ 0 = 0 ⟺ one argument
c_k : real sequence ⟺ 0 = 0 ⟺ another number of indices
s(t_0) = 0 ⟺ 0 = 0 ⟺ t_0 is not declared
g(t + P) = g(t) ⟺ 0 = 0 ⟺ P is not declared
s(nT) = 0 \forall n ⟺ 0 = 0 ⟺ whether n is an integer
t : real ; s(t) = 1 ⟺ s'(t) = 0 ⟺ for every t, or for just one
"""),
)
def test_refused_conditions(lines, display, message):
    assert message in refusal(f"{GIVEN} ; {lines}", display).message

from decimal import Decimal
from fractions import Fraction

import pytest
import sympy as sp

from ceofdm_sym import InputError
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.notation.sympy_input.expressions import claim_from_sympy

x, t = sp.symbols("x t", real=True)
T = sp.Symbol("T", positive=True)
m, k = sp.symbols("m k", integer=True)
L = sp.Symbol("L", integer=True, positive=True)
c, a = sp.IndexedBase("c"), sp.IndexedBase("a", real=True)
s, z = sp.Function("s"), sp.Symbol("z")


def scope_of(expr, given=()):
    scope = claim_from_sympy(expr, 0, given).scope
    return "; ".join(map(plain, scope.declarations + scope.conditions))


@pytest.mark.parametrize(
    ("expr", "meaning"),
    [
        (-2 * x / (3 * T**2), "-2 x/(3 T²)"),
        (1 / sp.sqrt(T), "1/√T"),
        (Fraction(-1, 3), "-1/3"),
        (0.25, "1/4"),
        (sp.exp(sp.I * x), "exp(j x)"),
        (sp.sinc(x) * sp.besselj(m, x), "J_m(x) sinc(x)"),
        (sp.KroneckerDelta(m, 2), "δ_(2,m)"),
        (sp.cot(x), "cos(x)/sin(x)"),
        (sp.Mod(m, L), "m - L ⌊m/L⌋"),
        (sp.Heaviside(x), "{1 if x > 0; 1/2 if x = 0; 0 otherwise}"),
        (sp.Piecewise((1, sp.Eq(sp.Mod(m, 2), 0)), (x, True)), "{1 if m is even; x otherwise}"),
        (sp.Sum(sp.conjugate(c[k]), (k, 1, L)), "Σ[k=1..L] c_k*"),
        (sp.Sum(c[k], (k, -sp.oo, m)), "Σ[k=-∞..m] c_k"),
        (sp.Integral(x * t, (x, 0, t), (t, 0, T)), "∫[0..T] ∫[0..t] t x dx dt"),
        (sp.Derivative(x**3, x, 2), "d/dx (d/dx (x³))"),
        (sp.Subs(sp.Derivative(x**3, x), x, 2), "[d/dx (x³) at x = 2]"),
        (s(2 * t).diff(t), "2 s′(2 t)"),
        (sp.Integral(s(t) * sp.DiracDelta(t - x), (t, 0, T)), "∫[0..T] s(t) δ(t - x) dt"),
        (sp.Derivative(c[m, k] * a[k], a[m]), "∂/∂a_m (c_(m,k) a_k)"),
        (sp.Derivative(z**2, z), "[d/dh ((z + h)²) at h = 0]"),
        (sp.Limit(x, x, 0), "lim[x → 0+] x"),
        (sp.Limit(1 / L, L, sp.oo), "lim[L → ∞, L ∈ ℤ] 1/L"),
        (sp.Symbol("phi1") + sp.Symbol("tau_rms") + sp.Symbol("SNR"), "SNR + ϕ_1 + τ_rms"),
    ],
)
def test_expressions(expr, meaning):
    assert plain(claim_from_sympy(expr, 0).links[0].left) == meaning


def test_reversed_limits_keep_sympys_convention():
    assert sp.Sum(k, (k, 1, -3)).doit() == 3
    assert plain(claim_from_sympy(sp.Sum(k, (k, 1, -3)), 3)) == "Σ[k=1..-3] k - Σ[k=-2..0] k = 3"
    assert (
        plain(claim_from_sympy(sp.Product(k, (k, 1, m)), 1))
        == "(Π[k=1..m] k)/(Π[k=m + 1..0] k) = 1"
    )


def test_an_index_is_not_trusted_to_keep_its_assumptions():
    inner = claim_from_sympy(sp.Sum(k, (k, 1, L), (L, -3, 3)), 0).links[0].left.body
    assert plain(inner) == "Σ[k=1..L] k - Σ[k=L + 1..0] k"


@pytest.mark.parametrize(
    ("assumptions", "meaning"),
    [
        ({}, "q : complex"),
        ({"positive": True, "even": True}, "q : positive even integer"),
        ({"nonnegative": True}, "q : nonnegative real"),
        ({"negative": True, "integer": True}, "q : integer; q < 0"),
        ({"nonzero": True}, "q : real; q ≠ 0"),
        ({"zero": False}, "q : complex; q ≠ 0"),
        ({"imaginary": True}, "q : complex; q ≠ 0; Re(q) = 0"),
    ],
)
def test_assumptions(assumptions, meaning):
    assert scope_of(sp.Symbol("q", **assumptions)) == meaning


def test_given():
    found = scope_of(1, [sp.And(x > 0, sp.Or(sp.Ne(m, 1), x < 1))])
    assert found == "x : real; m : integer; x > 0; x < 1 or m ≠ 1"


def test_a_condition_on_a_sequence():
    unit = sp.Eq(abs(c[k]), 1)
    assert scope_of(sp.Sum(c[k], (k, 1, 3)), unit).endswith("|c_k| = 1 for all k")
    assert scope_of(c[k], unit).endswith("|c_k| = 1")


def test_an_undefined_function_is_a_signal_only_if_it_says_so():
    g, w = sp.Function("g"), sp.Function("w", positive=True, signal=True)
    assert scope_of(g(1) + w(1)) == "g(t) : complex function; w(t) : positive real signal"


def test_a_condition_on_a_function():
    assert scope_of(s(1), sp.Eq(s(t + T), s(t))).endswith("s(t + T) = s(t) for all t ∈ ℝ")
    assert scope_of(s(1), sp.Eq(s(T), 0)).endswith("s(T) = 0")


def test_dummies_stay_apart():
    link = claim_from_sympy(sp.Dummy("u"), sp.Dummy("u")).links[0]
    assert link.left != link.right


def test_a_printed_decimal():
    assert claim_from_sympy(sp.pi, Decimal("3.140"), relation="~").links[0].last_place == Fraction(
        1, 1000
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("x + 1", 0), "not the string"),
        (([x], 0), "SymPy expression or a number"),
        ((0.1 * x, 0), "rounded"),
        ((float("nan"), 0), "not a number"),
        ((sp.oo, 0), "not a number"),
        ((x, sp.Symbol("x")), "different assumptions"),
        ((sp.Symbol("q", prime=True), 0), "not supported"),
        ((sp.Symbol("q", commutative=False), 0), "not supported"),
        ((sp.Function("g")(x, t), 0), "one argument"),
        ((sp.Integral(x, x), 0), "both of its limits"),
        ((sp.Derivative(m**2, m), 0), "real=True"),
        ((c[m, k, L], 0), "one index or two"),
        ((s(z), 0), "real argument"),
        ((sp.DiracDelta(t), 0), "under an integral"),
        ((s(t).diff(t), 0, [sp.Eq(s(-t), s(t))]), "for every t"),
        ((c[1], 0, [sp.Eq(c[sp.Symbol("k0", integer=True)], 0)]), "for every k_0"),
        ((sp.Derivative(c[m], c[m]), 0), "real=True"),
        ((sp.Subs(sp.Derivative(sp.conjugate(z), z), z, 0), 1), "real=True"),
        ((sp.Derivative(x * T, T), x, [sp.Eq(x * T, 1)]), "ties x to T"),
        ((sp.Limit(sp.exp(T), T, -sp.oo), 0), "what is assumed"),
        ((sp.Eq(x, 1), 0), "is a statement"),
        ((x, 0, [m != k]), r"Ne\(a, b\)"),
        ((x, 0, ["x > 0"]), "SymPy relation"),
        ((x, 0, (), "=>"), "relation must be"),
        ((x, 0.5, (), "~"), "Decimal"),
    ],
)
def test_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        claim_from_sympy(*arguments)


def _doubtful():
    B, T = sp.symbols("B T", positive=True)
    t, y, tau = sp.symbols("t y tau", real=True)
    z, k, s = sp.Symbol("z"), sp.Symbol("k", integer=True), sp.Function("s")
    below = sp.Symbol("g", negative=True)
    return [
        (sp.Subs(B * T, T, 1), [sp.Eq(B * T, 1)], "ties B to T"),
        (sp.Limit(sp.conjugate(z) / z, z, 0, "+-"), [], "along the reals"),
        (sp.Limit(sp.exp(-below), below, sp.oo), [], "would leave"),
        (sp.Limit((-1) ** k, k, sp.oo), [sp.Eq(sp.Mod(k, 2), 0)], "does not reach"),
        (s(0) - y, [sp.Eq(y, s(t))], "for just one"),
        (s(1) - s(-1), [sp.Eq(s(tau), s(-tau))], "for just one"),
    ]


@pytest.mark.parametrize(("lhs", "given", "message"), _doubtful())
def test_what_has_two_readings_is_refused(lhs, given, message):
    with pytest.raises(InputError, match=message):
        claim_from_sympy(lhs, 0, given)

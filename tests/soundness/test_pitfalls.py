"""Where SymPy or mpmath give a wrong answer, that answer is rejected and the right one proved."""

import pytest
import sympy

from ceofdm_sym import check
from ceofdm_sym.checking.claims import judge
from ceofdm_sym.formula.claims import Claim
from tests.refute.reading import read_claim

# kind: given, formula, the library's answer, the right one
PITFALLS = {
    "lost special case of an index": (
        "T : positive; m, n : integer",
        r"\int_0^T e^{j2\pi(m-n)t/T} dt",
        "0",
        r"T\delta_{m,n}",
    ),
    "lost special case of a rate": (
        "a, f : real; f = 0",
        r"\int_0^1 e^{a + ft} dt",
        "1",
        "e^a",
    ),
    "sinc at 0": ("n : integer", r"\sinc(\pi n)", "0", r"\delta_{n,0}"),
    "slope of sinc at 0": ("", r"g(x) := \sinc(x) ;; g'(0)", "1", "0"),
    "index escapes": (
        r"T : positive; L, p : positive integer; p \le L",
        r"2\sum_{\ell=1}^{L} T\delta_{\ell,p}",
        "2LT",
        "2T",
    ),
    "index is captured": (
        r"L, \ell : positive integer",
        r"f(k) := \sum_{\ell=1}^{L} \ell k ;; f(\ell)",
        r"\sum_{\ell=1}^{L} \ell^2",
        r"\ell L(L+1)/2",
    ),
    "antiderivative jumps": ("", r"\int_0^{4\pi} |\sin x| \, dx", "4", "8"),
    "antiderivative has a cut": (
        "h : positive; h < 1",
        r"\int_0^{2\pi} \frac{dx}{1 + h\cos x}",
        "0",
        r"\frac{2\pi}{\sqrt{1-h^2}}",
    ),
    "one sign assumed": (
        "",
        r"\int_{-\infty}^{\infty} \sinc(x) e^{j2\pi x/10} dx",
        r"-\pi",
        r"\pi",
    ),
    "stops at small terms": ("", r"\sum_{k=-\infty}^{\infty} J_k(3)^2", "0", "1"),
    "stops before the bulk": ("", r"\sum_{k=-\infty}^{\infty} J_k(200)^2", "0.5366", "1"),
    "oscillation unresolved": (
        "",
        r"\int_{-\pi}^{\pi} \cos(200\sin u) \, du",
        "-0.13346",
        r"2\pi J_0(200)",
    ),
}


def verdict(given, formulas):
    link, scope = read_claim(given, formulas)
    return judge(Claim((link,), scope), diagnose=False).verdict


@pytest.mark.parametrize("kind", PITFALLS)
def test_pitfall(kind):
    given, formula, wrong, right = PITFALLS[kind]
    assert verdict(given, f"{formula} = {wrong}") == "refuted"
    assert verdict(given, f"{formula} = {right}") == "proved"


@pytest.mark.parametrize(
    ("given", "claim"), [("x : real", "x/x = 1"), ("n : integer", r"\frac{\sin(\pi n)}{\pi n} = 0")]
)
def test_nothing_is_cancelled_before_it_is_checked(given, claim):
    assert verdict(given, claim) == "undecided"


def test_sympy_input_keeps_its_special_case():
    m, n = sympy.symbols("m n", integer=True)
    t = sympy.Symbol("t", real=True)
    inner = sympy.Integral(sympy.exp(2 * sympy.pi * sympy.I * (m - n) * t), (t, 0, 1))
    assert check(inner, 0).verdict == "refuted"
    assert check(inner, sympy.KroneckerDelta(m, n)).verdict == "proved"

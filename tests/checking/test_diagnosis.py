import math
from fractions import Fraction

import pytest

from ceofdm_sym import check_text
from ceofdm_sym.checking.diagnosis.recognize import monomial
from ceofdm_sym.evaluate import enclose
from ceofdm_sym.formula import nodes as n

TONES = "T : positive\nm, n : integer"
SUMS = "N : positive integer\nx_k : complex sequence"
SIGNAL = "s(t) : complex signal"
BEAT = r"\int_0^T e^{j2\pi(m-n)t/T} \, dt"

# name: declarations, definitions, the false claim, the kind of repair, and words of its text
SLIPS = {
    "factor": ("T : positive", "", r"\int_0^T t \, dt = T", "factor", "T/2"),
    "factor with pi": (
        "a : positive",
        "",
        r"\int_0^{a} \sin^2(\pi t/a) \, dt = \pi a",
        "factor",
        "1/(2 π)",
    ),
    "alternating factor": (
        "n : positive integer",
        "",
        r"\int_{-\pi}^{\pi} t \sin(nt) \, dt = \frac{2\pi}{n}",
        "factor",
        "-(-1)^n",
    ),
    "factor of a term": ("x, y : real", "", "(x+y)^2 = x^2 + xy + y^2", "factor", "factor 2"),
    "lost term": ("x, y : real", "", "(x+y)^2 = x^2 + y^2", "term", "2"),
    "exponent": ("x : real", "", r"\cos x - j\sin x = e^{jx}", "sign", "exponent"),
    "term": ("x : real", "", r"\cos(2x) = \cos^2 x + \sin^2 x", "sign", "term"),
    "conjugate": (SUMS, "", r"|x_1|^2 = x_1 x_1", "conjugate", "conjugate"),
    "limit": (SUMS, "", r"\sum_{k=0}^{N} x_{k+1} = \sum_{k=1}^{N} x_k", "limit", "upper limit"),
    "weight": (
        "N : positive integer\nt : real",
        "$$ f(t) := \\sum_{k=1}^{N} \\sin(kt) $$",
        r"f'(t) = \sum_{k=1}^{N} \cos(kt)",
        "factor",
        "factor k in the sum",
    ),
    "stray weight": (
        SUMS,
        "",
        r"\sum_{k=1}^{N} x_{N+1-k} = \sum_{k=1}^{N} (-1)^k x_k",
        "factor",
        "(-1)^k left out",
    ),
    "conjugate of a use": (
        "t : real",
        "$$ u(t) := e^{-jt} $$",
        r"u(t) + u(2t) = \cos t + j\sin t + \cos(2t) + j\sin(2t)",
        "conjugate",
        "conjugate",
    ),
    "strictness": ("x : real", "", r"\cos x < 1", "relation", "≤"),
    "decimal": ("", "", r"\pi \approx 3.15", "decimal", "3.14"),
    "rounded decimal": ("", "", r"12345 \approx 1.1 \times 10^{4}", "decimal", "1.2e4"),
    "exception": (TONES, "", f"{BEAT} = 0", "condition", "except at m = n"),
    "two exceptions": (
        TONES,
        "",
        r"\int_0^T \cos(2\pi m t/T) \cos(2\pi n t/T) \, dt = 0",
        "condition",
        "m = -n",
    ),
    "sign of a symbol": (
        "h : real\nh \\ne 0",
        "",
        r"\frac{h}{\sqrt{h^2}} = 1",
        "condition",
        "true if h > 0",
    ),
    "range": (
        "L : positive integer\np : integer",
        "",
        r"\sum_{k=1}^{L} \delta_{k,p} = 1",
        "condition",
        "1 ≤ p ≤ L",
    ),
    "parity": ("n : integer", "", r"\cos(\pi n) = 1", "condition", "n is even"),
    "multiples": (
        "N : positive integer\nk : integer",
        "",
        r"\sum_{n=0}^{N-1} e^{j2\pi kn/N} = 0",
        "condition",
        "true unless N divides k",
    ),
    "rounding": ("", "", r"20\log_{10}(1/2) = -6.02\,\text{dB}", "relation", "≈"),
    "lost Jacobian": (
        f"{SIGNAL}\na : positive\nf : real",
        r"$$ S(f) := \int_{-\infty}^{\infty} s(t) e^{-j2\pi ft} dt $$",
        r"\int_{-\infty}^{\infty} s(at) e^{-j2\pi ft} dt = S(f/a)",
        "factor",
        "1/a",
    ),
    "two indices": (
        "c_{m,n} : complex sequence\nm : integer",
        "",
        "c_{m,1} + c_{m,1} = 2c_{1,m}",
        "term",
        "in place of",
    ),
    "real signals": (SIGNAL, "", "s(1)^2 = |s(1)|^2", "condition", "true for real signals"),
    "even signals": (SIGNAL, "", "s'(0) = 0", "condition", "true for even signals"),
    "unit energy": (
        SIGNAL,
        "",
        r"\int_{-\infty}^{\infty} |s(t-1)|^2 dt = 1",
        "condition",
        "true for unit energy",
    ),
    "closed form": (
        "N : positive integer",
        "",
        r"\sum_{k=1}^{N} k^2 = N^3 + 5",
        "side",
        "the right side should be",
    ),
}


def checked(given, definitions, formula):
    [result] = check_text(f"```given\n{given}\n```\n\n{definitions}\n\n$$ {formula} $$")
    return result


@pytest.mark.parametrize("name", SLIPS)
def test_a_slip_is_named_and_its_repair_stands_when_typed_in(name):
    given, definitions, formula, kind, words = SLIPS[name]
    result = checked(given, definitions, formula)
    assert result.verdict == "refuted"
    [repair] = [repair for repair in result.repairs if repair.kind == kind]
    assert words in repair.text
    if kind == "condition":
        retyped = checked(f"{given}\n{repair.latex}", definitions, formula)
    else:
        retyped = checked(given, definitions, repair.latex)
    assert retyped.verdict in ("proved", "supported")


def test_a_slip_in_a_definition_is_found_there():
    definition = "$$ w(t) := 1 - t $$"
    result = checked("t : real", definition, r"w(t)^3 = 1 + 3t + 3t^2 + t^3")
    assert "in the definition of w" in result.repair.text
    mended = checked("t : real", f"$$ {result.repair.latex} $$", r"w(t)^3 = 1 + 3t + 3t^2 + t^3")
    assert mended.verdict == "proved"


def test_the_first_of_many_failures_is_not_called_an_exception():
    result = checked("n : positive integer", "", r"\sin n < 0.999")
    assert [repair.text for repair in result.repairs] == ["true if n < 33"]


def test_an_exception_is_no_wider_than_the_failure():
    formula = r"\sum_{n=0}^{N-1} e^{jnx} = \frac{1 - e^{jNx}}{1 - e^{jx}}"
    result = checked("N : positive integer\nx : real", "", formula)
    assert result.repair.text == "true except at e^(j x) = 1"


def test_the_member_that_both_failing_links_share_is_the_one_repaired():
    result = checked("x : real", "", "x + x = 4x = 2x")
    assert result.repair.text == "true with a factor 1/2 on the right side"


def test_a_member_that_a_true_link_shares_is_left_alone():
    result = checked("x : real", "", "4x = x + x = 2x")
    assert result.repair.text == "true with a factor 1/2 on the left side"


@pytest.mark.parametrize(
    ("given", "formula", "degenerate"),
    [
        ("L : positive integer", r"\sum_{k=1}^{L} k = L", "condition"),  # true if L = 1
        ("x : real", r"1 - \cos x = x^2/2", "side"),  # the left side again
        ("x : real", r"e^{x} = e^{-x}", "sign"),  # e^x = e^x
        ("L : integer", r"\sum_{k=1}^{L} k = \sum_{k=1}^{L} 7", "condition"),  # both sums empty
        ("x : nonnegative", r"x = x + \sin^2 x + x^2", "condition"),  # true if x <= 0
        ("a, b, c : positive integer", r"a^2 + b^2 \ne c^2", "condition"),  # the claim itself
    ],
)
def test_a_repair_that_leaves_nothing_said_is_not_offered(given, formula, degenerate):
    result = checked(given, "", formula)
    assert result.verdict == "refuted"
    assert degenerate not in [repair.kind for repair in result.repairs]


@pytest.mark.parametrize("value", [0.75, -2 * math.pi, 1j / math.pi**2, math.sqrt(6) / math.pi])
def test_a_simple_number_is_recognised(value):
    assert complex(enclose(monomial(value, {})).ball) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize("value", [0, math.e, 1 + 1j, 1 + 1e-9, math.inf, math.nan])
def test_another_number_is_not(value):
    assert monomial(value, {n.Variable("T"): Fraction(1)}) is None

from fractions import Fraction

import flint
import pytest
from flint import acb, arb

from ceofdm_sym.evaluate import CannotEvaluate, Point, SequenceValue, Undefined, enclose, holds
from ceofdm_sym.formula import nodes as n
from tests.evaluate.random_formulas import mp
from tests.refute.reading import read_claim, read_formula


@pytest.mark.parametrize(
    ("formula", "real", "imaginary"),
    [
        (r"\sinc(0) + \sin(7\pi)", 1, 0),
        (r"e^{j\pi/2} \cos(\pi/3)", 0, Fraction(1, 2)),
        (r"\sqrt{8}\sqrt{-2}", 0, 4),
        (r"|3 + 4j| + \lfloor -\pi \rfloor", 1, 0),
        (r"\rect(1/2) + \delta_{\sqrt{4}, 2} + 0^0", 3, 0),
        (r"\frac{\arctan(\sqrt{3})}{\pi} + \log_{10}(1000)", Fraction(10, 3), 0),
        (r"\int_{-1}^{2} |t| \, dt", Fraction(5, 2), 0),
        (r"\int_{\infty}^{\infty} t \, dt", 0, 0),
        (r"\sum_{k=3}^{2} \frac{1}{0}", 0, 0),
        (r"\sum_{k=1}^{10^{12}} k", 500000000000500000000000, 0),
    ],
)
def test_exact_values(formula, real, imaginary):
    assert enclose(read_formula(formula)).exact == (real, imaginary)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r"\int_0^1 \frac{\sin t}{t} dt", lambda: mp.si(1)),
        (r"\int_0^3 e^{-t^2} dt", lambda: mp.erf(3) * mp.sqrt(mp.pi) / 2),
        (r"\int_0^2 |t^3 - 2| dt", lambda: 3 * mp.cbrt(2)),
        (r"\int_0^1 \frac{\ln t}{\sqrt{t}} dt", lambda: -4),
        (r"\int_1^\infty \frac{\cos t}{t} dt", lambda: -mp.ci(1)),
        (r"\int_0^\infty \frac{J_1(t)^2}{t} dt", lambda: 0.5),
        (r"\int_{-\infty}^\infty e^{-t^4} dt", lambda: 2 * mp.gamma(1.25)),
        (r"\int_{-\infty}^\infty t^4 e^{-t^2} dt", lambda: mp.gamma(2.5)),
        (r"\int_0^1 \int_0^1 e^{tu} du \, dt", lambda: mp.ei(1) - mp.euler),
        (r"\sum_{k=1}^\infty k^{-3/2}", lambda: mp.zeta(1.5)),
        (r"\sum_{k=1}^\infty \frac{(-1)^{k+1}}{\sqrt{k}}", lambda: mp.altzeta(0.5)),
        (r"\sum_{k=1}^\infty \frac{e^{jk/10}}{k}", lambda: -mp.log(1 - mp.expj(mp.mpf(1) / 10))),
        (r"\sum_{k=1}^\infty \frac{0.999^k}{k}", lambda: mp.log(1000)),
        (r"\sum_{k=0}^\infty \frac{1}{k! \, k!}", lambda: mp.besseli(0, 2)),
        (r"\sum_{k=100}^\infty J_k(1)", lambda: mp.fsum(mp.besselj(k, 1) for k in range(100, 140))),
        (r"\prod_{k=1}^\infty (1 + k^{-2})", lambda: mp.sinh(mp.pi) / mp.pi),
        (r"\max_{0 \le x \le 4} J_1(x)", lambda: mp.besselj(1, mp.besseljzero(1, 1, 1))),
        (r"\lim_{x \to 0^+} (1 + \sin x)^{2/x}", lambda: mp.exp(2)),
        (r"1 - \cos(10^{-20})", lambda: 2 * mp.sin(mp.mpf(10) ** -20 / 2) ** 2),
    ],
)
def test_enclosure_is_rigorous_right_and_tight(formula, expected):
    found = enclose(read_formula(formula), digits=40)
    with flint.ctx.workprec(300):
        value = mp.mpc(expected())
        truth = acb(mp.nstr(value.real, 60), mp.nstr(value.imag, 60))
        blur = arb(0, abs(truth).upper() * 1e-56)
        assert found.rigorous
        assert found.ball.overlaps(truth + acb(blur, blur))
        assert found.ball.rad() < abs(truth) * 1e-40


def test_generalized_bessel_is_a_product_of_bessel_sums():
    given = r"z_\ell : real sequence; g_\ell : complex sequence"
    formula = read_formula(r"\mathcal{J}_{-3}(\{z_\ell\}_{\ell=1}^2; \{g_\ell\}_{\ell=2}^2)", given)
    z = SequenceValue((n.number(2), n.number(5)))
    point = Point(sequences={"z": z, "g": SequenceValue((read_formula("2j"),))})
    terms = (mp.besselj(-3 - 2 * k, 5) * mp.besselj(k, 2) * (2j) ** k for k in range(-30, 31))
    assert complex(enclose(formula, point).ball) == pytest.approx(complex(sum(terms)), rel=1e-14)


@pytest.mark.parametrize(
    "formula",
    [
        r"\frac{1}{\sin(\pi)}",
        r"0 \cdot \frac{1}{0}",
        r"\tan(\pi/2)",
        r"\ln(0)",
        r"\arg(0)",
        r"\lfloor j \rfloor",
        r"(-1)!",
        r"J_{\sqrt{-1}}(1)",
        r"\max_{\infty \le x \le \infty} e^{-x^2}",
        r"\sum_{k=1}^{3/2} k",
        r"\sum_{k=1}^\infty \frac{1}{k}",
        r"\sum_{k=1}^\infty (-1)^k",
        r"\int_{-\infty}^\infty \frac{t}{1+t^2} dt",
        r"\int_0^1 \frac{1}{t} dt",
        r"\lim_{x \to 0} \frac{1}{x}",
    ],
)
def test_undefined(formula):
    with pytest.raises(Undefined):
        enclose(read_formula(formula))


@pytest.mark.parametrize(
    "formula",
    [
        "9^{9^{9^9}}",
        r"\sum_{k=1}^{10^{12}} \sin(k^2)",
        r"\prod_{k=1}^{10^{12}} k",
        r"\lfloor 10^{10^{10}} \rfloor",
        "((10^{12})!)!",
        "J_{10^9}(10^9)",
        r"\int_0^{10^{12}} \sin(t^2) dt",
        r"\frac{1}{\sin^2(1) + \cos^2(1) - 1}",
        r"\sum_{k=1}^\infty \frac{\sin^2(1) + \cos^2(1) - 1}{k}",
        r"\int_0^1 \frac{\sin^2(1) + \cos^2(1) - 1}{t} dt",
    ],
)
def test_absurd_or_undecidable_input_is_refused(formula):
    with pytest.raises(CannotEvaluate):
        enclose(read_formula(formula), budget=100_000)


def test_deep_nesting_is_refused():
    formula = n.number(1)
    for _ in range(10_000):
        formula = n.Call("cos", (formula,))
    with pytest.raises(CannotEvaluate, match="nested"):
        enclose(formula)


def test_estimate_is_marked():
    formula = r"\lim_{N \to \infty} \sum_{k=N+1}^{2N} \frac{1}{k}"
    found = enclose(read_formula(formula, "N : positive integer"))
    assert not (found.rigorous or found.conditional)
    assert complex(found.ball) == pytest.approx(float(mp.log(2)), rel=1e-15)


@pytest.mark.parametrize(
    ("condition", "cycle", "members", "expected"),
    [
        ("|c_k| = 1", ["1", "j", r"\frac{3 + 4j}{5}"], {}, True),
        ("|c_k| = 1", ["1", "j", "2"], {}, False),
        ("|c_k| = 1", ["1"], {-40: "2"}, False),
        ("|c_k| = 1", ["e^j"], {}, None),
        ("c_{-k} = c_k^*", ["1", "j", "-j"], {}, True),
        ("c_{-k} = c_k^*", ["1", "j", "j"], {}, False),
        (r"|c_k| \le \frac{1}{1 + k^2}", ["0"], {3: "0.1"}, True),
        (r"|c_k| \le \frac{1}{1 + k^2}", ["0.01"], {}, False),
        (r"|c_k| \le \frac{1}{1 + k^2}", ["10^{-9}"], {}, None),
        (r"|c_k| \le \frac{1}{(k - 30)^2}", ["0"], {}, False),
    ],
)
def test_condition_on_a_sequence_must_hold_at_every_integer(condition, cycle, members, expected):
    (parsed,) = read_claim(f"c_k : complex sequence; {condition}", "c_1 = 0")[1].conditions
    listed = {k: read_formula(value) for k, value in members.items()}
    sequence = SequenceValue(tuple(map(read_formula, cycle)), listed)
    assert holds(parsed, Point(sequences={"c": sequence})) is expected

"""For each rule, a true claim that it proves, and a near miss that breaks its side condition."""

import pytest

from ceofdm_sym.prove import Proof, Stuck
from ceofdm_sym.prove.catalogue import LEMMAS, RULES
from ceofdm_sym.refute import hunt
from tests.prove.proving import attempt
from tests.refute.reading import read_claim

N = "N : positive integer"
X = "x : real"
SEQUENCE = f"{N}; a_n : real sequence"

# rule: (given, true claim), (given, claim that is false or undefined somewhere)
PAIRS = {
    "case": ((X, r"\sqrt{x^2} = |x|"), (X, r"\sqrt{x^2} = x")),
    "definition": (("x : positive", r"y := x/x ;; y = 1"), (X, r"y := x/x ;; y = 1")),
    "derivative": (
        ("x : positive", r"\frac{d}{dx}|x| = 1"),
        ("x : nonnegative", r"\frac{d}{dx}|x| = 1"),
    ),
    "limit": (
        ("", r"\lim_{x \to 0} \frac{\sin x}{x} = 1"),
        ("", r"\lim_{x \to 0} \frac{\sin x}{|x|} = 1"),
    ),
    "extremum": (
        ("", r"\max_{0 \le t \le \pi} \sin t = 1"),
        ("", r"\max_{0 \le t \le 1} \sin t = 1"),
    ),
    "write out": ((X, r"\sum_{n=0}^{2} x^n = 1 + x + x^2"), ("", r"\sum_{n=3}^{1} n = -2")),
    "split sum": (
        (N, r"\sum_{n=-N}^{N} |n| = N(N+1)"),
        ("N : integer", r"\sum_{n=-N}^{N} |n| = N(N+1)"),
    ),
    "Kronecker collapse": (
        (r"L, p : positive integer; p \le L", r"\sum_{\ell=1}^{L} \ell^2 \delta_{\ell,p} = p^2"),
        ("L, p : positive integer", r"\sum_{\ell=1}^{L} \ell^2 \delta_{\ell,p} = p^2"),
    ),
    "residue classes": (
        (N, r"\sum_{n=1}^{2N} \lfloor n/2 \rfloor = N^2"),
        (N, r"\sum_{n=1}^{N} \lfloor n/2 \rfloor = N^2/4"),
    ),
    "index shift": (
        (SEQUENCE, r"\sum_{n=1}^{N} a_{n-1} = \sum_{m=0}^{N-1} a_m"),
        (SEQUENCE, r"\sum_{n=1}^{N} a_{n-1} = \sum_{m=0}^{N} a_m"),
    ),
    "power sum": (
        ("N : nonnegative integer", r"\sum_{n=1}^{N} n^3 = N^2(N+1)^2/4"),
        ("N : integer", r"\sum_{n=1}^{N} n^3 = N^2(N+1)^2/4"),
    ),
    "geometric sum": (
        (rf"{N}; N \ge 2", r"\sum_{n=0}^{N-1} e^{j2\pi n/N} = 0"),
        (N, r"\sum_{n=0}^{N-1} e^{j2\pi n/N} = 0"),
    ),
    "geometric series": (
        ("z : complex; |z| < 1", r"\sum_{n=0}^{\infty} z^n = \frac{1}{1-z}"),
        (r"z : real; z \ne 1", r"\sum_{n=0}^{\infty} z^n = \frac{1}{1-z}"),
    ),
    "partial fractions": (
        (N, r"\sum_{n=1}^{N} \frac{1}{n(n+1)} = 1 - \frac{1}{N+1}"),
        (N, r"\sum_{n=-2}^{N} \frac{1}{n(n+1)} = -\frac12 - \frac{1}{N+1}"),
    ),
    "binomial theorem": (
        (f"{N}; {X}", r"\sum_{k=0}^{N} \binom{N}{k} x^k = (1+x)^N"),
        ("N : nonnegative integer", r"\sum_{k=0}^{N} \binom{N}{k} (-1)^k = 0"),
    ),
    "exponential series": (
        (X, r"\sum_{k=1}^{\infty} \frac{x^k}{k!} = e^x - 1"),
        (X, r"\sum_{k=1}^{\infty} \frac{x^k}{k!} = e^x"),
    ),
    "logarithmic series": (
        (f"{X}; |x| < 1", r"\sum_{k=1}^{\infty} \frac{x^k}{k} = -\ln(1-x)"),
        (f"{X}; x < 1", r"\sum_{k=1}^{\infty} \frac{x^k}{k} = -\ln(1-x)"),
    ),
    "Fourier series": (
        (rf"{X}; 0 < x < 2\pi", r"\sum_{n=1}^{\infty} \frac{\sin(nx)}{n} = \frac{\pi - x}{2}"),
        (rf"{X}; 0 \le x < 2\pi", r"\sum_{n=1}^{\infty} \frac{\sin(nx)}{n} = \frac{\pi - x}{2}"),
    ),
    "zeta values": (
        ("", r"\sum_{n=0}^{\infty} \frac{1}{(2n+1)^2} = \frac{\pi^2}{8}"),
        ("", r"\sum_{n=1}^{\infty} \frac{1}{n} = 0"),
    ),
    "cotangent series": (
        (X, r"\sum_{n=-\infty}^{\infty} \sinc^2(\pi(x-n)) = 1"),
        ("", r"\sum_{n=-\infty}^{\infty} \frac{1}{n + 1/2} = 0"),
    ),
    "symmetry": (
        (X, r"J_0(x)^2 + 2\sum_{n=1}^{\infty} J_n(x)^2 = 1"),
        (X, r"J_0(x) + 2\sum_{n=1}^{\infty} J_n(x) = 1"),
    ),
    "product": (
        (N, r"\prod_{k=1}^{N} \frac{k+1}{k} = N+1"),
        (N, r"\prod_{k=0}^{N} \frac{k+1}{k} = N+1"),
    ),
    "exchange sums": (
        (SEQUENCE, r"\sum_{k=0}^{N-1} \sum_{n=0}^{N-1} a_n e^{j2\pi kn/N} = N a_0"),
        (SEQUENCE, r"\sum_{k=0}^{N-1} \sum_{n=0}^{N} a_n e^{j2\pi kn/N} = N a_0"),
    ),
    "exchange sum and integral": (
        (
            SEQUENCE,
            r"\int_0^1 \left|\sum_{n=1}^{N} a_n e^{j2\pi nt}\right|^2 dt = \sum_{n=1}^{N} a_n^2",
        ),
        (
            SEQUENCE,
            r"\int_0^1 \left|\sum_{n=1}^{N} a_n e^{j\pi nt/2}\right|^2 dt = \sum_{n=1}^{N} a_n^2",
        ),
    ),
    "exchange series and integral": (
        ("x, y : real", r"\sum_{k=-\infty}^{\infty} J_k(x) J_k(y) = J_0(x-y)"),
        ("x, y : real", r"\sum_{k=-\infty}^{\infty} J_k(x) J_k(y) = J_0(x+y)"),
    ),
    "split integral": (
        (f"{X}; |x| < 1", r"\int_{-1}^{1} |t - x| \, dt = 1 + x^2"),
        (X, r"\int_{-1}^{1} |t - x| \, dt = 1 + x^2"),
    ),
    "polynomial integral": (
        ("m, n : integer", r"\int_0^1 e^{j2\pi(m-n)t} dt = \delta_{m,n}"),
        ("", r"\int_{-\infty}^{\infty} t \, dt = 0"),
    ),
    "exponential integral": (
        ("m, n : integer; m > n", r"\int_0^1 e^{j2\pi(m-n)t} dt = 0"),
        (r"m, n : integer; m \ge n", r"\int_0^1 e^{j2\pi(m-n)t} dt = 0"),
    ),
    "power integral": (
        ("p : real; p > -1", r"\int_0^1 t^p dt = \frac{1}{p+1}"),
        (r"p : real; p \ne -1", r"\int_0^1 t^p dt = \frac{1}{p+1}"),
    ),
    "gamma integral": (
        (f"{N}; a : positive", r"\int_0^{\infty} t^N e^{-at} dt = \frac{N!}{a^{N+1}}"),
        (rf"{N}; a : real; a \ne 0", r"\int_0^{\infty} t^N e^{-at} dt = \frac{N!}{a^{N+1}}"),
    ),
    "rational integral": (
        ("", r"\int_1^2 \frac{dt}{t^2} = \frac12"),
        ("", r"\int_{-1}^{1} \frac{dt}{t^2} = -2"),
    ),
    "period": (
        (N, r"\int_0^{N\pi} |\sin t| \, dt = 2N"),
        ("x : positive", r"\int_0^{x\pi} |\sin t| \, dt = 2x"),
    ),
    "residues": (
        (X, r"\int_{-\infty}^{\infty} \frac{\cos(xt)}{1+t^2} dt = \pi e^{-|x|}"),
        ("", r"\int_{-\infty}^{\infty} \frac{e^{jt}}{t} dt = j\pi"),
    ),
    "Gaussian integral": (
        ("a : positive", r"\int_{-\infty}^{\infty} e^{-at^2} dt = \sqrt{\pi/a}"),
        ("", r"\int_{-\infty}^{\infty} t e^{jt^2} dt = 0"),
    ),
    "Poisson kernel": (
        ("h : real; |h| < 1", r"\int_0^{2\pi} \frac{dt}{1 + h\cos t} = \frac{2\pi}{\sqrt{1-h^2}}"),
        (
            "h : real; |h| < 1",
            r"\int_0^{3\pi/2} \frac{dt}{1 + h\cos t} = \frac{3\pi}{2\sqrt{1-h^2}}",
        ),
    ),
    "Dirichlet kernel": (
        (N, r"\int_{-\pi}^{\pi} \frac{\sin^2(Nt/2)}{\sin^2(t/2)} dt = 2\pi N"),
        ("", r"\int_{-\pi}^{\pi} \frac{dt}{1 - e^{jt}} = 2\pi"),
    ),
    "substitution": (
        (X, r"\int_0^1 e^{xt^3} dt = \int_1^2 e^{x(2-t)^3} dt"),
        ("", r"\int_{-1}^{1} \frac{e^{t^4}}{t} dt = 0"),
    ),
    "generating function": (
        ("x, y : real", r"\sum_{m=-\infty}^{\infty} J_m(x) e^{jmy} = e^{jx\sin y}"),
        ("x, y : real", r"\sum_{m=0}^{\infty} J_m(x) e^{jmy} = e^{jx\sin y}"),
    ),
    "Bessel integral": (
        (f"{X}; n : integer", r"\int_{-\pi}^{\pi} e^{j(x\sin t - nt)} dt = 2\pi J_n(x)"),
        (X, r"\int_{-1}^{1} e^{j(x\sin t - t)} dt = 2 J_1(x)"),
    ),
    "Bessel symmetry": (
        (f"{X}; n : integer", r"J_{-n}(x) = (-1)^n J_n(x)"),
        (f"{X}; n : integer", r"J_n(-x) = J_n(x)"),
    ),
    "Bessel recurrence": (
        ("x : positive; n : integer", r"J_{n+1}(x) + J_{n-1}(x) = \frac{2n}{x} J_n(x)"),
        (f"{X}; n : integer", r"J_{n+1}(x) + J_{n-1}(x) = \frac{2n}{x} J_n(x)"),
    ),
    "algebra": (
        ("", r"\cos(\pi/5) = \frac{1 + \sqrt{5}}{4}"),
        ("", r"\cos(\pi/5) = \frac{1 + \sqrt{5}}{4} + 10^{-60}"),
    ),
    "squares": (
        (SEQUENCE, r"\sum_{n=1}^{N} a_n \le \sqrt{N \sum_{n=1}^{N} a_n^2}"),
        ("", r"\sqrt{5 - 2\sqrt{6}} = \sqrt{2} - \sqrt{3}"),
    ),
    "induction": (
        (SEQUENCE, r"\sum_{k=1}^{N} \sum_{n=1}^{k} a_n = \sum_{n=1}^{N} (N-n+1) a_n"),
        (SEQUENCE, r"\sum_{k=1}^{N} \sum_{n=1}^{k} a_n = a_0 + \sum_{n=1}^{N} (N-n+1) a_n"),
    ),
    "sign": ((X, r"x^2 + x + 1 > 0"), (X, r"x^2 + 2x + 1 > 0")),
    "triangle inequality": (
        (SEQUENCE, r"\left|\sum_{n=1}^{N} a_n e^{jn}\right| \le \sum_{n=1}^{N} |a_n|"),
        (SEQUENCE, r"\left|\sum_{n=1}^{N} a_n e^{jn}\right| \le \sum_{n=1}^{N} a_n"),
    ),
    "termwise sign": (
        (N, r"\sum_{n=1}^{N} \frac{1}{n^2} < \frac{\pi^2}{6}"),
        (N, r"\sum_{n=1}^{N} \frac{(-1)^{n+1}}{n^2} < \frac{\pi^2}{12}"),
    ),
    "sine bound": ((rf"{X}; x \ne 0", r"|\sinc x| < 1"), (X, r"|\sinc x| < 1")),
    "Cauchy-Schwarz": (
        (SEQUENCE, r"\left(\sum_{n=1}^{N} a_n\right)^2 \le N \sum_{n=1}^{N} a_n^2"),
        (SEQUENCE, r"\left(\sum_{n=0}^{N} a_n\right)^2 \le N \sum_{n=0}^{N} a_n^2"),
    ),
    "enclosure": (("", r"J_0(1) \approx 0.7652"), ("", r"J_0(1) \approx 0.7651")),
}


def test_every_rule_has_its_pair():
    assert set(PAIRS) == set(RULES) >= set(LEMMAS)


@pytest.mark.parametrize("rule", PAIRS)
def test_rule_fires(rule):
    proof = attempt(*PAIRS[rule][0])
    assert isinstance(proof, Proof), proof
    assert rule in {step.rule for step in proof.steps}
    assert rule not in LEMMAS or LEMMAS[rule] in proof.lemmas


@pytest.mark.parametrize("rule", PAIRS)
def test_rule_holds_back(rule):
    assert isinstance(attempt(*PAIRS[rule][1]), Stuck)


@pytest.mark.parametrize("rule", PAIRS)
def test_the_refuter_agrees_with_both_labels(rule):
    true, false = (hunt(*read_claim(*claim)) for claim in PAIRS[rule])
    assert true.witness is None and true.undefined_at is None
    assert not false.supported

"""Where the reader picks a meaning, it agrees with brute force in the odd cases too, or refuses."""

from fractions import Fraction
from itertools import product
from math import floor, prod

import pytest

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.latex import plain
from tests.notation.brute import GRID, INTEGERS, MIDPOINTS, value
from tests.notation.reading import claim, read, refusal, table

REALS = [-3, Fraction(-1, 2), 0, 1, Fraction(5, 2)]
WHOLE = [-4, -1, 0, 2, 3]
COMPLEX = [*REALS, 1j, 0.5 + 1j, 1 + 0j]


def area(inside):
    return sum(t + 9 for t in MIDPOINTS if inside(t)) / Fraction(4)


def total(inside):
    return sum(k + 9 for k in INTEGERS if inside(k))


def most(points, inside):
    return max((x * x - x for x in points if inside(x)), default=None)


def is_multiple(k, step):
    return any(k == m * step for m in range(-20, 21))


def when(condition):
    return rf"\begin{{cases}} 1 & {condition} \\ 0 & \text{{otherwise}} \end{{cases}}"


OF_REALS = {
    r"\int_{a \le t \le b} (t+9) dt": lambda a, b: area(lambda t: a <= t <= b),
    r"\int_{b > t > a} (t+9) dt": lambda a, b: area(lambda t: a < t < b),
    r"\int_{[a, b)} (t+9) dt": lambda a, b: area(lambda t: a <= t < b),
    r"\int_{t \in [a, b]} (t+9) dt": lambda a, b: area(lambda t: a <= t < b),
    r"\int_{|t| \le a - b} (t+9) dt": lambda a, b: area(lambda t: abs(t) <= a - b),
    r"\int_{a \le |t| \le b} (t+9) dt": lambda a, b: area(lambda t: a <= abs(t) <= b),
    r"\int_{|t| > a} (t+9) dt": lambda a, b: area(lambda t: abs(t) > a),
    r"\int_{t \ge a} (t+9) dt": lambda a, b: area(lambda t: t >= a),
    r"\int_a^b (t+9) dt": lambda a, b: area(lambda t: t < b) - area(lambda t: t < a),
    r"\sum_{a \le k \le b} (k+9)": lambda a, b: total(lambda k: a <= k <= b),
    r"\sum_{a < k < b} (k+9)": lambda a, b: total(lambda k: a < k < b),
    r"\sum_{b \ge k > a} (k+9)": lambda a, b: total(lambda k: a < k <= b),
    r"\sum_{k \in (a, b]} (k+9)": lambda a, b: total(lambda k: a < k <= b),
    r"\sum_{|k| < a} (k+9)": lambda a, b: total(lambda k: abs(k) < a),
    r"\sum_{a < |k| \le b} (k+9)": lambda a, b: total(lambda k: a < abs(k) <= b),
    r"\prod_{a \le k < b} (k+9)": lambda a, b: prod(k + 9 for k in INTEGERS if a <= k < b),
    r"\sum_{a < k < m \le b} (2k+m)": lambda a, b: sum(
        2 * k + m for k, m in product(INTEGERS, INTEGERS) if a < k < m <= b
    ),
    r"\max_{a \le x \le b} (x^2-x)": lambda a, b: most(GRID, lambda x: a <= x <= b),
    r"\max_{|x| \le b} (x^2-x)": lambda a, b: most(GRID, lambda x: abs(x) <= b),
    r"\max_{a \le |x| \le b} (x^2-x)": lambda a, b: most(GRID, lambda x: a <= abs(x) <= b),
    r"\max_{|x| \ge a} (x^2-x)": lambda a, b: most(GRID, lambda x: abs(x) >= a),
    r"\max_{a < |k| < b, k \in \mathbb{Z}} (k^2-k)": lambda a, b: most(
        INTEGERS, lambda k: a < abs(k) < b
    ),
    r"\max_{a \le x \le y \le b} (x - 2y)": lambda a, b: -a if a <= b else None,
    r"\max_{0 \le x \le 5/2} (x + \sum_{k=1}^{\lfloor x \rfloor} k)": lambda a, b: 5.5,
    r"(a \bmod 2)": lambda a, b: a - 2 * floor(Fraction(a) / 2),
    r"\left[ t^2 \right]_{t=a}^{b}": lambda a, b: b * b - a * a,
    when(r"a \in b\mathbb{Z}"): is_multiple,
    when(r"a \notin b\mathbb{Z}"): lambda a, b: not is_multiple(a, b),
    when(r"a \in \{0, 1, \dots, b\}"): lambda a, b: a in range(floor(b) + 1),
    when(r"a \in \mathbb{Z}_{>0}"): lambda a, b: a in range(1, 9),
    when(r"a = (2m+1) b, \; m \in \mathbb{Z}"): lambda a, b: is_multiple(a - b, 2 * b),
    when(r"a \ne mb/2 \; (m \in \mathbb{Z})"): lambda a, b: not is_multiple(2 * a, b),
}
OF_INTEGERS = {
    when(r"a \mid b"): lambda a, b: is_multiple(b, a),
    when(r"a \nmid b"): lambda a, b: not is_multiple(b, a),
    when(r"b \equiv 2 \pmod{a}"): lambda a, b: is_multiple(b - 2, a),
    when(r"b = ma \text{ for some integer } m"): lambda a, b: is_multiple(b, a),
    when(r"b = 1 - ma \text{ for some } m \in \mathbb{Z}"): lambda a, b: is_multiple(b - 1, a),
    when(r"b > 0 \text{ and } b = ma, m \in \mathbb{Z}"): lambda a, b: b > 0 and is_multiple(b, a),
    when(r"b = ma \text{ for some } m"): lambda a, b: is_multiple(b, a),
    when(r"a \text{ odd}"): lambda a, b: a % 2,
    when(r"a \ne \pm b"): lambda a, b: abs(a) != abs(b),
    r"\sum_{k=a}^{b} (k+9)": lambda a, b: total(lambda k: a <= k <= b),
    r"\sum_{k \in \{a, \dots, b\} \setminus \{0\}} (k+9)": lambda a, b: total(
        lambda k: a <= k <= b and k != 0
    ),
    r"\delta[a - b] + \delta_{a}": lambda a, b: (a == b) + (a == 0),
}
OF_COMPLEX = {
    when(r"a \notin [0, 1]"): lambda a, b: a.imag != 0 or not 0 <= a.real <= 1,
    when(r"a \in (-\infty, 0]"): lambda a, b: a.imag == 0 and a.real <= 0,
    when(r"a \in \mathbb{Z}_{\ge 0}"): lambda a, b: a in (0, 1),
    when(r"a \notin \mathbb{R}"): lambda a, b: a.imag != 0,
}


@pytest.mark.parametrize(
    ("kind", "values", "source", "meant"),
    [
        pytest.param(kind, values, source, meant, id=source)
        for kind, values, formulas in [
            ("real", REALS, OF_REALS),
            ("integer", WHOLE, OF_INTEGERS),
            ("complex", COMPLEX, OF_COMPLEX),
        ]
        for source, meant in formulas.items()
    ],
)
def test_agrees_with_brute_force(kind, values, source, meant):
    tree = claim(f"a, b : {kind}", f"{source} = 0").links[0].left
    for a, b in product(values, values if "b" in source.replace(r"\begin", "") else [0]):
        try:
            found = value(tree, {"a": a, "b": b})
        except ArithmeticError:
            found = None
        assert found == meant(a, b), (a, b)


@pytest.mark.parametrize(
    ("lines", "source", "reading"),
    table(r"""
T : positive ⟺ \int_{|t| \le T/2} dt ⟺ ∫[-T/2..T/2] 1 dt
T : positive ; a : real ; |a| \le T ⟺ \int_{|t| \le T - |a|} dt ⟺ ∫[-(T - |a|)..T - |a|] 1 dt
a, b : real ; a < b ⟺ \int_{[a, b]} dt ⟺ ∫[a..b] 1 dt
n : positive integer ⟺ \min_{1 \le n \le 5} n ⟺ min[1 ≤ n ≤ 5, n ∈ ℤ] n
n : positive integer ⟺ \sum_{n=-1}^{1} n ⟺ Σ[n=-1..1] n
x : positive ⟺ \max_{0 \le x \le 1} x ⟺ max[0 ≤ x ≤ 1] x
z : complex ⟺ \max_{0 \le z \le 1} z ⟺ max[0 ≤ z ≤ 1] z
x : real ; x > 1 ⟺ \lim_{x \to 1} x ⟺ lim[x → 1+] x
x : real ⟺ \lim_{x \to \infty} \sum_{|k| \le x} 1 ⟺ lim[x → ∞] Σ[k=⌈-x⌉..⌊x⌋] 1
a : real ⟺ \lim_{p \to \infty} \sum_{k=1}^p 1 ⟺ lim[p → ∞, p ∈ ℤ] Σ[k=1..p] 1
a : real ⟺ \lim_{n \to \infty} \sin(\pi n) ⟺ lim[n → ∞, n ∈ ℤ] sin(π n)
a : real ⟺ \lim_{n \to \infty} n \sin(\pi/n) ⟺ lim[n → ∞] n sin(π/n)
t, T : real ; t < T ⟺ \lim_{t \to T} t ⟺ lim[t → T-] t
z : complex ⟺ \frac{d}{dz} z^2 ⟺ [d/dh ((z + h)²) at h = 0]
z : complex ⟺ J_0'(z) ⟺ [d/dh (J_0(z + h)) at h = 0]
z : complex ⟺ \int_0^1 \frac{d}{dz} |z| dz ⟺ ∫[0..1] d/dz (|z|) dz
B, T : positive ; BT = 1 ⟺ \frac{d}{dT} T^2 ⟺ d/dT (T²)
t : real ; T : positive ; t = T/2 ⟺ \int_0^T t/T \, dt ⟺ ∫[0..T] t/T dt
x : real ; x^2 < 1 ⟺ \lim_{x \to 0} x ⟺ lim[x → 0] x
k, m, N : integer ; k = mN ⟺ \sum_{m=1}^N 1/N ⟺ Σ[m=1..N] 1/N
z : complex ; n : integer ⟺ [z] + [n] ⟺ z + n
t, T : positive ; t = T/2 ⟺ [t/T]_{t=0}^T ⟺ T/T - 0/T
T : positive ; t : real ; -T \le t \le T ⟺ \lim_{t \to 0} t/T ⟺ lim[t → 0] t/T
p, L : integer ; p \le L ⟺ \lim_{L \to \infty} p/L ⟺ lim[L → ∞, L ∈ ℤ] p/L
"""),
)
def test_read(lines, source, reading):
    assert plain(claim(lines, f"{source} = 0").links[0].left) == reading


@pytest.mark.parametrize(
    ("lines", "displays", "message"),
    table(r"""
z : complex ⟺ \max_{|z| \le 1} |1 - z^2| = 1 ⟺ complex z
z : complex ⟺ \sum_{|z| \le 1} 1 = 3 ⟺ complex z
z : complex ⟺ \int_{|z| \le 1} dz = 2 ⟺ complex z
a : real ⟺ \max_{|z| \le 1} z^2 = 1 ⟺ complex z
z : complex ⟺ \left. \frac{d}{dz} \bar z \right|_{z=0} = 1 ⟺ analytic
z : complex ⟺ f(z) := |z|^2 ; f'(1) = 2 ⟺ analytic
z : complex ⟺ \frac{d}{dz} \sqrt{z} = 1 ⟺ analytic
n : even integer ⟺ \max_{0 \le n \le 3} n = 3 ⟺ n is even, as given
n : integer ; n odd ⟺ \sum_{0 \le n \le 3} 1 = 4 ⟺ n is odd, as given
n : integer ; n even ⟺ \lim_{n \to \infty} (-1)^n = 1 ⟺ n is even, as given
n : positive integer ⟺ \min_{n \le 5} n^2 = 0 ⟺ n > 0, as given
n : integer ; n \ne 0 ⟺ \sum_{|n| \le 1} 1 = 3 ⟺ n ≠ 0, as given
x : positive ⟺ \min_{x \in [-1, 1]} x = -1 ⟺ x > 0, as given
x : positive ⟺ \int_{|x| \le 1} dx = 2 ⟺ x > 0, as given
x : positive ⟺ \lim_{x \to 0^-} x = 0 ⟺ x > 0, as given
x : positive ⟺ \lim_{x \to -\infty} e^x = 0 ⟺ x > 0, as given
x : real ⟺ \lim_{x \to \infty} \sum_{k=1}^x 2^{-k} = 1 ⟺ x is real
x : real ⟺ \max_{x=0}^{5/2} x = 2 ⟺ whether x is an integer
a, x : real ⟺ \min_{a \le x} x^2 = 0 ⟺ whether a or x
m, n : integer ⟺ \max_{0 \le m < n \le 3} m = 2 ⟺ may be empty
N : integer ⟺ \sum_{k = N, \dots, 1} k = 0 ⟺ count down
L : integer ; B, T : positive ; B = L/T ⟺ \lim_{L \to \infty} B/L = 0 ⟺ ties B to L
L : integer ; B, T : positive ; B = L/T ⟺ \frac{d}{dT} (BT) = B ⟺ ties B to T
L : integer ; B, T : positive ; B = L/T ⟺ \sum_{L=1}^2 B = 2B ⟺ ties B to L
L : integer ; B, T : positive ; B = L/T ⟺ \left. BT \right|_{T=1} = B ⟺ ties B to T
L : integer ; B, T : positive ; B = L/T ⟺ g(T) := BT ; g(2) = 2B ⟺ ties B to T
L : integer ; B, T : positive ; B = L/T ⟺ g(T) := BT ; g'(T) = B ⟺ ties B to T
B, T : positive ⟺ \frac{d}{dT} (BT) = B \text{ for } BT = 1 ⟺ ties B to T
a, b, c : real ; a = 2b ; b = c + 1 ⟺ \frac{d}{dc} (ac) = a ⟺ ties a to c
f, w : real ; w = 2\pi f ⟺ A := \int_0^1 w \, df ; A = w ⟺ ties w to f
L, N : integer ; L \le N ⟺ \lim_{L \to \infty} N/L = 0 ⟺ ties N to L
a_k, b_k : real sequence ; b_k = 2a_k ⟺ \frac{\partial}{\partial a_1} b_1 = 0 ⟺ ties b_n to a_n
a_k : real sequence ; p : integer ⟺ \left. \sum_{k=1}^3 a_k \right|_{a_p = 0} = 0 ⟺ member of a_n
a_k : real sequence ⟺ S := \sum_{k=1}^3 a_k ; \int_0^1 S \, da_1 = S ⟺ member of a_n
k, m : integer ⟺ \begin{cases} 1 & k = 3m, m \in \mathbb{Z} \end{cases} = m ⟺ any integer
k, m : integer ⟺ \begin{cases} 1 & k = 3m \\ 0 & \text{else} \end{cases} = k ⟺ one integer or any
x : real ; m : integer ⟺ \sin x \ne 0, \quad x \ne m\pi, m \in \mathbb{Z} ⟺ any integer
m, n : integer ⟺ m = n \text{ if } m, n \text{ are not even} ⟺ of each
c_k : real sequence ; k : integer ⟺ c_1 = 0 \text{ if } c_k = 0 \; \forall k ⟺ 'for all'
x : real ⟺ \sum_{k=1}^2 \underbrace{k}_{=1} = 3 ⟺ this label is a claim
x : real ⟺ \int_0^1 \underbrace{x}_{\ge 0} dx = 1/2 ⟺ bound around it
x : real ⟺ \sin x \overset{x=0}{=} 0 ⟺ could be a condition
x : real ⟺ \arg\max_{0 \le x \le 1} (1 + x) = 0 ⟺ not supported
a : real ⟺ f(z) := |z|^2 ; f'(1) = 2 ⟺ real or complex
a : real ⟺ \lim_{w \to 0} \bar{w}/w = 1 ⟺ real or complex
a, x : real ; x \ge a ⟺ \min_{x \le 5} x^2 = 0 ⟺ range of x is unclear
x : real ⟺ \max_x x = 1 \text{ for } 0 \le x \le 1 ⟺ does not reach
x : real ; m : integer ⟺ \arg e^{jx} = x + 2\pi m, \quad m \in \mathbb{Z} ⟺ or for some
N : positive integer ⟺ \sum_{d \mid N} 1 \ge 2 ⟺ negative divisors
t : real ⟺ u_0(t) := 2 ; u_k(t) := kt ; \sum_{k=0}^1 u_k(t) = t ⟺ function of its own
x : real ⟺ \{x\} = x ⟺ could round
x : real ⟺ x - [x] = 0 ⟺ could round
B, T : positive ⟺ \left. BT \right|_{T=1} = B \text{ for } B = 1/T ⟺ ties B to T
B, T : positive ; BT = 1 ⟺ A := \left. BT \right|_{T=1} ; A = B ⟺ ties B to T
B, T : positive ; T = 1/B ⟺ \max_{1 \le T \le 2} BT = 2B ⟺ ties B to T
B, T : positive ; BT = 1 ⟺ g(T) := BT ; g(2) = 2B ⟺ ties B to T
B, T : positive ; L : positive integer ; L = BT ⟺ \sum_{L=1}^2 BT = 2BT ⟺ ties B to L
B, T : positive ; BT = 1 ⟺ D\{x(T)\} := x(2) ; D\{BT\} = 2B ⟺ ties B to T
x, y : positive ; y > 2\pi x ⟺ \lim_{x \to \infty} y/x = 0 ⟺ ties y to x
x, y : positive ; xy \ge 1 ⟺ \lim_{x \to 0} xy = 0 ⟺ ties y to x
s(t) : real function ; a : real ; s(t) = at ⟺ \frac{d}{da} s(1) = 0 ⟺ ties s(…) to a
a_k : real sequence ; a_{-k} = a_k ⟺ \frac{\partial}{\partial a_1} a_{-1} = 0 ⟺ ties a_n to a_1
n : integer ⟺ \sum_{n \ge 0} 2^{-n} = 2, \quad n \text{ even} ⟺ does not reach
n : integer ⟺ \sum_{n=0}^3 1 = 4, \quad n \ne 2 ⟺ does not reach
n : even ⟺ \max_{0 \le n \le 3, n \in \mathbb{Z}} n = 3 ⟺ n is even, as given
n : positive integer ⟺ \sum_{-1 \le n \le 1} 1 = 3 ⟺ n > 0, as given
k, m : integer ⟺ \begin{cases} 1 & 3m = k \\ 0 & \text{else} \end{cases} = k ⟺ one integer or any
k, m : integer ⟺ \begin{cases} 1 & k = 3m, m \ge 0 \end{cases} = k ⟺ one integer or any
k, m : integer ⟺ \begin{cases} m & k = 3m \text{ for some } m \end{cases} = m ⟺ another in the value
x : real ; m : integer ⟺ \sin x \ne 0 \text{ for } x \ne m\pi \; \forall m ⟺ for one m
x : real ⟺ x^2 = 7 \text{ for } x = 1 \text{ and } x = -1 ⟺ no x meets
s(t) : real signal ; T : positive ; s(t) = 0 \text{ for } t < 0, t > T ⟺ s(T) = 0 ⟺ no t meets
c_k, d_k : real sequence ; c_k = 1, k > 0, d_k = 0, k < 9 ⟺ c_9 = 1 ⟺ range of k is for
c_k : real sequence ; k : integer ; y : real ; y = c_k ⟺ c_1 = c_2 ⟺ for just one
s(t), h(t) : real signal ; s(t) \ne h(t) ⟺ s(0) \ne h(0) ⟺ as a whole
s(t), h(t) : real signal ; t : real ; s(t) = 0 \text{ or } h(t) = 0 ⟺ s(0) h(1) = 0 ⟺ for just one
s(t) : real signal ; \tau : real ; s(-\tau) = s(\tau) ⟺ s(1) = s(-1) ⟺ for just one
s(t) : real signal ; k : integer ; s(k) = \delta_k ⟺ s(1) = 0 ⟺ for just one
z : complex ⟺ D\{x(z)\} := x'(z) ; D\{\bar z\} = 1 ⟺ analytic
m, n, N : integer ; m + n = N ⟺ \sum_{m=0}^2 n = 3n ⟺ ties n to m
x, y : real ; x + y = 1 ⟺ g(x) := xy ; g(2) = 2y ⟺ ties y to x
f, w : real ; w = 2\pi f ⟺ g(w) := fw ; g(1) = f ⟺ ties f to w
f : positive ; w : real ; w = 2\pi f ⟺ \int_0^1 f \, dw = f ⟺ ties f to w
M : positive integer ⟺ N := 2M + 1 ; \lim_{N \to \infty} M/N = 0 ⟺ ties M to N
f : real ⟺ w := 2\pi f ; \int_0^1 f \, dw = f ⟺ ties f to w
f : real ⟺ w := 2\pi f ; \max_{0 \le w \le 1} fw = f ⟺ ties f to w
f : real ⟺ w := 2\pi f ; \left. fw \right|_{w=1} = f ⟺ ties f to w
L, M, N : integer ; L \le M \le N ⟺ \lim_{L \to \infty} N/L = 0 ⟺ ties N to L
x : real ; x^2 < 1 ⟺ \lim_{x \to \infty} 1/x = 0 ⟺ as given
x : real ; x^2 < 1 ⟺ \lim_{x \to 2} x = 2 ⟺ as given
x : real ; |x - 1| < 1 ⟺ \lim_{x \to 0} |x|/x = 1 ⟺ as given
c_k : complex sequence ⟺ \max_{|c_1| \le 1} |1 - c_1^2| = 1 ⟺ complex c_1
a_k : positive sequence ⟺ \min_{|a_1| \le 1} a_1 = -1 ⟺ as given
n : positive integer ⟺ \sum_{0 \le n < 3} 1 = 3 ⟺ n > 0, as given
n : even ⟺ \max_{n \in \{0, \dots, 3\}} n = 3 ⟺ n is even, as given
n : even ⟺ \max_{n=0}^3 n = 3 ⟺ n is even, as given
n : integer ⟺ \sum_{|n| \le 2} 1 = 5 \text{ for } n > 0 ⟺ does not reach
a : real ⟺ \min_{0 \le x \le 1} \binom{x}{2} = 0 ⟺ whether x is an integer
a : real ⟺ \lim_{x \to \infty} (x - \sum_{k=1}^x 1) = 0 ⟺ x is real
z : complex ⟺ \lim_{h \to 0} (\overline{z + h} - \bar z)/h = 1 ⟺ real or complex
c_k : real sequence ; k : integer ; c_k = 0 ; k > 3 ⟺ c_1 = 0 ⟺ limits the condition
n : integer ⟺ (-1)^n \overset{n \text{ even}}{=} 1 ⟺ could be a condition
x : real ⟺ \sin \pi x \overset{x \in \mathbb{Z}}{=} 0 ⟺ could be a condition
x : real ⟺ |x| = x \tag{for $x > 0$} ⟺ looks like a condition
x : positive ⟺ \int_{[-1,1]} dx = 2 ⟺ x > 0, as given
n, N : integer ; n \ge N ⟺ \sum_{n \le 5} 2^n = 64 ⟺ n ≥ N, as given
a : real ⟺ 2\angle 30^\circ = 0 ⟺ phasor
a : real ⟺ 0.3\overline{3} = 0.9 ⟺ repeating decimals
x : real ⟺ \underbrace{x}_{\small =1} = x ⟺ unknown command
t : real ⟺ \int_0^1 dt\, t + t = 1 ⟺ outside
a : real ⟺ \prod_{k=1}^2 k \left(\sum_{m=1}^2 m\right) = 6 ⟺ how far
"""),
)
def test_refused(lines, displays, message):
    assert message in refusal(lines, *displays.split(" ; ")).message


@pytest.mark.parametrize(
    ("source", "claims"),
    table(r"""
\underbrace{e^{j\pi}}_{=1} + 1 = 0 ⟺ e^(j π) + 1 = 0; e^(j π) = 1
\overbrace{x^2}^{\ge 0} + \underbrace{1}_{\text{a unit}} > 0 ⟺ x² + 1 > 0; x² ≥ 0
\underbrace{\underbrace{1}_{=2} + 1}_{= 3 < 4} = 2 ⟺ 1 + 1 = 2; 1 + 1 = 3 < 4; 1 = 2
\underbrace{x}_{A} + \underbrace{x}_{(1)} = \underbrace{2x}_{2 \text{ terms}} ⟺ x + x = 2 x
\underbrace{x}_{=1} = 2 \tag{a} ⟺ x = 2 and x = 1
\underbrace{x}_{{}=1} = \underbrace{x}_{\substack{=2}} ⟺ x = x; x = 1; x = 2
\underbrace{x}_{\text{gain} = 1} = \underbrace{x}_{\equiv 2} ⟺ x = x; x = 1; x = 2
\underbrace{x}_{n = 0} = x ⟺ x = x
A := \underbrace{2}_{=3} ⟺ 2 = 3
\underbrace{x}_{\mathclap{=1}} = \underbrace{x}_{(=2)} ⟺ x = x; x = 1; x = 2
\underbrace{x}_{-1} + \underbrace{x}_{1} = \underbrace{2x}_{0} ⟺ x + x = 2 x; x = -1; 2 x = 0
"""),
)
def test_a_label_is_a_claim(source, claims):
    assert "; ".join(plain(e.claim) for e in read("x : real", source) if e.claim) == claims


def test_a_tie_does_no_harm_where_a_parameter_is_its_own_symbol():
    assert claim("B, T : positive ; B = 1/T", "g(T) := BT", "h(T) := 2g(T)", "h(T) = 2")


def test_a_subscript_that_is_no_counter_may_be_real():
    link = claim("a : real", r"G_\sigma := \sigma", r"\max_{0 \le x \le 5/2} G_x = 0").links[0]
    assert value(link.left, {}) == 2.5


def test_a_reason_in_words_is_only_a_remark():
    assert claim("x : real", r"x = x \quad \text{(since the integrand is odd)}").links


def test_for_all_after_a_condition_is_no_factor():
    found = claim("m, n : integer", r"m = n \text{ for } m \ne n, \forall m, n")
    assert found.scope.conditions == (n.Compare(n.Variable("m"), "!=", n.Variable("n")),)


@pytest.mark.parametrize(
    ("displays", "caution"),
    table(r"""
x(t - a) = 0 ⟺ x(…) is a product
2x(-t) = 0 ⟺ x(…) is a product
x^*(t) = 0 ⟺ x(…) is a product
a[x] = a\{t\} ⟺ a[…] is a product
i(t) = 0 ⟺ i(…) is a product
g := x(t) ; g = 0 ⟺ x(…) is a product
0.375m = 0 ⟺ not a unit
x^{(2)} = 0 ⟺ is a power
\frac{d}{dt} x = 0 ⟺ does not depend on t
\sum_{k=1}^2 f_k = 0 ⟺ f_k is one constant
\sum_{n \text{ odd}} 1/n^2 = 0 ⟺ negative integers too
\sum_{p=1}^2 p = 3 ⟺ every integer
g(p) := p ; g(1) = 1 ⟺ not just where p is even
\bar x = x ⟺ is no mean
\int_0^1 t \, dt = 0 \text{ for } t > 1 ⟺ does not reach
\underbrace{e^{j\pi}}_{1} = -1 ⟺ label of a brace is not checked
\sum_{k=1}^2 \underbrace{\sin \pi k}_{0} = 0 ⟺ label of a brace is not checked
x = x \quad (\text{since } a = t) ⟺ neither checked nor assumed
2[x] = 2x ⟺ only group
x(2t - 1) = 0 ⟺ x(…) is a product
"""),
)
def test_cautions(displays, caution):
    lines = "a, x, t, m, f_k : real ; p : even"
    assert caution in claim(lines, *displays.split(" ; ")).cautions[0]


@pytest.mark.parametrize(
    ("lines", "display", "caution"),
    table(r"""
c_k : real sequence ; k : integer ; c_k = 0 ; k > 3 ⟺ \sum_{k=4}^9 c_k = 0 ⟺ not just where k > 3
n, m : integer ; n \ne 2m ⟺ (-1)^n = -1 ⟺ for one m
"""),
)
def test_what_is_given_but_not_used_is_pointed_out(lines, display, caution):
    assert caution in claim(lines, display).cautions[0]


def test_a_given_exclusion_is_for_every_multiple():
    found = claim(r"x : real ; m : integer ; x \ne m\pi", r"\sin x \ne 0")
    assert list(map(plain, found.scope.conditions)) == ["not (x/π ∈ ℤ)"]


def test_a_substitution_leaves_the_old_variable_behind():
    assert claim("t, a : real", "u := t - a", r"\int_0^1 (u + a) du = 1/2 + a").links


def test_the_range_of_a_condition_on_members_is_not_that_of_a_sum():
    display = r"\sum_{k=-1}^1 c_k = c_0 \text{ for } c_k = 0, k \ne 0"
    assert claim("c_k : real sequence ; k : integer", display).cautions == ()


@pytest.mark.parametrize(
    ("display", "message"),
    table(r"""
F\{s\}^*(-f) = 0 ⟺ a point or a factor
|F\{s\}|^2(f - 1) = 0 ⟺ a point or a factor
\overline{F\{s\}}(-f) = 0 ⟺ a point or a factor
(s(t) * s(t))[0] = 0 ⟺ a point or a factor
S(\omega) := F\{s\} ⟺ not in \omega
[X(f) e^{jft}] * [X(f) e^{jft}] = 0 ⟺ which variable
F\{\int_0^t s \, du\} = 0 ⟺ s is a function
\Re s(t) * s(t) = 0 ⟺ acts on
"""),
)
def test_operators_that_could_be_read_two_ways(display, message):
    operators = (
        r"F\{x\}(f) := \int_0^1 x(t) e^{-jft} dt",
        r"a(t) * b(t) := \int_0^1 a(u) b(t-u) du",
    )
    lines = "s(t), X(f) : complex signal ; t, f : real"
    assert message in refusal(lines, *operators, display).message


@pytest.mark.parametrize(
    "source", [r"x \cdot (t - a)", "x(1 - t)", "x(x + 1)", "2a(t - x)", "L(t + 1)", "x(-1)^L", "2x"]
)
def test_a_plain_product_needs_no_caution(source):
    assert claim("a, x, t : real ; L : integer", f"{source} = 0").cautions == ()

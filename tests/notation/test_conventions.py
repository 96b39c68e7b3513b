"""Notation with a second, conventional meaning is refused or noted; its plain kin is still read."""

import pytest

from tests.notation.reading import claim, refusal, table

LINES = (
    r"m, n, r, N : integer ; a, t, x, y, \tau, \nu : real ; z, w : complex"
    " ; s(t), h(t) : real signal"
)
DEFINED = (
    r"\chi(\tau, \nu) := \tau + \tau\nu",
    r"p(t) * q(t) := \int_{-\infty}^{\infty} p(u) q(t-u) du",
)


@pytest.mark.parametrize(
    ("display", "message"),
    table(r"""
n = 0 \text{ for } n = 0 \bmod N ⟺ congruence
m < N \text{ for } m = n \bmod N ⟺ congruence
r = 1 \text{ for } r = 1 \bmod N ⟺ congruence
\begin{cases} 1 & r \ne n \bmod N \end{cases} = 1 ⟺ congruence
n(n + 1) = 0 \bmod 2 ⟺ congruence
m \overset{\text{mod } N}{=} n ⟺ could be a condition
n \% 2 = 1 ⟺ remainder or a percentage
n \% N = 1 ⟺ remainder or a percentage
sin x = 0 ⟺ product of letters
cos^2\tau = 0 ⟺ product of letters
\frac{ds(0)}{dt} = 0 ⟺ at a point
\frac{\partial^2 |\chi(0, 0)|^2}{\partial \tau^2} = 0 ⟺ at a point
\frac{\partial^2 \chi(\tau, 0)}{\partial \tau \partial \nu} = 0 ⟺ at a point
s * h(-t) = 0 ⟺ argument of the result
s * h(2t) = 0 ⟺ argument of the result
\int_0^1 \delta[2(x - a)] dx = 0 ⟺ could be an impulse
g(t) := \delta[t - a] ⟺ could be an impulse
\delta_m^n = 0 ⟺ an index or a label
\delta_{m,n}^{(N)} = 0 ⟺ an index or a label
\mathcal{J}_m^{(2)}(x, y) = 0 ⟺ an index or a label
\mathcal{J}_m^N(\{x\}_{k=1}^N) = 0 ⟺ an index or a label
\underbrace{x + 1}^2 = 0 ⟺ cannot group
\underbrace{2x}_{u}^2 = 0 ⟺ cannot group
y - \underbrace{x + 1}_{u} = 0 ⟺ brace groups
2\underbrace{x + 1} = 0 ⟺ brace groups
\overbrace{x + a + 1}^{u} y = 0 ⟺ brace groups
"""),
)
def test_two_meanings_are_refused(display, message):
    assert message in refusal(LINES, *DEFINED, display).message


def test_a_star_that_clings_to_a_complex_factor_could_conjugate():
    assert "conjugate" in refusal(LINES, "z* w = 0").message
    assert claim(LINES, "z * w = z*w").links == claim(LINES, "z w = z w").links


@pytest.mark.parametrize(
    ("display", "same"),
    table(r"""
y + \underbrace{x - 1}_{u} - a = 0 ⟺ y + x - 1 - a = 0
y \underbrace{- x + 1}_{u} = 0 ⟺ y - x + 1 = 0
2\underbrace{x}_{u} - \underbrace{a}_{v} y = 0 ⟺ 2x - ay = 0
\underbrace{\frac{ds}{dt} + dh/dt}_{u} = 0 ⟺ \frac{ds}{dt} + \frac{dh}{dt} = 0
\int_0^1 \underbrace{x + 1}_{u} dx = 0 ⟺ \int_0^1 (x + 1) dx = 0
\underbrace{(x + 1)}_{u}^2 = 0 ⟺ (x + 1)^2 = 0
s * h(t - a) = 0 ⟺ s(t) * h(t - a) = 0
r < N \text{ for } r = n \bmod N ⟺ r < N \text{ for } r = (n \bmod N)
\delta_{m,n}^2 = 5\% N ⟺ (\delta_{m,n})^2 = \frac{5}{100} N
\frac{d}{dt} \int_0^1 s(t) dt = 0 ⟺ \frac{d}{dt} \left(\int_0^1 s(t) dt\right) = 0
"""),
)
def test_one_meaning_is_read(display, same):
    found, wanted = (claim(LINES, *DEFINED, each) for each in (display, same))
    assert (found.links, found.scope.conditions) == (wanted.links, wanted.scope.conditions)


@pytest.mark.parametrize(
    ("display", "caution"),
    table(r"""
\max_{0 \le x \le 2} x = a ⟺ not just where x ≤ a
\overline{\cos^2 t} = 1/2 ⟺ is no mean
n^2 = n \bmod 2 ⟺ congruence
\frac{d}{dt} s(0) = 0 ⟺ does not depend on t
\frac{d J_1(0)}{dx} = 0 ⟺ does not depend on x
"""),
)
def test_a_doubtful_reading_is_noted(display, caution):
    assert caution in claim(LINES + r" ; x \le a", display).cautions[0]


def test_a_range_within_the_condition_needs_no_note():
    assert claim(LINES + r" ; x \le a", r"\max_{0 \le x \le a} x = a").cautions == ()

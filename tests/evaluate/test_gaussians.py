"""Closed forms for Gaussians and sums of tones, against mpmath's quadrature."""

import mpmath as mp
import pytest

from ceofdm_sym.evaluate import enclose
from tests.refute.reading import read_formula

CHIRP = r"(t^3 - jt + 2) e^{-(1 - 2j)t^2 + (3 + j)t}"


def chirp(t):
    return (t**3 - 1j * t + 2) * mp.exp(-(1 - 2j) * t**2 + (3 + 1j) * t)


def tones(t):
    return mp.expj(3 * mp.sin(2 * t + 1) - mp.cos(1 - 4 * t) + mp.sin(-6 * t) + t)


@pytest.mark.parametrize(
    ("formula", "integrand", "ends"),
    [
        (rf"\int_{{-\infty}}^{{\infty}} {CHIRP} dt", chirp, (-9, 12)),
        (rf"\int_{{2}}^{{\infty}} {CHIRP} dt", chirp, (2, 12)),
        (rf"\int_{{-\infty}}^{{-1}} {CHIRP} dt", chirp, (-9, -1)),
        (rf"\int_{{-5}}^{{-4}} {CHIRP} dt", chirp, (-5, -4)),
        (
            r"\int_0^2 (1 + t^2 e^{t^2}) \cos t\, dt",
            lambda t: (1 + t * t * mp.exp(t * t)) * mp.cos(t),
            (0, 2),
        ),
        (r"\int_0^1 t^4 e^{-10^{-30} t^2} dt", lambda t: t**4, (0, 1)),
        (r"\int_0^1 \int_0^s e^{-t^2} dt\, ds", lambda s: mp.erf(s) * mp.sqrt(mp.pi) / 2, (0, 1)),
        (r"\int_0^1 e^{j(3\sin(2t + 1) - \cos(1 - 4t))} e^{j(\sin(-6t) + t)} dt", tones, (0, 1)),
    ],
)
def test_integral_is_enclosed_tightly(formula, integrand, ends):
    found = enclose(read_formula(formula))
    with mp.workdps(20):
        expected = mp.quad(
            integrand, mp.linspace(*ends, 3 * (ends[1] - ends[0])), method="gauss-legendre"
        )
    assert found.rigorous
    assert found.ball.rel_accuracy_bits() > 95
    assert complex(found.ball) == pytest.approx(complex(expected), rel=1e-14, abs=0)

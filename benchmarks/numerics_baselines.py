"""What a careful user would write without this package. Each is checked against it when timed."""

import flint
import mpmath
from flint import acb, arb


def ambiguity_by_arb(pulse, tau, nu, digits):
    """(3) by Arb's rigorous quadrature, with just the guard digits that it needs."""
    with flint.ctx.workdps(digits + 8):
        two_pi = 2 * arb.pi()
        tones = [
            (z.arb(), two_pi * n / pulse.T.arb(), phase.arb())
            for n, (z, phase) in enumerate(zip(pulse.z, pulse.phases, strict=True), 1)
        ]
        half_lag, rate, unit = tau.arb() / 2, two_pi * nu.arb(), acb(0, 1)

        def phase(t):
            return sum((omega * t + phi).cos() * z for z, omega, phi in tones)

        def integrand(t, _analytic):
            return (unit * (phase(t - half_lag) - phase(t + half_lag) + rate * t)).exp()

        edge = pulse.T.arb() / 2 - abs(half_lag)
        goal = arb(10) ** -(digits + 4)
        return acb.integral(integrand, -edge, edge, rel_tol=goal, abs_tol=goal) / pulse.T.arb()


def ambiguity_by_mpmath(pulse, tau, nu, digits, pieces):
    """(3) by Gauss-Legendre quadrature on `pieces` intervals. Unsplit, it is silently wrong."""
    mp = mpmath.mp.clone()
    mp.dps = digits + 3
    duration = pulse.T.mp(mp)
    tones = [
        (z.mp(mp), 2 * mp.pi * n / duration, phase.mp(mp))
        for n, (z, phase) in enumerate(zip(pulse.z, pulse.phases, strict=True), 1)
    ]
    half_lag, rate = tau.mp(mp) / 2, 2 * mp.pi * nu.mp(mp)

    def phase(t):
        return mp.fdot((z, mp.cos(omega * t + phi)) for z, omega, phi in tones)

    def integrand(t):
        return mp.expj(phase(t - half_lag) - phase(t + half_lag) + rate * t)

    edge = duration / 2 - abs(half_lag)
    knots = mp.linspace(-edge, edge, pieces + 1)
    return mp.quad(integrand, knots, method="gauss-legendre") / duration


def gbf_by_bessel_products(z, gamma, places):
    """Every order, to `places` decimal places: multiply the tones' series Σ γ^k J_k(z) q^(kℓ)."""
    mp = mpmath.mp.clone()
    mp.dps = places + 3
    negligible = mp.mpf(10) ** -(places + 3)
    table = {0: mp.mpc(1)}
    for tone, (size, weight) in enumerate(zip(z, gamma, strict=True), 1):
        size, weight, series, k = size.mp(mp), weight.mp(mp), {}, 0
        while abs(bessel := mp.besselj(k, size)) > negligible or k < abs(size):
            series[k * tone], series[-k * tone] = bessel * weight**k, bessel * (-weight) ** -k
            k += 1
        product = {}
        for m in range(min(table) - k * tone, max(table) + k * tone + 1):
            entry = mp.fdot((x, table[m - n]) for n, x in series.items() if m - n in table)
            if abs(entry) > negligible:
                product[m] = entry
        table = product
    return table

"""What a careful user would write without this package. Each is checked against it when timed."""

import flint
import mpmath
from flint import acb, arb


def ambiguity_by_arb(pulse, tau, nu, digits, *, tuned=False):
    """(3) by Arb's rigorous quadrature, with just the guard digits that it needs.

    The two phase sums are merged into one, with the amplitudes 2 z_ℓ sin(πℓτ/T). `tuned` also
    drops the tones that then vanish, and spares python-flint its conversions of real to complex.
    """
    with flint.ctx.workdps(digits + 8):
        two_pi, duration, lag = 2 * arb.pi(), pulse.T.arb(), (tau / pulse.T).arb()
        tones = [
            (2 * z.arb() * (n * lag).sin_pi(), two_pi * n / duration, phase.arb())
            for n, (z, phase) in enumerate(zip(pulse.z, pulse.phases, strict=True), 1)
        ]
        if tuned:
            tones = [tuple(map(acb, tone)) for tone in tones if not tone[0].is_zero()]
        rate, unit = two_pi * nu.arb(), acb(0, 1)

        def integrand(t, _analytic):
            phase = sum([(omega * t + phi).sin() * size for size, omega, phi in tones], rate * t)
            return (unit * phase).exp()

        edge = duration * (1 - abs(lag)) / 2
        goal = arb(10) ** -(digits + 4)
        return acb.integral(integrand, -edge, edge, rel_tol=goal, abs_tol=goal) / duration


def ambiguity_by_mpmath(pulse, tau, nu, digits, pieces):
    """The same by Gauss-Legendre on `pieces` intervals. Unsplit, it is silently wrong."""
    mp = mpmath.mp.clone()
    mp.dps = digits + 3
    duration, lag = pulse.T.mp(mp), (tau / pulse.T).mp(mp)
    tones = [
        (2 * z.mp(mp) * mp.sinpi(n * lag), 2 * mp.pi * n / duration, phase.mp(mp))
        for n, (z, phase) in enumerate(zip(pulse.z, pulse.phases, strict=True), 1)
    ]
    tones, rate = [tone for tone in tones if tone[0]], 2 * mp.pi * nu.mp(mp)

    def integrand(t):
        phase = mp.fdot((size, mp.sin(omega * t + phi)) for size, omega, phi in tones)
        return mp.expj(phase + rate * t)

    edge = duration * (1 - abs(lag)) / 2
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

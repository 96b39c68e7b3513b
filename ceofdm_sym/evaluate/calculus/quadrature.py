"""Arb's rigorous Gauss–Legendre quadrature on a compiled term."""

from __future__ import annotations

from flint import acb, arb, fmpq

from ceofdm_sym.evaluate.calculus.estimates import estimate_integral
from ceofdm_sym.evaluate.numbers.exact import Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import current, estimating, spend
from ceofdm_sym.evaluate.numbers.scalars import disc, settle, size
from ceofdm_sym.evaluate.terms.compiled import NAN, Program
from ceofdm_sym.evaluate.terms.term import Binder, Value, subterms
from ceofdm_sym.numerics.quadrature import integrate

_SAMPLES = (fmpq(7, 97), fmpq(36, 97), fmpq(59, 97), fmpq(88, 97))
_MAX_EVALUATIONS = 10**7
# An integrand that nowhere continues analytically gets a coarse enclosure of this many parts.
_COARSE_EVALUATIONS = 40


class Quadrature:
    def __init__(self, body: Value, variable: int) -> None:
        self._plain = Program(body, (variable,), analytic=False)
        self._analytic = Program(body, (variable,), analytic=True)
        self._nested = any(type(term) is Binder for term in subterms(body, variable))

    def is_regular_at(self, x: Scalar) -> bool:
        return bool(self._analytic(ball(x) + disc(current().tolerance * (1 + size(x)))).is_finite())

    def integrate(self, lower: Scalar, upper: Scalar, scale: arb) -> tuple[Scalar, arb]:
        """The integral and a typical size; errors far below that size, or `scale`, are accepted."""
        work, a, b = current(), ball(lower), ball(upper)
        points = [a + (b - a) * share for share in _SAMPLES]
        for value in map(self._plain, points):
            scale = scale.max(size(value * (b - a))).upper() if value.is_finite() else scale
        smooth = not self._nested or any(map(self.is_regular_at, points))
        if not smooth and estimating():
            return estimate_integral(self._plain, a, b), scale
        # Arb finds the nodes anew for each precision, which is slow for a high one.
        spend(work.bits**2 // 100 if work.bits > 400 else 0)

        def integrand(x: acb, analytic: bool) -> acb:
            value = self._analytic(x) if analytic else self._plain(x)
            return value if value.is_finite() else NAN

        # Arb bisects badly between inexact ends, so their radii are bounded apart.
        total = integrate(
            integrand,
            a.mid(),
            b.mid(),
            rel_tol=work.tolerance,
            abs_tol=work.tolerance * scale if scale > 0 else work.tolerance**4,
            eval_limit=_MAX_EVALUATIONS if smooth else _COARSE_EVALUATIONS,
            depth_limit=work.goal + 8,
            use_heap=not smooth,
        )
        for end in (a, b):
            if not end.is_exact():
                total += disc(end.rad() * size(self._plain(end)))
        return settle(total), scale.max(size(total))

"""The first null, the highest sidelobe and the energy of the mainlobe, from piecewise models of R.

Delays are in units of T. Everything here runs inside `working_precision`.
"""

from collections.abc import Iterator
from typing import NamedTuple

from flint import acb, acb_poly, arb, arb_poly

from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.numerics.sidelobes.correlation import Correlation, Taylor, total
from ceofdm_sym.numerics.sidelobes.signs import Stretch, stretches

# These steer the cost of the search for the peak, never its result.
_SAMPLES_PER_PIECE = 16
_MOST_SAMPLES = 2**20
_FEW_PIECES = 16
_SURVEY_BITS = 64


class Bracket(NamedTuple):
    """|R| falls all the way from 0 to `start`, and rises at `end`; None if it is not seen to."""

    start: arb
    end: arb | None


class Peak(NamedTuple):
    """The highest |R|, and a ball that holds every delay at which it is reached."""

    level: arb
    delay: arb


class Search:
    def __init__(self, correlation: Correlation) -> None:
        self._correlation = correlation
        self._pieces = correlation.pieces
        self._models: dict[int, Taylor] = {}

    def first_null(self) -> Bracket:
        falls_to, falling = arb(0), True
        for piece in range(self._pieces):
            for start, end, sign in self._slopes(piece):
                falling = falling and sign < 0
                if falling:
                    falls_to = self._delay(piece, end).lower()
                elif sign > 0:
                    return Bracket(falls_to, self._delay(piece, start).upper())
        return Bracket(falls_to, None)

    def peak(self, null_start: arb, null_end: arb) -> Peak:
        """The maximum of |R| from the null, which lies between the two delays, to 1.

        It is a stationary point, since |R| rises just after the null and vanishes at 1.
        """
        floor, ceilings = self._survey(null_start, null_end)
        summits = []
        for piece in sorted(ceilings, key=ceilings.__getitem__, reverse=True):
            if ceilings[piece] < floor:
                break
            model = self._model(piece)
            for start, end, sign in self._slopes(piece):
                if sign == 0:
                    where = start.union(end)
                    level = abs(model.polynomial(acb(where))) + arb(0, model.error)
                    summits.append(Peak(level, self._delay(piece, where)))
                    if summits[-1].delay > null_end:
                        floor = max(floor, level.lower())
        rivals = [summit for summit in summits if not summit.level < floor]
        level, delay = floor, rivals[0].delay
        for rival in rivals:
            level, delay = level.union(rival.level.upper()), delay.union(rival.delay)
        return Peak(level, delay)

    def energy_up_to(self, delay: arb) -> arb:
        """∫ |R|² from 0 to an exact delay."""
        energy = arb(0)
        for piece in range(self._piece_at(delay) + 1):
            polynomial, error, _ = self._model(piece)
            integral = _real_product(polynomial, polynomial).integral()
            end = (2 * (delay * self._pieces - piece) - 1).min(1)
            energy += integral(end) - integral(-1) + arb(0, 2 * error * (2 + error))
        return energy / (2 * self._pieces)

    def _survey(self, null_start: arb, null_end: arb) -> tuple[arb, dict[int, arb]]:
        """From samples: a level that some sidelobe reaches, and a ceiling on |R| for each piece.

        Between two samples δ apart, R is within δ² max|R''| / 8 of the chord that joins them.
        """
        correlation, density = self._correlation, _SAMPLES_PER_PIECE
        first = self._piece_at(null_start)
        while True:
            size = density * self._pieces
            skipped = int((null_end * size).upper().ceil().unique_fmpz())
            with working_precision(_SURVEY_BITS):
                moduli = correlation.moduli(size)
                sag = correlation.curvature / (8 * size**2)
                highest = max((level.lower() for level in moduli[skipped:]), default=arb(0))
                floor = (highest - correlation.error).lower()
                tops = [level.upper() for level in moduli]
                ceilings = {
                    piece: (
                        max(tops[piece * density : (piece + 1) * density + 1])
                        + (sag + correlation.error)
                    ).upper()
                    for piece in range(first, self._pieces)
                }
            few = sum(ceiling >= floor for ceiling in ceilings.values()) <= _FEW_PIECES
            if few or 100 * sag < floor or 4 * size > _MOST_SAMPLES:
                return floor, ceilings
            density *= 4

    def _slopes(self, piece: int) -> Iterator[Stretch]:
        """The signs of d|R|²/du = 2 Re(R* dR/du) on a piece."""
        polynomial, error, slope_error = self._model(piece)
        slope = polynomial.derivative()
        # |R| ≤ 1, and the model's slope is at most the sum of its coefficients.
        off = slope_error + error * total(abs(term) for term in slope.coeffs())
        return stretches(_real_product(polynomial, slope), off)

    def _model(self, piece: int) -> Taylor:
        if piece not in self._models:
            self._models[piece] = self._correlation.taylor(piece)
        return self._models[piece]

    def _delay(self, piece: int, u: arb) -> arb:
        return (2 * piece + 1 + u) / (2 * self._pieces)

    def _piece_at(self, delay: arb) -> int:
        return min(int((delay * self._pieces).floor().unique_fmpz()), self._pieces - 1)


def _real_product(left: acb_poly, right: acb_poly) -> arb_poly:
    """Re(left* · right) for a real argument."""

    def part(polynomial: acb_poly, name: str) -> arb_poly:
        return arb_poly([getattr(term, name) for term in polynomial.coeffs()])

    return part(left, "real") * part(right, "real") + part(left, "imag") * part(right, "imag")

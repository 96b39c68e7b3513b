"""The trapezoid rule far in the tail, where all but a few of its samples are negligible."""

from functools import cache

from flint import acb, arb

from ceofdm_sym.numerics.balls.tones import Tones
from ceofdm_sym.numerics.precision import working_precision

_SURVEY_BITS = 128


def samples_that_matter(tones: Tones, count: int, log_error: float, most: int) -> list[int] | None:
    """Indices of even samples, such that |G| < e^log_error at all the other `count`.

    None if finding them takes over `most` evaluations. Between two angles δ apart, log|G| exceeds
    its chord by at most δ²/8 times a bound on its second derivative.
    """

    @cache
    def level(index: int) -> arb:
        return _exponent(tones, index, count).real.upper()

    with working_precision(_SURVEY_BITS):
        sizes = (tone**2 * abs(up + down.conjugate()) for tone, up, down in tones.terms)
        bulge = sum(sizes, arb(0)) * (2 * arb.pi() / count) ** 2 / 8
        kept, arcs = [], [(0, count)]
        while arcs:
            if level.cache_info().currsize > most:
                return None
            start, stop = arcs.pop()
            if level(start).max(level(stop)) + bulge * (stop - start) ** 2 < log_error:
                continue
            if stop - start == 1:
                kept.append(start)
            else:
                middle = (start + stop) // 2
                arcs += [(middle, stop), (start, middle)]
    return kept


def partial_trapezoid(tones: Tones, count: int, kept: list[int], orders: list[int]) -> list[acb]:
    """What the samples `kept` add to the rule on `count` points, at each order."""
    samples = [(index, _exponent(tones, index, count).exp()) for index in kept]
    return [
        sum((sample * _root(-m * index, count) for index, sample in samples), acb(0)) / count
        for m in orders
    ]


def _exponent(tones: Tones, index: int, count: int) -> acb:
    total = acb(0)
    for tone, up, down in tones.terms:
        root = _root(tone * index, count)
        total += up * root + down * root.conjugate()
    return total


def _root(power: int, count: int) -> acb:
    sine, cosine = (arb(2 * (power % count)) / count).sin_cos_pi()
    return acb(cosine, sine)

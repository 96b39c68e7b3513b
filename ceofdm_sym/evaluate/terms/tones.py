"""A sum of tones, such as the phase of a CE-OFDM pulse, as one step of a compiled term."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from flint import acb, acb_poly, arb

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import ONE, Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import spend
from ceofdm_sym.evaluate.terms.term import Apply, Plus, Poly, Term, Times, Value

# Horner's rule on a complex ball loses up to half a bit for each degree.
_MAX_DEGREE = 32
_ZERO, _J = acb(0), acb(0, 1)
_NARROW = arb(2.0**-40)


class Tones:
    """A polynomial plus Σ a_k cos(kωx) + b_k sin(kωx). Tones of one frequency are added up."""

    def __init__(self, slow: acb_poly, frequency: acb, lines: dict[int, acb], real: bool) -> None:
        """`lines` are the weights of exp(jkωx), for k of both signs."""
        self._slow, self._rate, self._real = slow, frequency * _J, real
        self._ahead, self._back = (
            acb_poly([lines.get(k * side, 0) for k in range(max(lines) + 1)]) for side in (1, -1)
        )
        self._tones = [
            (frequency * k, lines[k] + lines[-k], (lines[k] - lines[-k]) * _J)
            for k in lines
            if k > 0
        ]
        self._is_periodic = not slow.length()
        self.cost = 4 + len(self._tones) // 2

    def __call__(self, x: acb) -> acb:
        total = _ZERO if self._is_periodic else self._slow(x)
        if len(self._tones) > 1 and x.rad() < _NARROW:
            turn = (self._rate * x).exp()
            if self._real and x.imag.is_zero():
                # The lines of a real sum come in conjugate pairs.
                return acb(total.real + 2 * self._ahead(turn).real)
            total += self._ahead(turn) + self._back(1 / turn)
        else:
            for frequency, even, odd in self._tones:
                sine, cosine = (frequency * x).sin_cos()
                total += even * cosine + odd * sine
        return acb(total.real) if self._real and x.imag.is_zero() else total


def as_tones(term: Term) -> Tones | None:
    """None unless the term is a sum of several sines and cosines with a common period."""
    parts = list(_linear_parts(term, ONE)) if len(term.free) == 1 else []
    waves: list[tuple[Scalar, Value]] = [
        (weight, x) for weight, x in parts if type(x) is not Poly and isinstance(x, Term)
    ]
    if len(waves) < 2 or not all(_is_tone(x) for _, x in waves):
        return None
    (variable,) = term.free
    slopes = [x.parts[0].coefficients[variable,] for _, x in waves]
    unit = min(slopes, key=scalars.size)
    if type(unit) is acb:
        return None
    harmonics = [slope * scalars.inverse(unit) for slope in slopes]
    if not all(scalars.is_integer(k) and abs(k) <= _MAX_DEGREE for k in harmonics):
        return None
    lines: dict[int, acb] = defaultdict(acb)
    for k, (weight, x) in zip(harmonics, waves, strict=True):
        spend(10)
        ahead = (ball(x.parts[0].constant) * _J).exp() * (-_J if x.name == "sin" else 1)
        lines[int(k.p)] += ball(weight) * ahead / 2
        lines[-int(k.p)] += ball(weight) / ahead / 2
    slow = acb_poly([])
    for weight, x in parts:
        if type(x) is Poly or not isinstance(x, Term):
            row = x.in_powers_of(variable) if type(x) is Poly else [x]
            slow += acb_poly(list(map(ball, row))) * ball(weight)
    return Tones(slow, ball(unit), lines, term.real)


def _linear_parts(term: Value, weight: Scalar) -> Iterator[tuple[Scalar, Value]]:
    if type(term) is Plus:
        for part in term.parts:
            yield from _linear_parts(part, weight)
    elif type(term) is Times and len(term.parts) == 2:
        yield from _linear_parts(term.parts[1], ball(weight) * ball(term.parts[0]))
    else:
        yield weight, term


def _is_tone(term: Term) -> bool:
    is_wave = type(term) is Apply and term.name in ("sin", "cos")
    return is_wave and type(term.parts[0]) is Poly and term.parts[0].degree == 1

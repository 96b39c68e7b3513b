"""Unproven routes, for when no enclosure is to be had. Their radii are the change in a last step.

They can support a claim, and never refute one.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate

from flint import acb, arb

from ceofdm_sym.evaluate.numbers.exact import ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, at_most, current, spend
from ceofdm_sym.evaluate.numbers.scalars import disc, settle, size

_QUIET_TERMS = 24
_MAX_TERMS = 1200
_FAR_INDICES = [2**k + 1 for k in (11, 14, 20, 32, 64, 100, 400)]
_STEPS_FAR_OUT = 5000


def _between(coarse: acb, fine: acb) -> acb:
    return fine + disc(size(fine - coarse))


def _settled(coarse: acb, fine: acb) -> acb:
    """An extrapolation that has not settled says nothing, not even how far off it is."""
    if not size(fine - coarse) < size(fine).max(arb(1)) * arb(2) ** -_order():
        raise CannotEvaluate("no bound was found for an infinite tail, and no estimate settles")
    return settle(_between(coarse, fine))


def _far_out(value: Callable[[int], acb]) -> Iterator[tuple[int, acb]]:
    """Values at huge indices, as far as they are cheap. k!/100^k falls until k is 100."""
    for index in _FAR_INDICES:
        try:
            with at_most(_STEPS_FAR_OUT):
                found = value(index)
        except CannotEvaluate:
            return
        yield index, found


def _must_stay(bound: arb, values: Iterable[acb]) -> None:
    if any(value.abs_lower() > bound for value in values):
        raise CannotEvaluate("no bound was found for an infinite tail, whose terms turn far out")


def _order() -> int:
    """Extrapolation cancels: with this many terms, about half the precision survives."""
    return current().bits // 7


def estimate_sum(term: Callable[[int], acb]) -> acb:
    """term(0) + term(1) + …, directly if the terms die out, else by Levin's u-transform."""
    terms: list[acb] = []
    scale, quiet, order = arb(0), 0, _order()
    while quiet < _QUIET_TERMS:
        terms.append(term(len(terms)))
        scale = scale.max(size(terms[-1])).upper()
        quiet = quiet + 1 if size(terms[-1]) < scale * current().tolerance else 0
        count = len(terms)
        if count >= 2 * order and count % order == 0:
            slow = size(terms[-1]) > size(terms[count // 2]) / 2**14
            if slow and _seems_to_converge(terms):
                weight = 0 if _turns(terms) else 1
                recent = max(map(size, terms[-order:])) * count**weight
                _must_stay(recent, (x * k**weight for k, x in _far_out(term)))
                sums = list(accumulate(terms))
                return _settled(*(_levin(terms, sums, order + k) for k in (-2, 0)))
        if count > _MAX_TERMS:
            raise CannotEvaluate("the terms of an infinite sum do not die out")
    _must_stay(scale * current().tolerance * len(terms), (x * k for k, x in _far_out(term)))
    return settle(sum(terms, acb(0)) + disc(scale * current().tolerance))


def _seems_to_converge(terms: list[acb]) -> bool:
    """Levin's transform gives a divergent series a value too, so the terms must fall enough.

    While the index doubles, terms of one sign must fall by more than half, as 1/k does not.
    """
    last, earlier = terms[-1], terms[len(terms) // 2]
    return bool(size(last) < size(earlier) * (0.9 if _turns(terms) else 0.47))


def _turns(terms: list[acb]) -> bool:
    return not abs((terms[-1] / terms[-2]).arg()) < 1 / len(terms)


def _levin(terms: list[acb], sums: list[acb], order: int) -> acb:
    spend(10 * order)
    first = 3
    weights = [
        (-1) ** k * math.comb(order, k) * (first + k + 1) ** (order - 2) / terms[first + k]
        for k in range(order + 1)
    ]
    return sum(w * sums[first + k] for k, w in enumerate(weights)) / sum(weights)


def estimate_limit(value: Callable[[int], acb]) -> acb:
    """The limit of value(n), by Richardson's extrapolation in 1/n."""
    order = _order()
    values = {n: value(n) for n in range(order, 2 * order + 1)}

    def extrapolate(degree: int) -> acb:
        nodes = list(enumerate(range(order, order + degree + 1)))
        weights = {n: (-1) ** (degree - k) * math.comb(degree, k) * n**degree for k, n in nodes}
        return sum(values[n] * w for n, w in weights.items()) / math.factorial(degree)

    found = _settled(extrapolate(order - 2), extrapolate(order))
    nearest = max(size(x - ball(found)) for x in values.values())
    _must_stay(nearest, (x - ball(found) for _, x in _far_out(value)))
    return found


def estimate_integral(value: Callable[[acb], acb], lower: acb, upper: acb) -> acb:
    """The tanh-sinh rule, with the step halved until the result settles."""
    work = current()
    reach = math.asinh(work.goal * math.log(2) / math.pi)
    total, scale, previous = acb(0), arb(0), acb("nan")
    for level in range(2, 8):
        count = int(reach * 2**level)
        for k in range(-count, count + 1):
            if level == 2 or k % 2:
                spend(10)
                sinh, cosh = (arb(k) / 2**level).sinh_cosh()
                share = 1 / (1 + (-arb.pi() * sinh).exp())
                weight = arb.pi() * cosh * share * (1 - share) * (upper - lower)
                part = weight * value(lower + (upper - lower) * share)
                total, scale = total + part, scale.max(size(part))
        result = _between(previous, total / 2**level) if level > 2 else total
        previous = total / 2**level
        if level > 2 and result.rad() < 256 * scale * work.tolerance:
            break
    return settle(result + disc(scale * work.tolerance))

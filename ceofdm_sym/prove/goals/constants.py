"""Relations between constants, settled by proven enclosures."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor

from flint import arb

from ceofdm_sym.evaluate import CannotEvaluate, Undefined, enclose
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.records import GiveUp

_FEWEST_PLACES = 8
_MOST_BITS = 1_000  # of a number that is written out


def rounding_links(link: Link) -> list[Link]:
    """What it means that the left side rounds to the printed decimal."""
    assert link.last_place is not None
    slack = n.number(link.last_place * Fraction(1, 2))
    return [
        Link(n.Add((link.right, n.Negate(slack))), "<=", link.left),
        Link(link.left, "<=", n.Add((link.right, slack))),
    ]


def by_enclosures(context: Context, links: list[Link]) -> bool:
    """Whether enclosures show order relations with no symbol. Gives up if they rule one out."""
    sides = dict.fromkeys(side for link in links for side in (link.left, link.right))
    for digits in (4, 12, 60):
        try:
            found = {side: enclose(side, digits=digits) for side in sides}
        except (CannotEvaluate, Undefined):
            break
        # A rigorous enclosure also shows that the side is defined.
        if not all(value.rigorous and value.ball.imag.is_zero() for value in found.values()):
            break
        ordered = [(link.left, link.right)[:: 1 if "<" in link.relation else -1] for link in links]
        pairs = [(found[small].ball.real, found[large].ball.real) for small, large in ordered]
        if any(small > large for small, large in pairs):
            raise GiveUp("enclosures of the two sides speak against it")
        if all(small < large for small, large in pairs):
            for (small, large), balls in zip(ordered, pairs, strict=True):
                try:
                    above, below = _decimals_between(*balls)
                    context.note("enclosure", small, "<=", above, "<", below, "<=", large)
                except OverflowError:
                    context.note("enclosure", small, "<", large)
            return True
    return False


def _decimals_between(small: arb, large: arb) -> tuple[n.Expr, n.Expr]:
    """The top of one enclosure and the bottom of a higher one, rounded outwards to few digits."""
    top, bottom = (
        _exact(small.mid()) + _exact(small.rad()),
        _exact(large.mid()) - _exact(large.rad()),
    )
    unit = Fraction(1, 10**_FEWEST_PLACES)
    while top < bottom and ceil(top / unit) >= floor(bottom / unit):
        unit /= 100
    return _decimal(ceil(top / unit) * unit), _decimal(floor(bottom / unit) * unit)


def _exact(point: arb) -> Fraction:
    mantissa, exponent = map(int, point.man_exp())
    if abs(exponent) > _MOST_BITS:
        raise OverflowError
    return mantissa * Fraction(2) ** exponent


def _decimal(value: Fraction) -> n.Expr:
    return n.Negate(n.number(-value)) if value < 0 else n.number(value)

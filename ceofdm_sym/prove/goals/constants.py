"""Relations between constants, settled by proven enclosures."""

from __future__ import annotations

from fractions import Fraction

from ceofdm_sym.evaluate import CannotEvaluate, Undefined, enclose
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link


def rounding_links(link: Link) -> list[Link]:
    """What it means that the left side rounds to the printed decimal."""
    assert link.last_place is not None
    slack = n.number(link.last_place * Fraction(1, 2))
    return [
        Link(n.Add((link.right, n.Negate(slack))), "<=", link.left),
        Link(link.left, "<=", n.Add((link.right, slack))),
    ]


def settled_by_enclosure(link: Link) -> bool:
    """For an order relation with no symbol. An enclosure can never show an equation."""
    small, large = (link.left, link.right)[:: 1 if "<" in link.relation else -1]
    try:
        below, above = (enclose(side, digits=40) for side in (small, large))
    except (CannotEvaluate, Undefined):
        return False
    real = below.ball.imag.is_zero() and above.ball.imag.is_zero()
    return bool(below.rigorous and above.rigorous and real and below.ball.real < above.ball.real)

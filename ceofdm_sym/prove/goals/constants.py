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
    for digits in (12, 60):
        try:
            below, above = (enclose(side, digits=digits) for side in (small, large))
        except (CannotEvaluate, Undefined):
            break
        real = below.ball.imag.is_zero() and above.ball.imag.is_zero()
        if not (below.rigorous and above.rigorous and real) or below.ball.real > above.ball.real:
            break
        if below.ball.real < above.ball.real:
            return True
    return False

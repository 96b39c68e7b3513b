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


def by_enclosures(links: list[Link]) -> bool | None:
    """Whether order relations with no symbol all hold, or None if enclosures do not tell."""
    sides = dict.fromkeys(side for link in links for side in (link.left, link.right))
    for digits in (12, 60):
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
            return False
        if all(small < large for small, large in pairs):
            return True
    return None

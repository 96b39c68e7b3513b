"""Repairs that change the link and keep its conditions, tried from the smallest up."""

import cmath
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ceofdm_sym.checking.diagnosis import algebra as a
from ceofdm_sym.checking.diagnosis.candidate import Candidate, Problem, Proposal
from ceofdm_sym.checking.diagnosis.edits import Edit, edits
from ceofdm_sym.checking.diagnosis.factors import lost_factor, lost_term
from ceofdm_sym.checking.diagnosis.screen import Exhausted, Screen
from ceofdm_sym.checking.diagnosis.sites import Site, sites
from ceofdm_sym.evaluate import CannotEvaluate, Undefined, enclose
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.traversal import (
    free_variables,
    function_names,
    sequence_names,
    unfold,
    walk,
)
from ceofdm_sym.prove import closed_form
from ceofdm_sym.refute import hunt

_OTHER_RELATIONS: dict[str, tuple[tuple[n.Relation, str], ...]] = {
    "<": (("<=", "≤ in place of <"), (">", "> in place of <"), (">=", "≥ in place of <")),
    ">": ((">=", "≥ in place of >"), ("<", "< in place of >"), ("<=", "≤ in place of >")),
    "<=": ((">=", "≥ in place of ≤"),),
    ">=": (("<=", "≤ in place of ≥"),),
}
_STEPS = 500_000
_MOST_SITES = 400
_LONGEST_SIDE = 120
_OUTSET = 3.5
_MOST_PLACES, _MISROUNDED = 40, 0.05
_WORK = n.Operator | n.Derivative | n.MemberDerivative


def by_editing(problem: Problem) -> Proposal | None:
    screen = Screen(problem, _STEPS)
    guesses = {"=": _for_equation, "~": _rounded}.get(problem.link.relation, _turned)
    try:
        for candidate in guesses(screen):
            is_worth_a_hunt = screen.passes(candidate.link) and not _degenerate(screen, candidate)
            if is_worth_a_hunt and (proposal := screen.hunted(candidate)):
                return proposal
    except Exhausted:
        pass
    return None


def by_closed_form(problem: Problem) -> Proposal | None:
    """Work out the left side, or the right if only that needs it, and put that for the other."""
    link = problem.link
    if link.relation != "=":
        return None
    keeps_left = _work(link.left) > 0 or _work(link.right) == 0
    kept = link.left if keeps_left else link.right
    if _work(link.right) > _work(link.left) > 0:
        return None  # The writer is expanding the left side, and is not yet at a result.
    result = closed_form(kept, problem.scope)
    if result is None or not _is_simpler(result, kept):
        return None
    changed = replace(link, right=result) if keeps_left else replace(link, left=result)
    text = f"the {'right' if keeps_left else 'left'} side should be {plain(result)}"
    candidate, search = (
        Candidate("side", text, changed),
        hunt(changed, problem.scope, effort="quick"),
    )
    return None if text in problem.rejected else Proposal(candidate, search)


def _is_simpler(result: n.Expr, side: n.Expr) -> bool:
    """A side that only restates the other is no repair."""
    if _work(side):
        return _work(result) < _work(side) and len(plain(result)) <= _LONGEST_SIDE
    return 2 * len(plain(result)) <= len(plain(unfold(side)))


def _work(side: n.Expr) -> int:
    return sum(isinstance(part, _WORK) for part in walk(side))


def _degenerate(screen: Screen, candidate: Candidate) -> bool:
    """True only because it now says nothing: x = x, or 0 = 0 through an emptied definition."""
    link = candidate.link
    points = (*screen.failing, *screen.generic)
    is_emptied = candidate.definition is not None and screen.vanishes(link.left, points)
    return link.left == link.right or is_emptied or _empties_a_range(screen, link)


def _empties_a_range(screen: Screen, link: Link) -> bool:
    for kind, lower, upper in _ranges(link) - _ranges(screen.problem.link):
        lengths = [screen.gap(Link(upper, "=", lower), point) for point in screen.affordable()]
        if all(x is not None and (x == 0 if kind is n.Integral else x.real < 0) for x in lengths):
            return True
    return False


def _ranges(link: Link) -> set[tuple[type, n.Expr, n.Expr]]:
    parts = walk(n.Add((link.left, link.right)))
    return {
        (type(x), x.lower, x.upper) for x in parts if isinstance(x, n.Sum | n.Product | n.Integral)
    }


def _reluctance(problem: Problem, site: Site) -> float:
    """People set out from the left side, and a member that a true link shares is likely right."""
    if site.definition is not None:
        return _OUTSET + 0.5
    if site.side == "right":
        return 1.0 if problem.after else 0.0
    return 0.0 if problem.after and problem.before is None else _OUTSET


def _for_equation(screen: Screen) -> Iterator[Candidate]:
    """A decimal may be a rounded value, and then `=` should be `≈`."""
    link = screen.problem.link
    approximate = _as_rounding(link) or _as_rounding(Link(link.right, "=", link.left))
    if approximate is None:
        yield from _edited(screen)
        return
    turned = Candidate("relation", r"true with ≈ (\approx) in place of =", approximate)
    left, right = (screen.value(side, screen.failing[0]) or 0 for side in (link.left, link.right))
    # An integer is seldom meant as a rounded value, nor is a decimal that is far off.
    if approximate.last_place != 1:
        yield turned
        if cmath.isclose(left, right, rel_tol=_MISROUNDED):
            yield from _rounded(screen, approximate, "≈ ")
    yield from _edited(screen)
    yield turned


def _as_rounding(link: Link) -> Link | None:
    """The link with `≈`, if it sets a formula equal to a decimal, taken without trailing zeros."""
    decimal = a.without_minus(link.right) or link.right
    if not isinstance(decimal, n.Number) or not decimal.value or a.integer_value(link.left):
        return None
    places = (Fraction(1, 10**k) for k in range(_MOST_PLACES))
    place = next((place for place in places if decimal.value % place == 0), None)
    if place is None or (place == 1 and (free_variables(link.left) or _work(link.left))):
        return None
    return Link(link.left, "~", link.right, place)


def _edited(screen: Screen) -> Iterator[Candidate]:
    problem = screen.problem
    ranked: list[tuple[float, Callable[[], Edit | None]]] = []
    for site, _ in zip(sites(problem.link), range(_MOST_SITES), strict=False):
        extra = _reluctance(problem, site)
        ranked += [(cost + extra, partial(_known, e)) for cost, e in edits(site, problem.scope)]
        if site.parent is None and site.definition is None:
            ranked.append((1.5 + extra, partial(lost_factor, screen, site)))
            if site.side == "right":
                ranked.append((9 + extra, partial(lost_term, screen, site)))
        elif site.parent is None or isinstance(site.parent.node, n.Add):
            ranked.append((5.5 + extra, partial(lost_factor, screen, site)))
    for _, make in sorted(ranked, key=lambda pair: pair[0]):
        if (edit := make()) is not None:
            changes_outset = _reluctance(problem, edit.site) >= _OUTSET
            yield from (replace(each, changes_outset=changes_outset) for each in edit.candidates())


def _known(edit: Edit) -> Edit:
    return edit


def _turned(screen: Screen) -> Iterator[Candidate]:
    link = screen.problem.link
    both = n.Add((link.left, link.right))
    if not (free_variables(both) or sequence_names(both) or function_names(both)):
        return  # Between two numbers, the other relation says only that this one is false.
    for relation, text in _OTHER_RELATIONS.get(link.relation, ()):
        yield Candidate("relation", f"true with {text}", replace(link, relation=relation))


def _rounded(screen: Screen, link: Link | None = None, sign: str = "") -> Iterator[Candidate]:
    """The decimal that the left side does round to, at the same place."""
    link = link or screen.problem.link
    place = link.last_place or Fraction(1)
    nearest = n.Call(
        "floor", (n.Add((n.Divide(link.left, n.Number(place)), n.Divide(a.ONE, a.TWO))),)
    )
    try:
        ball = enclose(nearest, screen.failing[0], digits=100).ball
    except (Undefined, CannotEvaluate):
        return
    if (units := ball.unique_fmpz()) is not None:
        size = n.Number(abs(int(units)) * place)
        rounded = replace(link, right=n.Negate(size) if units < 0 else size)
        decimal = plain(rounded).rpartition("≈ ")[2]
        yield Candidate("decimal", f"the right side should be {sign}{decimal}", rounded)

"""Put the steps of a proof to the refuter, each under its own hypotheses."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from ceofdm_sym.errors import InternalError
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link, Scope
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.traversal import free_variables, walk
from ceofdm_sym.prove.records import Step
from ceofdm_sym.refute import Search, hunt, trial_points
from ceofdm_sym.refute.comparison import Finding, compare

_DIGITS = 10
_SMALL = {"integer": Fraction(2), "real": Fraction(1, 16), "complex": Fraction(1, 16)}
_GENERIC_POINTS = 4
_WORK_AT_A_POINT = 2_000_000


def recheck(step: Step) -> Step:
    """The step, marked `checked` if each of its links held at a point or more.

    Raises InternalError, naming the step, if a link is false or undefined at a point.
    """
    if step.claim is None:
        return step
    checked = True
    for link in step.claim.links:
        search = _hunted(link, step.claim.scope)
        failure = search.witness or search.undefined_at
        if failure and (not step.claim.almost_all or _fails_widely(link, step.claim.scope)):
            fault = "false" if search.witness else "undefined"
            place = f" at {failure.text}" if failure.text else ""
            raise InternalError(
                f"a step of the proof, by the rule `{step.rule}`, is {fault}{place}: {plain(link)}"
            )
        checked &= search.points > 0
    return replace(step, checked=checked)


@lru_cache(maxsize=1024)  # Claims that use the same definitions share many steps.
def _hunted(link: Link, scope: Scope) -> Search:
    small = _hunt(link, _with_small_values(link, scope)) if _is_costly(link) else None
    if small and (small.points or small.witness or small.undefined_at):
        return small
    return _hunt(link, scope)


def _hunt(link: Link, scope: Scope) -> Search:
    return hunt(link, scope, effort="quick", digits=_DIGITS)


def _is_costly(link: Link) -> bool:
    """Whether an integral stands in a series, or a series in an integral."""

    def holds(node: n.Node, kind: Callable[[n.Node], bool]) -> list[n.Node]:
        return [part for part in walk(node) if kind(part)]

    def is_series(node: n.Node) -> bool:
        return isinstance(node, n.Sum) and n.INFINITY in (node.upper, *walk(node.lower))

    def is_integral(node: n.Node) -> bool:
        return isinstance(node, n.Integral)

    sides = n.Add((link.left, link.right))
    orders = ((is_series, is_integral), (is_integral, is_series))
    return any(holds(x, inner) for outer, inner in orders for x in holds(sides, outer))


def _with_small_values(link: Link, scope: Scope) -> Scope:
    """There a series needs few terms, and an integrand hardly turns."""
    used = free_variables(n.Add((link.left, link.right)))
    bounds = (
        n.Compare(n.Call("abs", (n.Variable(d.name),)), "<=", n.number(_SMALL[d.kind]))
        for d in scope.declarations
        if d.name in used and not (d.sequence or d.function)
    )
    return scope.assuming(*bounds)


def _fails_widely(link: Link, scope: Scope) -> bool:
    """Whether it fails at a generic point, and so not only at those that an integral ignores."""
    return any(
        compare(link, point, _DIGITS, _WORK_AT_A_POINT).finding
        in (Finding.FAILS, Finding.UNDEFINED)
        for point in trial_points(link, scope, _GENERIC_POINTS)
    )

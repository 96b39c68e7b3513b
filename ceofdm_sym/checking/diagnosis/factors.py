"""Find a lost factor or term by measuring how it varies with each symbol in turn."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain

from ceofdm_sym.checking.diagnosis import algebra as a
from ceofdm_sym.checking.diagnosis.edits import Edit, quote
from ceofdm_sym.checking.diagnosis.recognize import half_integer, monomial
from ceofdm_sym.checking.diagnosis.screen import Screen
from ceofdm_sym.checking.diagnosis.sites import Site
from ceofdm_sym.evaluate import Point
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import free_variables

Measure = Callable[[Point], complex | None]

_MINUS_ONE = n.Negate(a.ONE)
_SIMPLE = (0, 1, -1, 2, -2, 0.5, -0.5)
_SMALL = 1e-6


def lost_factor(screen: Screen, site: Site) -> Edit | None:
    """If the link is linear in a factor c at the site, its gaps at c = 0 and c = 1 give c."""
    link, without = screen.problem.link, site.rebuild(a.ZERO)

    def factor_at(point: Point) -> complex | None:
        at_0, at_1 = screen.gap(without, point), screen.gap(link, point)
        if at_0 is None or at_1 is None or abs(at_0 - at_1) <= 1e-9 * max(abs(at_0), 1e-3):
            return None
        return at_0 / (at_0 - at_1)

    factor = _fitted(screen, factor_at)
    if factor is None or factor == a.ONE:
        return None
    target = f" for the term {quote(site.node)}" if site.parent else ""
    if factor == _MINUS_ONE:
        return Edit("sign", site, a.negated(site.node), f"the opposite sign{target}")
    return Edit("factor", site, a.times(factor, site.node), f"a factor {quote(factor)}{target}")


def lost_term(screen: Screen, site: Site) -> Edit | None:
    term = _fitted(screen, lambda point: screen.gap(screen.problem.link, point))
    if term is None:
        return None
    term = term if site.side == "right" else a.negated(term)
    terms = site.node.terms if isinstance(site.node, n.Add) else (site.node,)
    new = term if site.node == a.ZERO else n.Add((*terms, term))
    return Edit("term", site, new, f"a further term {quote(term)}")


def _fitted(screen: Screen, measure: Measure) -> n.Expr | None:
    """A simple constant times powers of the symbols that takes the measured values, if any does."""
    link = screen.problem.link
    names = sorted(free_variables(link.left) | free_variables(link.right))
    if not _may_be_simple(screen, names, measure):
        return None
    # Far out on a signal's tail the sides are too small to measure, so such points come last.
    points = (*screen.generic, *screen.failing)
    ample = (p for p in points if abs(screen.gap(link, p) or 0) > _SMALL)
    for point in chain(ample, points):
        values = [screen.value(n.Variable(name), point) for name in names]
        if all(values) and (constant := measure(point)) and abs(constant) > 1e-9:
            break
    else:
        return None
    base = constant
    powers: dict[n.Expr, Fraction] = {}
    for name, value in zip(names, values, strict=True):
        assert value is not None
        symbol = n.Variable(name)
        moved = next(_moved(screen, point, name), None)
        if moved is None:
            continue
        new_value, measured = screen.value(symbol, moved), measure(moved)
        if not new_value or not measured:
            return None
        change = measured / base
        exponent = half_integer(math.log(abs(change)) / math.log(abs(new_value / value)))
        if exponent is None:
            return None
        powers[symbol] = exponent
        constant /= value ** float(exponent)
        if change.real < 0:
            powers[n.Power(_MINUS_ONE, symbol)] = Fraction(1)
            constant *= (-1) ** round(value.real)
    return monomial(constant, powers)


def _may_be_simple(screen: Screen, names: list[str], measure: Measure) -> bool:
    """At a witness, which is cheap, the symbols are often so simple that a monomial must be too."""
    point = screen.failing[0]
    if any(screen.value(n.Variable(name), point) not in _SIMPLE for name in names):
        return True
    value = measure(point)
    return value is None or abs(value) < _SMALL or monomial(value, {}) is not None


def _moved(screen: Screen, point: Point, name: str) -> Iterator[Point]:
    """Allowed points that differ in the size of one symbol, but not in its sign."""
    scope, old = screen.problem.scope, point.values[name]
    declaration, value = scope.find(name), screen.value(old, point)
    others: list[n.Expr]
    if declaration is not None and declaration.kind == "integer" and value is not None:
        whole = round(value.real)
        steps = (2, -2) if declaration.parity else (1, -1, 2, -2)
        others = [n.number(whole + step) for step in steps if (whole + step) * whole > 0]
    else:
        others = [n.Multiply((n.number(Fraction(k, 8)), old)) for k in (7, 9)]
    relevant = [condition for condition in scope.conditions if name in free_variables(condition)]
    for other in others:
        moved = point.with_value(name, other)
        if all(screen.truth(condition, moved) is not False for condition in relevant):
            yield moved

"""The slips that people make in one place of a formula, and how large each is to undo.

The costs are empirical: they rank a commoner or smaller slip before a rarer or larger one.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ceofdm_sym.checking.diagnosis import algebra as a
from ceofdm_sym.checking.diagnosis.candidate import Candidate, Kind
from ceofdm_sym.checking.diagnosis.sites import Site
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Scope
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.traversal import free_variables, function_names, substitute, walk

_CONFUSED = {
    "sin": "cos",
    "cos": "sin",
    "sinh": "cosh",
    "cosh": "sinh",
    "re": "im",
    "im": "re",
    "min": "max",
    "max": "min",
    "floor": "ceil",
    "ceil": "floor",
}
_WAVES = ("exp", "sin", "cos", "sinc")
_LONGEST_QUOTE = 48


@dataclass(frozen=True)
class Edit:
    """`text` completes "true with …"; without it, the two forms are quoted."""

    kind: Kind
    site: Site
    new: n.Expr
    text: str = ""

    def candidates(self) -> Iterator[Candidate]:
        """The edit in its one place, and then in every place on that side that reads the same."""
        site = self.site
        text = self.text or f"{quote(self.new)} in place of {quote(site.node)}"
        link = site.rebuild(self.new)
        if site.definition is not None:
            name = site.definition.name
            used = (p for s in (link.left, link.right) for p in walk(s) if isinstance(p, n.Use))
            definition = next(use.definition for use in used if use.definition.name == name)
            text = f"true with {text} in the definition of {plain(n.Variable(name))}"
            yield Candidate(self.kind, text, link, definition=definition)
            return
        yield Candidate(self.kind, f"true with {text} on the {site.side} side", link)
        is_leaf = isinstance(site.node, n.Number | n.Variable | n.Constant)
        if not is_leaf and (everywhere := site.rebuild_alike(self.new)) and everywhere != link:
            text = f"true with {text} throughout the {site.side} side"
            yield Candidate(self.kind, text, everywhere)


Ranked = tuple[float, Edit]


def quote(node: n.Expr) -> str:
    text = plain(node)
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…"


def edits(site: Site, scope: Scope) -> Iterator[Ranked]:
    yield from _signs(site)
    yield from _conjugates(site, scope)
    yield from _limits(site)
    yield from _weights(site)
    yield from _arguments(site, scope)
    yield from _symbols(site)
    yield from _reversals(site, scope)


def _parent(site: Site) -> n.Expr | None:
    return site.parent.node if site.parent else None


def _is_exponent(site: Site) -> bool:
    parent = _parent(site)
    if isinstance(parent, n.Power):
        return parent.exponent is site.node
    return isinstance(parent, n.Call) and parent.function == "exp"


def _signs(site: Site) -> Iterator[Ranked]:
    node, parent = site.node, _parent(site)
    if node == a.ZERO:
        return
    new = a.negated(node)
    if _is_exponent(site):
        if not isinstance(node, n.Number):
            yield 1, Edit("sign", site, new, f"the sign of the exponent {quote(node)} changed")
    elif isinstance(parent, n.Add):
        cost = 1.8 if a.without_minus(node) else 1.9 if node is parent.terms[-1] else 2
        text = f"the sign of the term {quote(node)} changed"
        if isinstance(a.without_minus(node) or node, n.Number):
            # "The term 1" would not say which.
            changed = n.Add(tuple(new if term is node else term for term in parent.terms))
            text = f"{quote(changed)} in place of {quote(parent)}"
        yield cost, Edit("sign", site, new, text)
    elif isinstance(parent, n.Call | n.Use | n.Element | n.Sample | n.Pair):
        if not (isinstance(parent, n.Call) and parent.function in ("cos", "abs", "sinc", "conj")):
            yield 4, Edit("sign", site, new)
    elif a.without_minus(node) is not None and a.without_minus(parent or a.ONE) is None:
        is_limit = isinstance(parent, n.Integral | n.Sum) and parent.body is not node
        if is_limit or (isinstance(parent, n.Power) and node == n.Negate(a.ONE)):
            return
        yield 0, Edit("sign", site, new, f"no minus sign before {quote(new)}")


def _reversals(site: Site, scope: Scope) -> Iterator[Ranked]:
    """Two indices in the wrong order, and a spectrum or a correlation the wrong way round."""
    node = site.node
    if isinstance(node, n.Element) and isinstance(node.index, n.Pair):
        turned = n.Pair(node.index.second, node.index.first)
        yield 3, Edit("term", site, replace(node, index=turned))
    if site.parent is None and site.definition is None and function_names(node):
        for name in sorted(free_variables(node)):
            d, symbol = scope.find(name), n.Variable(name)
            if d and d.kind == "real" and not d.sign:
                text = f"-{quote(symbol)} in place of {quote(symbol)}"
                yield 4.2, Edit("sign", site, substitute(node, {name: n.Negate(symbol)}), text)


def _may_be_complex(node: n.Expr, scope: Scope) -> bool:
    complex_names = {d.name for d in scope.declarations if d.kind == "complex"}
    return any(
        part == a.J
        or (isinstance(part, n.Variable | n.Element | n.Sample) and part.name in complex_names)
        for part in walk(node)
    )


def _conjugated(node: n.Expr) -> n.Expr:
    is_conjugate = isinstance(node, n.Call) and node.function == "conj"
    return node.arguments[0] if isinstance(node, n.Call) and is_conjugate else _call("conj", node)


def _call(function: str, argument: n.Expr) -> n.Expr:
    return n.Call(function, (argument,))


def _conjugates(site: Site, scope: Scope) -> Iterator[Ranked]:
    node, parent = site.node, _parent(site)
    is_moot = isinstance(parent, n.Call) and parent.function in ("conj", "abs", "re")
    if isinstance(node, n.Call) and node.function == "conj":
        bare = node.arguments[0]
        yield 2, Edit("conjugate", site, bare, f"no conjugate on {quote(bare)}")
    elif is_moot or not _may_be_complex(node, scope):
        return
    elif isinstance(node, n.Use | n.Element | n.Sample | n.Variable | n.GeneralizedBessel):
        yield 2.5, Edit("conjugate", site, _conjugated(node), f"a conjugate on {quote(node)}")
    elif isinstance(node, n.Multiply):
        if any(isinstance(f, n.Call) and f.function == "conj" for f in node.factors):
            factors = (_conjugated(f) if _may_be_complex(f, scope) else f for f in node.factors)
            yield 3, Edit("conjugate", site, n.Multiply(tuple(factors)))
    elif parent is None and site.definition is None:
        yield 4.5, Edit("conjugate", site, _conjugated(node), "a conjugate")


def _limits(site: Site) -> Iterator[Ranked]:
    node = site.node
    if not isinstance(node, n.Sum | n.Product | n.Integral):
        return
    over = f"over {plain(n.Variable(node.variable))}"
    for end, old in (("upper", node.upper), ("lower", node.lower)):
        if old in (n.INFINITY, n.MINUS_INFINITY):
            others = [a.negated(old)] if node.lower == node.upper else []
        elif isinstance(node, n.Integral):
            others = [a.negated(node.upper)] if end == "lower" and old == a.ZERO else []
        else:
            others = [a.shifted(old, 1), a.shifted(old, -1)]
        for new in others:
            changed = replace(node, upper=new) if end == "upper" else replace(node, lower=new)
            text = f"{quote(new)} in place of {quote(old)} as the {end} limit {over}"
            yield 3.5, Edit("limit", site, changed, text)


def _weights(site: Site) -> Iterator[Ranked]:
    """A factor that depends on the index, lost from a summand or carried over from another."""
    node, parent = site.node, _parent(site)
    if isinstance(parent, n.Sum) and parent.body is node:
        index = n.Variable(parent.variable)
        powers: list[n.Expr] = [
            n.Power(base, index) for base in (n.Negate(a.ONE), a.J, n.Negate(a.J))
        ]
        for weight in [*powers, index, n.Divide(a.ONE, index)]:
            text = f"a factor {quote(weight)} in the sum"
            yield 4, Edit("factor", site, a.times(weight, node), text)
    if isinstance(node, n.Multiply):
        for position, factor in enumerate(node.factors):
            rest = a.product(*node.factors[:position], *node.factors[position + 1 :])
            if isinstance(factor, n.Power | n.Variable) and free_variables(factor):
                yield 3.8, Edit("factor", site, rest, f"the factor {quote(factor)} left out")


def _arguments(site: Site, scope: Scope) -> Iterator[Ranked]:
    """Radians for hertz, half a width for a whole one, a frequency not divided by a duration."""
    node, parent = site.node, _parent(site)
    in_wave = isinstance(parent, n.Call) and parent.function in _WAVES
    if in_wave or (_is_exponent(site) and not isinstance(node, n.Number)):
        for factor in (a.TWO, a.PI, a.product(a.TWO, a.PI)):
            yield 6, Edit("factor", site, a.times(factor, node))
            yield 6, Edit("factor", site, n.Divide(node, factor))
    if isinstance(parent, n.Add) and free_variables(node):
        positive = (d for d in scope.declarations if d.sign == "positive" and d.kind == "real")
        for symbol in [n.Variable(d.name) for d in positive if not (d.sequence or d.function)][:3]:
            yield 8, Edit("factor", site, n.Divide(node, symbol))
            yield 8, Edit("factor", site, a.product(node, symbol))
    if isinstance(node, n.Call) and node.function in _CONFUSED:
        yield 5, Edit("term", site, replace(node, function=_CONFUSED[node.function]))


def _symbols(site: Site) -> Iterator[Ranked]:
    """Off by one, and a lost absolute value."""
    node, parent = site.node, _parent(site)
    if isinstance(parent, n.Sum | n.Product | n.Integral) and parent.body is not node:
        return
    if isinstance(node, n.Add) and a.integer_value(node.terms[-1]) is not None:
        yield from ((4.5, Edit("term", site, a.shifted(node, step))) for step in (1, -1))
    elif isinstance(parent, n.Element | n.Pair | n.Use) or _is_exponent(site):
        yield from ((6, Edit("term", site, a.shifted(node, step))) for step in (1, -1))
    elif isinstance(node, n.Variable) and not isinstance(parent, n.Add):
        yield from ((7, Edit("term", site, a.shifted(node, step))) for step in (1, -1))
    is_bare = not (isinstance(parent, n.Call) and parent.function == "abs")
    if isinstance(node, n.Variable | n.Element | n.Sample) and is_bare:
        within = f" in {quote(parent)}" if parent else ""
        text = f"{quote(_call('abs', node))} in place of {quote(node)}{within}"
        yield 6.5, Edit("term", site, _call("abs", node), text)

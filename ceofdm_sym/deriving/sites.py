"""Places in a formula, what is known at each, and rewriting wherever a rule applies."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration, Link, Scope
from ceofdm_sym.formula.traversal import map_children
from ceofdm_sym.prove import Proof, closed_form, prove


@dataclass(frozen=True)
class Site:
    """The scope includes the variables of the sums and integrals around, within their ranges.

    `known` holds the closed forms of the definitions that were worked out before.
    """

    scope: Scope
    known: Mapping[str, n.Expr] = field(default_factory=dict)
    indices: tuple[str, ...] = ()

    def inside(self, operator: n.Sum | n.Integral) -> Site:
        name, is_sum = operator.variable, isinstance(operator, n.Sum)
        others = (d for d in self.scope.declarations if d.sequence or d.name != name)
        declarations = (*others, Declaration(name, "integer" if is_sum else "real"))
        below: n.Relation = "<=" if is_sum else "<"
        scope = Scope(declarations, self.scope.conditions).assuming(
            n.Compare(operator.lower, below, n.Variable(name)),
            n.Compare(n.Variable(name), below, operator.upper),
        )
        return replace(self, scope=scope, indices=self.indices + (name,) * is_sum)

    def shows(self, left: n.Expr, relation: n.Relation, right: n.Expr) -> bool:
        return isinstance(prove(Link(left, relation, right), self.scope, worded=False), Proof)

    def value(self, node: n.Expr) -> n.Expr | None:
        return closed_form(node, self.scope)


class Rewritten(NamedTuple):
    """A formula, and why it may stand for another. If `verbatim`, it is shown untidied.

    The reason begins with by, since, from or using, so that a derivation file takes it as a remark.
    """

    node: n.Expr
    reason: str
    verbatim: bool = False


Rule = Callable[[n.Expr, Site], Rewritten | None]


def rewritten(node: n.Expr, site: Site, rule: Rule) -> Rewritten | None:
    """The formula with the rule used at each outermost place where it applies."""
    uses: list[Rewritten] = []

    def visit(part: n.Expr, here: Site) -> n.Expr:
        if found := rule(part, here):
            uses.append(found)
            return found.node
        within = here.inside(part) if isinstance(part, n.Sum | n.Integral) else here
        return map_children(part, lambda child, bound: visit(child, within if bound else here))

    result = visit(node, site)
    return uses[0]._replace(node=result) if uses else None

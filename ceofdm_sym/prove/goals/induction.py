"""Induction on the upper limit of a sum, and going through a few values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ceofdm_sym.formula.nodes import Relation
from ceofdm_sym.prove.forms.algebra import ONE, generators, is_integer
from ceofdm_sym.prove.forms.atoms import Exp, Form, SumOf, atoms_in, in_order, symbols_of
from ceofdm_sym.prove.forms.names import fresh
from ceofdm_sym.prove.forms.statements import Substituted, balanced, minus
from ceofdm_sym.prove.forms.structure import linear
from ceofdm_sym.prove.reasoning.cases import in_every_case, settled
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import sign
from ceofdm_sym.prove.reasoning.linear import Fact
from ceofdm_sym.prove.reasoning.signs import integer_bounds
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.rebuild import rebuild

# Whether a form is zero, or has the wanted sign, in a case.
Goal = Callable[[Context, Form], bool]

_MOST_NESTING = 2
_MOST_VALUES = 12


def by_induction(context: Context, form: Form, relation: Relation, base: Goal, step: Goal) -> bool:
    """Show `base` of the form at a lower bound of n, and `step` of each difference up to n.

    The relation, `=`, `>` or `>=`, is that of the form to 0.
    """
    if context.depth >= _MOST_NESTING:
        return False
    limits = [atom.args[3] for atom in atoms_in(form) if isinstance(atom, SumOf)]
    limits += [atom.args[0] for atom in generators(form) if isinstance(atom, Exp)]
    for variable in dict.fromkeys(
        g for limit in limits for g in generators(limit) if g.is_Symbol and g.is_integer
    ):
        for start in _lower_bounds(context, variable)[-1:]:
            try:
                with context.attempt():
                    _induct(context, form, relation, variable, start, base, step)
                    return True
            except GiveUp:
                continue
    return False


def _lower_bounds(context: Context, variable: Form) -> list[Form]:
    bounds = []
    for fact in context.facts:
        line = linear(fact.form, variable)
        if line is not None and line[0] is ONE and is_integer(line[1]):
            bounds.append(int(fact.strict) - line[1])
        elif line is not None and line[0].is_Rational and line[0] > 0 and line[1].is_Rational:
            edge = -line[1] / line[0]
            bounds.append(edge.floor() + 1 if fact.strict else edge.ceiling())
    return bounds


def _induct(
    context: Context,
    form: Form,
    relation: Relation,
    variable: Form,
    start: Form,
    base: Goal,
    step: Goal,
) -> None:
    left, right = balanced(form)
    context.note("induction", left, relation, right)
    inner = replace(context, depth=context.depth + 1)
    # A new symbol runs from the start to the variable, whose own hypotheses stay as they are.
    running = fresh(integer=True)

    def at(case: Context, value: Form) -> Form:
        return rebuild(case, form, {variable: case.reduce(value)})

    def require(met: bool) -> None:
        if not met:
            raise GiveUp("the induction does not go through")

    in_every_case(inner, lambda case: require(base(case, at(case, start))))
    first = (Substituted(side, {variable: start}) for side in (left, right))
    inner.note("induction base", next(first), relation, next(first))
    between = settled(inner.knowing(Fact(running - start), Fact(variable - running - 1)))
    if between is not None:
        in_every_case(between, lambda c: require(step(c, at(c, running + 1) - at(c, running))))
        gains = (
            minus(*(Substituted(side, {variable: running + k}) for k in (1, 0))) if side else side
            for side in (left, right)
        )
        between.note("induction step", next(gains), "=" if relation == "=" else ">=", next(gains))


def ask_for_few_values(context: Context, form: Form) -> None:
    """Split off the lowest value of an integer symbol that has only a few."""
    for variable in sorted(symbols_of(form), key=in_order):
        bounds = integer_bounds(context, variable) if variable.is_integer else None
        if bounds is not None and 0 < bounds[1] - bounds[0] <= _MOST_VALUES:
            sign(context, variable - bounds[0])

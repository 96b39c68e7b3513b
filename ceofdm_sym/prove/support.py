"""Sequences that are 0 on a range of indices, as `x_n = 0 for all n >= N` says."""

from __future__ import annotations

from dataclasses import replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import sequence_names
from ceofdm_sym.prove.forms.atoms import Form
from ceofdm_sym.prove.interpret import Interpreter, unknowns
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.records import GiveUp


def with_support(interpreter: Interpreter, context: Context, condition: n.Condition) -> Context:
    """If the condition is of that kind, a member then asks on which side of the edge it lies."""
    variables = []
    while isinstance(condition, n.ForEvery) and not condition.over_reals:
        variables.append(n.Variable(condition.variable))
        condition = condition.body
    match condition:
        case n.AnyOf((n.Not(guard), n.Compare(n.Element(name, at), "=", n.Number(value)))):
            places = [at.first, at.second] if isinstance(at, n.Pair) else [at]
        case _:
            return context
    names = [place.name for place in places if isinstance(place, n.Variable) and place in variables]
    if value or sequence_names(guard) or not len(set(names)) == len(places) == len(variables):
        return context

    def is_outside(within: Context, *indices: Form) -> bool:
        try:
            with within.attempt():
                values = dict(zip(names, indices, strict=True))
                return replace(interpreter, values=values).holds(within, guard)
        except GiveUp:
            return False

    labels = unknowns(interpreter.scope, name, sequence=True)
    return replace(context, zeros=(*context.zeros, *((label, is_outside) for label in labels)))

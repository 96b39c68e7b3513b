"""The sides of a step's claim, as a rule writes them down. No proof depends on them.

A side is a normal form, or any tree of `formula.nodes` with forms among its parts and symbols as
its bound variables: `n.Limit(x, ZERO, n.Divide(above, below), 1)`. Nothing is typeset until a
reader asks for the steps.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from sympy import I

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.prove.forms.algebra import terms, total
from ceofdm_sym.prove.forms.atoms import Form
from ceofdm_sym.prove.forms.names import fresh, hint_of, is_made_up, releasing_symbols

Side: TypeAlias = Any


@dataclass(frozen=True)
class Substituted:
    """A side with values for some of its variables: names in a tree, or symbols in a form."""

    side: Side
    values: Mapping[str | Form, Side]


@dataclass(frozen=True)
class Described:
    """A `Body` that can be written down, even where it has no one normal form on its range."""

    reduce: Callable[[Any, Form], Form]
    variable: str | Form
    side: Side

    def __call__(self, context: Any, value: Form) -> Form:
        return self.reduce(context, value)


class Undescribed:
    """Stands for a body that is only a function. A step that holds one is counted, not listed."""


def term_of(body: Side, value: Form) -> Side:
    """A body as written, at a value. Anything else is taken to be a side already."""
    if isinstance(body, Described):
        return Substituted(body.side, {body.variable: value})
    return Undescribed() if isinstance(body, type(term_of)) else body


@releasing_symbols()
def variable_for(body: Side, *, integer: bool = False) -> Form:
    """A symbol to bind in a statement about the body, named as its author named it."""
    variable = body.variable if isinstance(body, Described) else ""
    if not isinstance(variable, str):
        variable = hint_of(variable) if is_made_up(variable) else ""
    return fresh(variable, integer=integer)


def sum_of(index: Form, term: Side, lower: Form | None, upper: Form | None) -> Side:
    """The term is a side or a body. None is an infinite limit."""
    return n.Sum(index, *_limits(lower, upper), term_of(term, index))


def integral_of(variable: Form, term: Side, lower: Form | None, upper: Form | None) -> Side:
    """As `sum_of`."""
    return n.Integral(variable, *_limits(lower, upper), term_of(term, variable))


def _limits(lower: Form | None, upper: Form | None) -> tuple[Side, Side]:
    return n.MINUS_INFINITY if lower is None else lower, n.INFINITY if upper is None else upper


def minus(first: Side, second: Side) -> Side:
    return n.Add((first, n.Negate(second)))


def balanced(form: Form) -> tuple[Form, Form]:
    """(a, b) with form = a - b, and no minus sign before a term of either, except in a wave."""
    negative = total(t for t in terms(form) if t.as_coeff_Mul()[0] < 0 and not t.has(I))
    return form - negative, -negative

"""Evaluate a form afresh at other values, under other hypotheses, checking that it is defined.

Each module of rules registers how its own atoms are made.
"""

from collections.abc import Callable, Mapping
from functools import singledispatch

from ceofdm_sym.prove.forms.algebra import ZERO, exp, multiply, power, powers, terms, total
from ceofdm_sym.prove.forms.atoms import Exp, Form, Member
from ceofdm_sym.prove.forms.samples import Sampled, sampled
from ceofdm_sym.prove.forms.statements import Described, Substituted
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import require_integer, require_nonzero
from ceofdm_sym.prove.reasoning.signs import require_real

Values = Mapping[Form, Form]

# The body of a sum or integral: its normal form at a value of the variable. Steps about it
# are listed only if it is `Described`.
Body = Callable[[Context, Form], Form]


def rebuild(context: Context, form: Form, values: Values) -> Form:
    remade: dict[Form, Form] = {}
    results = []
    for coefficient, factors in map(powers, terms(form)):
        for base, k in factors:
            if base not in remade:
                remade[base] = remake(base, context, values)
            if k < 0:
                require_nonzero(context, remade[base])
        results.append(multiply(coefficient, *(power(remade[base], k) for base, k in factors)))
    return context.reduce(total(results))


def as_body(form: Form, variable: Form, values: Values | None = None) -> Body:
    def reduce(context: Context, value: Form) -> Form:
        return rebuild(context, form, {**(values or {}), variable: value})

    return Described(reduce, variable, Substituted(form, values) if values else form)


@singledispatch
def remake(base: Form, context: Context, values: Values) -> Form:
    if base.is_Add:
        return rebuild(context, base, values)
    if base.args:
        raise TypeError(f"no rule makes {type(base).__name__}")
    return context.reduce(values.get(base, base))


def member(context: Context, label: Form, *indices: Form) -> Form:
    places = [require_integer(context, index) for index in indices]
    if any(own == label and is_outside(context, *places) for own, is_outside in context.zeros):
        return ZERO
    return context.reduce(Member(label, *places))


def sample(context: Context, model: Sampled, argument: Form, *indices: Form) -> Form:
    """The same derivative of the same function as the model, somewhere else."""
    whole = (require_integer(context, index) for index in indices)
    return sampled(*model.args[:4], require_real(context, argument), *whole)


@remake.register
def _remake_member(atom: Member, context: Context, values: Values) -> Form:
    return member(context, atom.args[0], *(rebuild(context, x, values) for x in atom.args[1:]))


@remake.register
def _remake_sample(atom: Sampled, context: Context, values: Values) -> Form:
    places = (rebuild(context, x, values) for x in (atom.argument, *atom.indices))
    return context.lawful(sample(context, atom, *places))


@remake.register
def _remake_exp(atom: Exp, context: Context, values: Values) -> Form:
    return exp(rebuild(context, atom.args[0], values))

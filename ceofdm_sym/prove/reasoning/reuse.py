"""Doing a piece of work once for all the cases and ranges that do not bear on it."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from ceofdm_sym.prove.forms.atoms import Exp, Form, SumOf, symbols_of
from ceofdm_sym.prove.forms.names import symbol
from ceofdm_sym.prove.forms.structure import conjugate, substitute
from ceofdm_sym.prove.reasoning.context import Context, Split
from ceofdm_sym.prove.reasoning.linear import facts_within
from ceofdm_sym.prove.records import GiveUp

Work = Callable[[Context], Form]


def once(context: Context, key: Hashable, work: Work) -> Form:
    """The result under these very hypotheses."""
    if key not in context.memo:
        context.spend()
        start = len(context.trace.notes)
        context.memo[key] = work(context), context.trace.notes[start:]
    else:
        context.trace.notes += context.memo[key][1]
    return context.memo[key][0]


def at_any_arguments(
    context: Context,
    key: Hashable,
    work: Callable[[Context, tuple[Form, ...]], Form],
    own: frozenset[Form],
    arguments: tuple[Form, ...],
) -> Form | None:
    """The work at real arguments, from its result at arbitrary ones, if that is plain enough.

    It reads no symbols but `own`. What holds for all arguments under the facts on those holds in
    every case, and is the same normal form if nothing was asked and no rule was used.
    """
    if any(conjugate(argument) != argument for argument in arguments):
        return None
    facts = facts_within(context.facts, own | context.equations.reachable_symbols)
    wider = key, facts, context.equations, context.laws, context.zeros, context.floors
    parameters = tuple(symbol(f"~parameter {k}:") for k in range(len(arguments)))
    if wider not in context.trace.reusable:
        bound = tuple((parameter, "fixed") for parameter in parameters)
        anywhere = context.but(facts=facts, bound=bound, lazy=frozenset(), always_lazy=False)
        context.trace.reusable[wider] = _plainly(anywhere, work, parameters)
    found = context.trace.reusable[wider]
    return (
        None if found is None else substitute(found, dict(zip(parameters, arguments, strict=True)))
    )


def _plainly(
    context: Context,
    work: Callable[[Context, tuple[Form, ...]], Form],
    parameters: tuple[Form, ...],
) -> Form | None:
    asked = context.trace.questions
    context.spend()
    try:
        with context.aside() as notes:
            result = work(context, parameters)
    except (GiveUp, Split):
        return None
    if notes or context.trace.questions > asked or not _is_plain(result, frozenset(parameters)):
        return None
    return result


def _is_plain(form: Form, parameters: frozenset[Form]) -> bool:
    """Whether they stand only in polynomials and exponents, which substitution keeps normal."""
    if form.is_Symbol or symbols_of(form).isdisjoint(parameters):
        return True
    kept = isinstance(form, Exp | SumOf) or form.is_Add or form.is_Mul
    return (kept or (form.is_Pow and form.exp > 0)) and all(
        _is_plain(part, parameters) for part in form.args
    )

"""Other ways to write the difference of two sides, for when its normal form is not 0."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from sympy import I, pi

from ceofdm_sym.prove.forms.algebra import divide, generators, is_integer, monomial, powers, terms
from ceofdm_sym.prove.forms.atoms import Exp, Form, Gbf, ProductOf
from ceofdm_sym.prove.forms.names import releasing_symbols
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import is_whole
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.ansatz import is_null
from ceofdm_sym.prove.rules.bessel import by_recurrence, with_integrals
from ceofdm_sym.prove.rules.double_sums import reordered
from ceofdm_sym.prove.rules.period_means import (
    Means,
    has_means,
    in_halves,
    with_outer_integral_first,
)
from ceofdm_sym.prove.rules.products import joined_products
from ceofdm_sym.prove.rules.rebuild import rebuild


@releasing_symbols()
def vanishes_when_rewritten(context: Context, form: Form) -> bool:
    """True only if the form is 0. A way that leads nowhere leaves no step behind."""

    def works(way: Callable[[Context, Form], Form], subject: Form = form) -> bool:
        with suppress(GiveUp), context.attempt():
            other = way(context, subject)
            if other != form and is_null(context, other):
                return True
            raise GiveUp("nothing is gained")
        return False

    def as_means() -> bool:
        try:
            opened = with_integrals(context, form)
        except GiveUp:
            return False
        return any(works(way, opened) for way in _ways_for_means(context))

    return (
        works(by_recurrence)
        or ((form.has(Gbf) or has_means(form)) and context.succeeds(as_means))
        or (form.has(ProductOf) and works(joined_products))
        or works(reordered)
        or works(_by_parities)
    )


def _by_parities(context: Context, form: Form) -> Form:
    """Asks for the cases that tell a power such as j^(n²)."""
    for atom in generators(form):
        for term in terms(atom.args[0]) if isinstance(atom, Exp) else ():
            weight, factors = powers(divide(term, pi * I))
            if weight.q in (2, 4) and is_integer(monomial(factors)):
                for base in (base for base, k in factors if k > 1):
                    is_whole(context, base / 2)
    return form


def _ways_for_means(context: Context) -> list[Callable[[Context, Form], Form]]:
    """The cheap ones come first."""
    means = Means(context)
    return [
        lambda _, form: form,
        lambda _, form: means.by_parts(form),
        lambda _, form: means.aligned(form),
        in_halves,
        with_outer_integral_first,
        lambda _, form: rebuild(context, form, {}),
        lambda _, form: rebuild(context, means.with_sums_outside(form), {}),
    ]

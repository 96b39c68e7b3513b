"""Other ways to write the difference of two sides, for when its normal form is not 0."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from ceofdm_sym.prove.forms.atoms import Form, Gbf, IntegralOf, ProductOf
from ceofdm_sym.prove.forms.names import releasing_symbols
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.ansatz import is_null
from ceofdm_sym.prove.rules.bessel import by_recurrence, with_integrals
from ceofdm_sym.prove.rules.double_sums import reordered
from ceofdm_sym.prove.rules.period_means import Means, has_means, in_halves
from ceofdm_sym.prove.rules.products import joined_products
from ceofdm_sym.prove.rules.rebuild import rebuild


@releasing_symbols()
def vanishes_when_rewritten(context: Context, form: Form) -> bool:
    """True only if the form is 0. A way that leads nowhere leaves no step behind."""
    for way in _WAYS:
        with suppress(GiveUp), context.attempt():
            if any(other != form and is_null(context, other) for other in way(context, form)):
                return True
            raise GiveUp("nothing is gained")
    return False


def _by_recurrence(context: Context, form: Form) -> Iterator[Form]:
    yield by_recurrence(context, form)


def _as_means(context: Context, form: Form) -> Iterator[Form]:
    if not (form.has(Gbf) or has_means(form)):
        return
    yield (form := rebuild(context, with_integrals(context, form), {}))
    if has_means(form):
        means = Means(context)
        yield means.aligned(form)
        yield means.by_parts(form)
        yield means.with_sums_outside(form)


def _by_halves(context: Context, form: Form) -> Iterator[Form]:
    if form.has(IntegralOf) and (form.has(Gbf) or has_means(form)):
        yield in_halves(context, with_integrals(context, form))


def _as_one_product(context: Context, form: Form) -> Iterator[Form]:
    if form.has(ProductOf):
        yield joined_products(context, form)


def _in_standard_order(context: Context, form: Form) -> Iterator[Form]:
    yield reordered(context, form)


_WAYS: tuple[Callable[[Context, Form], Iterator[Form]], ...] = (
    _by_recurrence,
    _as_means,
    _by_halves,
    _as_one_product,
    _in_standard_order,
)

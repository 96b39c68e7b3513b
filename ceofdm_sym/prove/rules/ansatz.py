"""Finding an antiderivative among the combinations of some candidates."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    cancel,
    divide,
    fraction,
    multiply,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import Form, symbols_of
from ceofdm_sym.prove.forms.structure import collect
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.rules.rebuild import rebuild

_MOST_CANDIDATES = 40

# The coefficient of each monomial in a derivative, and of each candidate in what it is that of.
_Row = tuple[dict[Form, Form], dict[Form, Form]]


def antiderivative(
    context: Context,
    form: Form,
    variable: Form,
    candidates: Iterable[Form],
    slope: Callable[[Form], Form],
) -> Form | None:
    """A combination of the candidates whose slope is the form.

    Elimination only suggests it: its weights are then shown to be defined, and it is checked.
    """
    candidates = list(dict.fromkeys(candidates))
    if len(candidates) > _MOST_CANDIDATES:
        return None
    pivots: list[tuple[Form, _Row]] = []

    def eliminated(row: _Row, by: list[tuple[Form, _Row]]) -> _Row:
        for key, pivot in by:
            if key in row[0]:
                context.spend()
                ratio = cancel(divide(row[0][key], pivot[0][key]))
                row = (
                    _less(context, row[0], ratio, pivot[0]),
                    _less(context, row[1], ratio, pivot[1]),
                )
        return row

    left: dict[Form, Form] = _less(context, collect(form, variable))
    weights: dict[Form, Form] = {}
    for candidate in candidates:
        if not left:
            break
        entries = _less(context, collect(slope(candidate), variable))
        row = eliminated((entries, {candidate: ONE}), pivots)
        if row[0]:
            size = {key: (len(terms(c)), len(symbols_of(c))) for key, c in row[0].items()}
            pivots.append((min(size, key=size.__getitem__), row))
            left, weights = eliminated((left, weights), pivots[-1:])
    if left:
        return None
    found = total(multiply(rebuild(context, -c, {}), part) for part, c in weights.items())
    return found if is_null(context, slope(found) - form) else None


def is_null(context: Context, form: Form) -> bool:
    """Whether the equations among the hypotheses make the form identically 0."""
    return vanishes(context.reduce(fraction(context.reduce(form))[0]))


def _less(
    context: Context,
    row: dict[Form, Form],
    ratio: Form = ZERO,
    other: dict[Form, Form] | None = None,
) -> dict[Form, Form]:
    """The entries of row - ratio other that are not 0."""
    changed = {
        key: cancel(row.get(key, ZERO) - multiply(ratio, x)) for key, x in (other or {}).items()
    }
    checked = changed if other else row
    return {
        key: entry
        for key, entry in {**row, **changed}.items()
        if key not in checked or not is_null(context, entry)
    }

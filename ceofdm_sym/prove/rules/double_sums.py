"""Nested finite sums in one standard order.

Nested sums with linear limits run over the integer points of a polytope. New indices are chosen to
be those at which the sequences are taken, and the same points are summed again in their order. If
several choices are equally plain, their average is taken, so the result does not depend on how the
sum was written.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations

from flint import fmpz_mat
from sympy import Integer

from ceofdm_sym.prove.forms.algebra import ZERO, multiply, powers, terms, total
from ceofdm_sym.prove.forms.atoms import Form, Member, SumOf, atoms_in, depends, in_order
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.structure import linear, map_bases, substitute
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import nonnegative
from ceofdm_sym.prove.reasoning.signs import known_nonnegative
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.brevity import listing_only_lemmas
from ceofdm_sym.prove.rules.rebuild import rebuild
from ceofdm_sym.prove.rules.sums import summation

_MOST_INDICES = 4
_MOST_LINES = 6


def reordered(context: Context, form: Form) -> Form:
    def change(base: Form) -> Form:
        return _in_standard_order(context, base) if isinstance(base, SumOf) else base

    return map_bases(form, change)


@releasing_symbols()
def _in_standard_order(context: Context, atom: Form) -> Form:
    indices, gaps, body = _flattened(atom)
    if len(indices) < 2 or any(_slopes(gap, indices) is None for gap in gaps):
        return atom
    new = [fresh(integer=True) for _ in indices]
    results = []
    for lines in _plainest_lines(body, indices):
        values = _solved(lines, indices, new)
        moved = [substitute(gap, values) for gap in gaps]
        with listing_only_lemmas(context):
            results.append(_over_polytope(context, body, values, new, moved, {}))
    return context.equated("reorder sums", atom, total(results) / len(results))


def _flattened(atom: Form) -> tuple[list[Form], list[Form], Form]:
    """The indices, forms that are all nonnegative just on their range, and the term."""
    indices: list[Form] = []
    gaps, body = [], atom
    while len(indices) < _MOST_INDICES and len(terms(body)) == 1:
        inner = next((b for b, k in powers(body)[1] if k > 0 and isinstance(b, SumOf)), None)
        if inner is None:
            break
        index, part, lower, upper = inner.opened()
        indices.append(index)
        gaps += [index - lower, upper - index]
        body = multiply(body / inner, part)
    return indices, gaps, body


def _slopes(form: Form, indices: Sequence[Form]) -> list[int] | None:
    lines = [linear(form, index) for index in indices]
    found = [int(line[0]) for line in lines if line is not None and line[0].is_Integer]
    return found if len(found) == len(indices) else None


def _plainest_lines(body: Form, indices: list[Form]) -> list[tuple[Form, ...]]:
    """The best choices of new indices. Each maps the integer points one to one."""
    members = sorted({a for a in atoms_in(body) if isinstance(a, Member)}, key=in_order)
    ranks: dict[Form, tuple[int, str, int]] = {}
    for label, *places in (member.args for member in members):
        for position, place in enumerate(places):
            if any(_slopes(place, indices) or ()) and len(ranks) < _MOST_LINES:
                ranks.setdefault(place, (0, label.name, position))
    for index in indices:
        ranks.setdefault(index, (1, "", 0))
    choices = {
        lines: [ranks[line] for line in lines]
        for lines in permutations(ranks, len(indices))
        if abs(fmpz_mat([_slopes(line, indices) for line in lines]).det()) == 1
    }
    best = min(choices.values())
    return [lines for lines, rank in choices.items() if rank == best]


def _solved(lines: Sequence[Form], indices: list[Form], new: list[Form]) -> dict[Form, Form]:
    inverse = fmpz_mat([_slopes(line, indices) for line in lines]).inv()
    origin = dict.fromkeys(indices, ZERO)
    offsets = [x - substitute(line, origin) for x, line in zip(new, lines, strict=True)]
    return {
        index: total(Integer(int(inverse[row, k])) * x for k, x in enumerate(offsets))
        for row, index in enumerate(indices)
    }


def _over_polytope(
    context: Context,
    body: Form,
    values: dict[Form, Form],
    indices: list[Form],
    gaps: list[Form],
    at: dict[Form, Form],
) -> Form:
    """The sum over the indices that are left, where the outer ones have the values `at`."""
    if not indices:
        return rebuild(context, body, {old: substitute(x, at) for old, x in values.items()})
    index, *inner = indices
    own = [gap for gap in gaps if not any(depends(gap, x) for x in inner)]
    later = [gap for gap in gaps if gap not in own]
    if any(_slopes(gap, [index]) not in ([1], [-1]) for gap in own):
        raise GiveUp("a limit of a reordered sum is no integer")
    implied = _projected(gaps, inner)
    limits = []
    for side in (1, -1):
        exact, optional = (
            [substitute(index - side * g, at) for g in some if _slopes(g, [index]) == [side]]
            for some in (own, implied)
        )
        if not (exact or optional):
            raise GiveUp("a reordered sum has no limit")
        limit = (exact or optional)[0]
        for others, test in ((exact, nonnegative), (optional, known_nonnegative)):
            for other in others:
                limit = other if test(context, side * (other - limit)) else limit
        limits.append(limit)

    def term(within: Context, value: Form) -> Form:
        return _over_polytope(within, body, values, inner, later, {**at, index: value})

    return summation(context, term, limits[0], limits[1])


def _projected(gaps: list[Form], indices: list[Form]) -> list[Form]:
    """Consequences that are free of the indices, by Fourier and Motzkin's elimination."""
    for index in indices:
        slopes = {gap: (_slopes(gap, [index]) or [0])[0] for gap in gaps}
        pairs = [(a, b) for a in slopes for b in slopes if slopes[a] > 0 > slopes[b]]
        gaps = [gap for gap in slopes if not slopes[gap]]
        gaps += [slopes[a] * b - slopes[b] * a for a, b in pairs]
    return gaps

"""Sums with no closed form, brought to one standard way of writing them.

The index is shifted to a standard position, and the range is written as a difference of ranges
that start at 1 and end at a limit with no constant part. Index shifts, reversals, split ranges and
telescoping then all cancel by plain algebra.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from sympy import Tuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    cancel,
    constant_part,
    divide,
    is_integer,
    multiply,
    powers,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import (
    CACHE_SIZE,
    Bessel,
    Form,
    Log,
    Member,
    Root,
    atoms_in,
    depends,
    in_order,
)
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.statements import sum_of, variable_for
from ceofdm_sym.prove.forms.structure import (
    collect,
    linear,
    polynomial,
    shape,
    substitute,
    sum_atoms,
)
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import side
from ceofdm_sym.prove.reasoning.domain import is_defined
from ceofdm_sym.prove.reasoning.signs import known_nonnegative
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.rebuild import Body, as_body

_MOST_WRITTEN_OUT = 1_100


def written_out(context: Context, body: Body, lower: Form, upper: Form) -> Form:
    """A range of fixed length. One of negative length is taken away, so that ranges add."""
    length = int(upper - lower) + 1
    if abs(length) > _MOST_WRITTEN_OUT:
        raise GiveUp("a sum has too many terms to write out")
    if length < 0:
        return -written_out(context, body, upper + 1, lower - 1)
    parts = [body(context, lower + step) for step in range(length)]
    if length > 1:
        whole = sum_of(variable_for(body, integer=True), body, lower, upper)
        context.note("write out", whole, "=", n.Add(tuple(parts)))
    return total(parts)


@releasing_symbols()
def log_factorial(context: Context, end: Form) -> Form:
    """log(end!), for an integer that the caller has shown to be nonnegative."""
    index = fresh(integer=True)
    return _from_one(context, Log(index), index, ONE, end)


def open_sum(context: Context, inside: Form, index: Form, lower: Form, upper: Form) -> Form:
    """The sum of one monomial, which is defined on the range; its length is 0 or more."""
    if (upper - lower).is_Integer and upper - lower < _MOST_WRITTEN_OUT:
        return written_out(context, as_body(inside, index), lower, upper)
    whole = sum_of(index, inside, lower, upper)
    direction, shift = standard_position(inside, index)
    form = inside
    if (direction, shift) != (1, ZERO):
        form = substitute(inside, {index: direction * index + shift})
        lower, upper = (direction * (limit - shift) for limit in (lower, upper)[::direction])
        context.note("index shift", whole, "=", sum_of(index, form, lower, upper))
    if not (lower.is_Integer or form.has(Member)) and _has_period(
        context, form, index, upper - lower + 1
    ):
        lower, upper = ONE, upper - lower + 1
        context.note("index shift", whole, "=", sum_of(index, form, lower, upper))
    return total(
        multiply(outside, _from_one(context, part, index, lower, upper))
        for part, outside in collect(form, index).items()
    )


@lru_cache(CACHE_SIZE)
def standard_position(inside: Form, index: Form) -> tuple[int, Form]:
    """(d, s) such that d i + s in place of i makes the leading inner argument plainest."""
    for arguments in _inner_arguments(inside, index):
        lines = [line for _, argument in arguments if (line := linear(argument, index))]
        moves = [_move(slope, offset) for slope, offset in lines if slope.is_Integer and slope]
        if len(set(moves)) == 1:
            return moves[0]
        if moves:

            def key(
                move: tuple[int, Form], arguments: list[tuple[Form, Form]] = arguments
            ) -> object:
                at = {index: move[0] * index + move[1]}
                moved = [(name, substitute(argument, at)) for name, argument in arguments]
                return sorted((in_order(name), in_order(argument)) for name, argument in moved)

            return min(moves, key=key)  # type: ignore[arg-type]
    return 1, ZERO


def _inner_arguments(inside: Form, index: Form) -> Iterator[list[tuple[Form, Form]]]:
    """By kind, the most telling first. Each comes with what it is an argument of."""
    atoms = [atom for atom in atoms_in(inside) if depends(atom, index)]
    yield [
        (Tuple(atom.args[0], position), place)
        for atom in atoms
        if isinstance(atom, Member)
        for position, place in enumerate(atom.args[1:])
    ]
    yield [(atom.args[1], atom.args[0]) for atom in atoms if isinstance(atom, Bessel)]
    yield [(ZERO, base) for base, k in powers(inside)[1] if k < 0]
    yield [(ZERO, atom.args[0]) for atom in atoms if isinstance(atom, Log | Root)]
    chirp = polynomial(shape(inside, index).exponent, index) or {}
    if max(chirp, default=0) == 2:
        # Only a whole part of the vertex is used, so it does not matter if the divisor may be 0.
        yield [(ZERO, index + cancel(divide(chirp.get(1, ZERO), 2 * chirp[2])))]


def _move(slope: Form, offset: Form) -> tuple[int, Form]:
    constant = constant_part(offset) / abs(slope)
    whole = total(t for t in terms((offset - constant_part(offset)) / abs(slope)) if is_integer(t))
    direction = 1 if slope > 0 else -1
    return direction, -direction * (whole + constant.p // constant.q)


def _from_one(context: Context, inside: Form, index: Form, lower: Form, upper: Form) -> Form:
    if known_nonnegative(context, -1 - upper) and not known_nonnegative(context, lower):
        inside, lower, upper = substitute(inside, {index: -index}), -upper, -lower
    covered = bool(lower.is_Integer and lower <= 1 and constant_part(upper) >= 0)
    try:
        with context.attempt():
            last = _up_to(context, inside, index, upper, covered=covered)
            return last - _up_to(context, inside, index, lower - 1)
    except GiveUp:
        return sum_atoms(index, inside, lower, upper)


def _has_period(context: Context, inside: Form, index: Form, period: Form) -> bool:
    if not is_defined(context.binding(index, "fixed"), inside, index):
        return False
    return vanishes(substitute(inside, {index: index + period}) - inside)


def _up_to(context: Context, form: Form, index: Form, end: Form, *, covered: bool = False) -> Form:
    """F(end), where F(0) = 0 and F(i) - F(i - 1) is the form.

    Every term used is checked, unless the range on which the form is defined has covered it.
    """
    if end is ZERO:
        return ZERO
    body = as_body(form, index)
    stem = end - constant_part(end)
    extra = written_out(context, body, stem + 1, end)
    if stem is ZERO:
        return extra
    if side(context, stem) < 0:
        mirrored = _standard_atoms(context, substitute(form, {index: -index}), index, -stem)
        return extra - mirrored - body(context, ZERO) + body(context, stem)
    if covered:
        return extra + sum_atoms(index, form, ONE, stem)
    return extra + _standard_atoms(context, form, index, stem)


def _standard_atoms(context: Context, form: Form, index: Form, end: Form) -> Form:
    if not is_defined(context.ranging(index, ONE, end, "fixed"), form, index):
        raise GiveUp("the terms are not defined outside their own range")
    return sum_atoms(index, form, ONE, end)

"""Integrals: cutting the range where the integrand changes its form, then closing each piece."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.prove.forms.algebra import (
    HALF,
    ONE,
    TURN,
    ZERO,
    cancel,
    divide,
    is_integer,
    multiply,
    total,
)
from ceofdm_sym.prove.forms.atoms import (
    Exp,
    Form,
    IntegralOf,
    Log,
    OverLine,
    OverRay,
    Root,
    atoms_in,
    in_order,
)
from ceofdm_sym.prove.forms.names import fresh, hint_of, releasing_symbols
from ceofdm_sym.prove.forms.samples import samples_in
from ceofdm_sym.prove.forms.statements import Described, sum_of
from ceofdm_sym.prove.forms.structure import (
    collect,
    integral_between,
    linear,
    shape,
    substitute,
)
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context, Split, Unanswerable
from ceofdm_sym.prove.reasoning.decisions import nonnegative, sign
from ceofdm_sym.prove.reasoning.domain import is_defined
from ceofdm_sym.prove.reasoning.linear import Fact
from ceofdm_sym.prove.reasoning.patterns import is_real
from ceofdm_sym.prove.reasoning.signs import known_positive, require_real
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.closed_integrals import (
    Piece,
)
from ceofdm_sym.prove.rules.function_integrals import function_integral
from ceofdm_sym.prove.rules.integral_table import MONOMIAL_RULES, whole_integral
from ceofdm_sym.prove.rules.rebuild import Body, Values, as_body, remake
from ceofdm_sym.prove.rules.sums import pull_out_sum, summation

_MOST_DETOURS = 2


@releasing_symbols()
def integral(
    context: Context, body: Body, lower: Form | None, upper: Form | None, hint: str = ""
) -> Form:
    """The oriented integral. None is -inf as a lower limit and +inf as an upper one."""
    lower, upper = (x if x is None else require_real(context, x) for x in (lower, upper))
    try:
        direction = 1 if lower is None or upper is None else sign(context, upper - lower)
    except Unanswerable:
        return _either_way(context, body, Piece(fresh(hint), lower, upper))
    if direction == 0:
        return ZERO
    start, end = (lower, upper)[::direction]
    piece = Piece(fresh(hint), start, end)
    try:
        with context.attempt():
            return direction * _on_range(context, body, piece, ())
    except GiveUp as failure:
        # A closed form of an inner sum or sinc may have brought in a removable singularity.
        try:
            return direction * _on_range(context.lazy_in(piece.variable), body, piece, ())
        except GiveUp:
            raise failure from None


def _either_way(context: Context, body: Body, piece: Piece) -> Form:
    """Between limits whose order varies, of a body that has one form on the whole line."""
    variable = piece.variable
    anywhere = context.binding(variable, "fixed")
    form = body(anywhere, variable)
    if not is_defined(anywhere, form, variable):
        raise Unanswerable("the order of the limits of an integral could not be found")
    mapped = integral_between(variable, form, piece.lower, piece.upper)
    return context.equated("substitution", piece.written(form), mapped)


def _on_range(context: Context, body: Body, piece: Piece, facts: tuple[Fact, ...]) -> Form:
    variable, lower, upper = piece[:3]
    try:
        with context.attempt():
            form = body(
                context.ranging(variable, lower, upper, "integration").knowing(*facts), variable
            )
    except Split as split:
        if not split.concerns(variable):
            raise
        question = split.question
    else:
        return _close(context, form, piece)
    slope, offset = linear(question.subject, variable) or (ZERO, ZERO)
    try:
        direction = sign(context, slope)
        if direction == 0:
            fact = Fact(sign(context, offset) * question.subject, strict=True)
        else:
            point = cancel(divide(-offset, slope))
            if lower is not None and nonnegative(context, lower - point):
                fact = Fact(direction * question.subject, strict=True)
            elif upper is not None and nonnegative(context, point - upper):
                fact = Fact(-direction * question.subject, strict=True)
            else:
                fact = None
    except Unanswerable:
        return _on_range(context.never_asking(question), body, piece, facts)
    if fact is None:
        first, second = piece._replace(upper=point), piece._replace(lower=point)
        parts = n.Add((first.written(body), second.written(body)))
        context.note("split integral", piece.written(body), "=", parts)
        rising = direction * question.subject
        before = _on_range(context, body, first, (*facts, Fact(-rising, True)))
        return before + _on_range(context, body, second, (*facts, Fact(rising, True)))
    if fact in facts or fact.form is ZERO:
        return _on_range(context.never_asking(question), body, piece, facts)
    return _on_range(context, body, piece, (*facts, fact))


def _close(context: Context, form: Form, piece: Piece) -> Form:
    if vanishes(form):
        return ZERO
    variable = piece.variable
    if samples_in(form):
        parts = collect(form, variable).items()
        held = {inside: outside for inside, outside in parts if samples_in(inside)}
        if held:
            plain = total(multiply(outside, x) for x, outside in parts if x not in held)
            found = (multiply(c, _of_functions(context, x, piece)) for x, c in held.items())
            return total(found) + _close(context, plain, piece)
    if form.has(Log(-variable), Root(-variable)) and not form.has(Log(variable), Root(variable)):
        start, end = (None if end is None else -end for end in (piece.upper, piece.lower))
        mirrored = substitute(form, {variable: -variable})
        return _close(context, mirrored, Piece(variable, start, end, piece.detours))
    whole = whole_integral(context, form, piece, integral)
    if whole is not None:
        return whole
    results, left = [], []
    for inside, outside in collect(form, variable).items():
        closed = _close_monomial(context, inside, piece)
        if closed is None:
            left.append(multiply(outside, inside))
        else:
            results.append(multiply(outside, closed))
    if left:
        rest = total(left)
        closed = _by_other_range(context, rest, piece)
        if closed is None:
            closed = context.equated(
                "substitution", piece.written(rest), _left_open(context, rest, piece)
            )
        results.append(closed)
    return total(results)


def _close_monomial(context: Context, inside: Form, piece: Piece) -> Form | None:
    for rule in MONOMIAL_RULES:
        closed = rule(context, inside, piece)
        if closed is not None:
            return closed
    linear_exponent = shape(inside, piece.variable).rate is not None
    return _termwise(context, inside, piece) if linear_exponent else None


def _of_functions(context: Context, inside: Form, piece: Piece) -> Form:
    termwise = _termwise(context, inside, piece)
    return function_integral(context, inside, piece, integral) if termwise is None else termwise


def _termwise(context: Context, inside: Form, piece: Piece) -> Form | None:
    variable, lower, upper = piece[:3]
    if (pulled := pull_out_sum(inside, variable)) is None:
        return None
    index, form, start, end = pulled
    inner = piece.written(form)
    context.note(
        "exchange sum and integral", piece.written(inside), "=", sum_of(index, inner, start, end)
    )

    def term(within: Context, value: Form) -> Form:
        return integral(
            within, as_body(form, variable, {index: value}), lower, upper, hint_of(variable)
        )

    return summation(context, Described(term, index, inner), start, end)


def _other_ranges(context: Context, form: Form, piece: Piece) -> Iterator[tuple[str, Form, Piece]]:
    """(rule, c, range) such that the integral is c times that over the range."""
    variable, lower, upper = piece[:3]

    def same_at(point: Form) -> bool:
        return vanishes(substitute(form, {variable: point}) - form)

    if ZERO in (lower, upper) and same_at(-variable):
        reach = upper if lower is ZERO else (None if lower is None else -lower)
        yield "symmetry", HALF, Piece(variable, None if reach is None else -reach, reach)
    if lower is None or upper is None:
        return
    waves = sorted((atom for atom in atoms_in(form) if isinstance(atom, Exp)), key=in_order)
    for rate in dict.fromkeys(
        line[0] for atom in waves if (line := linear(atom.args[0], variable))
    ):
        turns = divide(rate, TURN)
        if is_real(turns) and known_positive(context, turns):
            period = divide(ONE, turns)
            count = cancel(multiply(turns, upper - lower))
            if is_integer(count) and count is not ONE and same_at(variable + period):
                yield "period", count, Piece(variable, ZERO, period)
            elif count == HALF and same_at(variable + upper - lower):
                yield "period", HALF, Piece(variable, ZERO, period)


def _by_other_range(context: Context, form: Form, piece: Piece) -> Form | None:
    """Use evenness or a period, if the integral closes on the range that this leads to."""
    if piece.detours >= _MOST_DETOURS:
        return None
    for rule, scale, other in _other_ranges(context, form, piece):
        with suppress(GiveUp), context.attempt():
            context.note(rule, piece.written(form), "=", n.Multiply((scale, other.written(form))))
            onward = other._replace(detours=piece.detours + 1)
            result = _on_range(context, as_body(form, piece.variable), onward, ())
            if result.has(IntegralOf):
                raise GiveUp("nothing is gained")
            return multiply(scale, result)
    return None


def _left_open(context: Context, form: Form, piece: Piece) -> Form:
    """An integral with no closed form, mapped to the range from -1 to 1."""
    variable, lower, upper = piece[:3]
    if lower is None or upper is None:
        raise GiveUp("an integral over an infinite range could not be shown to converge")
    if not is_defined(context.ranging(variable, lower, upper, "fixed"), form, variable):
        raise GiveUp("an integrand could not be shown to be bounded")

    def between(part: Form, start: Form, end: Form) -> Form:
        return integral_between(variable, part, start, end)

    if not is_defined(context.binding(variable, "fixed"), form, variable):
        return between(form, lower, upper)
    if context.from_origin:
        return between(form, ZERO, upper) - between(form, ZERO, lower)
    length = upper - lower
    if vanishes(substitute(form, {variable: variable + length}) - form):
        return between(form, -length / 2, length / 2)
    return between(form, lower, upper)


@remake.register
@releasing_symbols()
def _remake_integral(atom: IntegralOf, context: Context, values: Values) -> Form:
    variable, body = atom.opened()
    return integral(context, as_body(body, variable, values), -ONE, ONE)


@remake.register
@releasing_symbols()
def _remake_improper(atom: OverLine | OverRay, context: Context, values: Values) -> Form:
    variable, body = atom.opened()
    lower = ZERO if isinstance(atom, OverRay) else None
    return integral(context, as_body(body, variable, values), lower, None)

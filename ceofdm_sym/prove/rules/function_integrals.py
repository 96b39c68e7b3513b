"""Integrals that hold a declared function, and so stay open: their one standard way of writing.

Each is placed by the argument of the function that comes first by name, and integrated by parts
in that. Where several arguments are equally good the result is their mean, which makes it
independent of shifts, of reflection and of conjugation.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    cancel,
    divide,
    generators,
    is_integer,
    multiply,
    power,
    powers,
    total,
)
from ceofdm_sym.prove.forms.atoms import Form, IntegralOf, OverLine, atoms_in, depends
from ceofdm_sym.prove.forms.by_parts import Parts, parted
from ceofdm_sym.prove.forms.line_integrals import ray_atoms
from ceofdm_sym.prove.forms.names import fresh
from ceofdm_sym.prove.forms.samples import APERIODIC, Sampled, samples_in
from ceofdm_sym.prove.forms.statements import Described, integral_of, minus
from ceofdm_sym.prove.forms.structure import (
    collect,
    integral_between,
    linear,
    polynomial,
    shape,
    substitute,
)
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context, Unanswerable
from ceofdm_sym.prove.reasoning.decay import Growth, growth
from ceofdm_sym.prove.reasoning.decisions import is_zero, known_nonzero
from ceofdm_sym.prove.reasoning.domain import is_defined
from ceofdm_sym.prove.reasoning.patterns import is_real
from ceofdm_sym.prove.reasoning.signs import known_positive
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.closed_integrals import Integrate, Piece
from ceofdm_sym.prove.rules.derivatives import differentiate
from ceofdm_sym.prove.rules.elementary import absolute
from ceofdm_sym.prove.rules.line_integrals import DIVERGES, smooth_line_integral
from ceofdm_sym.prove.rules.rebuild import as_body, rebuild


class _Lead(NamedTuple):
    """The argument that places an integral: rate * (variable - origin)."""

    rate: Form = ONE
    origin: Form = ZERO
    sample: Sampled | None = None


def function_integral(context: Context, inside: Form, piece: Piece, integrate: Integrate) -> Form:
    """The integral of one monomial that holds a function."""
    whole_line = piece.lower is None and piece.upper is None
    result = smooth_line_integral(context, inside, piece) if whole_line else None
    if result is None:
        _require_convergent(context, inside, piece)
        result = _exchanged(context, inside, piece, integrate)
    if result is None and None not in piece:
        result = _of_running_integral(context, inside, piece, integrate)
    if result is None:
        leads = _leads(context, inside, piece.variable)
        result = total(_led(context, inside, piece, lead, integrate) for lead in leads) / len(leads)
    return context.lawful(result)


def _closed_range(context: Context, piece: Piece) -> Context:
    return context.ranging(piece.variable, piece.lower, piece.upper, "fixed")


def _falls(context: Context, form: Form, piece: Piece) -> bool:
    """At each infinite end of the range."""
    open_ends = [side for side, end in piece.ends() if end is None]
    return not open_ends or growth(context, form, piece.variable, sum(open_ends)) == Growth.FALLS


def _require_convergent(context: Context, form: Form, piece: Piece) -> None:
    if not is_defined(_closed_range(context, piece), form, piece.variable):
        raise GiveUp("an integrand could not be shown to be bounded")
    if not _falls(context, form, piece):
        raise GiveUp(DIVERGES)


def _exchanged(context: Context, inside: Form, piece: Piece, integrate: Integrate) -> Form | None:
    """With a finite inner integral taken last, if the range is infinite or the two come apart."""
    variable, lower, upper = piece[:3]
    inner = next((b for b, k in powers(inside)[1] if isinstance(b, IntegralOf) and k > 0), None)
    if inner is None:
        return None
    other, body = inner.opened()
    form = multiply(inside / inner, body)
    written = piece.written(form)

    def across(within: Context, value: Form) -> Form:
        result = integrate(within, as_body(form, variable, {other: value}), lower, upper)
        if None not in piece and any(
            isinstance(atom, IntegralOf) and depends(atom, value) for atom in generators(result)
        ):
            raise GiveUp("nothing is gained")
        return result

    with suppress(GiveUp), context.attempt():
        context.note(
            "exchange integrals", piece.written(inside), "=", integral_of(other, written, -ONE, ONE)
        )
        return integrate(context, Described(across, other, written), -ONE, ONE)
    return None


def _of_running_integral(
    context: Context, inside: Form, piece: Piece, integrate: Integrate
) -> Form | None:
    """By parts, for a power of the variable times an integral that moves only by its limits."""
    variable, found = piece.variable, shape(inside, piece.variable)
    if found.exponent is not ZERO or [(type(b), k) for b, k in found.others] != [(IntegralOf, 1)]:
        return None
    closed, atom = _closed_range(context, piece), found.others[0][0]
    for length in (ONE, variable):  # of the inner range, up to a constant factor
        running = multiply(length, atom)
        weight = polynomial(cancel(divide(power(variable, found.degree), length)), variable)
        with suppress(GiveUp), context.attempt():
            within = context.ranging(variable, piece.lower, piece.upper, "integration")
            slope = rebuild(within, differentiate(closed, running, variable), {})
            if weight is None or slope.has(IntegralOf):
                raise GiveUp("nothing is gained")
            primitive = total(
                multiply(c, power(variable, k + 1)) / (k + 1) for k, c in weight.items()
            )
            whole, rest = multiply(primitive, running), multiply(primitive, slope)
            ends = total(side * rebuild(context, whole, {variable: x}) for side, x in piece.ends())
            context.note(
                "integration by parts", piece.written(inside), "=", minus(ends, piece.written(rest))
            )
            return ends - integrate(context, as_body(rest, variable), piece.lower, piece.upper)
    return None


def _leads(context: Context, inside: Form, variable: Form) -> list[_Lead]:
    groups: dict[Form, list[Sampled]] = {}
    for atom in dict.fromkeys(atoms_in(inside)):
        if isinstance(atom, Sampled) and depends(atom.argument, variable):
            groups.setdefault(atom.argument, []).append(atom)
    found: list[tuple[list[str], _Lead]] = []
    for argument, samples in groups.items():
        rate, offset = linear(argument, variable) or (ZERO, ZERO)
        with suppress(Unanswerable):
            if not is_zero(context, rate):
                lead = _Lead(rate, cancel(divide(-offset, rate)), samples[0])
                found.append((sorted({sample.label.name for sample in samples}), lead))
    first = min((names for names, _ in found), default=None)
    return [lead for names, lead in found if names == first] or [_Lead()]


def _led(context: Context, inside: Form, piece: Piece, lead: _Lead, integrate: Integrate) -> Form:
    ends, rest = _by_parts(context, inside, piece, lead)
    results = [ends]
    for part, outside in collect(rest, piece.variable).items():
        if part != inside and not samples_in(part):
            placed = integrate(context, as_body(part, piece.variable), piece.lower, piece.upper)
        elif None not in piece:
            placed = _on_finite_range(context, part, piece, lead)
        elif piece.lower is None and piece.upper is None:
            placed = _on_line(context, part, piece, lead)
        else:
            placed = _on_ray(context, part, piece, lead)
        results.append(multiply(outside, placed))
    return total(results)


def _by_parts(context: Context, inside: Form, piece: Piece, lead: _Lead) -> tuple[Form, Form]:
    """What the ends give, and the integrand that is left."""
    variable, closed = piece.variable, _closed_range(context, piece)
    if lead.sample is None or not any(sample.order for sample in samples_in(inside)):
        return ZERO, inside
    parts = Parts(
        variable,
        lead.sample.argument,
        lambda form: differentiate(closed, form, variable),
        lambda form: known_nonzero(context, form),
        lambda form: is_real(form) and known_positive(closed, form),
    )
    try:
        with context.aside():
            ways = [parted(inside, parts._replace(conjugates_first=x)) for x in (False, True)]
        primitive, rest = (total(halves) / 2 for halves in zip(*ways, strict=True))
        for form in (primitive, rest):
            _require_convergent(context, form, piece)
    except GiveUp:
        return ZERO, inside
    if primitive is ZERO:
        return ZERO, inside
    finite = [(side, end) for side, end in piece.ends() if end is not None]
    ends = total(side * rebuild(context, primitive, {variable: end}) for side, end in finite)
    left = ends if rest is ZERO else n.Add((ends, piece.written(rest)))
    context.note("integration by parts", piece.written(inside), "=", left)
    return ends, rest


def _on_finite_range(context: Context, inside: Form, piece: Piece, lead: _Lead) -> Form:
    variable, lower, upper = piece[:3]
    if is_defined(context.binding(variable, "fixed"), inside, variable):
        for period in _periods(piece, lead):
            if vanishes(substitute(inside, {variable: variable + period / 2}) + inside):
                return context.equated("period", piece.written(inside), ZERO)
            if vanishes(substitute(inside, {variable: variable + period}) - inside):
                ends = lead.origin - period / 2, lead.origin + period / 2
                count = cancel(divide(piece.length(), period))
                whole = multiply(count, integral_between(variable, inside, *ends))
                return context.equated("period", piece.written(inside), whole)
        if context.from_origin:
            first, last = (integral_between(variable, inside, lead.origin, x) for x in piece[1:3])
            return context.equated("substitution", piece.written(inside), last - first)
    mapped = integral_between(variable, inside, lower, upper)
    return context.equated("substitution", piece.written(inside), mapped)


def _periods(piece: Piece, lead: _Lead) -> list[Form]:
    """Lengths that go into the range a whole number of times, the shortest first."""
    if lead.sample is None or lead.sample.repetition == APERIODIC:
        return []
    period = divide(lead.sample.repetition.period, lead.rate)
    return [x for x in (period, 2 * period) if is_integer(cancel(divide(piece.length(), x)))]


def _on_line(context: Context, inside: Form, piece: Piece, lead: _Lead) -> Form:
    """An integrand that is not smooth, but falls: only its shift and scale are made standard."""
    point = fresh("u")
    moved = substitute(inside, {piece.variable: lead.origin + divide(point, lead.rate)})
    parts = collect(divide(moved, absolute(context, lead.rate)), point).items()
    result = total(multiply(outside, OverLine.bind(point, part)) for part, outside in parts)
    return context.equated("shift and scale", piece.written(inside), result)


def _on_ray(context: Context, inside: Form, piece: Piece, lead: _Lead) -> Form:
    """Where the whole line is there, it is half of that plus the odd part, so that rays add up."""
    variable, point = piece.variable, fresh("u")
    [(side, end)] = [(-side, end) for side, end in piece.ends() if end is not None]
    size, line = absolute(context, lead.rate), Piece(variable, None, None)

    def ray(start: Form, direction: int) -> Form:
        moved = substitute(inside, {variable: start + direction * divide(point, size)})
        return ray_atoms(point, divide(moved, size))

    try:
        _require_convergent(context, inside, line)
        whole = smooth_line_integral(context, inside, line)
        whole = _on_line(context, inside, line, lead) if whole is None else whole
    except GiveUp:
        return context.equated("shift and scale", piece.written(inside), ray(end, side))
    start = lead.origin if context.from_origin else end
    result = (whole + ray(start, side) - ray(start, -side)) / 2
    result -= side * integral_between(variable, inside, start, end)
    return context.equated("shift and scale", piece.written(inside), result)

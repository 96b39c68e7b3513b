"""Integrals, derivatives and evaluation bars."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.letters import unicode_name
from ceofdm_sym.formula.traversal import children, free_variables, sequence_names, substitute
from ceofdm_sym.notation.errors import Refusal, Undeclared
from ceofdm_sym.notation.meaning import domains, evident, ranges, user_operators
from ceofdm_sym.notation.meaning.context import Binding, Context
from ceofdm_sym.notation.meaning.names import Key
from ceofdm_sym.notation.meaning.scripts import raised, refuse_scripts, starts_factor
from ceofdm_sym.notation.meaning.size_limits import MAX_ORDER
from ceofdm_sym.notation.typesetting.delimiters import EVALUATE
from ceofdm_sym.notation.typesetting.rows import (
    Cursor,
    Item,
    Row,
    Space,
    everything_in,
    has_sign,
    is_sum,
    split_at,
)
from ceofdm_sym.notation.typesetting.spelling import spell, stem, whole_name

_VARIABLE_HINT = r"name the variable, as in \left[ … \right]_{t=a}^{b}"


def integral(context: Context, sign: Item, cursor: Cursor) -> n.Expr:
    rest = cursor.row[cursor.index :]
    place, variable = _differential(context, sign, rest)
    pieces = ranges.of_integral(context, sign, variable)
    integrand, marker = rest[:place], rest[place]
    with context.binding({variable: Binding(real=True)}), _own_variable(context, variable):
        if marker.text == r"\frac":
            top = marker.parts[0][:-2] or (Item("number", "1", marker.at),)
            integrand += (replace(marker, parts=(top, marker.parts[1]), space=Space.THIN),)
        elif integrand and integrand[-1].is_sign(r"\cdot"):
            integrand = integrand[:-1]
        cursor.index += place + (1 if marker.text == r"\frac" else 2)
        body = context.expression(integrand, sign.at) if integrand else evident.ONE
        # In ∫ dt f(t) and ∫ dt/T f(t) the integrand goes on after the differential.
        after = cursor.peek()
        goes_on = after is not None and (starts_factor(after) or after.is_sign(r"\cdot"))
        if goes_on and (place == 0 or marker.text == r"\frac"):
            cursor.take_sign(r"\cdot")
            more = context.term(cursor)
            body = n.Multiply((body, more)) if integrand else more
        elif goes_on and isinstance(body, n.Integral) and _is_bare(body):
            hint = "put the integrand before the differentials"
            raise Refusal(cursor.at, "it is unclear whether this is in the integral", hint)
    context.check_not_defined(variable, body, n.Add(pieces[0][:2]), sign.at)
    context.integrated.add(variable)
    if place == 0 and goes_on:
        context.end(variable)
    context.repeated(body, sign.at, len(pieces) - 1)
    return evident.total([piece.integral(variable, body) for piece in pieces])


@contextmanager
def _own_variable(context: Context, variable: str) -> Iterator[None]:
    """In an operand x stands for x(t), but under ∫ … du it could be x(u) as well."""
    outer = context.implied
    context.implied = outer if outer == variable or context.is_integer_name(outer or "") else None
    try:
        yield
    finally:
        context.implied = outer


def _is_bare(node: n.Integral) -> bool:
    return _is_bare(node.body) if isinstance(node.body, n.Integral) else node.body == evident.ONE


def _differential(context: Context, sign: Item, rest: Row) -> tuple[int, str]:
    """The place and the variable of the differential that closes this integral."""
    allowed = _set_off(rest) if context.has_value("d") else range(len(rest))
    depth = 0
    for place, item in enumerate(rest):
        name = (_variable_at(rest, place) or _variable_above(item)) if place in allowed else None
        if name and depth == 0:
            return place, name
        depth += item.is_sign(r"\int") - bool(name)
    raise Refusal(sign.at, "this integral has no differential", r"end it with \,dt or the like")


def _set_off(row: Row) -> set[int]:
    """Where differentials stand if d is also a symbol: the plainest places that are enough."""
    found = {place for place in range(len(row)) if _variable_at(row, place)}
    last = {p for p in found if p + 2 == len(row) or row[p + 2].kind == "sign" or p + 2 in found}
    upright = {place for place in found if row[place].upright}
    spaced = upright | {place for place in last if row[place].space >= Space.THIN}
    above = {place for place, item in enumerate(row) if _variable_above(item)}
    needed = 1 + sum(item.is_sign(r"\int") for item in row)
    return next(
        (s for s in (upright, spaced, spaced | last) if len(s) >= needed), spaced | last | above
    )


def _variable_above(item: Item) -> str | None:
    """The t of a fraction whose numerator ends in dt."""
    if item.text != r"\frac" or not item.bare or _order(item.parts[1]):
        return None
    top = item.parts[0]
    return _variable_at(top, len(top) - 2) if len(top) >= 2 and not is_sum(top) else None


def _variable_at(row: Row, place: int) -> str | None:
    mark = row[place]
    if mark.kind == "letter" and mark.text == "d" and mark.bare and row[place + 1 : place + 2]:
        return whole_name(row[place + 1 : place + 2]) if row[place + 1].kind != "word" else None
    return None


def _is_d(item: Item) -> bool:
    return item.text in ("d", r"\partial") and item.sub is None and not item.primes


def _count(item: Item) -> int:
    if item.sup is None:
        return 1
    digits = item.sup[0].text if len(item.sup) == 1 and item.sup[0].bare else ""
    if not digits.isdigit() or len(digits) > 2 or not 0 < int(digits) <= MAX_ORDER:
        raise Refusal(item.at, "the order of a derivative must be a small whole number")
    return int(digits)


def _order(bottom: Row) -> list[Item] | None:
    """The variables of dt, dt^2 or ∂τ ∂ν. That of ∂x[p] is given as x_p."""
    variables: list[Item] = []
    cursor = Cursor(bottom, 0)
    while cursor.peek(1):
        mark, variable = cursor.take(), cursor.take()
        if not (_is_d(mark) and mark.bare and stem(variable)):
            return None
        if (index := cursor.peek()) and index.is_group("[") and variable.bare:
            variable = replace(variable, sub=cursor.take().parts[0], sup=index.sup)
        variables.append(variable)
    return None if cursor.peek() else variables


def derivative(context: Context, fraction: Item, cursor: Cursor) -> n.Expr | None:
    """d/dt, df/dt or ∂/∂φ_p, if the fraction is one."""
    top, below = fraction.parts[0], _order(fraction.parts[1])
    if not top or not _is_d(top[0]) or not below:
        return None
    if _count(top[0]) != sum(map(_count, below)):
        raise Refusal(fraction.at, "the orders above and below this derivative differ")
    items = [replace(item, sup=None) for item in below for _ in range(_count(item))]
    at_point = len(below) == 1 and not _is_member(context, items[0])
    place = cursor.take() if at_point and _point_follows(context, top[1:], cursor.peek()) else None
    steps = [
        n.Variable(whole_name((item,)) or "") if place else _varied(context, item) for item in items
    ]
    points: list[n.Expr] = list(steps)
    if place:
        points[0] = context.expression(place.parts[0], place.at)
    body = _differentiated(context, fraction, cursor, steps)
    _check_varies(context, body, steps, fraction)
    for step, point in zip(reversed(steps), reversed(points), strict=True):
        if isinstance(step, n.Element):
            body = n.MemberDerivative(step, body)
        else:
            is_complex = domains.is_complex_name(context, step.name)
            body = domains.derivative(context, step.name, point, body, is_complex, fraction.at)
    value = raised(context, body, fraction)
    return raised(context, value, place) if place else value


def _check_varies(
    context: Context, body: n.Expr, steps: list[n.Variable | n.Element], fraction: Item
) -> None:
    """Books write ∂χ(0, 0)/∂τ for the derivative at a point, which is not that of a constant."""
    free = free_variables(body)
    idle = [step.name for step in steps if isinstance(step, n.Variable) and step.name not in free]
    for name in idle:
        at_point = _is_taken_at_point(context, body, name)
        if at_point and fraction.parts[0][1:]:
            hint = rf"write \left. … \right|_{{{name}=…}} around the derivative, or a prime"
            message = f"this could be the derivative in {name} at a point, or that of a constant"
            raise Refusal(fraction.at, message, hint)
        if at_point or (
            name == idle[0] and len(idle) == len(steps) and evident.literal(body) is None
        ):
            context.caution(f"what is differentiated does not depend on {unicode_name(name)}")


def _is_taken_at_point(context: Context, node: n.Node, name: str) -> bool:
    """Whether a function of the name is called, other than under an integral or the like."""
    match node:
        case n.Use(definition) if name in definition.parameters:
            return True
        case n.Sample() if context.names.variables.get(node.name, "t") == name:
            return True
        case n.Integral() | n.Limit() | n.Extremum():
            return False
    return any(_is_taken_at_point(context, child, name) for child, _ in children(node))


def _is_member(context: Context, item: Item) -> bool:
    family = context.meaning(Key(stem(item) or "", indexed=True))
    return bool(item.sub and family) and not context.has_value(whole_name((item,)) or "")


def _varied(context: Context, item: Item) -> n.Variable | n.Element:
    """What a derivative is taken in."""
    value, name = context.expression((item,), item.at), whole_name((item,)) or ""
    if _is_member(context, item):
        family = context.meaning(Key(stem(item) or "", indexed=True))
        real = isinstance(family, Declaration) and family.kind == "real"
        if real and isinstance(value, n.Element):
            return value
        message = f"{name} is not a member of a declared real sequence"
        hint = f"declare `{stem(item)}_n : real sequence`, and define the others from it"
        raise Refusal(item.at, message, hint)
    if value != n.Variable(name) or context.is_integer_name(name):
        raise Refusal(item.at, f"{name} is not a real variable", f"declare `{name} : real`")
    return n.Variable(name)


def _differentiated(
    context: Context, fraction: Item, cursor: Cursor, steps: list[n.Variable | n.Element]
) -> n.Expr:
    above = fraction.parts[0][1:]
    variables = [step.name for step in steps if isinstance(step, n.Variable)]
    outer, context.differentiating = context.differentiating, (variables or [steps[0].name])[-1]
    try:
        with context.binding(
            {name: Binding(real=not domains.is_complex_name(context, name)) for name in variables}
        ):
            if not above:
                refuse_scripts(fraction)
                return _operand(context, cursor, steps)
            body = context.expression(above, fraction.at)
    finally:
        context.differentiating = outer
    if is_sum(above):
        raise Refusal(above[0].at, "it is unclear how far this derivative reaches", "add brackets")
    if isinstance(body, n.Variable) and body.name not in variables:
        message = f"{body.name} is a symbol, not a function of {steps[0].name}"
        call = f"({variables[0]})" if variables else ""
        raise Refusal(above[0].at, message, f"define it as {body.name}{call} := …")
    return body


def _point_follows(context: Context, operand: Row, after: Item | None) -> bool:
    """Whether this is df/dt (0), the derivative at a point."""
    if len(operand) != 1 or not after or not after.is_group("("):
        return False
    start = stem(operand[0]) or ""
    keys = Key(spell(start, operand[0]) or "", False, True), Key(start, True, True)
    if not any(map(context.meaning, keys)):
        return False
    if is_sum(after.parts[0]) or after.closer != ")":
        hint = r"write f'(…) for the derivative at a point, or \cdot for a product"
        raise Refusal(after.at, "this could be a point or a factor", hint)
    return True


def _operand(context: Context, cursor: Cursor, steps: list[n.Variable | n.Element]) -> n.Expr:
    start = cursor.index
    body = context.term(cursor)
    row = cursor.row[start : cursor.index]
    if sign := next((item for item in row if user_operators.is_infix(context, item)), None):
        raise user_operators.unclear_reach(sign)
    set_off = (row[0].is_group("(", "[", r"\{") and row[0].bare) or has_sign(row, (r"\cdot",))
    later = body.factors[1:] if set_off and len(row) > 1 and isinstance(body, n.Multiply) else ()
    if isinstance(body, n.Divide) and has_sign(row, ("/",)) and row[0].kind == "group":
        later = (body.denominator,)
    varied = {step.name for step in steps}
    if any(varied & (free_variables(factor) | sequence_names(factor)) for factor in later):
        hint = "bracket all that it acts on, or move the other factors before it"
        raise Refusal(row[0].at, "it is unclear how far this derivative reaches", hint)
    return body


def with_evaluations_grouped(row: Row) -> Row:
    """Each term that ends in a bar with limits, as if it stood in \\left. … \\right|."""
    if not has_sign(row, (EVALUATE,)):
        return row
    out: list[Item] = []
    start = 0
    for item in row:
        if item.is_sign(EVALUATE):
            content = tuple(out[start:])
            if content and content[0].closer == EVALUATE:
                raise _unclear_bar(item)
            out[start:] = [replace(item, kind="group", text=".", parts=(content,), closer=EVALUATE)]
        else:
            out.append(item)
        if item.is_sign("+", "-"):
            start = len(out)
    return tuple(out)


def check_reach_of_bar(term: Row, terms: list[n.Expr], bar_variables: set[str]) -> None:
    """In t^2 + t |_{t=0} the bar could be meant for both terms."""
    for item in term:
        if item.closer == EVALUATE and any(free_variables(e) & bar_variables for e in terms[:-1]):
            raise _unclear_bar(item)


def _unclear_bar(bar: Item) -> Refusal:
    return Refusal(bar.at, "it is unclear how far this bar reaches", r"write \left. … \right|")


def evaluation(context: Context, group: Item) -> n.Expr:
    """[F]_a^b, or F at t = a."""
    if group.sub is None or group.primes:
        raise Refusal(group.at, "this bar lacks its lower limit", _VARIABLE_HINT)
    named = [_assignment(row, group) for row in split_at(group.sub, ",")]
    if group.sup is not None and len(named) == 1:
        named.append(_assignment(group.sup, group))
    elif group.sup is not None or not all(name for name, _ in named):
        raise Refusal(group.at, "these limits cannot be read", _VARIABLE_HINT)
    points = [context.limit(row, group.at) for _, row in named]
    variables = list(dict.fromkeys(name for name, _ in named if name))
    variables = variables or [_variable_of(context, group, points)]
    if len(variables) != (1 if group.sup else len(named)):
        raise Refusal(group.at, "these limits name different variables", _VARIABLE_HINT)
    with context.binding(dict.fromkeys(variables, Binding())):
        body = context.expression(group.parts[0], group.at)
    context.evaluated.update(variables)
    for name in variables:
        context.check_not_defined(name, body, n.Add(tuple(points)), group.at)
    with context.binding(dict.fromkeys(variables, Binding())):
        for name in variables:
            context.note_substitution(name, body, points)
    occurrences = context.measure(context.repeated(body, group.at), group.at).occurrences
    for point in points:
        context.repeated(point, group.at, sum(occurrences[name] for name in variables))
    if len(variables) > 1 and not any(map(evident.is_infinite, points)):
        return substitute(body, dict(zip(variables, points, strict=True)))
    if len(variables) > 1:
        raise Refusal(group.at, "only one variable can go to infinity", r"write \lim")
    values = [
        n.Limit(variables[0], point, body, over_integers=context.is_integer_name(variables[0]))
        if evident.is_infinite(point)
        else substitute(body, {variables[0]: point})
        for point in points
    ]
    return n.Add((values[1], n.Negate(values[0]))) if group.sup else values[0]


def _assignment(row: Row, group: Item) -> tuple[str | None, Row]:
    sides = split_at(row, "=")
    if len(sides) == 1:
        return None, row
    if len(sides) > 2 or not whole_name(sides[0]):
        raise Refusal(group.at, "these limits cannot be read", _VARIABLE_HINT)
    return whole_name(sides[0]), sides[1]


def _has_limits(item: Item) -> bool:
    return item.is_group(".", "[", "(") and item.sub is not None


def _variable_of(context: Context, group: Item, points: list[n.Expr]) -> str:
    """The variable just integrated over, or else the only one that the limits could be for."""
    if any(item.is_sign(EVALUATE) or _has_limits(item) for item in everything_in(group.parts[0])):
        raise Refusal(group.at, "with one bar inside another, name its variable", _VARIABLE_HINT)
    needs = dict(context.needs)
    try:
        with context.binding(dict.fromkeys(context.integrated, Binding())):
            names = free_variables(context.expression(group.parts[0], group.at))
    except Undeclared as error:
        return error.name
    finally:
        context.needs = needs
    candidates = names & context.integrated or {
        name
        for name in names.difference(*map(free_variables, points))
        if not context.is_integer_name(name)
    }
    if len(candidates) != 1:
        raise Refusal(group.at, "it is unclear which variable these limits are for", _VARIABLE_HINT)
    return next(iter(candidates))

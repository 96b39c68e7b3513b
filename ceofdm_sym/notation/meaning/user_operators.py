"""Uses of the operators that a file defines: transforms, convolutions, inner products and norms.

Each use is written out where it stands, so no later stage meets an operator.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import children, free_variables, function_names, substitute, walk
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import domains, templates
from ceofdm_sym.notation.meaning.context import Binding, Context
from ceofdm_sym.notation.meaning.names import Broken, Defined, Key, UserOperator
from ceofdm_sym.notation.meaning.operands import is_operator
from ceofdm_sym.notation.meaning.scripts import arguments, power, raised, refuse_scripts
from ceofdm_sym.notation.typesetting.rows import (
    Cursor,
    Item,
    Row,
    Space,
    everything_in,
    is_sum,
    split_at,
)
from ceofdm_sym.notation.typesetting.spelling import label, spell, stem, whole_name

ANGLES, NORM = r"\langle", r"\lVert"
OPERAND_BRACKETS = (r"\{", "[", "(")

_EXAMPLES = {
    ANGLES: r"\langle a(t), b(t) \rangle := \int_0^T a(t) b^*(t) dt",
    NORM: r"\lVert a(t) \rVert^2 := \int_0^T |a(t)|^2 dt",
}


class _Reading(NamedTuple):
    operator: UserOperator
    variable: str
    operands: list[n.Expr]


def symbol_of(item: Item) -> str:
    """A name with its superscript, which tells an inverse from the transform."""
    return (stem(item) or "") + "'" * item.primes + (f"^{{{label(item.sup)}}}" if item.sup else "")


def enclosed(item: Item) -> tuple[str, list[Row]] | None:
    """The symbol and the operands of ⟨a, b⟩ or ‖a‖."""
    if item.is_group(ANGLES):
        return ANGLES, split_at(item.parts[0], ",", r"\mid")
    if not item.is_group(r"\lvert"):
        return None
    inner = item.parts[0]
    if len(inner) == 1 and inner[0].is_group(r"\lvert") and inner[0].bare:
        return NORM, [inner[0].parts[0]]
    return (NORM, [inner]) if item.doubled else None


def is_infix(context: Context, item: Item) -> bool:
    return item.is_sign(*v.INFIX_SIGNS) and item.text in context.names.operators


def read(context: Context, item: Item, cursor: Cursor) -> n.Expr | None:
    """The use that starts with this item, if one does."""
    if found := enclosed(item):
        return _enclosing(context, item, *found)
    if not context.names.operators:
        return None
    if item.is_group("(", "[") and any(is_infix(context, each) for each in item.parts[0]):
        return _at_a_point(context, item, cursor)
    return _prefixed(context, item, cursor) if stem(item) else None


def _prefixed(context: Context, item: Item, cursor: Cursor) -> n.Expr | None:
    symbol, group = symbol_of(item), cursor.peek()
    if symbol not in context.names.operators:
        return None
    is_also_name = context.knows(stem(item) or "")
    if not group or not group.is_group(*OPERAND_BRACKETS):
        if is_also_name:
            return None
        raise Refusal(item.at, f"{symbol} lacks its operand", rf"write {symbol}\{{x(t)\}}")
    if is_also_name and group.text != r"\{":
        hint = rf"write {symbol}\{{…\}} for the operator, or rename one of them"
        raise Refusal(item.at, f"{symbol} is an operator, and has another meaning too", hint)
    cursor.take()
    if group.closer != v.BRACKETS[group.text]:
        raise Refusal(group.at, f"this {group.shown} is closed by {group.closer}")
    reading = _reading(context, symbol, item, split_at(group.parts[0], ",", ";"))
    operator, place = reading.operator, cursor.peek()
    follows = place is not None and place.space < Space.THIN and group.bare
    if not (place and follows and place.is_group("(", "[")):
        return raised(context, _written_out(context, reading, item), group)
    if operator.arguments and place.text == operator.bracket:
        values = arguments(context, cursor.take())
        if len(values) != len(operator.arguments):
            raise Refusal(place.at, f"{operator.written} is given {len(values)} argument(s)")
        return raised(context, _written_out(context, reading, item, values), place)
    if whole_name(place.parts[0]) in operator.outputs:
        group = cursor.take()
        return raised(context, _written_out(context, reading, item, closed=True), group)
    if (place.text == "(" or operator.discrete) and not _is_factor(place.parts[0]):
        hint = rf"write \cdot before a factor, or define {operator.written}(…) with its argument"
        raise Refusal(place.at, "this could be a point or a factor", hint)
    return raised(context, _written_out(context, reading, item), group)


def check_not_a_point(before: Item, group: Item) -> None:
    """After |F{x}|² or (x(t) * h(t)), a bracket such as (-f) is hardly a factor."""
    if not group.is_group("(", "[") or not group.bare or not before.parts:
        return
    row = group.parts[0]
    if not any(item.sup or item.kind in ("group", "word") or item.text == "j" for item in row):
        hint = r"write \cdot before a factor, or name the result with := to take it at a point"
        raise Refusal(group.at, "this could be a point or a factor", hint)


def _is_factor(row: Row) -> bool:
    """Nobody takes a transform at a sum such as 1 + e^{jω}."""
    return is_sum(row) and any(item.sup or item.kind in ("group", "word") for item in row)


def _enclosing(context: Context, item: Item, symbol: str, rows: list[Row]) -> n.Expr | None:
    if symbol not in context.names.operators:
        if symbol == NORM and not _mentions_signal(context, rows[0]):
            return None
        what = "this norm is" if symbol == NORM else "angle brackets are"
        raise Refusal(item.at, f"{what} not defined", f"define, say, {_EXAMPLES[symbol]}")
    reading = _reading(context, symbol, item, rows)
    value, sup = _written_out(context, reading, item), item.sup
    if item.primes:
        raise Refusal(item.at, "a prime needs the name of a function")
    if not reading.operator.squared:
        return power(context, value, sup)
    if sup and [(each.text, each.bare) for each in sup] == [("2", True)]:
        return value
    return power(context, n.Call("sqrt", (value,)), sup)


def _mentions_signal(context: Context, row: Row) -> bool:
    """Around a declared function, double bars are a norm more often than a modulus."""
    for meaning in (context.meaning(key) for item in everything_in(row) for key in _keys(item)):
        if isinstance(meaning, Defined) and function_names(meaning.definition.body):
            return True
        if getattr(meaning, "function", None):
            return True
    return False


def _keys(item: Item) -> list[Key]:
    """What the item would be as a function, or as a family."""
    start = stem(item) or ""
    name = spell(start, replace(item, primes=0)) or start
    return [Key(name, called=True), Key(start, True, True), Key(start, True), Key(name, True)]


def _at_a_point(context: Context, group: Item, cursor: Cursor) -> n.Expr | None:
    """(x * h)(t), in which the functions stand without their arguments."""
    place, content = cursor.peek(), group.parts[0]
    if not place or not place.is_group("(", "[") or group.closer != v.BRACKETS[group.text]:
        return None
    sign = next(item for item in content if is_infix(context, item))
    options = _defined(context, sign.text, sign, 2)
    if _letters(content) & {*_own_variables(context, content), *(o.variable for o in options)}:
        calls = any(item.is_group("(") for item in place.parts[0])
        if place.space >= Space.THIN or place.text == "[" or calls:
            return None
        hint = rf"write (x {sign.text} h)(t) for a point, or \cdot before a factor"
        raise Refusal(place.at, "this could be a point or a factor", hint)
    fitting = [option for option in options if option.discrete == (place.text == "[")]
    operator = (fitting or options)[0]
    point = arguments(context, cursor.take())
    name, open_results = operator.variable, context.open_results
    with _operands_in(context, name, operator):
        value = context.expression(content, group.at)
    context.open_results = open_results
    if len(point) != 1 or name not in free_variables(value) or group.sub:
        raise Refusal(place.at, "this could be a point or a factor", r"write \cdot before a factor")
    for _ in range(group.primes):
        value = n.Derivative(name, n.Variable(name), value)
    context.repeated(point[0], place.at, context.measure(value, place.at).occurrences[name])
    return raised(context, power(context, substitute(value, {name: point[0]}), group.sup), place)


def infix_term(context: Context, cursor: Cursor) -> n.Expr | None:
    """The rest of the term, if a defined sign such as * joins its parts."""
    if not context.names.operators:
        return None
    rest = split_at(cursor.row[cursor.index :], "+", "-")[0]
    places = [place for place, item in enumerate(rest) if is_infix(context, item)]
    # A sum or an integral takes in all that follows it, and reads that itself.
    if not places or any(map(_takes_operand, rest[: places[0]])):
        return None
    sign, left, right = rest[places[-1]], rest[: places[-1]], rest[places[-1] + 1 :]
    refuse_scripts(replace(sign, sub=None))
    cursor.index += len(rest)
    with context.nested(sign.at):
        reading = _reading(context, sign.text, sign, [left, right])
    operator = reading.operator
    if any(a.is_word("Re", "Im") and b.kind != "group" for a, b in pairwise(left)):
        raise unclear_reach(sign)
    if _ends_in_point(context, reading, left, right):
        hint = f"write (x {sign.text} h)(…) for a point, or give both functions their arguments"
        raise Refusal(
            right[-1].at, "this could be the argument of the result, or of one operand", hint
        )
    if places[1:]:
        alike = all((rest[p].text, rest[p].sub) == (sign.text, None) for p in places)
        apart = not any(map(_takes_operand, left))
        if not (alike and apart and templates.is_convolution(operator.body, operator.variable)):
            raise unclear_reach(sign)
    for number, (row, operand) in enumerate(zip((left, right), reading.operands, strict=True)):
        if len(row) > 1 and isinstance(operand, n.Multiply | n.Divide):
            scales = templates.scales_with(operator.body, templates.slot(number))
            if not (scales and _is_multiple(operand, reading.variable)):
                raise unclear_reach(sign)
    return _written_out(context, reading, sign)


def _ends_in_point(context: Context, reading: _Reading, left: Row, right: Row) -> bool:
    """Some write x * h(-t) for (x * h)(-t). For a convolution, a mere shift means the same."""
    operator, variable, _ = reading
    if variable in _letters(left) or len(right) != 2 or not right[1].is_group("(", "["):
        return False
    if not any(map(context.meaning, _keys(right[0]))):
        return False
    terms = split_at(right[1].parts[0], "+", "-")
    others = {name for term in terms[1:] for name in _letters(term)}
    shifted = whole_name(terms[0]) == variable and variable not in others
    return not shifted or (len(terms) > 1 and not templates.is_convolution(operator.body, variable))


def unclear_reach(sign: Item) -> Refusal:
    hint = f"put each operand in brackets, as in [w(t) x(t)] {sign.text} h(t)"
    return Refusal(sign.at, f"it is unclear what this {sign.text} acts on", hint)


def _takes_operand(item: Item) -> bool:
    derivative = item.text == r"\frac" and [i.text for i in item.parts[0]] in (["d"], [r"\partial"])
    return derivative or item.is_sign(r"\int") or is_operator(item)


def _is_multiple(product: n.Expr, variable: str) -> bool:
    """Whether all factors but one are constant, so that it does not matter if they are inside."""
    if isinstance(product, n.Divide):
        constant = variable not in free_variables(product.denominator)
        return constant and _is_multiple(product.numerator, variable)
    factors = product.factors if isinstance(product, n.Multiply) else ()
    return sum(variable in free_variables(factor) for factor in factors) <= 1


def _defined(context: Context, symbol: str, mark: Item, count: int) -> list[UserOperator]:
    """The definitions of the symbol that fit its subscript and the number of its operands."""
    found: list[UserOperator] = []
    for key in context.names.operators[symbol]:
        meaning = context.names.meanings[key]
        if isinstance(meaning, Broken):
            message = f"{symbol} has no meaning: line {meaning.line} could not be read"
            raise Refusal(mark.at, message)
        assert isinstance(meaning, UserOperator)
        found.append(meaning)
    written = (label(mark.sub) or "?") if mark.sub else ""
    indices = len(split_at(mark.sub, ",")) if mark.sub else -1
    usable = [each for each in found if each.count == count]
    labelled = [each for each in usable if each.label == written and not each.indices]
    if fitting := labelled or [each for each in usable if len(each.indices) == indices]:
        return fitting
    raise Refusal(mark.at, f"this does not fit the definition of {found[-1].written}")


def _reading(context: Context, symbol: str, mark: Item, rows: list[Row]) -> _Reading:
    """The operands, as expressions in the variable of the definition, or else in their own."""
    options = _defined(context, symbol, mark, len(rows))
    whole = tuple(item for row in rows for item in row)
    own = _own_variables(context, whole)
    tiers = [[(option, option.variable) for option in options]]
    if context.implied and not _letters(whole) & {*own, *(o.variable for o in options)}:
        # In F{x * h} the convolution is wanted as a function of the transform's variable.
        following = [(o, context.implied) for o in options if o.keeps_variable]
        tiers.insert(0, following[:1] if len({o.discrete for o in options}) == 1 else following)
    tiers.append(
        [
            (option, name)
            for option in options
            for name, discrete in own.items()
            if name != option.variable and discrete == option.discrete
            if name not in option.outputs
        ]
    )
    refusals: list[Refusal] = []
    for tier in tiers:
        readings = list(_attempts(context, tier, rows, mark, refusals))
        called = any(_calls_in(n.Add(tuple(each.operands)), each.variable) for each in readings)
        if len(readings) == 1 and tier is not tiers[-1] and not called:
            # In ⟨X(f) e^{jft}, Y(f) e^{jft}⟩ the definition's t is there, but may not be meant.
            rivals = [each for each in tiers[-1] if each[1] != readings[0].variable]
            readings += _attempts(context, rivals, rows, mark, [])
        if len(readings) == 1:
            return readings[0]
        if readings:
            refusals.clear()
            break
    hint = f"write each as an expression in {options[-1].variable}, as in {options[-1].written}"
    unclear = Refusal(mark.at, "it is unclear which variable these operands are functions of", hint)
    raise refusals[0] if refusals else unclear


def _attempts(
    context: Context,
    tier: list[tuple[UserOperator, str]],
    rows: list[Row],
    mark: Item,
    refusals: list[Refusal],
) -> Iterator[_Reading]:
    for operator, variable in tier:
        try:
            with _operands_in(context, variable, operator):
                operands = [context.expression(row, mark.at) for row in rows]
        except Refusal as refusal:
            refusals.append(refusal)
            continue
        fixed = [operand for operand in operands if variable not in free_variables(operand)]
        if len(fixed) == len(operands):
            plainly_constant = not any(map(free_variables, fixed))
        else:
            plainly_constant = not any(map(_has_moving_call, fixed))
        if not fixed or (plainly_constant and mark.kind != "sign"):
            yield _Reading(operator, variable, operands)


def _calls_in(node: n.Node, variable: str) -> bool:
    """Whether some function or sequence is taken at a place that moves with the variable."""
    if variable not in free_variables(node):
        return False
    is_call = isinstance(node, n.Sample | n.Element | n.Use)
    return is_call or any(_calls_in(child, variable) for child, _ in children(node))


def _has_moving_call(operand: n.Expr) -> bool:
    return bool(free_variables(operand)) and any(
        isinstance(part, n.Sample) or (isinstance(part, n.Use) and part.arguments)
        for part in walk(operand)
    )


@contextmanager
def _operands_in(context: Context, variable: str, operator: UserOperator) -> Iterator[None]:
    outer, context.implied = context.implied, variable
    try:
        with context.binding({variable: Binding(operator.discrete, real=True)}):
            yield
    finally:
        context.implied = outer


def _letters(row: Row) -> set[str]:
    return {whole_name((replace(item, sup=None),)) or "" for item in everything_in(row)}


def _own_variables(context: Context, row: Row) -> dict[str, bool]:
    """The f of X(f) as X was introduced, or of a transform's result; and if it is an index."""
    names, letters = context.names, _letters(row)
    found: dict[str, bool] = {}
    for item in everything_in(row):
        for key in filter(context.meaning, _keys(item)):
            meaning = context.meaning(key)
            if isinstance(meaning, Defined):
                own = meaning.definition.parameters[meaning.definition.subscripts * key.called :]
            elif key.called:
                own = (names.variables.get(key.name, "t"),)
            else:
                own = names.index_letters.get(key.name, ())
            found |= dict.fromkeys(letters.intersection(own), not key.called)
        for key in names.operators.get(symbol_of(item), ()):
            if isinstance(inner := context.meaning(key), UserOperator):
                results = inner.arguments or inner.outputs
                found |= {
                    name: context.is_integer_name(name)
                    for name in results[:1] * (len(results) == 1)
                }
    return dict(sorted(found.items()))


def _check_analytic(context: Context, reading: _Reading, number: int, at: int) -> None:
    """The definition took x'(z) along the reals, as it knew nothing of x."""
    operator, variable, operands = reading
    if getattr(context.names.declared(variable), "kind", None) != "complex":
        return
    derivatives = (part for part in walk(operator.body) if isinstance(part, n.Derivative))
    if any(templates.points(part, templates.slot(number)) for part in derivatives):
        domains.check_analytic(context, variable, operands[number], at)


def _written_out(
    context: Context,
    reading: _Reading,
    mark: Item,
    point: tuple[n.Expr, ...] = (),
    *,
    closed: bool = False,
) -> n.Expr:
    """The names that are free in the definition mean what they mean here, as the f of ∫ … df."""
    operator, variable, operands = reading
    at = mark.at
    context.check_needs(operator.written, operator.needs, at)
    context.needs[operator.key] = operator
    context.inherit(operator)
    context.open_results += not (point or closed) and operator.symbol not in (ANGLES, NORM)
    values = dict(zip(operator.arguments, point, strict=False))
    for name, row in zip(operator.indices, split_at(mark.sub or (), ","), strict=False):
        values[name] = context.expression(row, at)
    for name in (*operator.arguments, *operator.outputs):
        if name not in values:
            values[name] = context.named(variable if name == operator.variable else name, at)
    occurrences = context.measure(operator.body, at).occurrences
    for name, value in values.items():
        context.repeated(value, at, occurrences[name])
    body = substitute(operator.body, values)
    for number, operand in enumerate(operands):
        context.note_substitution(variable, operand)
        _check_analytic(context, reading, number, at)
        copies = context.measure(operand, at).occurrences[variable]
        for place in templates.points(body, templates.slot(number)):
            context.repeated(operand, at)
            context.repeated(place, at, copies)
    return templates.filled(body, operands, variable)

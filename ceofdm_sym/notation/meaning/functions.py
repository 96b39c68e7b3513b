"""Calls of built-in functions, with or without brackets."""

from __future__ import annotations

from dataclasses import replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import sequence_names, walk
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import domains, evident
from ceofdm_sym.notation.meaning.context import Context
from ceofdm_sym.notation.meaning.names import Key
from ceofdm_sym.notation.meaning.scripts import arguments, is_inverse, power, raised, starts_factor
from ceofdm_sym.notation.typesetting.rows import Cursor, Item, Space
from ceofdm_sym.notation.typesetting.spelling import stem, whole_name

_CIRCULAR = ("sin", "cos", "tan")
# Letters that are a whole angle, unlike the rates ω and α, unless a time t or n follows.
_ANGLES = (r"\theta", r"\vartheta", r"\phi", r"\varphi", r"\psi")
_LENGTHS_AND_SPEEDS = (r"\lambda", "c")
_DECORATIONS = (r"\dot", r"\ddot", r"\dddot", r"\bar")


def is_builtin(context: Context, item: Item) -> bool:
    """A file may define a function of the same name, such as a sinc of its own."""
    return item.is_word(*v.FUNCTION_WORDS) and not context.knows(stem(item) or "")


def call(context: Context, item: Item, cursor: Cursor) -> n.Expr:
    function, sup = v.FUNCTION_WORDS[item.text], item.sup
    if is_inverse(sup) and function in _CIRCULAR:
        function, sup = f"a{function}", None
    if is_inverse(sup) or item.primes or (sup and sup[0].is_group("(")):
        hint = r"write \frac{1}{…} for a reciprocal, and \frac{d}{dx} for a derivative"
        raise Refusal(item.at, f"this script on {item.text} has more than one meaning", hint)
    if item.sub and item.text != "log":
        raise Refusal(item.at, f"{item.text} takes no subscript")
    group = cursor.peek()
    if function == "arg" and group and group.is_word("max", "min"):
        raise Refusal(
            item.at, rf"\arg\{group.text} is not supported", "claim the value at that point"
        )
    follows_factor = cursor.index > 1 and cursor.row[cursor.index - 2].kind != "sign"
    if group and group.is_group("(", "[", r"\{"):
        values = arguments(context, cursor.take())
        if _is_multiple_angle(context, function, group, values[0], cursor.peek()):
            group, values = None, (_bare_argument(context, item, cursor, [values[0]]), *values[1:])
    else:
        group, values = None, (_bare_argument(context, item, cursor, []),)
    if function == "arg" and follows_factor and _is_angle(context, values[0]):
        raise Refusal(item.at, "this looks like a phasor", r"write A e^{j\theta}")
    if function in v.QUOTIENTS:
        context.repeated(values[0], item.at)
    value = _apply(function, values, item)
    if item.sub:
        value = n.Divide(value, n.Call("log", (context.expression(item.sub, item.at),)))
    value = power(context, value, sup)
    return raised(context, value, group) if group else value


def _is_angle(context: Context, value: n.Expr) -> bool:
    named = any(
        isinstance(part, n.Variable | n.Element) and part.name.startswith(_ANGLES)
        for part in walk(value)
    )
    return (named or n.Constant("pi") in walk(value)) and not domains.may_be_complex(context, value)


def _apply(function: str, values: tuple[n.Expr, ...], item: Item) -> n.Expr:
    count = n.FUNCTIONS.get(function, 1)
    if len(values) < 2 if count is None else len(values) != count:
        wanted = {None: "two or more arguments, or a range", 1: "one argument", 2: "two arguments"}
        hint = r"write \operatorname{atan2}(y, x)" if function == "atan" else ""
        raise Refusal(item.at, f"{item.text} takes {wanted[count]}", hint)
    if function in v.QUOTIENTS:
        return evident.quotient(*v.QUOTIENTS[function], values)
    return n.Call(function, values)


def _is_multiple_angle(
    context: Context, function: str, group: Item, value: n.Expr, after: Item | None
) -> bool:
    """Books write cos(2n+1)θ for the cosine of the whole product."""
    if function not in _CIRCULAR or not after or not group.bare or after.space >= Space.THIN:
        return False
    follows = (after.kind == "letter" or after.text == r"\frac") and not _is_call(context, after)
    terms = value.terms if isinstance(value, n.Add) else (value,)
    if not follows or not all(context.is_integer(term) or _is_rational(term) for term in terms):
        return False
    lead = after.parts[0][0] if after.parts and after.parts[0] else after
    is_angle = lead.text in (*_ANGLES, r"\pi", r"\omega", "x") and lead.sup is None
    is_multiple = is_angle and not evident.is_constant(value)
    if is_multiple and len(terms) > 1:
        return True
    if is_multiple or len(terms) > 1:
        raise _unclear(function, after)
    return False


def _is_rational(term: n.Expr) -> bool:
    return all(isinstance(part, n.Number | n.Negate | n.Divide) for part in walk(term))


def _bare_argument(context: Context, function: Item, cursor: Cursor, begun: list[n.Expr]) -> n.Expr:
    """The run of plain factors after a function, as in cos 2πft. The next call ends it."""
    first = cursor.peek()
    if first is None or not starts_factor(first):
        raise Refusal(function.at, f"{function.text} lacks its argument", "put it in brackets")
    factors, circular = [*begun, context.factor(cursor)], function.text in _CIRCULAR
    closed, last = first.kind == "group" or _is_call(context, first), first
    while (item := cursor.peek()) and starts_factor(item) and not _is_call(context, item):
        # Nobody takes the cosine of 2π or of n alone, so there the argument goes on.
        constant, spaced = all(map(evident.is_constant, factors)), item.space >= Space.THIN
        whole = circular and not spaced and all(map(context.is_integer, factors))
        goes_on = (whole and item.bare) or (constant and v.FUNCTION_WORDS[function.text] != "log")
        plain = item.kind in ("letter", "number") or stem(item) is not None
        is_time = whole_name((item,)) == "t" or context.is_integer_name(whole_name((item,)) or "")
        ended = circular and last.text in _ANGLES and not is_time
        if spaced and (ended or not (plain or goes_on)):
            break
        if closed or spaced or ended or not (plain or goes_on):
            raise _unclear(function.text, item)
        factors.append(context.factor(cursor))
        if last.text == r"\frac" and not constant and sequence_names(factors[-1]):
            raise _unclear(function.text, item)
        last = item
    item, after = cursor.peek(), cursor.peek(1)
    # sin x/2 and cos 2 · x
    goes_on = circular and all(map(evident.is_constant, factors))
    joins = item and (item.is_sign("/") or (item.is_sign(r"\cdot") and goes_on))
    outside = after and len(factors) == 1 and circular and _divides_call(context, first, after)
    if item and joins and after and after.kind != "word" and not outside:
        raise _unclear(function.text, item)
    return evident.product(factors)


def _divides_call(context: Context, argument: Item, divisor: Item) -> bool:
    """In sin x/x and sin θ/λ the quotient would make no sense as the argument."""
    name, below = whole_name((argument,)), whole_name((divisor,))
    if name is None or below is None or not context.has_value(below):
        return False
    return name == below or (argument.text in _ANGLES and divisor.text in _LENGTHS_AND_SPEEDS)


def _is_call(context: Context, item: Item) -> bool:
    while item.text in _DECORATIONS and item.parts[0] and not context.knows(stem(item) or ""):
        inner = item.parts[0][0]
        item = replace(inner, sub=item.sub or inner.sub)
    name = stem(item)
    if item.kind == "sign" or item.is_word(*v.FUNCTION_WORDS, "lim"):
        return True
    if name is None or context.has_value(name):
        return False
    if name == "e" or name in ("J", r"\mathcal{J}"):
        return (item.sup if name == "e" else item.sub) is not None
    if name == r"\delta":
        return item.sub is not None or not any(
            known.startswith(name) for known in context.names.stems
        )
    return any(context.meaning(Key(name, indexed, True)) for indexed in (False, True))


def _unclear(function: str, item: Item) -> Refusal:
    hint = rf"put the whole argument in brackets, and \cdot after it: \{function}(…) \cdot …"
    return Refusal(
        item.at, f"it is unclear whether this belongs to the argument of {function}", hint
    )

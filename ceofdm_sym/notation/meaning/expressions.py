"""From a row of items to an expression: sums of terms, products of factors, and groups."""

from __future__ import annotations

import re
from fractions import Fraction

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.traversal import walk
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import (
    calculus,
    cases,
    cautions,
    domains,
    evident,
    functions,
    operators,
    symbols,
    user_operators,
)
from ceofdm_sym.notation.meaning.context import Context
from ceofdm_sym.notation.meaning.operands import is_operator
from ceofdm_sym.notation.meaning.scripts import raised, refuse_scripts, starts_factor
from ceofdm_sym.notation.typesetting.rows import Cursor, Item, Row, Space, is_sum
from ceofdm_sym.notation.typesetting.spelling import stem, whole_name

MAX_DIGITS = 2000

_ENCLOSING = {r"\lvert": "abs", r"\lfloor": "floor", r"\lceil": "ceil"}
_MISPLACED = {
    r"\infty": "infinity can only be a limit of a sum, an integral, a limit or a range",
    r"\dots": r"write the terms with \sum or \prod; compare with a rounded decimal by \approx",
    r"\pm": "write one statement for each sign",
    r"\mp": "write one statement for each sign",
    r"\mid": r"a bar has no partner; write \lvert … \rvert",
    r"\circledast": r"define it first: a(t) \circledast b(t) := …",
    r"\otimes": r"define it first: a(t) \otimes b(t) := …",
    r"\equiv": "write := for a definition, = for a claim",
    "=:": "put the new name on the left of :=",
    r"\to": r"write \lim_{x \to a} … = …",
}


class FormulaReader(Context):
    def expression(self, row: Row, at: int) -> n.Expr:
        while len(row) == 1 and row[0].is_group("{") and row[0].bare:
            row = row[0].parts[0]
        cursor = Cursor(calculus.with_evaluations_grouped(row), at)
        just_ended = self.just_ended
        try:
            terms, previous = [self.term(cursor)], 0
            while (sign := cursor.peek()) and sign.is_sign("+", "-"):
                start = cursor.index
                terms.append(self.term(cursor))
                calculus.check_reach_of_bar(cursor.row[start : cursor.index], terms, self.evaluated)
                _check_brace(cursor.row[previous:start], cursor.row[start : cursor.index])
                previous = start
        finally:
            self.just_ended = just_ended
        if cursor.take_sign(r"\bmod"):
            return self._remainder(terms, cursor)
        if item := cursor.peek():
            raise _misplaced(item)
        return evident.total(terms)

    def term(self, cursor: Cursor) -> n.Expr:
        negative = False
        while sign := cursor.take_sign("+", "-"):
            refuse_scripts(sign)
            negative ^= sign.text == "-"
        value = user_operators.infix_term(self, cursor) or self._product(cursor)
        return n.Negate(value) if negative else value

    def factor(self, cursor: Cursor) -> n.Expr:
        with self.nested(cursor.at):
            value = self._primary(cursor)
        if mark := cursor.take_sign("!"):
            if cursor.take_sign("!"):
                raise Refusal(mark.at, "double factorials are not supported", r"use \prod")
            value = raised(self, n.Call("factorial", (value,)), mark)
        if mark := cursor.take_sign(r"\%"):
            refuse_scripts(mark)
            after = cursor.peek()
            whole = after and self.is_integer_name(stem(after) or "")
            if (after and after.kind == "number") or (whole and not isinstance(value, n.Number)):
                hint = r"write \bmod for a remainder, or \cdot after a percentage"
                raise Refusal(mark.at, "this could be a remainder or a percentage", hint)
            value = n.Divide(value, n.number(100))
        return value

    def _product(self, cursor: Cursor) -> n.Expr:
        open_results = self.open_results
        factors, chained = [self.factor(cursor)], False
        while item := cursor.peek():
            if self.open_results > open_results:
                user_operators.check_not_a_point(cursor.row[cursor.index - 1], item)
            open_results = self.open_results
            if cursor.take_sign("/", r"\div"):
                refuse_scripts(item)
                factors = [n.Divide(evident.product(factors), self._signed_factor(cursor))]
                if chained:
                    self.repeated(factors[0], item.at)  # a/b/c/… nests with no bracket
                chained = True
                if (after := cursor.peek()) and starts_factor(after):
                    hint = r"write a/(bc) or (a/b)c, or use \frac"
                    raise Refusal(
                        after.at, "a/bc is ambiguous: is this factor above or below?", hint
                    )
            elif user_operators.is_infix(self, item):
                raise user_operators.unclear_reach(item)
            elif cursor.take_sign(r"\cdot", *v.STARS):
                refuse_scripts(item)
                if item.text in v.STARS and not evident.is_constant(factors[-1]):
                    _check_star(item, factors[-1])
                    self._check_not_conjugate(item, factors[-1], cursor.peek())
                # A product broken over two lines may have the sign on both.
                cursor.take_sign(r"\cdot")
                _check_logarithm(factors[-1], cursor.peek())
                factors.append(self._signed_factor(cursor))
            elif starts_factor(item):
                cautions.of_neighbours(
                    self, cursor.row[: cursor.index], factors[-1], item, len(factors) == 1
                )
                _check_neighbours(cursor.row[cursor.index - 1], item)
                _check_logarithm(factors[-1], item)
                factors.append(self.factor(cursor))
            else:
                break
        return evident.product(factors)

    def _check_not_conjugate(self, star: Item, left: n.Expr, after: Item | None) -> None:
        """In plain text, z* w is how a conjugate is typed."""
        clings = after and after.space and not star.space
        if clings and domains.may_be_complex(self, left):
            hint = r"write z^* for a conjugate, or \cdot for a product"
            raise Refusal(star.at, f"{star.text} could be a product or a conjugate", hint)

    def _signed_factor(self, cursor: Cursor) -> n.Expr:
        if sign := cursor.take_sign("-"):
            refuse_scripts(sign)
            return n.Negate(self.factor(cursor))
        return self.factor(cursor)

    def _remainder(self, terms: list[n.Expr], cursor: Cursor) -> n.Expr:
        at, modulus = cursor.at, self.factor(cursor)
        if len(terms) > 1 or cursor.peek() or any(map(is_operator, cursor.row)):
            raise Refusal(at, r"the reach of \bmod is unclear", r"write ((a + b) \bmod N)")
        return evident.remainder(self.repeated(terms[0], at), self.repeated(modulus, at))

    def _primary(self, cursor: Cursor) -> n.Expr:
        item = cursor.take()
        if item.kind == "number":
            return raised(self, n.Number(decimal(item)), item)
        if item.is_sign(r"\int"):
            return calculus.integral(self, item, cursor)
        if is_operator(item):
            return operators.read(self, item, cursor)
        if use := user_operators.read(self, item, cursor):
            return use
        if item.kind == "group":
            value = self._group(item)
            if item.is_group("[", r"\{") and item.bare:
                self._check_not_rounded(item, value, cursor.row[: cursor.index - 1])
            return value
        if functions.is_builtin(self, item):
            return functions.call(self, item, cursor)
        if stem(item):
            return symbols.read(self, item, cursor)
        if item.kind == "command":
            return self._command(item, cursor)
        raise _misplaced(item)

    def _check_not_rounded(self, group: Item, value: n.Expr, before: Row) -> None:
        """[x] is the integer part in older books, and {x} the fractional part."""
        lone = whole_name(group.parts[0]) is not None
        halved = isinstance(value, n.Divide) and all(
            map(self.is_integer, (value.numerator, value.denominator))
        )
        if not (lone or halved) or domains.may_be_complex(self, value):
            return
        if self.is_integer(value) and group.text == "[":
            return
        hint = r"write \lfloor x \rfloor for the integer part, or leave the brackets out"
        if lone and (not before or before[-1].is_sign("+", "-")):
            raise Refusal(group.at, "around one name, these brackets could round it", hint)
        if not before or before[-1].kind in ("sign", "number"):
            self.caution(f"the brackets around {plain(value)} only group; {hint}")

    def _group(self, item: Item) -> n.Expr:
        content = item.parts[0]
        if item.text == "." or (item.sub and item.text in ("[", "(", r"\{")):
            return calculus.evaluation(self, item)
        if item.text == "cases":
            return raised(self, cases.read(self, item), item)
        if item.closer != v.BRACKETS.get(item.text):
            raise Refusal(item.at, f"this {item.shown} is closed by {item.closer}")
        value = self.expression(content, item.at)
        is_call = len(content) == 2 and isinstance(value, n.Use | n.Sample | n.Call | n.Derivative)
        if item.text == "{" and (is_sum(content) or (item.sup and content[1:] and not is_call)):
            raise Refusal(item.at, "braces do not show, so they cannot group", "write ( … )")
        if item.text in _ENCLOSING:
            value = n.Call(_ENCLOSING[item.text], (value,))
        return raised(self, value, item)

    def _command(self, item: Item, cursor: Cursor) -> n.Expr:
        if item.text == r"\frac" and (found := calculus.derivative(self, item, cursor)):
            return found
        if item.text not in (r"\frac", r"\binom", r"\sqrt", r"\root", r"\bar"):
            hint = r"accents go on a name; for a derivative write \frac{d}{dt}"
            raise Refusal(item.at, f"{item.text} cannot be read here", hint)
        parts = tuple(self.expression(part, item.at) for part in item.parts)
        if item.text == r"\frac":
            value: n.Expr = n.Divide(*parts)
        elif item.text == r"\root":
            value = self._root(parts[0], self.repeated(parts[1], item.at))
        else:
            function = {r"\binom": "binomial", r"\sqrt": "sqrt", r"\bar": "conj"}[item.text]
            value = n.Call(function, parts)
            if function == "conj" and not domains.may_be_complex(self, parts[0]):
                self.caution(f"the bar on {plain(parts[0])} conjugates, and is no mean")
        return raised(self, value, item)

    def _root(self, degree: n.Expr, radicand: n.Expr) -> n.Expr:
        """An odd root of a negative number is the real one, not the principal power."""
        exponent, value = n.Divide(evident.ONE, degree), evident.literal(degree)
        plain = evident.is_nonnegative(radicand, self.is_nonnegative_name)
        if plain or (value is not None and value % 2 == 0):
            return n.Power(radicand, exponent)
        magnitude = n.Power(n.Call("abs", (radicand,)), exponent)
        if value is not None and value % 2 == 1:
            return n.Multiply((n.Call("sign", (radicand,)), magnitude))
        return n.Cases(((magnitude, n.Compare(radicand, ">=", evident.ZERO)),))


def decimal(item: Item) -> Fraction:
    if len(item.text) > MAX_DIGITS:
        raise Refusal(item.at, f"this number has more than {MAX_DIGITS:,} digits")
    if not re.fullmatch(r"\d*\.?\d+", item.text):
        raise Refusal(item.at, f"{item.text} is not a number")
    return Fraction(item.text)


def _check_brace(left: Row, right: Row) -> None:
    """A brace under a + b seems to group it, so it must span both terms whole, signs and all."""
    spanning = {*left[-1].braces} & {*right[0].braces}
    first = left[1] if left[0].is_sign("+") else left[0]
    if not spanning <= {*first.braces} & {*right[-1].braces}:
        hint = r"put brackets inside it, or let it span whole terms with their signs"
        raise Refusal(right[0].at, "it is unclear whether the brace groups this sum", hint)


def _check_star(star: Item, left: n.Expr) -> None:
    if any(isinstance(part, n.Use | n.Element | n.Sample | n.Call) for part in walk(left)):
        hint = (
            rf"write \cdot for a product, x^* for a conjugate, or define a(t) {star.text} b(t) := …"
        )
        raise Refusal(star.at, f"{star.text} could be a product or a convolution", hint)


def _check_neighbours(left: Item, right: Item) -> None:
    if left.kind != "number" or not left.bare:
        return
    if right.kind == "number" and right.sup is None:
        raise Refusal(right.at, "two numbers in a row", r"join the digits, or put \cdot between")
    numeric = all(
        len(part) == 1 and part[0].kind == "number" and part[0].bare for part in right.parts
    )
    if right.text == r"\bar" and numeric:
        raise Refusal(right.at, "repeating decimals are not read", "write a fraction")
    if right.text == r"\frac" and numeric and right.space < Space.THIN:
        raise Refusal(
            right.at, "this could be a mixed number or a product", r"put + or \cdot before it"
        )


def _check_logarithm(left: n.Expr, right: Item | None) -> None:
    if right and right.is_word("log") and right.sub is None and evident.literal(left) in (10, 20):
        raise Refusal(
            right.at, r"\log is natural, but this looks like decibels", r"write \log_{10} or \ln"
        )


def _misplaced(item: Item) -> Refusal:
    return Refusal(item.at, f"{item.shown} cannot stand here", _MISPLACED.get(item.text, ""))

"""Where a formula needs brackets. `latex.py` supplies the two ways of spelling the rest."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from dataclasses import replace
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache
from typing import ClassVar, NamedTuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Claim, Declaration, Link
from ceofdm_sym.formula.letters import is_index_letter
from ceofdm_sym.formula.numerals import as_decimal, as_printed, digits
from ceofdm_sym.formula.remembering import by_identity
from ceofdm_sym.formula.traversal import bound_variable, children, free_variables, function_names

Printable = n.Node | n.Definition | Link | Claim | Declaration

_ONE, _TWO = n.number(1), n.number(2)
_CONSTANTS = frozenset(["pi", "e", "j", "inf"])
_POWER_ON_NAME = ("sin", "cos", "tan", "sinh", "cosh", "tanh", "sinc")


class Level(IntEnum):
    """How tightly a piece of text holds together."""

    SUM = 0
    SIGNED = 1
    OPEN = 2  # ends in an operator that would take in a further factor
    QUOTIENT = 3
    PRODUCT = 4
    POWER = 5
    ATOM = 6


class Text(NamedTuple):
    text: str
    level: Level = Level.ATOM


class _Names(NamedTuple):
    """Those in a formula, and in the definitions that it uses, by the part that they play."""

    variables: frozenset[str] = frozenset()
    functions: frozenset[str] = frozenset()
    bound: frozenset[str] = frozenset()
    indices: frozenset[str] = frozenset()
    limits: frozenset[str] = frozenset()


def _joined(parts: list[_Names]) -> _Names:
    if len(distinct := set(parts)) == 1:
        return parts[0]
    return _Names(*map(frozenset[str]().union, *distinct)) if distinct else _Names()


@by_identity
def _names(node: n.Node) -> _Names:
    if isinstance(node, n.Variable):
        return _Names(variables=frozenset([node.name]))
    parts = [_names(child) for child, _ in children(node)]
    if isinstance(node, n.Use):
        parts.append(_names(node.definition.body))
        parts += [_Names(functions=frozenset([node.definition.name]))] if node.arguments else []
    elif isinstance(node, n.Sample):
        parts.append(_Names(functions=frozenset([node.name])))
    elif (variable := bound_variable(node)) is not None:
        own, none = frozenset([variable]), frozenset[str]()
        indices = own if isinstance(node, n.Sum | n.Product) else none
        limits = own if isinstance(node, n.Limit) else none
        parts.append(_Names(bound=own, indices=indices, limits=limits))
    return _joined(parts)


@by_identity
def _texts(expr: n.Expr) -> dict[object, Text]:
    """How it has been printed, in each setting. The steps of a proof share most of their parts."""
    return {}


@lru_cache(256)
def _template(form: str) -> str:
    return form.translate(str.maketrans({"{": "{{", "}": "}}", "«": "{", "»": "}"}))


class Printer(ABC):
    FORMS: ClassVar[dict[str, str]]

    def __init__(self, thing: Printable) -> None:
        self._thing = thing
        names = _joined([_names(root) for root in _roots(thing)])
        declared = thing.scope.declarations if isinstance(thing, Claim) else ()
        single = [d for d in declared if not d.sequence]
        labels = {name.partition("_")[2] for name in names.variables | names.functions}
        self._functions = names.functions.union(d.name for d in declared if d.function)
        self._indices = names.indices & labels
        self._integers = names.limits & {d.name for d in single if d.kind == "integer"}
        # The constants whose names are taken.
        self._taken = _CONSTANTS & {*names.bound, *names.variables, *(d.name for d in single)}

    @abstractmethod
    def name(self, name: str) -> str: ...

    @abstractmethod
    def function(self, name: str) -> str: ...

    @abstractmethod
    def brackets(self, text: str) -> str: ...

    @abstractmethod
    def script(self, mark: str, text: str) -> str: ...

    @abstractmethod
    def root(self, radicand: Text) -> str: ...

    @abstractmethod
    def fraction(self, top: Text, bottom: Text) -> Text: ...

    def whole(self) -> str:
        match thing := self._thing:
            case Declaration():
                return self._declaration(thing)
            case n.Definition(_, parameters, body):
                head = self._use(n.Use(thing, tuple(map(n.Variable, parameters))))
                return f"{head.text} := {self._free(body)}"
            case Link():
                return self._links((thing,))
            case Claim(links):
                return self._links(links)
        return self._free(thing) if isinstance(thing, n.Expr) else self._condition(thing)

    def _declaration(self, declared: Declaration) -> str:
        words: list[str | None] = [declared.sign, declared.parity, declared.kind, declared.function]
        text = self.name(declared.name)
        if declared.sequence:
            words.append("sequence")
            text = self._subscripted(text, "m,n" if declared.two_indices else "n")
        domain = self._word(" ".join(word for word in words if word))
        return f"{text}{'(t)' if declared.function else ''} : {domain}"

    def _form(self, key: str, *parts: str) -> str:
        return _template(self.FORMS.get(key, key)).format(*parts)

    def _word(self, word: str) -> str:
        return self._form("word", word)

    def _links(self, links: tuple[Link, ...]) -> str:
        text, last = "", None
        for link in links:
            if link.left != last:
                gap = self._form("gap")
                text += f" {gap}{self._word('and')}{gap or ' '}" * bool(text) + self._free(
                    link.left
                )
            right = self._rounded(link.right, link.last_place) or self._free(link.right)
            text, last = f"{text} {self._form(link.relation)} {right}", link.right
        return text

    def _rounded(self, printed: n.Expr, last_place: Fraction | None) -> str | None:
        sign, size = ("-", printed.operand) if isinstance(printed, n.Negate) else ("", printed)
        if not last_place or not isinstance(size, n.Number):
            return None
        mantissa, scale = as_printed(size.value, last_place)
        return mantissa and sign + (self._form("scaled", mantissa, scale) if scale else mantissa)

    def _free(self, expr: n.Expr) -> str:
        return self._expr(expr).text

    def _held(self, expr: n.Expr, level: Level) -> Text:
        printed = self._expr(expr)
        return printed if printed.level >= level else Text(self.brackets(printed.text))

    def _listed(self, values: tuple[n.Expr, ...]) -> str:
        return self.brackets(", ".join(map(self._free, values)))

    def _indexed(self, name: str, indices: tuple[n.Expr, ...]) -> str:
        # In a subscript, an italic j would be taken for an index.
        outer, self._taken = self._taken, self._taken | {"j"}
        text = ",".join(map(self._free, indices))
        self._taken = outer
        return self._subscripted(name, text) if indices else name

    def _subscripted(self, name: str, index: str) -> str:
        """The index of a name with a label goes in square brackets: x_r[k]."""
        return f"{name}[{index}]" if "_" in name else name + self.script("_", index)

    def _symbol(self, name: str) -> str:
        """Under a sum over m, the one name f_m must not look like a member of a sequence."""
        start, _, label = name.partition("_")
        if label not in self._indices:
            return self.name(name)
        return f"{self.name(start)}_{self._form('label', self.name(label))}"

    def _expr(self, expr: n.Expr) -> Text:
        texts = _texts(expr)
        setting = type(self), self._taken, self._functions, self._indices, self._integers
        if (text := texts.get(setting)) is None:
            text = texts[setting] = self._printed(expr)
        return text

    def _printed(self, expr: n.Expr) -> Text:
        match expr:
            case n.Number(value):
                return self._number(value)
            case n.Constant(name):
                return Text(
                    self._form("upright", name) if name in self._taken else self._form(name)
                )
            case n.Variable(name):
                return Text(self._symbol(name))
            case n.Element(name, index):
                return Text(self._indexed(self.name(name), (index,)))
            case n.Pair(first, second):
                return Text(f"{self._free(first)},{self._free(second)}")
            case n.Sample(_, argument):
                return Text(self._sampled(expr) + self._listed((argument,)))
            case n.Impulse(argument):
                return Text(self._form("delta") + self._listed((argument,)))
            case n.MemberDerivative(member, operand):
                inner = self.brackets(self._free(operand))
                return Text(self._form("partial", self._free(member), inner), Level.OPEN)
            case n.Add(terms):
                return (
                    self._sum(terms)
                    if len(terms) > 1
                    else self._expr(terms[0] if terms else n.number(0))
                )
            case n.Negate(operand):
                return Text("-" + self._held(operand, Level.OPEN).text, Level.SIGNED)
            case n.Multiply(factors):
                return (
                    self._product(factors)
                    if len(factors) > 1
                    else self._expr(factors[0] if factors else _ONE)
                )
            case n.Divide(n.Call("log", arguments), n.Call("log", (n.Number() as base,))):
                text = self._indexed(self._form("log"), (base,)) + self._listed(arguments)
                return Text(text, Level.POWER)
            case n.Divide(top, bottom):
                return self.fraction(self._expr(top), self._expr(bottom))
            case n.Power(base, exponent):
                return self._power(base, exponent)
            case n.Call(function, arguments):
                return self._call(function, arguments)
            case n.Use():
                return self._use(expr)
            case n.Cases(branches):
                rows = (self._case(value, condition) for value, condition in branches)
                return Text(self._form("cases", self._form("next case").join(rows)), Level.OPEN)
            case n.Derivative():
                return self._derivative(expr)
            case n.GeneralizedBessel():
                return self._generalized_bessel(expr)
        return Text(self._operator(expr), Level.OPEN)

    def _sampled(self, sample: n.Sample) -> str:
        if sample.index is None:
            return self._symbol(sample.name)
        return self._indexed(self.name(sample.name), (sample.index,))

    def _number(self, value: Fraction) -> Text:
        if value < 0:
            return self._expr(n.Negate(n.Number(-value)))
        if text := as_decimal(value):
            return Text(text)
        return self.fraction(Text(digits(value.numerator)), Text(digits(value.denominator)))

    def _sum(self, terms: tuple[n.Expr, ...]) -> Text:
        pieces: list[str] = []
        later: set[str] = set()
        for term in reversed(terms):
            negated = isinstance(term, n.Negate)
            inner = term.operand if isinstance(term, n.Negate) else term
            printed = self._held(inner, Level.SIGNED if not negated else Level.OPEN)
            # The reader refuses an index that seems to run on past its sum.
            if printed.level <= Level.OPEN and later & _names(inner).bound:
                printed = Text(self.brackets(printed.text))
            signed = negated or printed.level == Level.SIGNED
            pieces += [
                printed.text if negated else printed.text[signed:],
                " - " if signed else " + ",
            ]
            later |= free_variables(term)
        first_sign = pieces.pop().strip(" +")
        return Text(first_sign + "".join(reversed(pieces)), Level.SUM)

    def _product(self, factors: tuple[n.Expr, ...]) -> Text:
        text, printed, before = "", Text(""), None
        for place, factor in enumerate(factors, 1):
            printed = self._expr(factor)
            ends_open = printed.level == Level.OPEN and place == len(factors)
            if printed.level < Level.PRODUCT and not ends_open:
                printed = Text(self.brackets(printed.text))
            text += (self._between(before, text, printed.text) if before else "") + printed.text
            before = factor
        return Text(text, min(printed.level, Level.PRODUCT))

    def _between(self, before: n.Expr, left: str, right: str) -> str:
        while isinstance(before, n.Multiply) and before.factors:
            before = before.factors[-1]
        name = before.name if isinstance(before, n.Variable | n.Element) else None
        numeric = right[0].isdigit() or (
            isinstance(before, n.Number) and re.match(r"\\frac\{\d", right)
        )
        if before == n.Constant("j") and right[0].isdigit():
            return ""
        if numeric or name in ("d", r"\Delta", r"\delta") or name in self._functions:
            return self._form("times")
        return (
            self._form("thin")
            if left.endswith(")") and not right.startswith(("(", r"\left("))
            else " "
        )

    def _power(self, base: n.Expr, exponent: n.Expr) -> Text:
        raised = self.script("^", self._free(exponent))
        whole = (
            isinstance(exponent, n.Number)
            and exponent.value.denominator == 1
            and exponent.value > 0
        )
        if whole and isinstance(base, n.Call) and base.function in _POWER_ON_NAME:
            return Text(
                self.function(base.function) + raised + self._listed(base.arguments), Level.POWER
            )
        return Text(self._held(base, Level.ATOM).text + raised, Level.POWER)

    def _call(self, function: str, arguments: tuple[n.Expr, ...]) -> Text:
        match function:
            case "abs" | "floor" | "ceil" | "binomial":
                return Text(self._form(function, *map(self._free, arguments)))
            case "sqrt":
                return Text(self.root(self._expr(arguments[0])), Level.POWER)
            case "conj":
                return Text(
                    self._form("conj", self._held(arguments[0], Level.ATOM).text), Level.POWER
                )
            case "factorial":
                return Text(self._held(arguments[0], Level.ATOM).text + "!", Level.POWER)
            case "delta":
                return Text(self._indexed(self._form("delta"), arguments))
            case "besselj":
                return Text(self._indexed("J", arguments[:1]) + self._listed(arguments[1:]))
        return Text(self.function(function) + self._listed(arguments), Level.POWER)

    def _use(self, use: n.Use, primes: str = "") -> Text:
        name, count = use.definition.name, use.definition.subscripts
        text = self._indexed(self.name(name), use.arguments[:count]) + primes
        text += self._listed(use.arguments[count:]) if use.arguments[count:] else ""
        return Text(text, Level.POWER if name.endswith("^2") else Level.ATOM)

    def _derivative(self, node: n.Derivative) -> Text:
        if primed := self._primed(node):
            return primed
        name = self.name(node.variable)
        text = self._form("derivative", name, self.brackets(self._free(node.body)))
        if node.point == n.Variable(node.variable):
            return Text(text, Level.OPEN)
        return Text(self._form("at", text, name, self._free(node.point)), Level.POWER)

    def _primed(self, node: n.Derivative) -> Text | None:
        """f'(x), if the variable is the one argument of a function and stands nowhere else."""
        variable, body, order = n.Variable(node.variable), node.body, 1
        while isinstance(body, n.Derivative) and body == n.Derivative(
            node.variable, variable, body.body
        ):
            body, order = body.body, order + 1
        primes = self._form("prime") * order
        if isinstance(body, n.Sample) and body.argument == variable and order <= 3:
            if node.variable in free_variables(body.index or _ONE) or body.name.endswith("'"):
                return None
            return Text(self._sampled(body) + primes + self._listed((node.point,)))
        if not isinstance(body, n.Use | n.Call) or body.arguments[-1:] != (variable,) or order > 3:
            return None
        indices = body.arguments[:-1]
        if node.variable in free_variables(replace(body, arguments=(*indices, _ONE))):
            return None
        if isinstance(body, n.Call):
            name = "J" if body.function == "besselj" else None
        else:
            simple = not body.definition.name.endswith(("^2", "'"))
            name = (
                body.definition.name
                if simple and len(indices) == body.definition.subscripts
                else None
            )
        if name is None:
            return None
        return Text(self._indexed(self.name(name), indices) + primes + self._listed((node.point,)))

    def _generalized_bessel(self, node: n.GeneralizedBessel) -> Text:
        name, count = self.name(node.variable), self._free(node.count)
        lists = [self._form("tones", self._free(node.z), name, "1", count)]
        if node.gamma != _ONE:
            lists.append(self._form("tones", self._free(node.gamma), name, "2", count))
        return Text(
            self._indexed(self.name(r"\mathcal{J}"), (node.order,))
            + self.brackets("; ".join(lists))
        )

    def _operator(self, node: n.Operator) -> str:
        name = self.name(node.variable)
        if isinstance(node, n.Limit):
            point = self._held(node.point, Level.ATOM).text if node.side else self._free(node.point)
            point = self._form("side", point, "+" if node.side > 0 else "-") if node.side else point
            under = self._form("to", name, point)
            if node.over_integers and node.variable not in self._integers:
                under += ", " + self._form("integers", name)
            return self._form("under", "lim", under, self._operand(node))
        lower, upper = self._free(node.lower), self._free(node.upper)
        if isinstance(node, n.Integral):
            return self._form("integral", lower, upper, self._operand(node), name)
        if isinstance(node, n.Extremum):
            under = f"{lower} {self._form('<=')} {name} {self._form('<=')} {upper}"
            if node.over_integers or is_index_letter(node.variable):
                under += ", " + self._form("integers" if node.over_integers else "reals", name)
            return self._form("under", node.kind, under, self._operand(node))
        return self._form(type(node).__name__, f"{name}={lower}", upper, self._operand(node))

    def _operand(self, node: n.Operator) -> str:
        """In brackets, if its last factor could be thought to stand outside the operator."""
        printed, last = self._held(node.body, Level.OPEN), node.body
        while isinstance(last, n.Multiply) and last.factors:
            last = last.factors[-1]
        if (
            last is node.body
            or isinstance(node, n.Integral)
            or node.variable in free_variables(last)
        ):
            return printed.text
        has_operator = bool(_names(node.body).bound)
        dotted = self._form("times") in printed.text and not isinstance(node, n.Sum)
        return self.brackets(printed.text) if has_operator or dotted else printed.text

    def _case(self, value: n.Expr, condition: n.Condition | None) -> str:
        when = (
            self._word("if ") + self._condition(condition) if condition else self._word("otherwise")
        )
        return self._form("case", self._free(value), when)

    def _condition(self, condition: n.Condition, nested: bool = False) -> str:
        match condition:
            case n.Compare(left, relation, right):
                return f"{self._free(left)} {self._form(relation)} {self._free(right)}"
            case n.IsInteger(n.Divide(n.Add((value, n.Negate(one))), two)) if (one, two) == (
                _ONE,
                _TWO,
            ):
                return self._free(value) + self._word(" is odd")
            case n.IsInteger(n.Divide(value, two)) if two == _TWO:
                return self._free(value) + self._word(" is even")
            case n.IsInteger(value):
                return self._form("integers", self._free(value))
            case n.Not(inner):
                return self._word("not ") + self.brackets(self._condition(inner))
            case n.All(()) | n.AnyOf(()):
                return "0 = 0" if isinstance(condition, n.All) else "0 = 1"
            case n.All(parts) | n.AnyOf(parts):
                word = self._word(" and " if isinstance(condition, n.All) else " or ")
                text = word.join(self._condition(part, nested=True) for part in parts)
            case n.ForEvery():
                text = self._for_every(condition)
        return self.brackets(text) if nested else text

    def _for_every(self, condition: n.ForEvery) -> str:
        names: dict[bool, list[str]] = {}
        body: n.Condition = condition
        while isinstance(body, n.ForEvery):
            names.setdefault(body.over_reals, []).append(self.name(body.variable))
            body = body.body
        # With no function about, the variable is plainly an index.
        indices = "integers" if function_names(body) else "«0»"
        ranges = (
            self._form("reals" if over_reals else indices, ", ".join(listed))
            for over_reals, listed in names.items()
        )
        return (
            self._condition(body)
            + self._word(" for all ")
            + self._word(" and for all ").join(ranges)
        )


def _roots(thing: Printable) -> list[n.Node]:
    match thing:
        case Claim(links):
            return [side for link in links for side in (link.left, link.right)]
        case Link(left, _, right):
            return [left, right]
        case n.Definition(_, parameters, body):
            return [body, *map(n.Variable, parameters)]
        case Declaration():
            return []
    return [thing]

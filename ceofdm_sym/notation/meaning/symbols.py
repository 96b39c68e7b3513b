"""What a name means where it stands: a variable, a member of a sequence, or a call."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.traversal import free_variables
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal, Usage
from ceofdm_sym.notation.meaning import delta_and_gbf, domains, evident, ties, undeclared
from ceofdm_sym.notation.meaning.context import Context
from ceofdm_sym.notation.meaning.names import Broken, Defined, Key
from ceofdm_sym.notation.meaning.scripts import arguments, is_inverse, power, raised
from ceofdm_sym.notation.meaning.size_limits import MAX_ORDER
from ceofdm_sym.notation.typesetting.rows import Cursor, Item, Row, is_sum, split_at
from ceofdm_sym.notation.typesetting.spelling import (
    PREFIXES,
    spell,
    stem,
    subscripted,
    whole_name,
)

_DOTS = {r"\dot": 1, r"\ddot": 2, r"\dddot": 3}
_CONSTANTS = {
    r"\pi": n.Constant("pi"),
    "e": n.Constant("e"),
    "j": n.Constant("j"),
    "i": n.Constant("j"),
}


def read(context: Context, item: Item, cursor: Cursor) -> n.Expr:
    start, item = _stem(context, item, cursor)
    conjugate, dots = False, 0
    while item.text in (r"\bar", *_DOTS) and not context.knows(start):
        conjugate ^= item.text == r"\bar"
        dots += _DOTS.get(item.text, 0)
        item = replace(item.parts[0][0], sub=item.sub, sup=item.sup, primes=item.primes, at=item.at)
        start = stem(item) or start
    return _Mention(context, start, item, cursor, conjugate, dots).read()


def _stem(context: Context, item: Item, cursor: Cursor) -> tuple[str, Item]:
    start, after = stem(item) or "", cursor.peek()
    if start in PREFIXES and item.bare and after and context.knows(f"{start} {stem(after)}"):
        joined = f"{start} {stem(after)}"
        if context.has_value(start) and context.knows(stem(after) or ""):
            raise Refusal(item.at, f"{joined} could be one name or a product", "rename one of them")
        return joined, replace(cursor.take(), kind="letter", text=joined, at=item.at)
    return start, item


class _Mention:
    """One occurrence of a name, with its scripts and whatever brackets follow."""

    def __init__(
        self, context: Context, start: str, item: Item, cursor: Cursor, conjugate: bool, dots: int
    ) -> None:
        self.context, self.start, self.item, self.cursor = context, start, item, cursor
        self.conjugate, self.order = conjugate, dots
        self.sup = item.sup
        self.before = cursor.row[cursor.index - 2] if cursor.index > 1 else None
        self.group: Item | None = None

    def read(self) -> n.Expr:
        value = self._value()
        if isinstance(value, n.Variable | n.Element) and _is_bracketed_letter(self.sup):
            self.context.caution(f"the superscript in brackets on {self.start} is a power here")
        if self.conjugate and isinstance(value, n.Variable):
            declared = self.context.names.declared(value.name)
            if declared and declared.kind != "complex":
                self.context.caution(f"the bar on the real {value.name} conjugates, and is no mean")
        if self.conjugate:
            value = n.Call("conj", (value,))
        value = power(self.context, value, self.sup)
        return raised(self.context, value, self.group) if self.group else value

    def _value(self) -> n.Expr:
        context, item = self.context, self.item
        if item.upright and item.text in _CONSTANTS and item.sub is None:
            return self._plain(_CONSTANTS[item.text], item.primes)
        name, group = spell(self.start, item), self.cursor.peek()
        indexed = context.implied or (group and group.is_group("["))
        if name and item.sub and indexed and context.meaning(Key(name, True)):
            # In x_r[k] the subscript is a label.
            self.start, self.item = name, replace(item, sub=None, primes=0)
            return self._value()
        if name and item.primes and self._is_name(name):
            return self._named(name, 0)
        name = spell(self.start, replace(item, primes=0))
        if name and self._is_name(name):
            self._check_subscript(name)
            if item.sub or not self._is_member_in_brackets():
                return self._named(name, item.primes)
        if (
            self.start == r"\mathcal{J}"
            and item.sub
            and delta_and_gbf.lists_tones(self.cursor.peek())
        ):
            delta_and_gbf.check_superscript(item)
            self.group = self.cursor.take()
            return self._plain(
                delta_and_gbf.generalized_bessel(context, item.sub, self.group), item.primes
            )
        return self._member() or self._built_in(name)

    def _is_name(self, name: str) -> bool:
        return self.context.has_value(name) or bool(self.context.meaning(Key(name, called=True)))

    def _is_family(self) -> bool:
        return any(self.context.meaning(Key(self.start, True, called)) for called in (False, True))

    def _is_member_in_brackets(self) -> bool:
        group = self.cursor.peek()
        if not (group and group.is_group("[") and self._is_family()):
            return False
        if not self.context.has_value(self.start):
            return True
        self._check_not_product(group)
        # Beside a symbol x, x[t] with a real t can only be a product.
        indices = arguments(self.context, group)
        names = free_variables(n.Add(indices))
        return all(map(self.context.is_integer_name, names))

    def _check_subscript(self, name: str) -> None:
        """Beside a sequence T_n, the name `T_c` could be a member too if c is an integer."""
        sub, context = self.item.sub, self.context
        index = whole_name(sub) if sub and not sub[0].upright else None
        if index is None or name in context.bound or not context.is_integer_name(index):
            return
        if self._is_family():
            if isinstance(context.meaning(Key(name)), Declaration):
                hint = f"declare `{name} : … sequence`, or rename the index"
            else:
                hint = f"declare `{index} : integer` before defining {name}, or rename the index"
            raise Refusal(self.item.at, f"{name} is one name, but {index} is an index here", hint)

    def _check_not_product(self, group: Item) -> None:
        if is_sum(group.parts[0]) and len(split_at(group.parts[0], ",", ";")) == 1:
            message = f"{self.start} has two meanings, so this could be a call or a product"
            raise Refusal(self.item.at, message, r"rename one, or write \cdot for a product")

    def _named(self, name: str, primes: int) -> n.Expr:
        context, group = self.context, self.cursor.peek()
        function = Key(name, called=True)
        if context.meaning(function):
            if not context.has_value(name):
                return self._call(function, (), primes)
            if group and group.is_group("("):
                self._check_not_product(group)
                return self._call(function, (), primes)
        if name in context.just_ended:
            raise Refusal(self.item.at, f"{name} is used outside its sum", undeclared.BRACKETS_HINT)
        if name in context.bound:
            return self._plain(n.Variable(name), primes)
        return self._plain(self._looked_up(Key(name), ()), primes)

    def _plain(self, value: n.Expr, primes: int) -> n.Expr:
        if self.order or primes:
            message = f"{self.start} is not a function, so it has no derivative"
            raise Refusal(self.item.at, message, f"define it as {self.start}(t) := …")
        return value

    def _member(self) -> n.Expr | None:
        context, item, group = self.context, self.item, self.cursor.peek()
        if not self._is_family():
            return None
        sub = item.sub
        if sub is None and group and group.is_group("[") and group.closer == "]":
            self.group, sub = self.cursor.take(), group.parts[0]
        if sub is None and self.start in _CONSTANTS:
            return None
        if sub is None and context.implied and context.is_integer_name(context.implied):
            sub = (Item("letter", context.implied, item.at),)
        if sub is None:
            raise Refusal(item.at, f"{self.start} lacks its index", f"write {self.start}_n")
        family, function = Key(self.start, True), Key(self.start, True, True)
        group = None if self.group else self.cursor.peek()
        called = bool(group and group.is_group("("))
        if context.meaning(function) and (called or not context.meaning(family)):
            if group and context.meaning(family):
                self._check_not_product(group)
            indices = self._indices(function, sub)
            for _, own in self._exceptions(function, indices):
                message = f"{own.name} is a function of its own, and could be a member here too"
                raise Refusal(item.at, message, "rename it, or define the family by cases")
            return self._call(function, indices, item.primes)
        indices = self._indices(family, sub)
        member = self._looked_up(family, indices)
        return self._plain(self._with_exceptions(family, indices, member), item.primes)

    def _indices(self, key: Key, sub: Row) -> tuple[n.Expr, ...]:
        meaning = self._checked(key)
        if isinstance(meaning, Defined):
            count = meaning.definition.subscripts
        else:
            count = 2 if meaning.two_indices else 1
        parts = split_at(sub, ",")
        if len(parts) == 1 and len(sub) == count:
            parts = [(item,) for item in sub]
        if len(parts) != count:
            raise Refusal(self.item.at, f"{self.start} takes {count} index(es), not {len(parts)}")
        return tuple(delta_and_gbf.index(self.context, part, self.item.at) for part in parts)

    def _exceptions(self, key: Key, indices: tuple[n.Expr, ...]) -> Iterator[tuple[int, Key]]:
        """Each x_0 with a meaning of its own that the member x_n could be."""
        context, index = self.context, indices[0]
        meaning = context.meaning(key)
        lowest = context.lowest(index.name) if isinstance(index, n.Variable) else None
        for number in sorted(context.names.numbered.get(self.start, ())) if not indices[1:] else ():
            own = Key(subscripted(self.start, str(number)), called=key.called)
            builds_on_it = isinstance(meaning, Defined) and own in meaning.needs
            out_of_reach = evident.literal(index) not in (None, number) or (
                lowest is not None and number < lowest
            )
            if context.meaning(own) and not builds_on_it and not out_of_reach:
                yield number, own

    def _with_exceptions(self, key: Key, indices: tuple[n.Expr, ...], member: n.Expr) -> n.Expr:
        """Where x_0 has a meaning of its own, x_n has that meaning at n = 0."""
        branches: list[tuple[n.Expr, n.Condition | None]] = []
        for number, own in self._exceptions(key, indices):
            there = n.Compare(indices[0], "=", evident.integer(number))
            self.context.repeated(indices[0], self.item.at)
            branches.append((self._looked_up(own, ()), there))
        return n.Cases((*branches, (member, None))) if branches else member

    def _call(self, key: Key, indices: tuple[n.Expr, ...], primes: int) -> n.Expr:
        meaning = self._checked(key)
        if isinstance(meaning, Defined):
            parameters = meaning.definition.parameters[len(indices) :]
        else:
            parameters = (self.context.names.variables.get(key.name, "t"),)
        values = self._arguments(parameters)
        return self._derived(
            lambda *points: self._looked_up(key, indices + points), values, parameters[0], primes
        )

    def _arguments(self, parameters: tuple[str, ...]) -> tuple[n.Expr, ...]:
        context, group = self.context, self.cursor.peek()
        form = f"{self.start}({', '.join(parameters)})"
        if not group or not group.is_group("(", "["):
            # In dw/dt and in ∫ w' dt, w can only be w(t).
            marked = (self.order or self.item.primes) and parameters[0] in context.bound
            in_member = context.meaning(Key(context.differentiating or "", indexed=True))
            implied = marked or in_member or context.differentiating in parameters
            if implied and all(map(context.has_value, parameters)):
                return tuple(context.named(name, self.item.at) for name in parameters)
            if (
                context.implied
                and len(parameters) == 1
                and not context.is_integer_name(context.implied)
            ):
                return (n.Variable(context.implied),)
            raise Refusal(
                self.item.at, f"{self.start} is a function", f"write {form}", Usage(self.start)
            )
        self.group = self.cursor.take()
        values = arguments(context, group)
        if len(values) != len(parameters):
            raise Refusal(group.at, f"{form} is given {len(values)} argument(s)")
        return values

    def _derived(
        self, apply: Callable[..., n.Expr], values: tuple[n.Expr, ...], variable: str, primes: int
    ) -> n.Expr:
        """The call, differentiated as its dots, primes or a superscript (n) ask."""
        order, sup = self.order + primes, self.sup
        if is_inverse(sup):
            hint = rf"write \frac{{1}}{{{self.start}(…)}} for a reciprocal"
            raise Refusal(self.item.at, "this could be an inverse or a reciprocal", hint)
        if sup and len(sup) == 2 and sup[0].is_sign(*v.STARS) and sup[1].is_group("("):
            self.conjugate, self.sup, sup = not self.conjugate, sup[1:], sup[1:]
        if sup and len(sup) == 1 and sup[0].is_group("("):
            count = evident.literal(self.context.expression(sup, self.item.at))
            if count is None or count not in range(MAX_ORDER + 1):
                raise Refusal(sup[0].at, "the order of a derivative must be a small whole number")
            order, self.sup = order + int(count), None
        if not order:
            return apply(*values)
        if order > MAX_ORDER:
            raise Refusal(self.item.at, f"the order of a derivative is at most {MAX_ORDER}")
        if len(values) > 1:
            hint = r"write \frac{\partial}{\partial t}"
            raise Refusal(self.item.at, "this derivative needs its variable named", hint)
        if self._takes_square():
            raise Refusal(self.item.at, "this could be the derivative of the square, or its square")
        context = self.context
        is_complex = domains.is_complex_name(context, variable) or domains.may_be_complex(
            context, values[0]
        )
        # A prime is in the argument alone, whatever a condition says of a symbol of that name.
        tied = {
            name for c in context.names.conditions for name in free_variables(c) if ties.is_tie(c)
        }
        variable = evident.fresh(variable, free_variables(apply(evident.ZERO)) | tied)
        value = apply(n.Variable(variable))
        is_complex = is_complex and not isinstance(value, n.Sample)
        for point in (*[n.Variable(variable)] * (order - 1), values[0]):
            value = domains.derivative(context, variable, point, value, is_complex, self.item.at)
        return value

    def _takes_square(self) -> bool:
        return any(
            isinstance(meaning, Defined) and meaning.squared
            for meaning in (self.context.meaning(Key(self.start, i, True)) for i in (False, True))
        )

    def _looked_up(self, key: Key, values: tuple[n.Expr, ...]) -> n.Expr:
        meaning = self._checked(key)
        self.context.needs[key] = meaning
        if key.indexed:
            self.context.check_members_apart(key.name, values[0], self.item.at)
        if isinstance(meaning, Declaration):
            return _declared(meaning, values)
        self.context.inherit(meaning)
        use = n.Use(meaning.definition, values)
        for name, value in zip(meaning.definition.parameters, values, strict=True):
            domains.note_argument(self.context, name, value)
        if not meaning.squared:
            return use
        if self.sup and [(item.text, item.bare) for item in self.sup] == [("2", True)]:
            self.sup = None
            return use
        return n.Call("sqrt", (use,))

    def _checked(self, key: Key) -> Declaration | Defined:
        """The meaning, unless it is broken or what it was built on means something else here."""
        context, at = self.context, self.item.at
        meaning = context.names.meanings[key]
        if isinstance(meaning, Broken):
            raise Refusal(at, f"{key.name} has no meaning: line {meaning.line} could not be read")
        assert isinstance(meaning, Declaration | Defined)
        if isinstance(meaning, Defined):
            context.check_needs(key.name, meaning.needs, at)
        return meaning

    def _built_in(self, name: str | None) -> n.Expr:
        context, item, group = self.context, self.item, self.cursor.peek()
        if self.start == "J" and item.sub:
            order = delta_and_gbf.index(context, item.sub, item.at)
            return self._derived(
                lambda x: n.Call("besselj", (order, x)), self._arguments(("x",)), "x", item.primes
            )
        if self.start == r"\delta" and item.sub:
            delta_and_gbf.check_superscript(item)
            return self._plain(delta_and_gbf.kronecker(context, item.sub), item.primes)
        if self.start == r"\delta" and group and group.is_group("["):
            self.group = self.cursor.take()
            indices = (*arguments(context, group), evident.ZERO)
            delta_and_gbf.check_superscript(item)
            delta_and_gbf.check_not_impulse(context, indices, item.at)
            if len(indices) <= 3:
                return self._plain(n.Call("delta", indices[:2]), item.primes)
        if self.start == r"\delta" and group and group.is_group("("):
            values = arguments(context, self.cursor.take())
            if (
                len(values) > 1
                or self.order
                or item.primes
                or (self.sup and self.sup[0].is_group("("))
            ):
                raise Refusal(item.at, "an impulse takes one argument, and has no derivative here")
            self.group = group
            return n.Impulse(values[0])
        if name in _CONSTANTS and name not in context.just_ended:
            return self._plain(_CONSTANTS[name], item.primes)
        raise undeclared.refusal(
            context, self.start, item, self.before, self.cursor, self.order > 0
        )


def _is_bracketed_letter(sup: Row | None) -> bool:
    return bool(sup and len(sup) == 1 and sup[0].is_group("(") and len(sup[0].parts[0]) == 1)


def _declared(declared: Declaration, values: tuple[n.Expr, ...]) -> n.Expr:
    """`values` holds the indices, and then the argument."""
    index = None
    if declared.sequence:
        index = n.Pair(values[0], values[1]) if declared.two_indices else values[0]
    if declared.function:
        return n.Sample(declared.name, values[-1], index)
    return n.Element(declared.name, index) if index else n.Variable(declared.name)

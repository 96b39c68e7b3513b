"""What is in force at a point inside a formula: the file's names and the enclosing binders."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.traversal import free_variables
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import evident, size_limits
from ceofdm_sym.notation.meaning.names import Defined, Key, Meaning, Names, UserOperator
from ceofdm_sym.notation.meaning.ties import Conflict, Substitution, substitution
from ceofdm_sym.notation.typesetting.rows import Cursor, Item, Row
from ceofdm_sym.notation.typesetting.spelling import stem_of

MAX_DEPTH = 48


class Binding(NamedTuple):
    """A variable that is neither `integer` nor `real` is a parameter, and may be complex."""

    integer: bool = False
    lower: n.Expr | None = None
    real: bool = False


class Context(ABC):
    """The readers of calls, sums and conditions get back to whole expressions through this."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self.bound: dict[str, Binding] = {}
        self.needs: dict[Key, Meaning] = {}
        # Indices of sums that ended earlier in the expression being read, and anywhere before.
        self.just_ended: frozenset[str] = frozenset()
        self.ended: set[str] = set()
        self.ranges: set[tuple[n.Expr, n.Expr]] = set()  # of the finite sums so far
        self.integrated: set[str] = set()
        self.evaluated: set[str] = set()  # the variables of evaluation bars so far
        self._repeated = 0
        self.differentiating: str | None = None  # in df/dt, f may stand for f(t)
        self.implied: str | None = None  # in an operand, x may stand for x(t)
        self.cautions: dict[str, None] = {}  # in order, and each once
        self.substitutions: dict[Substitution, None] = {}  # likewise
        self.open_results = 0  # uses of operators so far whose result could be taken at a point
        self._depth = self._steps = 0

    @abstractmethod
    def expression(self, row: Row, at: int) -> n.Expr: ...

    @abstractmethod
    def term(self, cursor: Cursor) -> n.Expr: ...

    @abstractmethod
    def factor(self, cursor: Cursor) -> n.Expr: ...

    def limit(self, row: Row, at: int) -> n.Expr:
        """An expression in a place where infinity may stand."""
        match [item.text for item in row if item.kind == "sign" and item.bare]:
            case [r"\infty"] | ["+", r"\infty"] as signs if len(signs) == len(row):
                return n.INFINITY
            case ["-", r"\infty"] if len(row) == 2:
                return n.MINUS_INFINITY
        return self.expression(row, at)

    @contextmanager
    def binding(self, bindings: Mapping[str, Binding]) -> Iterator[None]:
        outer, just_ended = self.bound, self.just_ended
        self.bound, self.just_ended = {**outer, **bindings}, just_ended - set(bindings)
        try:
            yield
        finally:
            self.bound, self.just_ended = outer, just_ended

    @contextmanager
    def nested(self, at: int) -> Iterator[None]:
        self._depth, self._steps = self._depth + 1, self._steps + 1
        try:
            # The middle of a chain of conditions is read twice, which nesting would compound.
            if self._steps > size_limits.MAX_TREE_SIZE // 4:
                raise size_limits.too_large(at)
            if self._depth > MAX_DEPTH:
                raise Refusal(at, f"this formula is nested more than {MAX_DEPTH} deep")
            yield
        finally:
            self._depth -= 1

    def caution(self, *texts: str) -> None:
        self.cautions |= dict.fromkeys(texts)

    def note_substitution(self, name: str, body: n.Expr, values: Iterable[n.Expr] = ()) -> None:
        """Whether a condition ties the name to the rest of the body is known only at the claim."""
        self.substitutions[substitution(name, body, values, self.bound)] = None

    def inherit(self, meaning: Defined | UserOperator) -> None:
        self.needs.update(meaning.needs)
        self.caution(*meaning.cautions)
        self.substitutions |= dict.fromkeys(meaning.substitutions)

    def check_members_apart(self, family: str, index: n.Expr | None, at: int) -> None:
        """In ∫ … dφ_p the variable is a name of its own, which no other member could follow."""
        for name in self.bound:
            start, _, label = name.partition("_")
            if start != family or not label or Key(name) in self.names.meanings:
                continue
            if not (label.strip("{}").isdigit() and index and evident.literal(index) is not None):
                message = f"{name} is a variable here, and could also be a member of {family}_n"
                raise Refusal(
                    at, message, "write that member apart, and give the variable a letter"
                )

    def check_not_defined(self, name: str, body: n.Expr, ends: n.Expr, at: int) -> None:
        """After N := 2M + 1, a limit in N would leave M standing."""
        meaning = None if name in self.bound else self.meaning(Key(name))
        if not isinstance(meaning, Defined):
            return
        parts = free_variables(meaning.definition.body)
        if parts and parts <= free_variables(body).difference(self.bound, free_variables(ends)):
            tie = Conflict(
                name, min(parts), n.Compare(n.Variable(name), "=", meaning.definition.body)
            )
            raise Refusal(at, tie.message, tie.hint)

    def named(self, name: str, at: int) -> n.Expr:
        """What a name would mean if it were written here."""
        return self.expression((Item("letter", name, at),), at)

    def check_needs(self, name: str, needs: Mapping[Key, Meaning], at: int) -> None:
        """Refuse a definition if what it was built on means something else here."""
        for needed, then in needs.items():
            if needed == Key(needed.name) and needed.name in self.bound:
                message = f"{name} depends on {needed.name}, which here is another variable"
                hint = f"make {needed.name} a parameter of {name}, or rename the variable here"
                raise Refusal(at, message, hint)
            if needed.indexed:
                self.check_members_apart(needed.name, None, at)
            if not _is_same(then, self.meaning(needed)):
                message = f"{name} was defined with an earlier meaning of {needed.name}"
                raise Refusal(at, message, f"define {name} again, or use a new name")

    def measure(self, node: n.Node, at: int) -> size_limits.Measure:
        return size_limits.measure(node, self.names.measures, at)

    def repeated(self, expr: n.Expr, at: int, times: int = 1) -> n.Expr:
        """Count a part that the tree will hold again: nested repeats grow exponentially."""
        self._repeated += times * self.measure(expr, at).size
        if self._repeated > size_limits.MAX_TREE_SIZE:
            raise size_limits.too_large(at)
        return expr

    def end(self, *indices: str) -> None:
        self.just_ended |= set(indices)
        self.ended.update(indices)

    def meaning(self, key: Key) -> Meaning | None:
        return self.names.meanings.get(key)

    def knows(self, stem: str) -> bool:
        return stem in self.names.stems or any(stem_of(name) == stem for name in self.bound)

    def has_value(self, name: str) -> bool:
        return name in self.bound or Key(name) in self.names.meanings

    def is_integer(self, expr: n.Expr) -> bool:
        return evident.is_integer(expr, self.is_integer_name)

    def is_integer_name(self, name: str) -> bool:
        if name in self.bound:
            return self.bound[name].integer
        declared = self.names.declared(name)
        return declared is not None and declared.kind == "integer"

    def is_nonnegative_name(self, name: str) -> bool:
        lowest = self.lowest(name)
        return lowest is not None and lowest >= 0

    def lowest(self, name: str) -> int | None:
        """A plain lower bound of a variable."""
        if name in self.bound:
            lower = self.bound[name].lower
            value = evident.literal(lower) if lower else None
            return None if value is None else int(value // 1)
        match self.names.declared(name):
            case Declaration(kind="integer", sign="positive"):
                return 1
            case Declaration(sign="positive" | "nonnegative"):
                return 0
        return None


def _is_same(then: Meaning, now: Meaning | None) -> bool:
    if isinstance(then, Defined) and isinstance(now, Defined):
        return then is now or then.definition == now.definition
    if isinstance(then, UserOperator) and isinstance(now, UserOperator):
        return then.body == now.body
    return isinstance(then, Declaration) and isinstance(now, Declaration)

"""The usual readings of a link under one unfolding, each as a piece of a derivation file.

A narrowing makes a claim about fewer values. A variant makes another claim.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeVar, cast

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration, Link
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.letters import unicode_name
from ceofdm_sym.formula.traversal import free_variables, map_children, substitute, unfold, walk
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.reviewing import domains
from ceofdm_sym.reviewing.assembling import Assembly, factors_of
from ceofdm_sym.reviewing.denominators import is_infinite, nonzero, some_case
from ceofdm_sym.reviewing.facts import Ledger
from ceofdm_sym.reviewing.formulas.spelling import Unreadable
from ceofdm_sym.reviewing.names import FREQUENCIES, TIMES, Name, name_of, names_in, parts, values_of
from ceofdm_sym.reviewing.questions import Question
from ceofdm_sym.reviewing.unfoldings import Unfolding

N = TypeVar("N", bound=n.Node)

# Of two that would serve, the first is dropped.
NARROWINGS = ("nearby", "moduli", "in range", "integer", "real", "positive")
_TEST_SIGNAL = Name(r"\psi_{test}", 0, 1)
_ZERO, _ONE = n.number(0), n.number(1)
_SUPPORT = 3
_DIVISOR = "a divisor"
_EXAMPLE = "tried only"


@dataclass(frozen=True)
class Reading:
    """Each declaration, definition and condition comes with the guess behind it, or with ""."""

    link: Link
    declarations: tuple[tuple[Declaration, str], ...]
    definitions: tuple[tuple[n.Definition, str], ...]
    conditions: tuple[tuple[n.Condition, str], ...]
    guesses: tuple[str, ...]

    @property
    def is_guessed(self) -> bool:
        """That a divisor is not zero is no guess on which a failure could rest."""
        reasons = (why for _, why in (*self.declarations, *self.definitions, *self.conditions))
        return bool(self.guesses) or any(why not in ("", _DIVISOR) for why in reasons)

    @property
    def is_an_example(self) -> bool:
        """Whether it is a special case that no author means, so that its proof is only support."""
        reasons = (*self.guesses, *(why for _, why in self.conditions))
        return any(_EXAMPLE in why for why in reasons)

    @property
    def assumed(self) -> tuple[str, ...]:
        found = [
            f"{plain(thing)} ({why})"
            for thing, why in (*self.declarations, *self.conditions)
            if why
        ]
        return tuple(
            dict.fromkeys([*self.guesses, *(why for _, why in self.definitions if why), *found])
        )


class Readings:
    def __init__(self, question: Question, unfolding: Unfolding, ledger: Ledger) -> None:
        self._question, self._unfolding, self._ledger = question, unfolding, ledger
        bodies = [fact.body for fact in unfolding.choice.values() if fact.body]
        self._parts = [part for tree in (*question.trees, *bodies) for part, _ in parts(tree)]
        self._sums = [part for part in self._parts if isinstance(part, n.Sum)]

    @property
    def has_operator(self) -> bool:
        return any(isinstance(part, n.Operator | n.Derivative) for part in self._parts)

    def variants(self) -> Iterator[str]:
        """The likeliest first."""
        question = self._question
        printed = [side.looks.last_place for side in (question.left, question.right)]
        is_rounded = any(place is not None and place != 1 for place in printed)
        if question.relation != r"\approx" or not any(printed):
            yield ""
        if is_rounded or (question.relation == r"\approx" and any(printed)):
            yield "rounded"
        if question.left.looks.decibels != question.right.looks.decibels and not self._calls("log"):
            yield from ("power", "amplitude")
        sincs = (p for p in self._parts if isinstance(p, n.Call) and p.function == "sinc")
        if not self._ledger.sinc and any(n.Constant("pi") not in walk(each) for each in sincs):
            yield "sinc"
        if any(map(_is_two_sided, self._parts)):
            yield "one-sided"
        has_sequence = any(name[1:3] == (1, 0) for name in self._unfolding.unknowns)
        if has_sequence and (block := self._block()) and self._reaches_out_of_block():
            yield from ("padded", "periodic") if block.lower == _ZERO else ("padded",)
        if self._period() and self._is_shifted(arguments=1):
            yield "cyclic"

    def reading(self, variant: str, narrowings: frozenset[str]) -> Reading:
        """Raises Unreadable if no derivation file can say it."""
        question = self._question
        guesses = [*question.guesses, *question.left.guesses, *question.right.guesses]
        choice = {
            name: replace(fact, body=fact.body and self._varied(fact.body, variant))
            for name, fact in self._unfolding.choice.items()
        }
        guesses += [
            g for fact in choice.values() for g in fact.guesses[not fact.is_written_in_place :]
        ]
        guesses += self._guesses(variant)
        conditions = self._conditions(variant, narrowings)
        sides = [self._varied(tree, variant) for tree in question.trees]
        assembly = Assembly([*sides, *(condition for condition, _ in conditions)], choice)
        if variable := _impulse_variable(cast(list[n.Expr], assembly.sources[:2])):
            guesses.append(
                f"both sides are integrated over {unicode_name(variable)} against any signal ψ_test"
            )
            sides = [_tested(side, variable) for side in sides]
            conditions = [(c, why) for c, why in conditions if variable not in free_variables(c)]
            assembly = Assembly([*sides, *(condition for condition, _ in conditions)], choice)
        left, right = cast(list[n.Expr], assembly.trees[:2])
        _check_derivatives(left, right)
        declared = self._declarations(assembly, narrowings, guesses)
        stated = [
            (cast(n.Condition, c), why)
            for c, (_, why) in zip(assembly.trees[2:], conditions, strict=True)
        ]
        positive = {d.name for d, _ in declared if d.sign == "positive"}
        stated += [(c, _DIVISOR) for c in nonzero((left, right), positive)]
        stated += [(c, "a case must apply") for c in some_case((left, right))]
        stated += self._on_indices((left, right), declared, narrowings)
        defined = [
            (d, next(iter(choice[name].guesses), "")) for name, d in assembly.definitions.items()
        ]
        link = self._link(left, right, variant)
        return Reading(
            link, tuple(declared), tuple(defined), tuple(stated), (*guesses, *assembly.guesses)
        )

    def _calls(self, function: str) -> bool:
        return any(isinstance(part, n.Call) and part.function == function for part in self._parts)

    def _block(self) -> n.Sum | None:
        """The first sum over a finite range, such as the N samples of a DFT."""
        finite = (s for s in self._sums if not is_infinite(s.lower) and not is_infinite(s.upper))
        return next((s for s in finite if isinstance(s.lower, n.Number | n.Negate)), None)

    def _reaches_out_of_block(self) -> bool:
        return any(is_infinite(each.upper) for each in self._sums) or self._is_shifted(indices=1)

    def _is_shifted(self, indices: int = 0, arguments: int = 0) -> bool:
        """Whether an unknown of this shape is taken at more than a letter or a number."""
        shaped = {name for name in self._unfolding.unknowns if name[1:3] == (indices, arguments)}
        values = (
            value for part in self._parts if name_of(part) in shaped for value in values_of(part)
        )
        return any(not isinstance(value, n.Variable | n.Number) for value in values)

    def _period(self) -> n.Expr | None:
        """The length of an integral that may be over one period."""
        for part in self._parts:
            if isinstance(part, n.Integral) and not is_infinite(part.upper):
                is_turn = any(each == n.Constant("pi") for each in walk(part.upper))
                names = names_in(n.Add((part.lower, part.upper)))
                if is_turn != bool(names) and all(name.text[0] == "T" for name in names):
                    return (
                        part.upper if part.lower == _ZERO else n.Multiply((n.number(2), part.upper))
                    )
        return None

    def _varied(self, node: N, variant: str) -> N:
        node = map_children(node, lambda part, _: self._varied(part, variant))
        is_normalised = variant == "sinc" or self._ledger.sinc == "normalised"
        if isinstance(node, n.Call) and node.function == "sinc" and is_normalised:
            return cast(N, n.Call("sinc", (n.Multiply((n.Constant("pi"), *node.arguments)),)))
        if variant == "one-sided" and isinstance(node, n.Sum | n.Integral) and _is_two_sided(node):
            return cast(N, replace(node, lower=_ZERO))
        name, block = name_of(node), self._block() if variant in ("padded", "periodic") else None
        if not (block and name and name in self._unfolding.unknowns and name[1:3] == (1, 0)):
            return node
        [index] = values_of(node)
        if variant == "padded":
            inside = n.All(
                (n.Compare(block.lower, "<=", index), n.Compare(index, "<=", block.upper))
            )
            return cast(N, n.Cases(((cast(n.Expr, node), inside), (_ZERO, None))))
        length = _after(block.upper)
        turns = n.Multiply((length, n.Call("floor", (n.Divide(index, length),))))
        return cast(N, name.at(n.Add((index, n.Negate(turns)))))

    def _guesses(self, variant: str) -> Iterator[str]:
        if self._calls("sinc") and not self._ledger.sinc:
            yield "sinc(x) is sin(πx)/(πx)" if variant == "sinc" else "sinc(x) is sin(x)/x"
        if variant == "rounded" and self._question.relation == "=":
            yield "the decimal is rounded"
        if variant == "one-sided":
            yield "the transform is one-sided"
        if variant in ("power", "amplitude"):
            yield f"the decibels are of a ratio of {variant}s"
        if variant in ("padded", "periodic") and (block := self._block()):
            span = f"{plain(block.lower)}..{plain(block.upper)}"
            yield (
                f"sequences are 0 outside {span}"
                if variant == "padded"
                else f"sequences repeat {span}"
            )

    def _link(self, left: n.Expr, right: n.Expr, variant: str) -> Link:
        question = self._question
        if variant not in ("rounded", "power", "amplitude"):
            return Link(left, v.RELATIONS.get(question.relation, "="), right)
        sides = [(left, question.left.looks), (right, question.right.looks)]
        sides.sort(
            key=lambda side: (side[1].decibels and variant != "rounded", side[1].last_place or 0)
        )
        (value, _), (printed, looks) = sides
        if variant != "rounded":
            level = n.Divide(n.Call("log", (value,)), n.Call("log", (n.number(10),)))
            value = n.Multiply((n.number(10 if variant == "power" else 20), level))
        if looks.last_place is None:
            return Link(value, "=", printed)
        if looks.degrees:
            value = n.Divide(n.Multiply((n.number(180), value)), n.Constant("pi"))
        size: n.Expr = n.Number(abs(looks.value))
        return Link(value, "~", n.Negate(size) if looks.value < 0 else size, looks.last_place)

    def _conditions(
        self, variant: str, narrowings: frozenset[str]
    ) -> list[tuple[n.Condition, str]]:
        place, unfolding = self._question.place, self._unfolding
        names = unfolding.unknowns | set(unfolding.choice)
        found = [(c, "") for c in self._question.provisos if names_in(c) & names]
        said = (hint for hint in self._ledger.authors_conditions if hint.place < place)
        found += [(hint.condition, "") for hint in said if names_in(hint.condition) & names]
        period = self._period() if variant == "cyclic" else None
        for name in sorted(unfolding.unknowns) if period else ():
            if period and name[1:3] == (0, 1):
                here = n.Variable("u")
                repeats = n.Compare(name.at(n.Add((here, period))), "=", name.at(here))
                found.append(
                    (n.ForEvery("u", repeats, over_reals=True), "the integral is over a period")
                )
        for condition, at in self._ledger.moduli.items() if "moduli" in narrowings else ():
            if at.display <= place.display + 1 and names_in(condition) <= unfolding.unknowns:
                found.append((condition, f"as on {at.text}"))
        spoken_of: dict[frozenset[Name], int] = {}
        for condition, at in self._ledger.hints_near(place) if "nearby" in narrowings else ():
            about = names_in(condition)
            is_latest = spoken_of.setdefault(about, at.order) == at.order
            if (
                about
                and about <= unfolding.unknowns
                and is_latest
                and all(condition != c for c, _ in found)
            ):
                found.append((condition, f"as on {at.text}"))
        return found

    def _declarations(
        self, assembly: Assembly, narrowings: frozenset[str], guesses: list[str]
    ) -> list[tuple[Declaration, str]]:
        whole = domains.whole_numbers(
            [*((tree, ()) for tree in assembly.sources), *assembly.bodies]
        )
        decays = any(
            isinstance(p, n.Integral | n.Limit) and _is_unbounded(p)
            for t in assembly.trees
            for p in walk(t)
        )
        needed = frozenset().union(*map(free_variables, assembly.trees))
        found = []
        for unknown in assembly.unknowns:
            name = unknown.name
            if name.is_symbol and name.text not in needed:
                continue
            kind, why = domains.domain(name, self._question.place, self._ledger, whole, narrowings)
            if name == _TEST_SIGNAL:
                kind, why = Declaration("", "complex", function="signal"), ""
            is_signal = decays and not domains.is_phase(name) and not kind.sign
            function = kind.function or ("signal" if is_signal else "function")
            kind = replace(kind, sequence=name.indices > 0, two_indices=name.indices > 1)
            kind = replace(kind, function=function if name.arguments else None)
            texts = factors_of(unknown.written) if name.arguments == 2 else (unknown.written,)
            if name.arguments == 2:
                guesses.append(
                    f"{name.shown}(x, y) is {_EXAMPLE} as a product of a function of x and one of y"
                )
            found += [(replace(kind, name=text), why) for text in texts]
        return found

    def _on_indices(
        self,
        sides: tuple[n.Expr, ...],
        declared: list[tuple[Declaration, str]],
        narrowings: frozenset[str],
    ) -> Iterator[tuple[n.Condition, str]]:
        found = [entry for side in sides for entry in parts(unfold(side))]
        members = [(part, bound) for part, bound in found if isinstance(part, n.Element)]
        whole = [(member.index, bound) for member, bound in members]
        whole += [
            (end, bound) for p, bound in found if isinstance(p, n.Sum) for end in (p.lower, p.upper)
        ]
        for index in dict.fromkeys(
            index for index, bound in whole if not free_variables(index) & bound
        ):
            if any(isinstance(part, n.Divide) for part in walk(index)) and not isinstance(
                index, n.Pair
            ):
                yield n.IsInteger(index), "an index"
        yield from _finite_supports([part for part, _ in found])
        if "in range" in narrowings:
            yield from self._ranges(declared)

    def _ranges(self, declared: list[tuple[Declaration, str]]) -> Iterator[tuple[n.Condition, str]]:
        """An index is meant within the range that the sums run over."""
        symbols = {d.name for d, _ in declared if not d.sequence and not d.function}
        block = self._block()
        for kind, why in declared:
            is_index = (
                kind.kind == "integer" and kind.name in symbols and not kind.name[0].isupper()
            )
            own = next(
                (s for s in self._sums if s.variable == kind.name and not is_infinite(s.upper)),
                block,
            )
            ends = (
                (own.lower, own.upper) if own else (_ZERO, n.Add((n.Variable("N"), n.Negate(_ONE))))
            )
            if ends[0] == _ZERO and isinstance(ends[1], n.Variable):
                ends = _ZERO, n.Add((ends[1], n.Negate(_ONE)))
            limits = {name.text if name.is_symbol else "" for end in ends for name in names_in(end)}
            if (
                is_index
                and why
                and kind.sign != "positive"
                and limits <= symbols - {kind.name}
                and not is_infinite(ends[0])
            ):
                index = n.Variable(kind.name)
                yield (
                    n.All((n.Compare(ends[0], "<=", index), n.Compare(index, "<=", ends[1]))),
                    "an index",
                )


def _finite_supports(nodes: list[n.Node]) -> Iterator[tuple[n.Condition, str]]:
    """A sum of an arbitrary sequence over all integers would have no value."""
    index, point = n.Variable("n"), n.Variable("u")
    members: list[n.Expr] = []
    for endless in (node for node in nodes if isinstance(node, n.Sum) and is_infinite(node.upper)):
        for part in walk(endless):
            if not isinstance(part, n.Element | n.Sample) or isinstance(part.index, n.Pair | None):
                continue
            if endless.variable in free_variables(part.index):
                members.append(
                    n.Sample(part.name, point, index)
                    if isinstance(part, n.Sample)
                    else n.Element(part.name, index)
                )
    near = n.Not(n.Compare(n.Call("abs", (index,)), ">", n.number(_SUPPORT)))
    for member in dict.fromkeys(members):
        vanishes: n.Condition = n.AnyOf((near, n.Compare(member, "=", _ZERO)))
        if isinstance(member, n.Sample):
            vanishes = n.ForEvery(point.name, vanishes, over_reals=True)
        yield n.ForEvery(index.name, vanishes), f"{_EXAMPLE} so, for its sum to converge"


def _after(last: n.Expr) -> n.Expr:
    match last:
        case n.Add((count, n.Negate(one))) if one == _ONE:
            return count
    return n.Add((last, _ONE))


def _is_two_sided(node: n.Node) -> bool:
    """Whether it is a Laplace or a z-transform over all time."""
    if not isinstance(node, n.Sum | n.Integral) or node.lower != n.MINUS_INFINITY:
        return False
    return ("z" if isinstance(node, n.Sum) else "s") in free_variables(node)


def _is_unbounded(node: n.Integral | n.Limit) -> bool:
    ends = (node.point,) if isinstance(node, n.Limit) else (node.lower, node.upper)
    return any(map(is_infinite, ends))


def _impulse_variable(sides: list[n.Expr]) -> str | None:
    """That of an impulse which no integral takes up."""
    for side in sides:
        for part, bound in parts(side):
            if isinstance(part, n.Impulse) and not (letters := free_variables(part)) & bound:
                if variable := next(
                    (x for x in (*TIMES[:1], *FREQUENCIES, *TIMES) if x in letters), None
                ):
                    return variable
                raise Unreadable("an impulse that is under no integral")
    return None


def _tested(side: n.Expr, variable: str) -> n.Expr:
    """The derivative of a distribution is defined by integrating by parts."""
    here = n.Variable(variable)
    test = _TEST_SIGNAL.at(here)
    if isinstance(side, n.Derivative) and side.point == here:
        test = n.Negate(
            n.Derivative(side.variable, here, _TEST_SIGNAL.at(n.Variable(side.variable)))
        )
        side = substitute(side.body, {side.variable: here})
    if any(isinstance(part, n.Derivative) for part in walk(side)):
        raise Unreadable("a derivative of a distribution")
    if any(isinstance(p, n.Divide) and _is_pole(p.denominator, variable) for p in walk(side)):
        raise Unreadable("a distribution with a pole")
    return n.Integral(variable, n.MINUS_INFINITY, n.INFINITY, n.Multiply((side, test)))


def _is_pole(divisor: n.Expr, variable: str) -> bool:
    factors = divisor.factors if isinstance(divisor, n.Multiply) else (divisor,)
    return n.Variable(variable) in factors


def _check_derivatives(*sides: n.Expr) -> None:
    for part in (part for side in sides for part in walk(side)):
        if isinstance(part, n.Derivative) and part.variable not in free_variables(part.body):
            raise Unreadable(f"it is not said how it depends on {unicode_name(part.variable)}")

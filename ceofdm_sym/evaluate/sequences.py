"""The members of a point's sequences, at indices that may run with a bound variable."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping
from functools import partial

from flint import fmpq

from ceofdm_sym.evaluate.calculus import existence
from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import ONE, ZERO
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate
from ceofdm_sym.evaluate.point import Index, Point, SequenceValue
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.term import Periodic, Poly, Term, Value, is_real, is_whole, plus
from ceofdm_sym.formula import nodes as n


class Sequences:
    """`members` are those that were read. `running` are the sequences read at a running index."""

    def __init__(self, point: Point, value: Callable[[n.Expr, Mapping[str, Value]], Value]) -> None:
        self._point, self._value = point, value
        self.members: dict[tuple[str, Index], Value] = {}
        self.running: dict[str, Periodic] = {}

    def element(self, name: str, indices: list[Value]) -> Value:
        if name not in self._point.sequences:
            raise CannotEvaluate(f"the sequence {name} has no values")
        sequence = self._point.sequences[name]
        if not any(isinstance(k, Term) for k in indices):
            return self._member(name, _whole(indices))
        if sequence.index is not None:
            if len(sequence.cycle) > 1 or len(indices) > 1:
                raise CannotEvaluate("a sequence of several formulas has a running index")
            existence.require(is_whole, indices[0])
            return self._value(sequence.cycle[0], {sequence.index: indices[0]})
        if name not in self.running:
            self.running[name] = self._periodic(name, two_indices=len(indices) == 2)
        whole = self.running[name]
        if len(indices) == 1:
            return f.member(indices[0], whole)

        def row(m: int) -> Value:
            members = Periodic(
                lambda k: self._member(name, (m, k)),
                whole.period,
                whole.reach,
                whole.real,
                whole.support,
            )
            return f.member(indices[1], members)

        if not whole.reach:
            return _by_residue(indices[0], whole.period, row)
        if whole.support is None:
            raise CannotEvaluate("a sequence with two indices and listed members has a running one")
        return plus(_is(indices[0], m) * row(m) for m in whole.support)

    def _member(self, name: str, k: Index) -> Value:
        if (name, k) not in self.members:
            sequence = self._point.sequences[name]
            bound = {} if sequence.index is None else {sequence.index: fmpq(k)}
            self.members[name, k] = self._value(sequence.at(k), bound)
        return self.members[name, k]

    def _periodic(self, name: str, *, two_indices: bool) -> Periodic:
        sequence = self._point.sequences[name]
        values = [self._value(x, {}) for x in (*sequence.cycle, *sequence.members.values())]
        if any(isinstance(value, Term) for value in values):
            raise CannotEvaluate("a sequence with an unknown member has a running index")
        listed = (k if isinstance(k, tuple) else (k,) for k in sequence.members)
        is_sparse = all(map(scalars.is_zero, values[: len(sequence.cycle)]))
        return Periodic(
            partial(self._member, name),
            period=sequence.period(two_indices=two_indices),
            reach=sequence.reach,
            real=all(map(is_real, values)),
            support=tuple(sorted({*itertools.chain(*listed)})) if is_sparse else None,
        )


def in_cycle(
    indices: list[Value], cycle: tuple[n.Expr, ...], value: Callable[[n.Expr], Value]
) -> Value:
    """The value of the formula that a repeating family has at these indices."""
    family = SequenceValue(cycle)
    period = family.period(two_indices=len(indices) == 2)

    def at(*residues: int) -> Value:
        if len(residues) == len(indices):
            return value(family.at(_whole(list(map(fmpq, residues)))))
        return _by_residue(indices[len(residues)], period, partial(at, *residues))

    return at()


def _whole(indices: list[Value]) -> Index:
    first, *rest = (scalars.as_integer(k, "the index of a sequence") for k in indices)
    return (first, rest[0]) if rest else first


def _by_residue(index: Value, period: int, at: Callable[[int], Value]) -> Value:
    if type(index) is Poly and index.steps_by(period):
        index = index.constant
    if not isinstance(index, Term):
        return at(scalars.as_integer(index, "the index of a sequence") % period)

    def is_at(residue: int) -> Periodic:
        return Periodic(lambda k: ONE if k % period == residue else ZERO, period, 0, real=True)

    return plus(f.member(index, is_at(residue)) * at(residue) for residue in range(period))


def _is(index: Value, k: int) -> Value:
    return f.member(index, Periodic(lambda i: ONE if i == k else ZERO, 1, abs(k) + 1, True, (k,)))

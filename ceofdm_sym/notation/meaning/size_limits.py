"""Bounds on the size of a formula, so that no later stage runs out of stack or memory."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import children
from ceofdm_sym.notation.errors import Refusal

MAX_ORDER = 12  # of a derivative
MAX_TREE_DEPTH = 100
MAX_TREE_SIZE = 100_000


class Measure(NamedTuple):
    """Of a tree with its definitions written out."""

    size: int
    depth: int
    occurrences: Counter[str]


def measure(node: n.Node, known: Mapping[int, Measure], at: int) -> Measure:
    """`known` holds the measure of each definition's body, by the definition's id."""
    size = deepest = 0
    occurrences: Counter[str] = Counter()
    pending = [(node, 1, 1)]
    while pending:
        current, depth, copies = pending.pop()
        size += copies
        if isinstance(current, n.Use):
            body = known[id(current.definition)]
            size, depth = size + copies * body.size, depth + body.depth
            for name, value in zip(current.definition.parameters, current.arguments, strict=True):
                pending.append((value, depth + 1, copies * max(body.occurrences[name], 1)))
        elif isinstance(current, n.Variable):
            occurrences[current.name] += copies
        else:
            pending += [(child, depth + 1, copies) for child, _ in children(current)]
        deepest = max(deepest, depth)
        if deepest > MAX_TREE_DEPTH:
            raise too_deep(at)
        if size > MAX_TREE_SIZE:
            raise too_large(at)
    return Measure(size, deepest, occurrences)


def too_deep(at: int) -> Refusal:
    return Refusal(at, f"written out, this formula is nested more than {MAX_TREE_DEPTH} deep")


def too_large(at: int) -> Refusal:
    return Refusal(at, f"written out, this formula has more than {MAX_TREE_SIZE:,} parts")

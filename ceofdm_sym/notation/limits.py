"""Bounds on the size of a formula, so that no later stage runs out of stack or memory."""

from __future__ import annotations

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import children
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.names import Names

MAX_TREE_DEPTH = 100
MAX_TREE_SIZE = 100_000


def measure(node: n.Node, names: Names, at: int) -> tuple[int, int]:
    """The size and depth of a tree, counting the body of a definition at each use."""
    size = deepest = 0
    pending = [(node, 1)]
    while pending:
        current, depth = pending.pop()
        inner = names.measures[id(current.definition)] if isinstance(current, n.Use) else (0, 0)
        size, depth = size + 1 + inner[0], depth + inner[1]
        deepest = max(deepest, depth)
        if deepest > MAX_TREE_DEPTH:
            raise Refusal(
                at, f"with its definitions, this is nested more than {MAX_TREE_DEPTH} deep"
            )
        if size > MAX_TREE_SIZE:
            raise Refusal(at, f"with its definitions, this has more than {MAX_TREE_SIZE:,} parts")
        pending += [(child, depth + 1) for child, _ in children(current)]
    return size, deepest

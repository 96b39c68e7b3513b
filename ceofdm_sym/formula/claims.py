"""Claims, and the declarations under which they are made."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal

from ceofdm_sym.formula.nodes import Condition, Expr, Relation


@dataclass(frozen=True)
class Declaration:
    """A symbol, or a sequence over all integers, and the set that its values lie in.

    With `function`, each is an infinitely differentiable function on the real line with values in
    that set. A "signal" and all its derivatives also fall faster than every power (Schwartz).
    """

    name: str
    kind: Literal["complex", "real", "integer"]
    sign: Literal["positive", "nonnegative"] | None = None
    parity: Literal["even", "odd"] | None = None
    sequence: bool = False
    function: Literal["signal", "function"] | None = None
    two_indices: bool = False


@dataclass(frozen=True)
class Scope:
    """A claim speaks of every point that meets these declarations and conditions."""

    declarations: tuple[Declaration, ...] = ()
    conditions: tuple[Condition, ...] = ()

    def find(
        self, name: str, *, sequence: bool = False, function: bool = False
    ) -> Declaration | None:
        """`x`, `x_n`, `x(t)` and `x_n(t)` are four different things."""
        named = (d for d in self.declarations if d.name == name)
        return next(
            (d for d in named if (d.sequence, bool(d.function)) == (sequence, function)), None
        )

    def assuming(self, *conditions: Condition) -> Scope:
        return replace(self, conditions=self.conditions + conditions)


@dataclass(frozen=True)
class Link:
    """One relation of a chain. It holds at a point if both sides are defined there and so related.

    For `~` the right side is a printed decimal whose last digit is worth `last_place`, and the
    link holds if the left side is real and within half of that.
    """

    left: Expr
    relation: Relation | Literal["~"]
    right: Expr
    last_place: Fraction | None = None


@dataclass(frozen=True)
class Claim:
    """`cautions` tell where the reading may not be what was meant. They go with the verdict."""

    links: tuple[Link, ...]
    scope: Scope
    cautions: tuple[str, ...] = field(default=(), compare=False)

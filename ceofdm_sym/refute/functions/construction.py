"""Equations on functions, met by construction.

No enclosure can show that an energy is exactly 1. So the function is given a formula in new, free
functions, for which the equation is an identity: s = g/√(∫|g|²). What the identity needs, here
that ∫|g|² > 0, takes the place of the equation, and an enclosure can show that.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ceofdm_sym.evaluate.conditions import quantified
from ceofdm_sym.evaluate.point import ARGUMENT, MEMBER
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.traversal import free_variables, function_names, substitute, unfold, walk
from ceofdm_sym.refute.functions import structure as s
from ceofdm_sym.refute.functions.membership import membership
from ceofdm_sym.refute.functions.orthonormal import LINE, as_inner_product, orthonormal
from ceofdm_sym.refute.functions.structure import ZERO

_E, _J, _TWO = n.Constant("e"), n.Constant("j"), n.number(2)
_MOST_ELIMINATIONS = 4


@dataclass(frozen=True)
class _Symmetry:
    """s(t) = sign · s(slope·t + offset) + rise, where the second s may be conjugated."""

    sign: int
    is_conjugated: bool
    slope: int
    offset: n.Expr
    rise: n.Expr


class Construction:
    """`formulas` and `periods` say what some of the `declarations` must be.

    If they are so, and the `conditions` hold, then the conditions that were given hold too. Without
    `eliminates`, linear equations are left as they are: a symmetry may have met them already.
    """

    def __init__(
        self, declarations: tuple[Declaration, ...], stated: list[n.Condition], *, eliminates: bool
    ) -> None:
        self.declarations = list(declarations)
        self.formulas: dict[Declaration, n.Expr] = {}
        self.periods: dict[Declaration, n.Expr] = {}
        self.eliminations = 0
        self._provisos: list[n.Condition] = []
        self._open = [s.with_moduli(unfold(c)) for c in stated if function_names(c)]
        for family in [d for d in declarations if d.function and d.sequence]:
            self._orthonormal(family)
        # Each step keeps what those before it have made true.
        steps = [
            self._given,
            self._periodic,
            self._narrowed,
            self._confined,
            self._unimodular,
            self._mirrored,
        ]
        for step in (*steps, *[self._eliminated] * eliminates, self._normalised):
            while self._take(step):
                pass
        plain = [c for c in stated if not function_names(c)]
        self.conditions = plain + self._provisos + self._open

    def _take(self, step: Callable[[Declaration, n.Condition], bool]) -> bool:
        for k, condition in enumerate(self._open):
            for d, body in self._subjects(condition):
                del self._open[k]
                if step(d, body):
                    return True
                self._open.insert(k, condition)
        return False

    def _subjects(self, condition: n.Condition) -> Iterator[tuple[Declaration, n.Condition]]:
        """Each function that the condition can shape, and what it says of it, or of `MEMBER`."""
        indices, body = quantified(_unguarded(condition))
        if len(indices) == 1:
            body = substitute(body, {indices[0]: MEMBER})
        for d in self.declarations if len(indices) < 2 else ():
            if d.function and d.sequence == bool(indices):
                found = s.samples(body, d)
                if found and all(x.index in (None, MEMBER) for x in found):
                    yield d, body

    def _new(self, like: Declaration, **changes: Any) -> n.Sample:
        """A free function of the same class and period, at `ARGUMENT`."""
        d = replace(like, name=f"#{len(self.declarations)}", **changes)
        self.declarations.append(d)
        if like in self.periods:
            self.periods[d] = self.periods[like]
        return n.Sample(d.name, ARGUMENT, MEMBER if d.sequence else None)

    def _define(self, d: Declaration, formula: n.Expr, *provisos: n.Condition) -> bool:
        self.formulas[d] = formula
        self._open = [s.with_formula(condition, d, formula) for condition in self._open]
        self._require(*provisos)
        return True

    def _require(self, *provisos: n.Condition) -> None:
        for proviso in provisos:
            is_general = MEMBER.name in free_variables(proviso)
            self._provisos.append(n.ForEvery(MEMBER.name, proviso) if is_general else proviso)

    def _given(self, d: Declaration, body: n.Condition) -> bool:
        """s(t) = a formula in other functions, which is seen to be of the class."""
        if not isinstance(body, n.ForEvery) or not _is_equation(body.body) or d.sign:
            return False
        equation = substitute(body.body, {body.variable: ARGUMENT})
        assert isinstance(equation, n.Compare)
        own, formula = s.sides_apart(equation, d)
        if isinstance(own, n.Negate):
            own, formula = own.operand, s.total([*s.signed_terms(formula)], -1)
        if not isinstance(own, n.Sample) or own.argument != ARGUMENT:
            return False
        provisos = membership(formula, d, self.declarations)
        return provisos is not None and self._define(d, formula, *provisos)

    def _periodic(self, d: Declaration, body: n.Condition) -> bool:
        """A period, a change of sign after half of one, or a steady rise."""
        law = _as_symmetry(body, d)
        if law is None or law.slope < 0 or law.offset == ZERO or law.is_conjugated:
            return False
        is_plain = law.sign > 0 and law.rise == ZERO
        if d.function == "signal" or d in self.periods or (d.sign and not is_plain):
            return False
        if law.sign < 0 and law.rise != ZERO:
            return False
        self._require(n.Compare(n.Call("abs", (law.offset,)), ">", ZERO), _is_real(law.offset))
        period = law.offset.operand if isinstance(law.offset, n.Negate) else law.offset
        if is_plain:
            self.periods[d] = period
            return True
        g = self._new(d)
        if law.sign < 0:
            self.periods[self.declarations[-1]] = n.Multiply((_TWO, period))
            later = replace(g, argument=n.Add((ARGUMENT, law.offset)))
            return self._define(d, n.Add((g, n.Negate(later))))
        self.periods[self.declarations[-1]] = period
        drift = n.Divide(n.Multiply((law.rise, ARGUMENT)), law.offset)
        return self._define(d, n.Add((g, n.Negate(drift))), _fits(law.rise, d))

    def _narrowed(self, d: Declaration, body: n.Condition) -> bool:
        """Real, or positive."""
        law = _as_symmetry(body, d)
        if law == _Symmetry(1, True, 1, ZERO, ZERO):
            return self._define(d, self._new(d, kind="real"))
        match _pointwise(body, d):
            case n.Compare(n.Call("im", (x,)), "=", n.Number(0)) if s.is_sample(x, d):
                return self._define(d, self._new(d, kind="real"))
            case n.Compare(x, ">" | ">=", n.Number(0)) | n.Compare(n.Number(0), "<" | "<=", x):
                if s.is_sample(x, d):
                    return self._define(d, self._new(d, kind="real", sign="positive"))
        return False

    def _confined(self, d: Declaration, body: n.Condition) -> bool:
        """Zero outside a range: times exp(-1/w) where w > 0, which leaves 0 smoothly."""
        match _pointwise(body, d):
            case n.AnyOf((n.Not(outside), n.Compare(x, "=", n.Number(0)))) if s.is_sample(x, d):
                parts = outside.conditions if isinstance(outside, n.AnyOf) else (outside,)
            case _:
                return False
        if _is_constant(outside) and d.sign != "positive":
            # A family with only some members other than 0.
            return self._define(d, n.Cases(((ZERO, outside), (self._new(d), None))))
        walls = [wall for part in parts for wall in _walls(part)]
        if not all(map(_walls, parts)) or d.sign == "positive" or d in self.periods:
            return False
        windows = []
        for wall in walls:
            rise = n.Power(_E, n.Negate(n.Divide(n.number(1), wall)))
            windows.append(n.Cases(((rise, n.Compare(wall, ">", ZERO)), (ZERO, None))))
        at_0 = (_is_real(substitute(wall, {ARGUMENT.name: ZERO})) for wall in walls)
        return self._define(d, n.Multiply((self._new(d), *windows)), *at_0)

    def _unimodular(self, d: Declaration, body: n.Condition) -> bool:
        """A constant envelope."""
        match _pointwise(body, d):
            case n.Compare(n.Call("abs", (x,)), "=", level):
                height = level
            case n.Compare(n.Power(n.Call("abs", (x,)), n.Number(2)), "=", level):
                height = n.Call("sqrt", (level,))
            case _:
                return False
        is_free = d.kind == "complex" and d.function == "function" and not d.sign
        if not (is_free and _is_constant(level) and s.is_sample(_bare(x), d)):
            return False
        turn = n.Power(_E, n.Multiply((_J, self._new(d, kind="real"))))
        formula = turn if level == n.number(1) else n.Multiply((height, turn))
        return self._define(d, formula, n.Compare(level, ">=", ZERO))

    def _mirrored(self, d: Declaration, body: n.Condition) -> bool:
        """Even, odd or Hermitian about a point, or imaginary."""
        law = _as_symmetry(body, d)
        if law is None or law.rise != ZERO or (d.sign and law.sign < 0):
            return False
        if law.slope > 0 and not (law.offset == ZERO and law.is_conjugated):
            return False
        g = self._new(d)
        at = s.total([*s.signed_terms(law.offset), (law.slope, ARGUMENT)])
        image: n.Expr = replace(g, argument=at)
        image = s.conjugate(image) if law.is_conjugated else image
        mean = n.Divide(s.total([(1, g), (law.sign, image)]), _TWO)
        return self._define(d, mean, _is_real(law.offset))

    def _eliminated(self, d: Declaration, body: n.Condition) -> bool:
        """A[s] = c with A linear, by s = g + h·(c - A[g])/A[h]."""
        if not _is_equation(body) or d.sign or self.eliminations >= _MOST_ELIMINATIONS:
            return False
        assert isinstance(body, n.Compare)
        measure, target = s.sides_apart(body, d)
        if (kind := s.linearity(measure, d)) is None:
            return False
        self.eliminations += 1
        g, h = self._new(d), self._new(d)
        miss = s.total([*s.signed_terms(target), (-1, s.with_formula(measure, d, g))])
        ratio: n.Expr = n.Divide(miss, s.with_formula(measure, d, h))
        weight = _constant(s.conjugate(ratio) if kind == "conjugate" else ratio)
        proviso = _is_real(weight) if kind == "real" else _fits(weight, d)
        return self._define(d, n.Add((g, n.Multiply((weight, h)))), proviso)

    def _normalised(self, d: Declaration, body: n.Condition) -> bool:
        """G[s] = c with G of degree p, by s = g·(c/G[g])^(1/p)."""
        if not _is_equation(body):
            return False
        assert isinstance(body, n.Compare)
        measure, target = s.sides_apart(body, d)
        if target == ZERO or not (power := s.degree(measure, d)):
            return False
        g = self._new(d)
        ratio = n.Divide(target, s.with_formula(measure, d, g))
        # A condition that no factor changes is put to g, where its terms can cancel exactly.
        self._open = [s.with_formula(c, d, g) if _is_scale_free(c, d) else c for c in self._open]
        factor = _constant(n.Power(ratio, n.Number(1 / Fraction(power))))
        return self._define(d, n.Multiply((factor, g)), n.Compare(ratio, ">", ZERO))

    def _orthonormal(self, family: Declaration) -> None:
        """An orthogonal family, whose members all have the same free energy."""
        parts = (part for condition in self._open for part in walk(condition))
        products = [p for part in parts if (p := as_inner_product(part, family))]
        ends = next((p.ends for p in products if p.indices[0] != p.indices[1]), None)
        if ends is None or family.sign or family.two_indices:
            return
        if ends != LINE:
            symbols = {d.name for d in self.declarations if not d.sequence and not d.function}
            limits = n.Add(ends)
            if family.function == "signal" or n.INFINITY in walk(limits):
                return
            if not (_is_constant(limits) and free_variables(limits) <= symbols):
                return
            self._require(n.Compare(ends[0], "<", ends[1]))
        energy = n.Variable(f"#{len(self.declarations)}")
        self.declarations.append(Declaration(energy.name, "real", "positive"))

        def known(node: Any) -> Any:
            product = as_inner_product(node, family)
            is_known = product is not None and product.ends == ends
            return n.Multiply((energy, n.Call("delta", product.indices))) if is_known else node  # type: ignore[union-attr]

        self._open = [
            s.rewritten(_unguarded(c), known) if s.samples(c, family) else c for c in self._open
        ]
        real = family.kind == "real" or not all(p.is_hermitian for p in products)
        amplitude = _constant(n.Call("sqrt", (energy,)))
        self._define(family, n.Multiply((amplitude, orthonormal(ends, real=real))))


def _unguarded(condition: n.Condition) -> n.Condition:
    """A stronger condition: for all integers and not only for a range of them."""
    match condition:
        case n.ForEvery(_, n.ForEvery(over_reals=False) as inner, False):
            return replace(condition, body=_unguarded(inner))
        case n.ForEvery(_, n.AnyOf((n.Not(guard), body)), False):
            parts = guard.conditions if isinstance(guard, n.All) else (guard,)
            apart = [n.Not(c) for c in parts if isinstance(c, n.Compare) and c.relation == "!="]
            return replace(condition, body=n.AnyOf((*apart, body)) if apart else body)
    return condition


def _pointwise(body: n.Condition, d: Declaration) -> n.Condition | None:
    """What a condition says at `ARGUMENT`, if it is for all reals and reads the function there."""
    if not isinstance(body, n.ForEvery):
        return None
    inner = substitute(body.body, {body.variable: ARGUMENT})
    return inner if all(x.argument == ARGUMENT for x in s.samples(inner, d)) else None


def _as_symmetry(body: n.Condition, d: Declaration) -> _Symmetry | None:
    if not isinstance(body, n.ForEvery) or not _is_equation(body.body):
        return None
    equation = substitute(body.body, {body.variable: ARGUMENT})
    assert isinstance(equation, n.Compare)
    moving, rise = s.sides_apart(equation, d)
    terms = list(s.signed_terms(moving))
    found = [x for _, term in terms if s.is_sample(x := _bare(term), d)]
    lines = [line for x in found if (line := s.unit_slope(x.argument, ARGUMENT.name))]
    if not len(terms) == len(lines) == 2:
        return None
    (first_slope, first), (second_slope, second) = lines
    slope = first_slope * second_slope
    offset = s.total([*s.signed_terms(second), *s.signed_terms(first, -slope)])
    if not _is_constant(n.Add((offset, rise))) or MEMBER.name in free_variables(offset):
        return None
    (first_sign, _), (second_sign, _) = terms
    is_bare = [term is x for (_, term), x in zip(terms, found, strict=True)]
    rise = s.total(
        [*s.signed_terms(rise if is_bare[0] or rise == ZERO else s.conjugate(rise))], first_sign
    )
    return _Symmetry(-first_sign * second_sign, is_bare[0] != is_bare[1], slope, offset, rise)


def _walls(outside: n.Condition) -> list[n.Expr]:
    """Lines in `ARGUMENT`, of which one is at most 0 wherever the comparison holds."""
    if not isinstance(outside, n.Compare) or outside.relation in ("=", "!="):
        return []
    large, small = outside.left, outside.right
    if outside.relation.startswith("<"):
        large, small = small, large
    match large:
        case n.Call("abs", (x,)):
            walls = [s.total([(1, small), (side, x)]) for side in (1, -1)]
        case _:
            walls = [s.total([*s.signed_terms(small), (-1, large)])]
    are_lines = all(s.unit_slope(w, ARGUMENT.name) and not function_names(w) for w in walls)
    return walls if are_lines else []


def _bare(node: n.Expr) -> Any:
    return node.arguments[0] if isinstance(node, n.Call) and node.function == "conj" else node


def _is_equation(condition: n.Condition) -> bool:
    return isinstance(condition, n.Compare) and condition.relation == "="


def _is_constant(node: n.Node) -> bool:
    return ARGUMENT.name not in free_variables(node) and not function_names(node)


def _is_scale_free(condition: n.Condition, d: Declaration) -> bool:
    # Each member of a family has a factor of its own.
    if d.sequence or not isinstance(condition, n.Compare):
        return False
    measure, target = s.sides_apart(condition, d)
    return target == ZERO and s.degree(measure, d) is not None


def _constant(value: n.Expr) -> n.Use:
    """A value that is worked out once at each point, and that a witness shows as a number."""
    indices = (MEMBER,) if MEMBER.name in free_variables(value) else ()
    return n.Use(n.Definition("#constant", tuple(k.name for k in indices), value), indices)


def _is_real(value: n.Expr) -> n.Condition:
    return n.Compare(n.Call("im", (value,)), "=", ZERO)


def _fits(value: n.Expr, d: Declaration) -> n.Condition:
    """That the value is defined, and is real if the function is."""
    return _is_real(value) if d.kind == "real" else n.Compare(n.Multiply((ZERO, value)), "=", ZERO)

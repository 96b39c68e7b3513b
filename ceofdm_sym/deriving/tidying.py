"""Write a formula as one would on a board: constants gathered, and in front of each operator.

Nothing here is trusted. Each line that it helps to write is proved afterwards.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import children, free_variables, map_children

J, PI = n.Constant("j"), n.Constant("pi")
ZERO, ONE = n.number(0), n.number(1)
MINUS_ONE = n.Negate(ONE)


@dataclass(frozen=True)
class Term:
    """A number times whole powers of other factors, which keep the order they came in."""

    number: Fraction = Fraction(1)
    powers: dict[n.Expr, int] = field(default_factory=dict)

    def __mul__(self, other: Term) -> Term:
        number, powers = self.number * other.number, dict(self.powers)
        for base, k in other.powers.items():
            powers[base] = powers.get(base, 0) + k
        for base, k in list(powers.items()):
            match base:
                case n.Constant("j"):
                    number, powers[base] = number * (-1) ** (k // 2 % 2), k % 2
                case n.Power(sign, _) if sign == MINUS_ONE:
                    powers[base] = k % 2
                case n.Call("conj", (inner,)) if k == powers.get(inner):
                    powers |= {base: 0, inner: 0, n.Call("abs", (inner,)): 2 * k}
        return Term(number, {base: k for base, k in powers.items() if k and number})

    def __pow__(self, times: int) -> Term:
        return Term() * Term(self.number**times, {b: k * times for b, k in self.powers.items()})

    def split(self, is_first: Callable[[n.Expr], bool]) -> tuple[Term, Term]:
        """The number with the factors that pass the test, and the others."""
        first = {base: k for base, k in self.powers.items() if is_first(base)}
        rest = {base: k for base, k in self.powers.items() if base not in first}
        return Term(self.number, first), Term(powers=rest)

    def factors(self) -> list[n.Expr]:
        """Each base as often as its positive power says."""
        return [base for base, k in self.powers.items() for _ in range(k)]

    def without(self, factor: n.Expr) -> Term:
        return self * single(factor) ** -1

    def tree(self) -> n.Expr:
        """The constants as one fraction before the rest, unless some of that divides too."""
        if self.number < 0:
            return n.Negate(replace(self, number=-self.number).tree())
        constants, rest = self.split(_is_algebraic)
        if any(k < 0 for k in rest.powers.values()):
            constants, rest = self, Term()
        above = constants._listed(constants.number.numerator, 1)
        below = constants._listed(constants.number.denominator, -1)
        lead = [n.Divide(times(above), times(below))] if below else above
        return times([*lead, *rest._listed(1, 1)])

    def _listed(self, whole: int, sign: int) -> list[n.Expr]:
        ordered = sorted(self.powers.items(), key=lambda item: _rank(item[0]))
        raised = [raised_to(base, k * sign) for base, k in ordered if k * sign > 0]
        return raised if whole == 1 else [n.number(whole), *raised]


def single(base: n.Expr) -> Term:
    return Term(powers={base: 1})


def times(factors: Iterable[n.Expr]) -> n.Expr:
    kept = tuple(factor for factor in factors if factor != ONE)
    return n.Multiply(kept) if len(kept) > 1 else kept[0] if kept else ONE


def raised_to(base: n.Expr, exponent: int) -> n.Expr:
    return ONE if exponent == 0 else base if exponent == 1 else n.Power(base, n.number(exponent))


def is_real(node: n.Node) -> bool:
    """For formulas whose declared symbols are all real."""
    if isinstance(node, n.Call) and node.function in ("abs", "re", "im"):
        return True
    parts = [part for part, _ in children(node)]
    parts += [node.definition.body] if isinstance(node, n.Use) else []
    return node != J and all(map(is_real, parts))


def _is_algebraic(node: n.Node) -> bool:
    match node:
        case n.Add(parts) | n.Multiply(parts) | n.Call("sqrt", parts):
            return all(map(_is_algebraic, parts))
        case n.Negate(inner) | n.Power(inner, n.Number()):
            return _is_algebraic(inner)
        case n.Divide(above, below):
            return _is_algebraic(above) and _is_algebraic(below)
    return isinstance(node, n.Number | n.Constant | n.Variable)


def _rank(base: n.Expr) -> int:
    kinds = (
        base == J,
        base == PI,
        isinstance(base, n.Variable),
        _is_algebraic(base),
        isinstance(base, n.Power) and base.base == MINUS_ONE,
        not isinstance(base, n.Operator),
        True,
    )
    return kinds.index(True)


def tidy(node: n.Expr) -> n.Expr:
    return term_of(node).tree()


def term_of(node: n.Expr, indices: frozenset[str] = frozenset()) -> Term:
    """Factors that hold one of the `indices`, of the sums around, stay inside an inner sum."""

    def of(part: n.Expr) -> Term:
        return term_of(part, indices)

    match node:
        case n.Number(value):
            return Term(value)
        case n.Negate(operand):
            return Term(Fraction(-1)) * of(operand)
        case n.Multiply(factors):
            product = Term()
            for factor in factors:
                product *= of(factor)
            return product
        case n.Divide(above, below):
            return of(above) * of(below) ** -1
        case n.Power(base, n.Number(k)) if k.denominator == 1:
            return of(base) ** int(k)
        case n.Add(terms):
            return _collected([of(term) for term in terms])
        case n.Sum(variable, _, _, body):
            staying = indices | {variable}
            return _pulled_out(node, term_of(body, staying), staying)
        case n.Integral(variable, _, _, body):
            return _pulled_out(node, term_of(body), frozenset([variable]))
        case n.Call(function, (argument,)) if function != "sqrt":
            return _called(function, of(argument))
        case n.Use():
            return single(map_children(node, lambda part, _: tidy(part)))
    return single(node)


def _collected(terms: list[Term]) -> Term:
    """Like terms joined, and one with a plus sign first."""
    joined: dict[frozenset[tuple[n.Expr, int]], Term] = {}
    for term in terms:
        key = frozenset(term.powers.items())
        joined[key] = replace(term, number=term.number + joined.get(key, Term(Fraction(0))).number)
    kept = [term for term in joined.values() if term.number]
    if len(kept) < 2:
        return kept[0] if kept else Term(Fraction(0))
    if kept[0].number < 0:
        kept.sort(key=lambda term: term.number < 0)
    return single(n.Add(tuple(term.tree() for term in kept)))


def _pulled_out(operator: n.Sum | n.Integral, body: Term, staying: frozenset[str]) -> Term:
    outside, inside = body.split(lambda base: staying.isdisjoint(free_variables(base)))
    return outside * single(replace(operator, body=inside.tree()))


def _called(function: str, argument: Term) -> Term:
    if function == "conj":
        real, rest = argument.split(is_real)
        for base, k in rest.powers.items():
            real *= (single(J) ** -1 if base == J else single(n.Call("conj", (base,)))) ** k
        return real
    if function in ("re", "im"):
        real, rest = argument.split(lambda base: _is_algebraic(base) and is_real(base))
        return real * single(n.Call(function, (rest.tree(),)))
    if not argument.number and function in ("abs", "sin", "cos"):
        return Term(Fraction(function == "cos"))
    return single(n.Call(function, (argument.tree(),)))

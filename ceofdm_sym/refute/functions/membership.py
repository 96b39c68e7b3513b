"""Whether a formula is a smooth function, or a signal, by the rules that keep those classes."""

from __future__ import annotations

from enum import IntEnum

from ceofdm_sym.evaluate.point import ARGUMENT
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.traversal import free_variables, substitute
from ceofdm_sym.refute.functions.structure import ZERO, is_sample


class _Class(IntEnum):
    """Each lies within the next. A tempered function and its derivatives grow at most as powers."""

    SIGNAL = 0
    TEMPERED = 1
    SMOOTH = 2
    UNKNOWN = 3


def membership(
    formula: n.Expr, d: Declaration, declarations: list[Declaration]
) -> list[n.Condition] | None:
    """Conditions under which a formula in `ARGUMENT` is of the function's class, or None."""
    needs: list[n.Condition] = []

    def is_real(x: n.Expr) -> None:
        real = n.Compare(n.Call("im", (x,)), "=", ZERO)
        needs.append(n.ForEvery(ARGUMENT.name, real, over_reals=True))

    def of(node: n.Expr) -> _Class:
        if ARGUMENT.name not in free_variables(node):
            needs.append(n.Compare(n.Multiply((ZERO, node)), "=", ZERO))
            return _Class.TEMPERED
        match node:
            case n.Variable():
                return _Class.TEMPERED
            case n.Negate(x) | n.Call("conj" | "re" | "im", (x,)):
                return of(x)
            case n.Divide(x, below) if ARGUMENT.name not in free_variables(below):
                return of(n.Multiply((x, n.Divide(n.number(1), below))))
            case n.Power(x, n.Number(k)) if k > 0 and k.denominator == 1:
                return of(x)
            case n.Add(terms):
                return max(map(of, terms))
            case n.Multiply(factors):
                classes = list(map(of, factors))
                return min(classes) if max(classes) <= _Class.TEMPERED else max(classes)
            case n.Derivative(variable, point, body) if point == ARGUMENT:
                is_plain = ARGUMENT.name not in free_variables(body)
                return of(substitute(body, {variable: point})) if is_plain else _Class.UNKNOWN
            case n.Power(n.Constant("e"), x) | n.Call("exp" | "sin" | "cos", (x,)):
                if d.function == "function" or of(x) > _Class.TEMPERED:
                    return max(_Class.SMOOTH, of(x))
                is_wave = isinstance(node, n.Call) and node.function != "exp"
                is_real(x if is_wave else n.Multiply((n.Constant("j"), x)))
                return _Class.TEMPERED
            case n.Sample(_, x, index) if ARGUMENT.name not in free_variables(index or ZERO):
                is_real(x)
                needs.append(
                    n.Compare(n.Multiply((ZERO, n.Sample(node.name, ZERO, index))), "=", ZERO)
                )
                sampled = next(
                    each for each in declarations if each.function and is_sample(node, each)
                )
                if (
                    d.function == "function"
                    or sampled.function == "function"
                    or of(x) != _Class.TEMPERED
                ):
                    return max(_Class.SMOOTH, of(x))
                # A signal stays one along a line that is not level.
                slope = n.Derivative(ARGUMENT.name, ARGUMENT, x)
                first = substitute(slope, {ARGUMENT.name: ZERO})
                needs.append(n.Compare(first, "!=", ZERO))
                needs.append(
                    n.ForEvery(ARGUMENT.name, n.Compare(slope, "=", first), over_reals=True)
                )
                return _Class.SIGNAL
        return _Class.UNKNOWN

    if of(formula) > (_Class.SIGNAL if d.function == "signal" else _Class.SMOOTH):
        return None
    if d.kind == "real":
        is_real(formula)
    return needs

"""A derived closed form as an ordinary SymPy expression, for users to compute with."""

from __future__ import annotations

from collections.abc import Mapping

import sympy

from ceofdm_sym.errors import InternalError
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Scope

_CONSTANTS = {"pi": sympy.pi, "e": sympy.E, "j": sympy.I}
_FUNCTIONS = {"cos": sympy.cos, "sin": sympy.sin, "sqrt": sympy.sqrt}


def to_sympy(
    node: n.Expr, scope: Scope, bound: Mapping[str, sympy.Expr] | None = None
) -> sympy.Expr:
    """Symbols carry their declarations as assumptions, and lose the backslash of their names."""
    bound = bound or {}

    def convert(part: n.Expr) -> sympy.Expr:
        return to_sympy(part, scope, bound)

    match node:
        case n.Number(value):
            return sympy.Rational(value)
        case n.Constant(name):
            return _CONSTANTS[name]
        case n.Variable(name) if name in bound:
            return bound[name]
        case n.Variable(name) if declared := scope.find(name):
            assumptions = dict.fromkeys(filter(None, (declared.kind, declared.sign)), True)
            return sympy.Symbol(name.lstrip("\\"), **assumptions)
        case n.Element(name, index):
            return sympy.IndexedBase(name.lstrip("\\"), real=True)[convert(index)]
        case n.Add(parts):
            return sympy.Add(*map(convert, parts))
        case n.Negate(operand):
            return -convert(operand)
        case n.Multiply(parts):
            return sympy.Mul(*map(convert, parts))
        case n.Divide(above, below):
            return convert(above) / convert(below)
        case n.Power(base, exponent):
            return convert(base) ** convert(exponent)
        case n.Call(function, arguments) if function in _FUNCTIONS:
            return _FUNCTIONS[function](*map(convert, arguments))
        case n.Sum(variable, lower, upper, body):
            index = sympy.Symbol(variable.lstrip("\\"), integer=True)
            term = to_sympy(body, scope, {**bound, variable: index})
            return sympy.Sum(term, (index, convert(lower), convert(upper)))
    raise InternalError(f"a derived result holds a {type(node).__name__}")

"""The value of a tree by trying every point of a grid. It shares nothing with the evaluator.

Reals step by a quarter, and infinity is `FAR`. An undefined part raises `ArithmeticError`.
"""

import math
import operator
from fractions import Fraction

from ceofdm_sym.formula import nodes as n

FAR = 8
GRID = [Fraction(k, 4) for k in range(-4 * FAR, 4 * FAR + 1)]
MIDPOINTS = [x + Fraction(1, 8) for x in GRID[:-1]]
INTEGERS = range(-FAR, FAR + 1)

RELATIONS = {"=": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
FUNCTIONS = {
    **{"abs": abs, "floor": math.floor, "ceil": math.ceil, "max": max, "min": min},
    "re": lambda z: z.real,
    "im": lambda z: z.imag,
    "conj": lambda z: z.conjugate(),
    "sign": lambda x: (x > 0) - (x < 0),
    "delta": lambda a, b: int(a == b),
}


def is_whole(x):
    return x.imag == 0 and x.real == int(x.real)


def value(node, at):
    """`at` holds the values of symbols, and a Python function for each function and sequence."""

    def of(part):
        return value(part, at)

    def over(points):
        return [value(node.body, {**at, node.variable: point}) for point in points]

    match node:
        case n.Number(number):
            return number
        case n.Constant(name):
            return {"inf": FAR, "j": 1j, "pi": math.pi}[name]
        case n.Variable(name):
            return at[name]
        case n.Element(name, point) | n.Sample(name, point):
            return at[name](of(point))
        case n.Add(terms):
            return sum(map(of, terms))
        case n.Negate(operand):
            return -of(operand)
        case n.Multiply(factors):
            return math.prod(map(of, factors))
        case n.Divide(top, bottom):
            return of(top) / (of(bottom) * Fraction(1))
        case n.Power(base, exponent):
            return of(base) ** of(exponent)
        case n.Call(function, arguments):
            return FUNCTIONS[function](*map(of, arguments))
        case n.Use(definition, arguments):
            values = dict(zip(definition.parameters, map(of, arguments), strict=True))
            return value(definition.body, {**at, **values})
        case n.Cases(branches):
            for branch, condition in branches:
                if condition is None or of(condition):
                    return of(branch)
            raise ArithmeticError("no case holds")
        case n.Sum(_, lower, upper) | n.Product(_, lower, upper):
            if not (is_whole(of(lower)) and is_whole(of(upper))):
                raise ArithmeticError("a limit is no integer")
            terms = over(range(int(of(lower)), int(of(upper)) + 1))
            return sum(terms) if isinstance(node, n.Sum) else math.prod(terms)
        case n.Integral(_, lower, upper):
            low, high = sorted((of(lower), of(upper)))
            area = sum(over(x for x in MIDPOINTS if low < x < high)) / Fraction(4)
            return area if of(lower) <= of(upper) else -area
        case n.Extremum(kind, _, lower, upper, _, integers):
            found = over(x for x in (INTEGERS if integers else GRID) if of(lower) <= x <= of(upper))
            if not found:
                raise ArithmeticError("the range is empty")
            return FUNCTIONS[kind](found)
        case n.Compare(left, relation, right):
            sides = [of(left), of(right)]
            if relation not in ("=", "!="):
                if any(side.imag for side in sides):
                    raise ArithmeticError("there is no order off the real line")
                sides = [side.real for side in sides]
            return getattr(operator, RELATIONS[relation])(*sides)
        case n.IsInteger(operand):
            return is_whole(of(operand))
        case n.Not(condition):
            return not of(condition)
        case n.All(parts) | n.AnyOf(parts):
            truths = list(map(of, parts))
            return all(truths) if isinstance(node, n.All) else any(truths)
    raise NotImplementedError(node)

"""Random formulas, and their values by a plain reading in mpmath."""

from fractions import Fraction

import mpmath

from ceofdm_sym.formula import nodes as n

X = n.Variable("x")
PI, J = n.Constant("pi"), n.Constant("j")
SMOOTH = ["exp", "sin", "cos", "sinc", "re", "im", "conj"]
ROUGH = ["abs", "sqrt", "log", "tan", "tanh", "cosh", "arg"]
OF_REAL = ["atan", "floor", "ceil", "sign", "rect"]


def call(name, *arguments):
    return n.Call(name, arguments)


def minus(a, b):
    return n.Add((a, n.Negate(b)))


def random_formula(rng, depth, *, smooth=False, names=("x",)):
    def part():
        return random_formula(rng, depth - 1, smooth=smooth, names=names)

    def condition():
        return n.Compare(call("re", part()), rng.choice(["<", "<=", "=", "!="]), n.number(0))

    if depth == 0 or rng.random() < 0.1:
        number = n.number(Fraction(rng.randint(-4, 4), rng.choice([1, 1, 2, 3])))
        return rng.choice([*map(n.Variable, names * 5), number, number, number, PI, J])
    shapes = [
        lambda: n.Add((part(), part())),
        lambda: minus(part(), part()),
        lambda: n.Multiply((part(), part())),
        lambda: n.Multiply((part(), part())),
        lambda: n.Power(part(), n.number(rng.choice([2, 3]))),
        lambda: call(rng.choice(SMOOTH), part()),
        lambda: call(rng.choice(SMOOTH), part()),
        lambda: call("besselj", n.number(rng.randint(-1, 2)), part()),
        lambda: n.Divide(part(), n.Add((n.number(1), n.Power(call("abs", part()), n.number(2))))),
    ]
    if not smooth:
        shapes += [
            lambda: n.Divide(part(), part()),
            lambda: n.Power(part(), n.number(Fraction(rng.randint(-3, 3), rng.choice([1, 2, 3])))),
            lambda: call(rng.choice(ROUGH), part()),
            lambda: call(rng.choice(ROUGH), part()),
            lambda: call(rng.choice(OF_REAL), call("re", part())),
            lambda: n.Cases(((part(), condition()), (part(), None))),
            lambda: call(rng.choice(["min", "max"]), call("re", part()), call("re", part())),
        ]
    return rng.choice(shapes)()


mp = mpmath.MPContext()
mp.dps = 60
_FUNCTIONS = {
    "abs": abs,
    "rect": lambda x: mp.mpf(abs(x) <= 0.5),
    "min": min,
    "max": max,
}


def reference(node, values):
    match node:
        case n.Number(value):
            return mp.mpf(value.numerator) / value.denominator
        case n.Constant(name):
            return +mp.pi if name == "pi" else mp.j
        case n.Variable(name):
            return values[name]
        case n.Add(terms):
            return sum(reference(term, values) for term in terms)
        case n.Negate(operand):
            return -reference(operand, values)
        case n.Multiply(factors):
            return mp.fprod(reference(factor, values) for factor in factors)
        case n.Divide(numerator, denominator):
            return reference(numerator, values) / reference(denominator, values)
        case n.Power(base, exponent):
            return reference(base, values) ** reference(exponent, values)
        case n.Cases(((first, test), (second, _))):
            x = reference(test.left, values)
            side = 0 if abs(x) < 1e-50 else mp.sign(x)
            is_met = side in {"<": [-1], "<=": [-1, 0], "=": [0], "!=": [-1, 1]}[test.relation]
            return reference(first if is_met else second, values)
    function = _FUNCTIONS.get(node.function) or getattr(mp, node.function)
    return function(*(reference(argument, values) for argument in node.arguments))

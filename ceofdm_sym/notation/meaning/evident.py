"""What is plain from the look of a formula. The reader asks only to tell readings apart."""

from __future__ import annotations

from collections.abc import Callable, Container
from fractions import Fraction

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import free_variables, walk

ZERO, ONE, TWO = n.number(0), n.number(1), n.number(2)


def literal(expr: n.Expr) -> Fraction | None:
    match expr:
        case n.Number(value):
            return value
        case n.Negate(n.Number(value)):
            return -value
    return None


def integer(value: int) -> n.Expr:
    return n.number(value) if value >= 0 else n.Negate(n.number(-value))


def shifted(expr: n.Expr, step: int) -> n.Expr:
    value = literal(expr)
    if value is not None and value.denominator == 1:
        return integer(int(value) + step)
    return expr if is_infinite(expr) else n.Add((expr, integer(step)))


def product(factors: list[n.Expr]) -> n.Expr:
    return factors[0] if len(factors) == 1 else n.Multiply(tuple(factors))


def total(terms: list[n.Expr]) -> n.Expr:
    return terms[0] if len(terms) == 1 else n.Add(tuple(terms))


def quotient(top: str | None, bottom: str, arguments: tuple[n.Expr, ...]) -> n.Expr:
    return n.Divide(n.Call(top, arguments) if top else ONE, n.Call(bottom, arguments))


def remainder(value: n.Expr, modulus: n.Expr) -> n.Expr:
    whole = n.Call("floor", (n.Divide(value, modulus),))
    return n.Add((value, n.Negate(n.Multiply((modulus, whole)))))


def fresh(name: str, taken: Container[str]) -> str:
    while name in taken:
        name = rf"\hat{{{name}}}"
    return name


def every(conditions: list[n.Condition]) -> n.Condition:
    return conditions[0] if len(conditions) == 1 else n.All(tuple(conditions))


def some(conditions: list[n.Condition]) -> n.Condition:
    return conditions[0] if len(conditions) == 1 else n.AnyOf(tuple(conditions))


def is_infinite(expr: n.Expr) -> bool:
    return expr in (n.INFINITY, n.MINUS_INFINITY)


def is_constant(expr: n.Expr) -> bool:
    return not any(isinstance(part, n.Variable | n.Element | n.Sample) for part in walk(expr))


def is_integer(expr: n.Expr, is_integer_name: Callable[[str], bool]) -> bool:
    match expr:
        case n.Number(value):
            return value.denominator == 1
        case n.Variable(name):
            return is_integer_name(name)
        case n.Add(parts) | n.Multiply(parts) | n.Call("abs" | "min" | "max", parts):
            return all(is_integer(part, is_integer_name) for part in parts)
        case n.Negate(operand):
            return is_integer(operand, is_integer_name)
        case n.Call("floor" | "ceil"):
            return True
    return False


def is_nonnegative(expr: n.Expr, is_nonnegative_name: Callable[[str], bool]) -> bool:
    match expr:
        case n.Number() | n.Constant("pi" | "e") | n.Call("abs"):
            return True
        case n.Variable(name):
            return is_nonnegative_name(name)
        case n.Add(parts) | n.Multiply(parts) | n.Call("sqrt", parts):
            return all(is_nonnegative(part, is_nonnegative_name) for part in parts)
        case n.Divide(top, bottom):
            return is_nonnegative(n.Multiply((top, bottom)), is_nonnegative_name)
        case n.Power(base, n.Number()):
            return is_nonnegative(base, is_nonnegative_name)
    return False


def is_elementary(node: n.Node) -> bool:
    """Whether no sum, integral or the like occurs, and no function of the file's own."""
    return not any(
        hasattr(part, "variable")
        or isinstance(part, n.Sample | n.MemberDerivative)
        or (isinstance(part, n.Use) and part.arguments)
        for part in walk(node)
    )


def is_arithmetic(node: n.Node) -> bool:
    """Whether only symbols, numbers, arithmetic, bars, Re and Im occur, as in most conditions."""
    return is_elementary(node) and not any(
        (isinstance(part, n.Call) and part.function not in ("abs", "re", "im"))
        or part == n.Constant("e")
        for part in walk(node)
    )


def needs_integer(name: str, body: n.Expr) -> bool:
    """Whether the variable stands where only an integer can."""
    for part in walk(body):
        match part:
            case n.Sum(_, lower, upper) | n.Product(_, lower, upper):
                places: tuple[n.Expr, ...] = (lower, upper)
            case n.Element(_, index) | n.Sample(_, _, index) if index is not None:
                places = (index,)
            case n.Call("factorial" | "binomial", arguments):
                places = arguments
            case n.GeneralizedBessel(order, _, count):
                places = (order, count)
            case n.Use(definition, arguments):
                places = tuple(
                    argument
                    for place, argument in enumerate(arguments)
                    if place < definition.subscripts
                    or (
                        name in free_variables(argument)
                        and needs_integer(definition.parameters[place], definition.body)
                    )
                )
            case _:
                continue
        if any(name in free_variables(place) for place in places):
            return True
    return False


def may_decay(body: n.Expr, indices: set[str]) -> bool:
    """Whether a sum of the body over all integers stands a chance of converging."""
    for part in walk(body):
        match part:
            case n.GeneralizedBessel() | n.Cases() | n.Call("besselj" | "sinc" | "delta" | "rect"):
                return True
            case n.Sample(_, argument) if indices & free_variables(argument):
                return True
            case n.Divide(_, bottom) | n.Power(bottom, n.Negate()) if indices & free_variables(
                bottom
            ):
                return True
            case n.Power(n.Negate(n.Number()) | n.Constant("j")):
                continue
            case n.Power(_, exponent) | n.Call("exp", (exponent,)) if indices & free_variables(
                exponent
            ) and n.Constant("j") not in walk(exponent):
                return True
    return False

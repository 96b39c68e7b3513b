"""What is plain from the look of a formula. The reader asks only to tell readings apart."""

from __future__ import annotations

from collections.abc import Callable, Container
from fractions import Fraction

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.letters import is_index_letter
from ceofdm_sym.formula.traversal import (
    bound_variable,
    children,
    free_variables,
    substitute,
    unfold,
    walk,
)

ZERO, ONE, TWO = n.number(0), n.number(1), n.number(2)
_SINGLE_VALUED = ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sinc")
_REAL_LETTERS = ("x", "y", "t", "f", r"\tau", r"\omega", r"\theta", r"\alpha", r"\lambda")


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


def parity(value: n.Expr, kind: str) -> n.Condition:
    if kind == "odd":
        value = n.Add((value, n.Negate(ONE)))
    return n.IsInteger(value if kind == "integer" else n.Divide(value, TWO))


def domain_of(declared: Declaration) -> list[n.Condition]:
    """What a declaration says beyond its kind."""
    variable = n.Variable(declared.name)
    guards: list[n.Condition] = []
    if declared.sign:
        guards.append(n.Compare(variable, ">" if declared.sign == "positive" else ">=", ZERO))
    if declared.parity:
        guards.append(parity(variable, declared.parity))
    return guards


def ordering(condition: n.Condition) -> tuple[n.Expr, n.Expr, bool] | None:
    """The smaller side of an inequality, the larger, and whether it is strict."""
    match condition:
        case n.Compare(low, "<" | "<=" as sign, high) | n.Compare(high, ">" | ">=" as sign, low):
            return low, high, "=" not in sign
    return None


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


def is_holomorphic(node: n.Node, name: str, is_integer_name: Callable[[str], bool]) -> bool:
    """Whether the value is analytic in the name wherever it is defined. It holds no definition."""
    if name not in free_variables(node):
        return True
    fixed: tuple[n.Expr, ...] = ()
    match node:
        case n.Power(base, exponent) if name in free_variables(base):
            if not is_integer(exponent, is_integer_name):
                return False
        case n.Call("besselj", (order, _)):
            fixed = (order,)
            if not is_integer(order, is_integer_name):
                return False
        case n.Call(function) if function not in _SINGLE_VALUED:
            return False
        case n.Sum(_, lower, upper) | n.Product(_, lower, upper):
            fixed = (lower, upper)
        case n.Variable() | n.Add() | n.Negate() | n.Multiply() | n.Divide() | n.Power() | n.Call():
            pass
        case n.Derivative(_, point) if point == ZERO:
            pass
        case _:
            return False
    if any(is_infinite(part) or name in free_variables(part) for part in fixed):
        return False
    index = bound_variable(node) if isinstance(node, n.Sum | n.Product) else None
    return all(
        is_holomorphic(child, name, lambda other: other == index or is_integer_name(other))
        for child, _ in children(node)
    )


def complex_derivative(name: str, point: n.Expr, body: n.Expr) -> n.Expr:
    """That of a holomorphic body, which is the one along a real step from the point."""
    step = fresh("h", free_variables(n.Add((point, body))))
    return n.Derivative(step, ZERO, substitute(body, {name: n.Add((point, n.Variable(step)))}))


def is_counter(name: str) -> bool:
    """Whether a subscript of this name is an integer, as in X_k and X_p but not in G_σ."""
    return is_index_letter(name) or name in ("p", "q", "r")


def looks_real(name: str, body: n.Expr) -> bool:
    """Whether the letter is more often real than whole, and no subscript says otherwise."""
    subscripts = (part.index for part in walk(body) if isinstance(part, n.Element))
    uses = (p.arguments[: p.definition.subscripts] for p in walk(body) if isinstance(p, n.Use))
    indices = n.Add((*subscripts, *(index for listed in uses for index in listed)))
    return name in _REAL_LETTERS and name not in free_variables(indices)


def needs_integer(name: str, node: n.Node) -> bool:
    """Whether the variable stands, without being rounded, where only an integer can."""
    places: tuple[n.Expr, ...] = ()
    match node:
        case n.Sum(_, lower, upper) | n.Product(_, lower, upper):
            places = (lower, upper)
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
                if (place < definition.subscripts and is_counter(definition.parameters[place]))
                or (
                    name in free_variables(argument)
                    and needs_integer(definition.parameters[place], definition.body)
                )
            )
    return any(_is_unrounded(name, place) for place in places) or any(
        needs_integer(name, child)
        for child, is_bound in children(node)
        if not (is_bound and bound_variable(node) == name)
    )


def _is_unrounded(name: str, expr: n.Node) -> bool:
    match expr:
        case n.Use():
            return _is_unrounded(name, unfold(expr))
        case n.Call("floor" | "ceil" | "sign" | "rect" | "delta") | n.Compare() | n.IsInteger():
            return False
    inside = (
        c for c, is_bound in children(expr) if not (is_bound and bound_variable(expr) == name)
    )
    return expr == n.Variable(name) or any(_is_unrounded(name, child) for child in inside)


def tells_integers_apart(name: str, body: n.Expr) -> bool:
    """Whether the body may differ at large integers from between them, as sin(πn) does."""
    for part in walk(unfold(body)):
        if name not in free_variables(part):
            continue
        match part:
            case n.Call("floor" | "ceil" | "delta") | n.IsInteger():
                return True
            case n.Power(n.Negate() | n.Constant("j"), exponent) if name in free_variables(
                exponent
            ):
                return True
            case n.Call(_, (inner,)) | n.Power(_, inner) if n.Constant("pi") in walk(inner):
                above = inner.numerator if isinstance(inner, n.Divide) else inner
                if name in free_variables(above):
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

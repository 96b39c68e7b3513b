"""What the declarations and conditions so far plainly say of a value.

The reader asks this to tell whether two readings agree, or to spare a formula a case that cannot
arise. "No" only means that it is not plain.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.traversal import children, free_variables, substitute, unfold, walk
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import evident
from ceofdm_sym.notation.meaning.context import Context
from ceofdm_sym.notation.meaning.names import Key

# The coefficient of each part that is no sum or multiple; that of `ONE` is the constant term.
Linear = dict[n.Expr, Fraction]

COMPLEX_LETTERS = ("z", r"\zeta")
_REAL_VALUED = ("abs", "re", "im", "arg", "delta")


def linear(expr: n.Expr) -> Linear:
    match expr:
        case n.Number(value):
            return {evident.ONE: value}
        case n.Negate(operand):
            return _combined((Fraction(-1), linear(operand)))
        case n.Add(terms):
            return _combined(*((Fraction(1), linear(term)) for term in terms))
        case n.Divide(top, n.Number(value)) if value:
            return _combined((1 / value, linear(top)))
        case n.Multiply((n.Number(value), *rest)) if rest:
            return _combined((value, linear(evident.product(rest))))
        case n.Power(base, n.Number(power)) if (
            power in (2, 3, 4) and evident.literal(base) is not None
        ):
            return {evident.ONE: (evident.literal(base) or Fraction(0)) ** int(power)}
        case n.Call("abs", (inner,)) if (form := linear(inner)).keys() <= {evident.ONE}:
            return {evident.ONE: abs(form.get(evident.ONE, Fraction(0)))}
    return {expr: Fraction(1)}


def _combined(*parts: tuple[Fraction, Linear]) -> Linear:
    total: Linear = defaultdict(Fraction)
    for weight, form in parts:
        for part, coefficient in form.items():
            total[part] += weight * coefficient
    return {part: coefficient for part, coefficient in total.items() if coefficient}


def _excess(low: n.Expr, high: n.Expr) -> Linear:
    return linear(unfold(n.Add((high, n.Negate(low)))))


def is_below(context: Context, low: n.Expr, high: n.Expr, *, strictly: bool = False) -> bool:
    """Whether low ≤ high, by the signs of the parts and at most one condition."""
    if evident.is_infinite(low) or evident.is_infinite(high):
        return n.MINUS_INFINITY == low != high or low != high == n.INFINITY
    excess = _excess(low, high)
    if _is_signed(context, excess, strictly):
        return True
    for known, is_strict in _inequalities(context):
        for part in known.keys() & excess.keys() - {evident.ONE}:
            weight = excess[part] / known[part]
            rest = _combined((Fraction(1), excess), (-weight, known))
            if weight > 0 and _is_signed(context, rest, strictly and not is_strict):
                return True
    return False


def _is_signed(context: Context, form: Linear, strictly: bool) -> bool:
    least, exceeds = form.get(evident.ONE, Fraction(0)), False
    for part in form.keys() - {evident.ONE}:
        if form[part] < 0 or not evident.is_nonnegative(part, context.is_nonnegative_name):
            return False
        lowest = context.lowest(part.name) if isinstance(part, n.Variable) else None
        least += form[part] * (lowest or 0)
        exceeds |= not lowest and _is_positive(context, part)
    return least > 0 or (least == 0 and (exceeds or not strictly))


def _is_positive(context: Context, expr: n.Expr) -> bool:
    match expr:
        case n.Number(value):
            return value > 0
        case n.Constant(name):
            return name in ("pi", "e")
        case n.Variable(name) if name in context.bound:
            return (context.lowest(name) or 0) > 0
        case n.Variable(name):
            return getattr(context.names.declared(name), "sign", None) == "positive"
        case n.Multiply(parts) | n.Call("sqrt", parts):
            return all(_is_positive(context, part) for part in parts)
        case n.Divide(top, bottom):
            return _is_positive(context, top) and _is_positive(context, bottom)
        case n.Power(base, exponent):
            return _is_positive(context, base) and not may_be_complex(context, exponent)
    return False


def _in_force(context: Context) -> Iterator[n.Condition]:
    """A condition does not speak of a bound variable that is spelt like one of its symbols."""
    return (c for c in context.names.conditions if free_variables(c).isdisjoint(context.bound))


def _inequalities(context: Context) -> Iterator[tuple[Linear, bool]]:
    """What the conditions say is at least 0, and whether it is above."""
    for condition in _in_force(context):
        if ordered := evident.ordering(condition):
            yield _excess(*ordered[:2]), ordered[2]


def is_nonzero(context: Context, expr: n.Expr) -> bool:
    declared = context.names.declared(expr.name) if isinstance(expr, n.Variable) else None
    return (
        is_below(context, evident.ZERO, expr, strictly=True)
        or is_below(context, expr, evident.ZERO, strictly=True)
        or n.Compare(expr, "!=", evident.ZERO) in _in_force(context)
        or bool(declared and declared.parity == "odd" and declared.name not in context.bound)
    )


def is_complex_name(context: Context, name: str) -> bool:
    """A parameter is what the symbol of that name is; a variable that runs over a range is real."""
    declared = context.names.declared(name)
    ranges = name in context.bound and (context.bound[name].integer or context.bound[name].real)
    return declared is not None and declared.kind == "complex" and not ranges


def may_be_complex(context: Context, expr: n.Node) -> bool:
    """Whether j, or something that is declared complex, has a part in the value."""
    match expr:
        case n.Constant("j") | n.GeneralizedBessel():
            return True
        case n.Variable(name):
            return is_complex_name(context, name)
        case n.Element(name) | n.Sample(name):
            key = Key(name, expr.index is not None, isinstance(expr, n.Sample))
            declared = context.meaning(key)
            return not isinstance(declared, Declaration) or declared.kind == "complex"
        case n.Call(function) if function in _REAL_VALUED:
            return False
        case n.Use():
            return may_be_complex(context, unfold(expr))
    return any(may_be_complex(context, child) for child, _ in children(expr))


def check_seems_real(context: Context, name: str, body: n.Expr, at: int) -> None:
    """Nobody takes the conjugate of a real variable, and the z of |z| is seldom one."""
    if context.names.declared(name) or getattr(context.bound.get(name), "real", False):
        return
    telling = ("conj", "re", "im", "arg", *(["abs"] if name in COMPLEX_LETTERS else []))
    for part in walk(unfold(body)):
        if isinstance(part, n.Call) and part.function in telling:
            inner = part.arguments[0]
            if (
                name in free_variables(inner)
                and evident.is_arithmetic(inner)
                and not may_be_complex(context, inner)
            ):
                hint = f"declare `{name} : real`; a complex variable is not supported here"
                raise Refusal(at, f"it is unclear whether {name} is real or complex", hint)


def derivative(
    context: Context, name: str, point: n.Expr, body: n.Expr, is_complex: bool, at: int
) -> n.Expr:
    """In a complex variable, a derivative along the reals would not be what is meant."""
    if not is_complex:
        check_seems_real(context, name, body, at)
        return n.Derivative(name, point, body)
    check_analytic(context, name, body, at)
    context.repeated(point, at, context.measure(body, at).occurrences[name])
    return evident.complex_derivative(name, point, body)


def check_analytic(context: Context, name: str, body: n.Expr, at: int) -> None:
    if not evident.is_holomorphic(unfold(body), name, context.is_integer_name):
        message = (
            f"this derivative is in a complex {name}, and the function is not plainly analytic"
        )
        raise Refusal(at, message, "differentiate in a real variable, such as the real part")


def restrictions(context: Context, name: str) -> list[n.Condition]:
    """What the declaration says beyond its kind, and the conditions on this symbol alone."""
    declared = context.names.domain(name)
    own = [c for c in context.names.conditions if free_variables(c) == {name}]
    return [*evident.domain_of(declared), *own] if declared else []


def note_argument(context: Context, name: str, value: n.Expr) -> None:
    """A parameter takes any value, whatever is given for the symbol of its name."""
    if (number := evident.literal(value)) is None:
        return
    for condition in restrictions(context, name):
        there = substitute(condition, {name: value})
        if ordered := evident.ordering(there):
            fails = is_below(context, ordered[1], ordered[0], strictly=not ordered[2])
        else:
            form = linear(there.operand) if isinstance(there, n.IsInteger) else {}
            fails = form.keys() == {evident.ONE} and form[evident.ONE].denominator > 1
        if fails:
            context.caution(
                f"a definition is used at {number}, and not just where {plain(condition)}"
            )


def holds_between(
    context: Context, condition: n.Condition, name: str, ends: tuple[n.Expr, n.Expr], integers: bool
) -> bool:
    """Whether a restriction holds all over a closed range; on the reals, but for its ends."""
    variable, (lower, upper) = n.Variable(name), ends
    if isinstance(condition, n.Compare) and (condition.left, condition.relation) == (
        variable,
        "!=",
    ):
        sides = ((condition.right, lower), (upper, condition.right))
        return any(is_below(context, *side, strictly=integers) for side in sides)
    if not (ordered := evident.ordering(condition)):
        return False
    low, high, strictly = ordered[0], ordered[1], ordered[2] and integers
    if low == n.Call("abs", (variable,)):
        pairs = [(n.Negate(high), lower), (upper, high)]
    elif variable in (low, high):
        pairs = [(upper, high) if low == variable else (low, lower)]
    else:
        return False
    return all(is_below(context, *pair, strictly=strictly) for pair in pairs)

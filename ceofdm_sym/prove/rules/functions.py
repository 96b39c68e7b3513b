"""The built-in functions, each with the check of its domain."""

from collections.abc import Callable
from functools import reduce

from sympy import I

from ceofdm_sym.prove.forms.algebra import (
    HALF,
    ONE,
    ZERO,
    cancel,
    cos,
    divide,
    exp,
    multiply,
    power,
    sin,
)
from ceofdm_sym.prove.forms.atoms import Form
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.structure import conjugate, imaginary_part, integral_atoms, real_part
from ceofdm_sym.prove.reasoning.context import Context, Unanswerable
from ceofdm_sym.prove.reasoning.decisions import (
    floor_or_atom,
    is_zero,
    nonnegative,
    optionally,
    require_integer,
    require_nonzero,
)
from ceofdm_sym.prove.reasoning.signs import require_real
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.bessel import bessel
from ceofdm_sym.prove.rules.elementary import (
    absolute,
    argument,
    logarithm,
    signum,
    square_root,
)
from ceofdm_sym.prove.rules.open_sums import log_factorial

Rule = Callable[..., Form]


@releasing_symbols()
def _sinc(context: Context, x: Form) -> Form:
    at_zero = optionally(context, x, is_zero)
    if at_zero is None:
        # This form needs no case distinction, and puts x where sums over it can be done.
        point = fresh("u")
        return integral_atoms(point, exp(multiply(I, x, point))) / 2
    return ONE if at_zero else divide(sin(x), x)


def _tangent(context: Context, x: Form) -> Form:
    return divide(sin(x), require_nonzero(context, cos(x)))


def _delta(context: Context, a: Form, b: Form) -> Form:
    try:
        return ONE if is_zero(context, a - b) else ZERO
    except Unanswerable:
        return 1 - power(signum(context, a - b), 2)


def _rect(context: Context, x: Form) -> Form:
    return ONE if nonnegative(context, HALF + x) and nonnegative(context, HALF - x) else ZERO


def _extreme(side: int) -> Rule:
    def rule(context: Context, *values: Form) -> Form:
        return reduce(lambda a, b: cancel(a + b + side * absolute(context, a - b)) / 2, values)

    return rule


def _other_leg(context: Context, x: Form) -> Form:
    if not nonnegative(context, 1 - power(x, 2)):
        raise GiveUp("an inverse sine or cosine is taken beyond 1")
    return square_root(context, 1 - power(x, 2))


def _count(context: Context, x: Form) -> Form:
    x = require_integer(context, x)
    if not nonnegative(context, x):
        raise GiveUp("the factorial of a negative number")
    return x


def _binomial(context: Context, top: Form, chosen: Form) -> Form:
    top, chosen = _count(context, top), require_integer(context, chosen)
    if not (nonnegative(context, chosen) and nonnegative(context, top - chosen)):
        return ZERO
    logs = [log_factorial(context, x) for x in (top, chosen, top - chosen)]
    return exp(logs[0] - logs[1] - logs[2])


def _total(function: Callable[[Form], Form]) -> Rule:
    return lambda _, x: function(x)


def _on_reals(rule: Rule) -> Rule:
    return lambda context, *values: rule(context, *(require_real(context, x) for x in values))


FUNCTIONS: dict[str, Rule] = {
    "exp": _total(exp),
    "sin": _total(sin),
    "cos": _total(cos),
    "sinh": _total(lambda x: (exp(x) - exp(-x)) / 2),
    "cosh": _total(lambda x: (exp(x) + exp(-x)) / 2),
    "re": _total(real_part),
    "im": _total(imaginary_part),
    "conj": _total(conjugate),
    "tan": _tangent,
    "tanh": lambda context, x: multiply(-I, _tangent(context, multiply(I, x))),
    "log": logarithm,
    "sqrt": square_root,
    "abs": absolute,
    "arg": argument,
    "sinc": _sinc,
    "asin": _on_reals(lambda c, x: argument(c, _other_leg(c, x) + multiply(I, x))),
    "acos": _on_reals(lambda c, x: argument(c, x + multiply(I, _other_leg(c, x)))),
    "atan": _on_reals(lambda c, x: argument(c, 1 + multiply(I, x))),
    "atan2": _on_reals(lambda c, y, x: argument(c, x + multiply(I, y))),
    "sign": _on_reals(signum),
    "floor": _on_reals(floor_or_atom),
    "ceil": _on_reals(lambda c, x: -floor_or_atom(c, -x)),
    "rect": _on_reals(_rect),
    "min": _on_reals(_extreme(-1)),
    "max": _on_reals(_extreme(1)),
    "delta": _on_reals(_delta),
    "factorial": lambda c, x: exp(log_factorial(c, _count(c, x))),
    "binomial": _binomial,
    "besselj": bessel,
}

"""The tree of a formula, exactly as it was written.

Nothing is simplified on construction, so `x/x` stays undefined at 0. The docstrings here are the
meaning of each node: the prover and the evaluator implement it independently of each other.
A formula is undefined wherever one of its parts is, except in the branches of `Cases` that are not
taken, in an empty sum or product, and at finitely many points of an integrand.

Names are canonical LaTeX: `T`, `\\tau`, `T_c`, `\\tilde{\\alpha}`.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

Relation = Literal["=", "!=", "<", "<=", ">", ">="]

# Function name -> number of arguments (None: two or more). Branches are the principal ones.
FUNCTIONS: dict[str, int | None] = {
    **dict.fromkeys(["exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh"], 1),
    **dict.fromkeys(["abs", "re", "im", "conj"], 1),
    "arg": 1,  # in (-pi, pi]; undefined at 0
    "sinc": 1,  # sin(x)/x, and 1 at 0
    # The arguments of the rest must be real.
    **dict.fromkeys(["asin", "acos", "atan", "sign", "floor", "ceil"], 1),
    "atan2": 2,  # atan2(y, x) = arg(x + jy)
    "rect": 1,  # 1 for |x| <= 1/2, else 0
    "min": None,
    "max": None,
    "delta": 2,  # Kronecker: 1 if the two are equal, else 0
    "factorial": 1,  # of a nonnegative integer
    "binomial": 2,  # of integers n >= 0 and k; 0 unless 0 <= k <= n
    "besselj": 2,  # besselj(order, x); x may be complex
}


@dataclass(frozen=True)
class Number:
    value: Fraction


@dataclass(frozen=True)
class Constant:
    """`inf`, or its negation, stands only as a limit of a sum, integral, limit or extremum."""

    name: Literal["pi", "e", "j", "inf"]


@dataclass(frozen=True)
class Variable:
    """The nearest enclosing binder of this name, or else a declared symbol."""

    name: str


@dataclass(frozen=True)
class Element:
    """A member of a declared sequence. Undefined unless the index is an integer."""

    name: str
    index: Expr


@dataclass(frozen=True)
class Pair:
    """Stands only as the index of a family that is declared with two. Both must be integers."""

    first: Expr
    second: Expr


@dataclass(frozen=True)
class Sample:
    """A declared function, or member `index` of a family of them, at a real argument."""

    name: str
    argument: Expr
    index: Expr | None = None


@dataclass(frozen=True)
class Impulse:
    """Dirac's delta. It stands only as a factor of a term of an integrand.

    The argument is a t + b in the variable t of that integral, with real b and real a != 0. The
    term gives its other factors at t = -b/a, over |a|, if that point is inside the range (negated
    if the range is reversed), and 0 if it is outside. The integral is undefined if the point is a
    limit of the range, or if it is inside and the other factors are not continuous there.
    """

    argument: Expr


@dataclass(frozen=True)
class Add:
    terms: tuple[Expr, ...]


@dataclass(frozen=True)
class Negate:
    operand: Expr


@dataclass(frozen=True)
class Multiply:
    factors: tuple[Expr, ...]


@dataclass(frozen=True)
class Divide:
    numerator: Expr
    denominator: Expr


@dataclass(frozen=True)
class Power:
    """exp(exponent * log(base)). At base 0: 1 for exponent 0, 0 for a positive one."""

    base: Expr
    exponent: Expr


@dataclass(frozen=True)
class Call:
    """One of `FUNCTIONS`."""

    function: str
    arguments: tuple[Expr, ...]


@dataclass(frozen=True)
class Definition:
    """What `:=` introduces. The first `subscripts` parameters are written as subscripts.

    Other free names of the body are declared symbols, whatever binders surround a use.
    """

    name: str
    parameters: tuple[str, ...]
    body: Expr
    subscripts: int = 0


@dataclass(frozen=True)
class Use:
    """The body of a definition, with the arguments put for its parameters."""

    definition: Definition
    arguments: tuple[Expr, ...] = ()


@dataclass(frozen=True)
class Cases:
    """The value of the first branch whose condition holds; None always holds. Else undefined."""

    branches: tuple[tuple[Expr, Condition | None], ...]


# In each binder below, `variable` is bound in `body` (or `z` and `gamma`) and nowhere else.


@dataclass(frozen=True)
class Sum:
    """Over the integers from lower to upper; 0 if there are none. Finite limits are integers.

    Each infinite end must converge by itself.
    """

    variable: str
    lower: Expr
    upper: Expr
    body: Expr


@dataclass(frozen=True)
class Product:
    """As `Sum`; 1 if empty."""

    variable: str
    lower: Expr
    upper: Expr
    body: Expr


@dataclass(frozen=True)
class Integral:
    """Oriented, between real limits; 0 if they are the same, even if infinite.

    Each improper end must converge by itself: there are no principal values.
    """

    variable: str
    lower: Expr
    upper: Expr
    body: Expr


@dataclass(frozen=True)
class Extremum:
    """The largest or smallest real value of the body on a closed range, which must be attained."""

    kind: Literal["max", "min"]
    variable: str
    lower: Expr
    upper: Expr
    body: Expr
    over_integers: bool = False


@dataclass(frozen=True)
class Derivative:
    """The two-sided first derivative of the body in its real variable, taken at `point`."""

    variable: str
    point: Expr
    body: Expr


@dataclass(frozen=True)
class MemberDerivative:
    """The two-sided derivative in one member of a declared real sequence, all others held fixed.

    It reaches through definitions, and to every occurrence whose index has the same value.
    """

    member: Element
    operand: Expr


@dataclass(frozen=True)
class Limit:
    """A finite limit. `side` is 1 from above, -1 from below, and 0 for both or at infinity."""

    variable: str
    point: Expr
    body: Expr
    side: int = 0
    over_integers: bool = False


@dataclass(frozen=True)
class GeneralizedBessel:
    """The coefficient of q^order in exp(sum of z_l (q^l g_l - 1/(q^l g_l)) / 2, l = 1..count).

    z_l is `z` at variable = l. g_1 is 1, and g_l is `gamma` at variable = l, which must not be 0.
    The order is an integer and the count a positive integer.
    """

    order: Expr
    variable: str
    count: Expr
    z: Expr
    gamma: Expr


@dataclass(frozen=True)
class Compare:
    """An order relation is undefined unless both sides are real."""

    left: Expr
    relation: Relation
    right: Expr


@dataclass(frozen=True)
class IsInteger:
    """`n even` is IsInteger(n/2), and `n odd` is IsInteger((n - 1)/2)."""

    operand: Expr


@dataclass(frozen=True)
class Not:
    condition: Condition


@dataclass(frozen=True)
class All:
    conditions: tuple[Condition, ...]


@dataclass(frozen=True)
class AnyOf:
    conditions: tuple[Condition, ...]


@dataclass(frozen=True)
class ForEvery:
    """The body holds at every integer, or real. Only a whole `given` line, as |c_l| = 1, is one."""

    variable: str
    body: Condition
    over_reals: bool = False


Expr = (
    Number
    | Constant
    | Variable
    | Element
    | Pair
    | Sample
    | Impulse
    | Add
    | Negate
    | Multiply
    | Divide
    | Power
    | Call
    | Use
    | Cases
    | Sum
    | Product
    | Integral
    | Extremum
    | Derivative
    | MemberDerivative
    | Limit
    | GeneralizedBessel
)
Condition = Compare | IsInteger | Not | All | AnyOf | ForEvery
Node = Expr | Condition
# Written as a sign that acts on the product after it.
Operator = Sum | Product | Integral | Extremum | Limit

INFINITY = Constant("inf")
MINUS_INFINITY = Negate(INFINITY)


def number(value: int | Fraction) -> Number:
    return Number(Fraction(value))

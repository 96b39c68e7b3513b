"""Roots, logarithms, powers and absolute values, on their principal branches."""

from flint import fmpz
from sympy import I, Integer, Rational, pi

from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    Powers,
    cancel,
    cos,
    divide,
    exp,
    factor_power,
    factorize,
    is_integer,
    looks_negative,
    multiply,
    power,
    product_of,
    reciprocal,
    sin,
    total,
)
from ceofdm_sym.prove.forms.atoms import Angle, Exp, Floor, Form, Log, Root, Sign, Zeta, symbols_of
from ceofdm_sym.prove.forms.structure import conjugate, imaginary_part, real_part, squared_size
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context, Unanswerable
from ceofdm_sym.prove.reasoning.decisions import (
    floor_or_atom,
    is_zero,
    require_nonzero,
    side,
    sign,
)
from ceofdm_sym.prove.reasoning.patterns import by_exponent, is_real, real_factors
from ceofdm_sym.prove.reasoning.signs import (
    known_nonnegative,
    known_positive,
    possible_signs,
    require_real,
)
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.rebuild import Values, rebuild, remake

_MOST_BITS_TO_FACTOR = 128


def _prime_powers(value: Form) -> list[tuple[Form, int]]:
    """Of a positive rational. A huge part is left whole, which only makes forms less canonical."""
    found = []
    for part, direction in ((value.p, 1), (value.q, -1)):
        small = part.bit_length() <= _MOST_BITS_TO_FACTOR
        factors = fmpz(part).factor() if small else [(part, 1)]
        found += [(Integer(int(prime)), direction * int(k)) for prime, k in factors]
    return found


def inverse(context: Context, form: Form) -> Form:
    """1/form. Where the hypotheses fix its size, as for a PSK symbol, that is a conjugate."""
    require_nonzero(context, form)
    constant, factors = factorize(form)
    results = [Rational(constant.q, constant.p)] if constant else [reciprocal(form)]
    for base, k in factors:
        size = context.reduce(squared_size(base)) if context.rewrites and base.is_Add else None
        unit = size is not None and size.is_Rational and size and k > 0
        results.append(power(conjugate(base) / size, k) if unit else factor_power(base, -k))
    return multiply(*results)


def _known_side(context: Context, form: Form) -> int | None:
    signs = possible_signs(context, form) - {0}
    return next(iter(signs), 1) if len(signs) <= 1 else None


def _real_size(context: Context, form: Form) -> Form:
    try:
        return side(context, form) * form
    except Unanswerable:
        square = context.reduce(power(form, 2))
        return nonnegative_root(context, square) if square.is_Rational else Root(square)


def absolute(context: Context, form: Form) -> Form:
    form = context.reduce(form)
    constant, factors = real_factors(form) if is_real(form) else factorize(form)
    sizes = [abs(constant)]
    for base, k in factors:
        if isinstance(base, Exp):
            size = exp(real_part(base.args[0]))
        elif is_real(base):
            size = _real_size(context, base) if k % 2 else base
        else:
            size = nonnegative_root(context, context.reduce(squared_size(base)))
        sizes.append(power(size, k))
    return multiply(*sizes)


def _with_squared_waves(constant: Form, factors: Powers) -> tuple[Form, Powers]:
    """2 ± 2 cos x is the square of 2 cos(x/2) or 2 sin(x/2), which factoring cannot see."""
    result = []
    for base, k in factors:
        groups = by_exponent(base)
        halves = [imaginary_part(e) / 2 for e in groups if e is not ZERO and len(groups) == 3]
        waves = (2 * wave(x) for x in halves[:1] for wave in (cos, sin))
        root, scale = next(
            ((w, s) for w in waves for s in (1, -1) if s * power(w, 2) == base), (None, 1)
        )
        constant *= scale ** abs(k)
        result.append((base, k) if root is None else (root, 2 * k))
    return constant, tuple(result)


def nonnegative_root(context: Context, form: Form) -> Form:
    """The square root of a form that the caller has shown to be real and nonnegative."""
    constant, factors = _with_squared_waves(*real_factors(form))
    if constant is ZERO:
        return ZERO
    orientation, outside, unknown, may_vanish = (1 if constant > 0 else -1), [], [], False
    for base, k in (*_prime_powers(abs(constant)), *factors):
        direction = _known_side(context, base)
        if k % 2 and direction is None:
            unknown.append((base, k))
            continue
        may_vanish |= k > 0 and 0 in possible_signs(context, base)
        if k // 2:
            size = _real_size(context, base) if k // 2 % 2 else base
            outside.append(power(size, k // 2))
        if k % 2 and direction is not None:
            orientation *= direction
            outside.append(
                exp(real_part(base.args[0]) / 2)
                if isinstance(base, Exp)
                else Root(direction * base)
            )
    # Where an outer factor is 0, nothing is known of the sign of the others.
    if (unknown and may_vanish) or (not unknown and orientation < 0):
        return Root(form)
    return multiply(*outside, Root(product_of(Integer(orientation), unknown)) if unknown else ONE)


def square_root(context: Context, form: Form) -> Form:
    form = context.reduce(form)
    if not is_real(form):
        return ZERO if is_zero(context, form) else exp(logarithm(context, form) / 2)
    if side(context, form) > 0:
        return nonnegative_root(context, form)
    return multiply(I, nonnegative_root(context, -form))


def _positive_log(context: Context, form: Form) -> Form:
    constant, factors = real_factors(form)
    parts = []
    for base, k in (*_prime_powers(abs(constant)), *factors):
        direction = _known_side(context, base)
        if direction is None:
            return Log(form)
        if isinstance(base, Root):
            parts.append(k * _positive_log(context, base.args[0]) / 2)
        else:
            parts.append(
                k * (real_part(base.args[0]) if isinstance(base, Exp) else Log(direction * base))
            )
    return total(parts)


def logarithm(context: Context, form: Form) -> Form:
    form = require_nonzero(context, context.reduce(form))
    if is_real(form):
        direction = sign(context, form)
        return _positive_log(context, direction * form) + (ZERO if direction > 0 else pi * I)
    size = _positive_log(context, context.reduce(squared_size(form))) / 2
    return size + multiply(I, argument(context, form))


def some_logarithm(context: Context, form: Form) -> Form:
    """A logarithm of a nonzero form on any branch, which is enough under an integer power."""
    constant, factors = factorize(form)
    parts = [logarithm(context, constant)]
    for base, k in factors:
        parts.append(k * (base.args[0] if isinstance(base, Exp) else logarithm(context, base)))
    return total(parts)


def argument(context: Context, form: Form) -> Form:
    form = require_nonzero(context, context.reduce(form))
    waves = by_exponent(form)
    if len(waves) == 1:
        [(exponent, weight)] = waves.items()
        phase = imaginary_part(exponent)
        in_range = known_positive(context, pi + phase) and known_nonnegative(context, pi - phase)
        if in_range and is_real(weight) and known_positive(context, weight):
            return phase
    x, y = real_part(form), imaginary_part(form)
    if y is ZERO:
        return ZERO if sign(context, x) > 0 else pi
    if x is ZERO:
        return sign(context, y) * pi / 2
    try:
        off_the_cut = known_positive(context, x) or sign(context, y) != 0
    except Unanswerable:
        off_the_cut = False
    if off_the_cut and looks_negative(y):
        return -_angle(context, x, -y)
    return _angle(context, x, y)


def _angle(context: Context, x: Form, y: Form) -> Form:
    # A positive common factor does not change the angle.
    constant, factors = real_factors(x)
    scale = product_of(abs(constant), (f for f in factors if known_positive(context, f[0])))
    x, y = cancel(divide(x, scale)), cancel(divide(y, scale))
    size = nonnegative_root(context, context.reduce(power(x, 2) + power(y, 2)))
    if not symbols_of(x + multiply(I, y)):
        for angle in (Rational(k, 12) * pi for k in range(-11, 12)):
            if vanishes(x - multiply(size, cos(angle))) and vanishes(
                y - multiply(size, sin(angle))
            ):
                return angle
    return Angle(x, y, reciprocal(size))


def raised(context: Context, base: Form, exponent: Form) -> Form:
    base, exponent = context.reduce(base), context.reduce(exponent)
    if exponent.is_Rational and exponent.q <= 2:
        root = base if exponent.q == 1 else square_root(context, base)
        return power(inverse(context, root) if exponent < 0 else root, abs(exponent.p))
    if is_zero(context, base):
        direction = sign(context, require_real(context, exponent))
        if direction < 0:
            raise GiveUp("division by zero")
        return ZERO if direction else ONE
    log = some_logarithm if is_integer(exponent) else logarithm
    return cancel(exp(multiply(exponent, log(context, base))))


def signum(context: Context, form: Form) -> Form:
    try:
        return Integer(sign(context, form))
    except Unanswerable:
        return -Sign(-form) if looks_negative(form) else Sign(form)


@remake.register
def _remake_root(atom: Root, context: Context, values: Values) -> Form:
    inside = require_real(context, rebuild(context, atom.args[0], values))
    if side(context, inside) < 0 and not is_zero(context, inside):
        raise GiveUp("the root of a negative number")
    return square_root(context, inside)


@remake.register
def _remake_log(atom: Log, context: Context, values: Values) -> Form:
    inside = require_real(context, rebuild(context, atom.args[0], values))
    if sign(context, inside) <= 0:
        raise GiveUp("the logarithm of a number that is not positive")
    return logarithm(context, inside)


@remake.register
def _remake_angle(atom: Angle, context: Context, values: Values) -> Form:
    return argument(context, rebuild(context, atom.args[0] + multiply(I, atom.args[1]), values))


@remake.register
def _remake_sign(atom: Sign, context: Context, values: Values) -> Form:
    return signum(context, require_real(context, rebuild(context, atom.args[0], values)))


@remake.register
def _remake_floor(atom: Floor, context: Context, values: Values) -> Form:
    return floor_or_atom(context, require_real(context, rebuild(context, atom.args[0], values)))


@remake.register
def _remake_zeta(atom: Zeta, context: Context, values: Values) -> Form:
    return atom

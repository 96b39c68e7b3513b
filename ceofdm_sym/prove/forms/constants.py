"""Proven enclosures of forms that hold no symbol."""

from fractions import Fraction
from functools import lru_cache

from flint import acb, arb, fmpq
from sympy import I, pi

from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.prove.forms.atoms import CACHE_SIZE, Angle, Bessel, Exp, Form, Log, Root, Zeta

_LARGEST_ORDER = 10_000


def _ball(form: Form) -> acb:
    if form.is_Rational:
        return acb(fmpq(form.p, form.q))
    if form is I:
        return acb(0, 1)
    if form is pi:
        return acb.pi()
    if form.is_Pow:
        return _ball(form.base) ** int(form.exp)
    if form.is_Add or form.is_Mul:
        result = acb(int(form.is_Mul))
        for part in map(_ball, form.args):
            result = result * part if form.is_Mul else result + part
        return result
    if isinstance(form, Exp):
        return _ball(form.args[0]).exp()
    if isinstance(form, Log):
        return acb(_ball(form.args[0]).real.log())
    if isinstance(form, Root):
        return acb(_ball(form.args[0]).real.sqrt())
    if isinstance(form, Zeta):
        return _ball(form.args[0]).zeta()
    if isinstance(form, Angle):
        return acb(arb.atan2(_ball(form.args[1]).real, _ball(form.args[0]).real))
    if isinstance(form, Bessel) and form.args[0].is_Integer and abs(form.args[0]) < _LARGEST_ORDER:
        return _ball(form.args[1]).bessel_j(int(form.args[0]))
    return acb("nan")


@lru_cache(CACHE_SIZE)
def constant_sign(form: Form) -> int | None:
    """The sign of the real part, if an enclosure excludes 0."""
    for bits in (64, 512):
        with working_precision(bits):
            value = _ball(form).real
            if value > 0 or value < 0:
                return 1 if value > 0 else -1
    return None


@lru_cache(CACHE_SIZE)
def constant_bounds(form: Form) -> tuple[Fraction, Fraction] | None:
    """Rational numbers on both sides of the real part."""
    scale = 1 << 40
    with working_precision(128):
        value = _ball(form).real * scale
        if not abs(value) < scale**2:
            return None
        lower, upper = value.lower().floor().unique_fmpz(), value.upper().ceil().unique_fmpz()
    return Fraction(int(lower), scale), Fraction(int(upper), scale)

"""Bessel functions, plain and generalized, through their generating function."""

from __future__ import annotations

from collections.abc import Mapping

from sympy import I, Integer, pi

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.prove.forms.algebra import (
    HALF,
    ONE,
    ZERO,
    constant_part,
    cos,
    divide,
    exp,
    generators,
    is_integer,
    looks_negative,
    multiply,
    powers,
    sin,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import Bessel, Binder, Exp, Form, Gbf, IntegralOf, SumOf, depends
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.statements import term_of
from ceofdm_sym.prove.forms.structure import collect, integral_atoms, map_bases, shape, substitute
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import (
    is_zero,
    nonnegative,
    optionally,
    require_integer,
    require_nonzero,
    sign,
)
from ceofdm_sym.prove.reasoning.signs import require_real
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.elementary import inverse, square_root
from ceofdm_sym.prove.rules.rebuild import Body, Values, as_body, rebuild, remake
from ceofdm_sym.prove.rules.sums import summation, under_sum

_MOST_RECURRENCE_STEPS = 12
_MOST_LISTED_TONES = 16


def bessel(context: Context, order: Form, x: Form) -> Form:
    if order.is_Rational and order.q == 2 and abs(order) < _MOST_RECURRENCE_STEPS:
        return _of_half_order(context, order, x)
    order, x = require_integer(context, order), context.reduce(x)
    if x is ZERO and (central := optionally(context, order, is_zero)) is not None:
        return ONE if central else ZERO
    flips = looks_negative(order), looks_negative(x)
    scale = exp(multiply(pi * I, order)) if sum(flips) == 1 else ONE
    result = multiply(scale, Bessel(-order if flips[0] else order, -x if flips[1] else x))
    if any(flips):
        context.note("Bessel symmetry", n.Call("besselj", (order, x)), "=", result)
    return result


def _of_half_order(context: Context, order: Form, x: Form) -> Form:
    if sign(context, require_real(context, x)) <= 0:
        raise GiveUp("a Bessel function of half order needs a positive argument")
    scale, waves = square_root(context, divide(2 / pi, x)), {-HALF: cos(x), HALF: sin(x)}
    lowered = in_two_orders(Bessel(order, x), {x: -HALF})
    values = {Bessel(k, x): multiply(scale, wave) for k, wave in waves.items()}
    result = map_bases(lowered, lambda base: values.get(base, base))
    return context.equated("half orders", n.Call("besselj", (order, x)), result)


@releasing_symbols()
def generalized_bessel(context: Context, order: Form, z: Body, gamma: Body, count: Form) -> Form:
    order, count = require_integer(context, order), require_integer(context, count)
    if not nonnegative(context, count - 1):
        raise GiveUp("a generalized Bessel function needs at least one variable")
    if count is ONE:
        return bessel(context, order, z(context, ONE))
    if count.is_Integer and count <= _MOST_LISTED_TONES:
        return _of_listed_tones(context, order, z, gamma, count)
    index = fresh(integer=True)
    sizes = z(context.ranging(index, ONE, count, "fixed"), index)
    later = context.ranging(index, 2 * ONE, count, "fixed")
    atom = Gbf.bind(index, sizes, require_nonzero(later, gamma(later, index)), count, order)
    # Derivatives and limits are taken under the integral.
    varies = any(role == "local" and depends(atom, x) for x, role in context.bound)
    return as_integral(context, atom) if varies else atom


def _of_listed_tones(context: Context, order: Form, z: Body, gamma: Body, count: Form) -> Form:
    """The integral, since no one formula in the tone's number need give its parameters."""
    point, waves = fresh("u"), []
    for tone in map(Integer, range(1, count + 1)):
        twist = ONE if tone is ONE else gamma(context, tone)
        turn = exp(tone * pi * I * point)
        wave = multiply(twist, turn) - divide(inverse(context, twist), turn)
        waves.append(multiply(z(context, tone), wave) / 2)
    if any(waves[1:]):
        mean = integral_atoms(point, exp(total(waves) - multiply(order, pi * I * point))) / 2
    else:
        mean = bessel(context, order, z(context, ONE))
    index = fresh(integer=True)
    written = n.GeneralizedBessel(order, index, count, term_of(z, index), term_of(gamma, index))
    return context.equated("Bessel integral", written, mean)


def order_of(atom: Form) -> Form:
    return atom.args[0] if isinstance(atom, Bessel) else atom.args[-1]


def parameters_of(atom: Form) -> tuple[Form, ...]:
    return (atom.args[1],) if isinstance(atom, Bessel) else tuple(atom.args[1:-1])


@releasing_symbols()
def generating_exponent(context: Context, atom: Form, log_q: Form, derivatives: int = 0) -> Form:
    """The logarithm of the generating function at q = exp(log_q), or a derivative in log_q."""

    def tone(within: Context, size: Form, turn: Form) -> Form:
        return multiply(size, turn - (-1) ** derivatives * inverse(within, turn)) / 2

    if isinstance(atom, Bessel):
        return tone(context, atom.args[1], exp(log_q))
    index, z, gamma, count, _ = atom.opened()

    def later(within: Context, value: Form) -> Form:
        size, twist = (rebuild(within, part, {index: value}) for part in (z, gamma))
        turn = multiply(exp(multiply(value, log_q)), twist)
        return multiply(tone(within, size, turn), *[value] * derivatives)

    first = tone(context, rebuild(context, z, {index: ONE}), exp(log_q))
    return first + summation(context, later, 2 * ONE, count)


@releasing_symbols()
def as_integral(context: Context, atom: Form) -> Form:
    point = fresh("u")
    log_q = pi * I * point
    exponent = generating_exponent(context.ranging(point, -ONE, ONE, "fixed"), atom, log_q)
    mean = integral_atoms(point, exp(exponent - multiply(order_of(atom), log_q))) / 2
    return context.equated("Bessel integral", atom, mean)


def with_integrals(context: Context, form: Form) -> Form:
    """The form with each generalized Bessel function as its integral, also under sums."""

    def change(base: Form) -> Form:
        if isinstance(base, SumOf) and base.has(Gbf):
            return under_sum(context, base, with_integrals)
        return as_integral(context, base) if isinstance(base, Gbf) else base

    return map_bases(form, change)


def is_entire_and_periodic(form: Form, point: Form) -> bool:
    """Whether the form has period 2 in the variable, and is analytic in it in the whole plane."""
    # The frequency alone rules out most forms, and at far less cost.
    rates = (
        collect(shape(x, point).exponent, point).get(point, ZERO) for x in collect(form, point)
    )
    if not all(is_integer(divide(rate, pi * I)) for rate in rates):
        return False
    return _is_entire(form, point) and vanishes(substitute(form, {point: point + 2}) - form)


@releasing_symbols()
def _is_entire(form: Form, point: Form) -> bool:
    for base, k in {f for term in terms(form) for f in powers(term)[1] if depends(f[0], point)}:
        if k < 0 or not (base == point or isinstance(base, Exp | Bessel | SumOf | IntegralOf)):
            return False
        parts = base.opened()[1:] if isinstance(base, Binder) else base.args
        if not all(_is_entire(part, point) for part in parts):
            return False
    return True


def in_two_orders(form: Form, lowest: Mapping[Form, Form]) -> Form:
    """Each J_k(x) through the order that is given for its x != 0, and the next, by recurrence."""

    def lowered(base: Form) -> Form:
        if not isinstance(base, Bessel) or base.args[1] not in lowest:
            return base
        order, x = base.args
        steps = order - lowest[x]
        if not steps.is_Integer or steps in (0, 1) or abs(steps) > _MOST_RECURRENCE_STEPS:
            return base
        toward = -1 if steps > 0 else 1
        near, far = (lowered(Bessel(order + k * toward, x)) for k in (1, 2))
        return multiply(divide(2 * (order + toward), x), near) - far

    return map_bases(form, lowered)


def by_recurrence(context: Context, form: Form) -> Form:
    """The form with each J_(n+k) written through J_n and J_(n+1)."""

    def lowered(base: Form) -> Form:
        if not isinstance(base, Bessel) or constant_part(base.args[0]) in (0, 1):
            return base
        order, x = base.args
        if is_zero(context, x):
            return bessel(context, order, ZERO)
        result = in_two_orders(base, {x: order - constant_part(order)})
        return context.equated("Bessel recurrence", base, result)

    neighbours = [g for g in generators(form) if isinstance(g, Bessel)]
    return map_bases(form, lowered) if len(neighbours) > 1 else form


@remake.register
def _remake_bessel(atom: Bessel, context: Context, values: Values) -> Form:
    return bessel(context, *(rebuild(context, part, values) for part in atom.args))


@remake.register
@releasing_symbols()
def _remake_gbf(atom: Gbf, context: Context, values: Values) -> Form:
    index, z, gamma, *rest = atom.opened()
    count, order = (rebuild(context, part, values) for part in rest)
    bodies = as_body(z, index, values), as_body(gamma, index, values)
    return generalized_bessel(context, order, *bodies, count)

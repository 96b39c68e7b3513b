"""Integrals over whole periods that have a closed form. A rule gives None if it does not fit."""

from __future__ import annotations

from sympy import I, pi

from ceofdm_sym.prove.forms.algebra import (
    ONE,
    TURN,
    ZERO,
    cancel,
    divide,
    exp,
    fraction,
    has_denominator,
    is_integer,
    multiply,
    power,
    powers,
    product_of,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import Bessel, Exp, Form, depends
from ceofdm_sym.prove.forms.structure import (
    collect,
    conjugate,
    real_part,
    shape,
    squared_size,
)
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import (
    is_whole,
    known_nonzero,
    nonnegative,
    optionally,
    sign,
)
from ceofdm_sym.prove.reasoning.patterns import is_real
from ceofdm_sym.prove.reasoning.signs import known_positive
from ceofdm_sym.prove.rules.bessel import bessel
from ceofdm_sym.prove.rules.closed_integrals import Piece, noted
from ceofdm_sym.prove.rules.elementary import nonnegative_root, raised, square_root


def _harmonic(form: Form, variable: Form) -> tuple[Form, Form, Form, Form] | None:
    """(rate, steady, up, down) if the form is steady + up e^(rate t) + down e^(-rate t)."""
    parts = collect(form, variable)
    steady = parts.pop(ONE, ZERO)
    if len(parts) != 2 or not all(isinstance(part, Exp) for part in parts):
        return None
    (first, up), (second, down) = parts.items()
    rate = shape(first, variable).rate
    if rate is None or multiply(first, second) is not ONE or real_part(rate) is not ZERO:
        return None
    return rate, steady, up, down


def _harmonic_number(
    context: Context, frequency: Form, rate: Form, piece: Piece, *, halves: bool = False
) -> Form | None:
    """frequency / rate, if that is an integer and the range is whole periods, or their halves."""
    if piece.lower is None or piece.upper is None or not known_nonzero(context, rate):
        return None
    periods = cancel(divide(multiply(rate, piece.upper - piece.lower), TURN))
    number = cancel(divide(frequency, rate))
    return number if is_integer((1 + halves) * periods) and is_integer(number) else None


def bessel_integral(context: Context, inside: Form, piece: Piece) -> Form | None:
    """The mean of w^k exp(x (r w - 1/(r w))/2) on the circle is J_(-k)(x) r^(-k)."""
    variable = piece.variable
    found = shape(inside, variable)
    frequency = collect(found.exponent, variable).get(variable, ZERO)
    wave = _harmonic(found.exponent - multiply(frequency, variable), variable)
    if found.others or found.degree or wave is None or context.is_lazy(frequency):
        return None
    rate, _, up, down = wave
    number = _harmonic_number(context, frequency, rate, piece)
    if number is None:
        return _between_harmonics(context, inside, piece, frequency, rate)
    for log_r in _candidate_twists(up, down):
        x = 2 * multiply(up, exp(-log_r))
        if vanishes(2 * down + multiply(x, exp(-log_r))):
            mean = multiply(bessel(context, -number, x), exp(multiply(-number, log_r)))
            return noted(context, "Bessel integral", inside, piece, multiply(mean, piece.length()))
    # Either root serves for x, since r changes its sign with it. J_0 needs no r.
    if number is not ZERO and not (known_nonzero(context, up) and known_nonzero(context, down)):
        return None
    x = square_root(context, -4 * multiply(up, down))
    twist = ONE if number is ZERO else raised(context, divide(2 * up, x), -number)
    mean = multiply(bessel(context, -number, x), twist)
    return noted(context, "Bessel integral", inside, piece, multiply(mean, piece.length()))


def _between_harmonics(
    context: Context, inside: Form, piece: Piece, frequency: Form, rate: Form
) -> Form | None:
    """A periodic function has no part at a frequency that is no multiple of its own."""
    if None in piece or not known_nonzero(context, rate):
        return None
    turns = (cancel(divide(multiply(x, piece.length()), TURN)) for x in (rate, frequency))
    if not all(map(is_integer, turns)):
        return None
    if optionally(context, cancel(divide(frequency, rate)), is_whole) is not False:
        return None
    return noted(context, "Bessel integral", inside, piece, ZERO)


def neumann_integral(context: Context, inside: Form, piece: Piece) -> Form | None:
    """The mean of w^k J_n(x (r w + 1/(r w))) is J_((n+k)/2)(x) J_((n-k)/2)(x) r^(-k), or 0."""
    found = shape(inside, piece.variable)
    if found.degree or found.rate is None or [k for _, k in found.others] != [1]:
        return None
    atom = found.others[0][0]
    wave = _harmonic(atom.args[1], piece.variable) if isinstance(atom, Bessel) else None
    if wave is None or wave[1] is not ZERO or depends(atom.args[0], piece.variable):
        return None
    rate, _, up, down = wave
    order, number = atom.args[0], _harmonic_number(context, found.rate, rate, piece, halves=True)
    if number is None or (even := optionally(context, (order + number) / 2, is_whole)) is None:
        return None
    # If n + k is even, half a period is a period too.
    if not even and _harmonic_number(context, found.rate, rate, piece) is None:
        return None
    for log_r in _candidate_twists(up, down):
        x = multiply(up, exp(-log_r))
        if vanishes(down - multiply(x, exp(-log_r))):
            halves = (bessel(context, (order + side * number) / 2, x) for side in (1, -1))
            mean = multiply(*halves, exp(multiply(-number, log_r))) if even else ZERO
            return noted(context, "Neumann integral", inside, piece, multiply(mean, piece.length()))
    return None


def _candidate_twists(up: Form, down: Form) -> list[Form]:
    def exponent(term: Form) -> Form:
        return total(base.args[0] for base, _ in powers(term)[1] if isinstance(base, Exp))

    halves = dict.fromkeys((exponent(terms(up)[0]) - exponent(term)) / 2 for term in terms(down))
    return [half + k * pi * I / 4 for half in halves for k in (0, 2, 1, 3)]


def poisson_kernel(context: Context, inside: Form, piece: Piece) -> Form | None:
    """w^k / (a + c w + conj(c)/w) on the circle, for a > 2 |c|."""
    found = shape(inside, piece.variable)
    if found.degree or found.rate is None or len(found.others) != 1 or found.others[0][1] != -1:
        return None
    denominator = found.others[0][0]
    wave = _harmonic(denominator, piece.variable) if denominator.is_Add else None
    if wave is None:
        return None
    rate, *parts = wave
    number = _harmonic_number(context, found.rate, rate, piece)
    unit = ONE if is_real(parts[0]) else I
    steady, up, down = (multiply(unit, part) for part in parts)
    if number is None or not is_real(steady) or not vanishes(down - conjugate(up)):
        return None
    side = sign(context, steady)
    gap = power(steady, 2) - 4 * squared_size(up)
    if not known_positive(context, gap):
        return None
    root = side * nonnegative_root(context, gap)
    direction = sign(context, number)
    ratio = cancel(divide(-2 * (down if direction > 0 else up), steady + root))
    mean = divide(multiply(unit, raised(context, ratio, direction * number)), root)
    return noted(context, "Poisson kernel", inside, piece, multiply(mean, piece.length()))


def dirichlet_kernel(context: Context, form: Form, piece: Piece) -> Form | None:
    """p(w) / (1 - r w)^k on the circle, where p is a Laurent polynomial that the divisor divides.

    The quotient is then a Laurent polynomial too. Its mean is its constant term, which can be read
    from the expansion of each w^n / (1 - r w)^k about w = 0.
    """
    variable = piece.variable
    if not has_denominator(form):
        return None
    numerator, below = fraction(form)
    moving = [(base, k) for base, k in below if depends(base, variable)]
    halves = list(collect(moving[0][0], variable).items()) if len(moving) == 1 else []
    if len(halves) != 2 or not all(_is_tone(inside, variable) for inside, _ in halves):
        return None
    (first, a), (second, b), order = *halves, moving[0][1]
    if not (known_nonzero(context, a) and known_nonzero(context, b)):
        return None
    rate, ratio = shape(divide(second, first), variable).rate, cancel(divide(-b, a))
    fixed = product_of(ONE, (factor for factor in below if factor not in moving))
    tones = []
    for inside, outside in collect(
        divide(numerator, multiply(fixed, power(multiply(a, first), order))), variable
    ).items():
        number = (
            _harmonic_number(context, shape(inside, variable).rate, rate, piece)
            if _is_tone(inside, variable)
            else None
        )
        if number is None:
            return None
        tones.append((number, multiply(outside, raised(context, ratio, -number))))
    if not all(vanishes(total(multiply(c, power(n, k)) for n, c in tones)) for k in range(order)):
        return None
    means = (
        multiply(c, *((k - n) / k for k in range(1, order)))
        for n, c in tones
        if nonnegative(context, -n)
    )
    return noted(context, "Dirichlet kernel", form, piece, multiply(total(means), piece.length()))


def _is_tone(inside: Form, variable: Form) -> bool:
    found = shape(inside, variable)
    return not (found.others or found.degree or found.rate is None or real_part(found.rate))

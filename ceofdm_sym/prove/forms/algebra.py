"""Arithmetic that keeps forms normal.

A normal form is an expanded sum of terms. A term is a rational number times integer powers of j,
pi, symbols and atoms, and negative powers of irreducible polynomials in those.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from math import comb
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx
from sympy import Add, I, Integer, Mul, Pow, Rational, S, pi

from ceofdm_sym.prove.forms.atoms import (
    CACHE_SIZE,
    Angle,
    Exp,
    Floor,
    Form,
    Log,
    Member,
    Root,
    Sign,
    in_order,
    in_sympy_order,
)
from ceofdm_sym.prove.records import GiveUp

ZERO, ONE, HALF = S.Zero, S.One, S.Half
TURN = 2 * pi * I
_MINUS_I = -I

Powers = tuple[tuple[Form, int], ...]

_MOST_TERMS = 200_000
_MOST_BITS = 100_000
_MOST_DEGREE = 2_000


def terms(form: Form) -> tuple[Form, ...]:
    return form.args if form.is_Add else () if form is ZERO else (form,)


@lru_cache(CACHE_SIZE)
def powers(term: Form) -> tuple[Form, Powers]:
    """The rational coefficient of a term, and its other factors with their exponents."""
    coefficient, rest = term.as_coeff_Mul()
    factors = () if rest is ONE else Mul.make_args(rest)
    return coefficient, tuple((f.base, int(f.exp)) if f.is_Pow else (f, 1) for f in factors)


def monomial(factors: Iterable[tuple[Form, int]]) -> Form:
    """Put some of the factors of one term back together."""
    return _monomial(tuple(factors))


@lru_cache(CACHE_SIZE)
def _monomial(factors: Powers) -> Form:
    bases = {base for base, _ in factors}
    if len(bases) < len(factors) or any(k not in (0, 1) for base, k in factors if base is I):
        return Mul(*(Pow(base, k) for base, k in factors))
    return in_sympy_order(Mul, [base if k == 1 else Pow(base, k) for base, k in factors if k])


@lru_cache(CACHE_SIZE)
def generators(form: Form) -> tuple[Form, ...]:
    """The distinct bases of all terms."""
    return tuple(
        sorted({base for term in terms(form) for base, _ in powers(term)[1]}, key=in_order)
    )


def total(forms: Iterable[Form]) -> Form:
    parts = [form for form in forms if form is not ZERO]
    return parts[0] if len(parts) == 1 else _sum(tuple(parts))


@lru_cache(CACHE_SIZE)
def _sum(forms: tuple[Form, ...]) -> Form:
    weights: dict[Form, Any] = {}
    for form in forms:
        for weight, rest in _weighted(form):
            weights[rest] = weights.get(rest, 0) + weight
    return _assembled(weights)


def _assembled(weights: dict[Form, Any]) -> Form:
    parts = [_term(int(w.p), int(w.q), rest) for rest, w in weights.items() if w]
    return in_sympy_order(Add, parts)


def scaled(weight: Form, rest: Form) -> Form:
    """A rational times a monomial. This and `subtract` are quicker than SymPy's operators."""
    return _term(weight.p, weight.q, rest) if weight.p else ZERO


def subtract(left: Form, right: Form) -> Form:
    return total([left, _times(S.NegativeOne, right)])


def multiply(*forms: Form) -> Form:
    result = ONE
    for form in forms:
        if form is not ONE:
            result = form if result is ONE else _times(result, form)
    return result


@lru_cache(CACHE_SIZE)
def _weighted(form: Form) -> tuple[tuple[Any, Form], ...]:
    """Each term as a FLINT rational, which is far quicker than SymPy's, and a monomial."""
    return tuple((fmpq(c.p, c.q), rest) for c, rest in (t.as_coeff_Mul() for t in terms(form)))


@lru_cache(CACHE_SIZE)
def _term(numerator: int, denominator: int, rest: Form) -> Form:
    weight = Rational(numerator, denominator)
    if weight is ONE or rest is ONE:
        return rest if weight is ONE else weight
    return Mul._from_args((weight, *Mul.make_args(rest)), True)


@lru_cache(CACHE_SIZE)
def _times(left: Form, right: Form) -> Form:
    if left is ONE or right is ONE:
        return right if left is ONE else left
    if len(terms(left)) * len(terms(right)) > _MOST_TERMS:
        raise GiveUp("the expansion has too many terms")
    if left.is_Rational or right.is_Rational:
        number, form = (left, right) if left.is_Rational else (right, left)
        return _assembled({rest: w * fmpq(number.p, number.q) for w, rest in _weighted(form)})
    weights: dict[Form, Any] = {}
    for a, first in _weighted(left):
        for b, second in _weighted(right):
            for c, product in _monomial_product(first, second):
                weights[product] = weights.get(product, 0) + a * b * c
    return _assembled(weights)


@lru_cache(CACHE_SIZE)
def _monomial_product(left: Form, right: Form) -> tuple[tuple[Any, Form], ...]:
    if left is ONE or right is ONE:
        return _weighted(right if left is ONE else left)
    degrees = dict(powers(left)[1])
    for base, k in powers(right)[1]:
        degrees[base] = degrees.get(base, 0) + k
    coefficient = ONE
    if degrees.get(I) == 2:
        coefficient, degrees[I] = S.NegativeOne, 0
    factors = [(base, k) for base, k in degrees.items() if k]
    exponents = [multiply(Integer(k), base.args[0]) for base, k in factors if isinstance(base, Exp)]
    merges = sum(k for base, k in factors if isinstance(base, Exp)) > 1
    extra = [exp(total(exponents))] if merges else []
    plain = []
    for base, k in factors:
        if isinstance(base, Root) and k != 1:
            extra.append(power(base.args[0], k // 2))
            plain.append((base, k % 2))
        elif isinstance(base, Sign):
            plain.append((base, 2 - k % 2))
        elif not (merges and isinstance(base, Exp)):
            plain.append((base, k))
    return _weighted(multiply(monomial(plain), coefficient, *extra))


@lru_cache(CACHE_SIZE)
def power(form: Form, exponent: int) -> Form:
    """An integer power. The caller has shown that the form is not 0 if the exponent is negative."""
    if exponent < 0:
        return power(reciprocal(form), -exponent)
    sizes = (max(abs(c.p), c.q).bit_length() - 1 for c, _ in map(powers, terms(form)))
    if exponent * max(sizes, default=0) > _MOST_BITS or (
        exponent > _MOST_DEGREE and not form.is_Rational
    ):
        raise GiveUp("a power is too large to write out")
    if exponent == 1:
        return form
    if form.is_Rational or form.is_Symbol or exponent < 2:
        return form**exponent
    if exponent * comb(exponent + len(terms(form)) - 1, exponent) > _MOST_TERMS:
        raise GiveUp("the expansion has too many terms")
    return multiply(*[form] * exponent)


def divide(numerator: Form, denominator: Form) -> Form:
    """The caller has shown that the denominator is not 0."""
    return multiply(numerator, reciprocal(denominator))


@lru_cache(CACHE_SIZE)
def reciprocal(form: Form) -> Form:
    constant, parts = factorize(form)
    if constant is ZERO:
        raise GiveUp("division by zero")
    return multiply(
        Rational(constant.q, constant.p), *(factor_power(base, -k) for base, k in parts)
    )


def factor_power(base: Form, exponent: int) -> Form:
    """A power of one of the factors that `factorize` gives, or of j times one."""
    if exponent >= 0 or (base.is_Add and all(I in dict(powers(t)[1]) for t in terms(base))):
        return power(base, exponent)
    if isinstance(base, Exp):
        return exp(exponent * base.args[0])
    if isinstance(base, Root):
        return multiply(power(base, -exponent), power(base.args[0], exponent))
    if base.is_Add and generators(base) == (I,):
        mirrored = base.xreplace({I: -I})
        return power(mirrored / multiply(base, mirrored), -exponent)
    return Pow(base, exponent)


def product_of(constant: Form, factors: Iterable[tuple[Form, int]]) -> Form:
    return multiply(constant, *(factor_power(base, k) for base, k in factors))


@lru_cache(CACHE_SIZE)
def fraction(form: Form) -> tuple[Form, Powers]:
    """A numerator with no negative power, and the factors of a denominator."""
    below: dict[Form, int] = {}
    for term in terms(form):
        for base, k in powers(term)[1]:
            if k < 0:
                below[base] = max(below.get(base, 0), -k)
    if not below:
        return form, ()
    groups: dict[Powers, list[Form]] = {}
    for coefficient, factors in map(powers, terms(form)):
        above = scaled(coefficient, monomial(f for f in factors if f[1] > 0))
        groups.setdefault(tuple(f for f in factors if f[1] < 0), []).append(above)
    numerator = total(
        multiply(total(group), *(power(b, k + dict(has).get(b, 0)) for b, k in below.items()))
        for has, group in groups.items()
    )
    # Squaring a root can uncover the denominator of its radicand.
    numerator, deeper = fraction(numerator)
    return numerator, (*below.items(), *deeper)


@lru_cache(CACHE_SIZE)
def factorize(form: Form) -> tuple[Form, Powers]:
    """A rational constant and irreducible factors, with each atom taken as an unknown."""
    if not form.is_Add and not has_denominator(form):
        return powers(form)
    numerator, below = fraction(form)
    constant, above = _factor_polynomial(numerator)
    exponents = Counter(dict(above))
    for base, k in below:
        scale, parts = _factor_polynomial(base)
        constant /= scale**k
        exponents.subtract({part: k * multiplicity for part, multiplicity in parts})
    return constant, tuple(
        (b, exponents[b]) for b in sorted(exponents, key=in_order) if exponents[b]
    )


class _Ring:
    """FLINT's polynomials in the generators of some forms that have no negative power."""

    def __init__(self, *forms: Form) -> None:
        self.unknowns = sorted({g for form in forms for g in generators(form)}, key=in_order)
        self.ring = fmpq_mpoly_ctx.get(("x", len(self.unknowns)), "lex")

    def polynomial(self, form: Form) -> Any:
        rows = {}
        for coefficient, factors in map(powers, terms(form)):
            exponents = dict(factors)
            row = tuple(exponents.get(unknown, 0) for unknown in self.unknowns)
            rows[row] = fmpq(coefficient.p, coefficient.q)
        return self.ring.from_dict(rows)

    def form(self, polynomial: Any) -> Form:
        return total(
            multiply(Rational(int(c.p), int(c.q)), *map(power, self.unknowns, map(int, row)))
            for row, c in polynomial.to_dict().items()
        )


def _factor_polynomial(form: Form) -> tuple[Form, Powers]:
    if not form.is_Add:
        return powers(form)
    ring = _Ring(form)
    constant, parts = ring.polynomial(form).factor()
    return Rational(int(constant.p), int(constant.q)), tuple(
        (ring.form(p), int(k)) for p, k in parts
    )


@lru_cache(CACHE_SIZE)
def has_denominator(form: Form) -> bool:
    return any(base.is_Add for term in terms(form) for base, _ in powers(term)[1])


def cancel(form: Form) -> Form:
    """The form over one denominator, in lowest terms."""
    return product_of(*factorize(form)) if has_denominator(form) else form


@lru_cache(CACHE_SIZE)
def _with_proper_fraction(form: Form) -> Form:
    """The same value as a polynomial plus a proper fraction, in which whole turns show."""
    if not has_denominator(form):
        return form
    fractional = total(filter(has_denominator, terms(form)))
    constant, factors = factorize(fractional)
    above = product_of(constant, (f for f in factors if f[1] > 0))
    below = [(base, k) for base, k in factors if k < 0 and base.is_Add]
    divisor = product_of(ONE, ((base, -k) for base, k in below))
    if has_denominator(above + divisor) or fraction(above)[1] or fraction(divisor)[1]:
        return form
    ring = _Ring(above, divisor)
    quotient, remainder = map(ring.form, divmod(ring.polynomial(above), ring.polynomial(divisor)))
    scale = product_of(ONE, (f for f in factors if f[1] < 0 and f not in below))
    return form - fractional + multiply(scale, quotient + product_of(remainder, below))


@lru_cache(CACHE_SIZE)
def is_integer(form: Form) -> bool:
    """Whether the form is an integer by its build alone."""
    return all(
        coefficient.is_Integer and all(k > 0 and _is_integer_atom(base) for base, k in factors)
        for coefficient, factors in map(powers, terms(form))
    )


def _is_integer_atom(base: Form) -> bool:
    if isinstance(base, Member):
        base = base.args[0]
    return isinstance(base, Floor | Sign) or bool(base.is_Symbol and base.is_integer)


@lru_cache(CACHE_SIZE)
def constant_part(form: Form) -> Form:
    return form.as_coeff_Add()[0]


@lru_cache(CACHE_SIZE)
def looks_negative(form: Form) -> bool:
    """True for exactly one of a nonzero form and its negation, whatever constant is added."""
    pairs = [term.as_coeff_Mul() for term in terms(form - constant_part(form) or form)]
    return bool(pairs and max(pairs, key=lambda pair: in_order(pair[1]))[0] < 0)


@lru_cache(CACHE_SIZE)
def exp(exponent: Form) -> Form:
    """The exponential, with whole turns dropped and logarithms and angles taken out."""
    parts = [_exp_of_term(term) for term in terms(_with_proper_fraction(exponent))]
    inside = total(kept for kept, _ in parts)
    outside = [factor for _, factors in parts for factor in factors]
    if len(terms(inside)) < sum(kept is not ZERO for kept, _ in parts):
        return multiply(exp(inside), *outside)
    return multiply(ONE if inside is ZERO else Exp(inside), *outside)


@lru_cache(CACHE_SIZE)
def _exp_of_term(term: Form) -> tuple[Form, list[Form]]:
    """What stays in the exponent, and the factors that leave it."""
    weight, factors = powers(term)
    rest, outside = monomial(factors), []
    whole = weight.p // weight.q
    angle = [factor for factor in factors if factor != (I, 1)]
    turns = [factor for factor in angle if factor != (pi, 1)]
    if len(turns) == len(factors) - 2 and is_integer(monomial(turns)):
        if turns:
            weight = 1 - (1 - weight) % 2
            if weight == 1:
                # A power of an integer has the parity of the integer.
                rest = monomial((base, 1) for base, _ in factors)
        else:
            quarters = 2 * weight.p // weight.q
            weight -= Rational(quarters, 2)
            outside.append(I ** (quarters % 4))
            if weight in _SURD_ROOTS_OF_UNITY:
                outside.append(_SURD_ROOTS_OF_UNITY[weight])
                weight = ZERO
    elif isinstance(rest, Log):
        outside.append(power(rest.args[0], whole))
        weight -= whole
        if weight == HALF:
            outside.append(Root(rest.args[0]))
            weight = ZERO
    elif len(angle) < len(factors) and isinstance(atom := monomial(angle), Angle):
        x, y, scale = atom.args
        direction = multiply(scale, x + multiply(I if whole > 0 else -I, y))
        outside.append(power(direction, abs(whole)))
        weight -= whole
    return scaled(weight, rest), outside


_ROOT_2, _ROOT_3 = Root(Integer(2)), Root(Integer(3))
_SURD_ROOTS_OF_UNITY = {
    Rational(1, 6): _ROOT_3 / 2 + I / 2,
    Rational(1, 4): _ROOT_2 / 2 + I * _ROOT_2 / 2,
    Rational(1, 3): HALF + I * _ROOT_3 / 2,
}


@lru_cache(CACHE_SIZE)
def cos(x: Form) -> Form:
    return multiply(HALF, total([exp(multiply(I, x)), exp(multiply(_MINUS_I, x))]))


@lru_cache(CACHE_SIZE)
def sin(x: Form) -> Form:
    return multiply(HALF, _MINUS_I, subtract(exp(multiply(I, x)), exp(multiply(_MINUS_I, x))))

"""The test that ends every proof of an equation: is this form identically 0?"""

from functools import lru_cache
from math import lcm

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly
from sympy import I, pi

from ceofdm_sym.prove.forms.algebra import (
    HALF,
    ZERO,
    fraction,
    generators,
    has_denominator,
    monomial,
    powers,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import CACHE_SIZE, Exp, Form, Root

_MOST_ORDER = 5_000


@lru_cache(CACHE_SIZE)
def vanishes(form: Form) -> bool:
    """True only if the form is 0 wherever it is defined. False proves nothing."""
    numerator = fraction(_with_equal_exponents_merged(form))[0]
    return numerator is ZERO or _vanishes_by_roots_of_unity(numerator)


def _with_equal_exponents_merged(form: Form) -> Form:
    """Fractions with j or a root below can be equal and yet written differently."""
    kept: list[Form] = []
    merged = {}
    for atom in generators(form):
        if isinstance(atom, Exp) and has_denominator(atom.args[0]):
            twin = next((other for other in kept if vanishes(other.args[0] - atom.args[0])), None)
            if twin is None:
                kept.append(atom)
            else:
                merged[atom] = twin
    if not merged:
        return form
    return total(
        coefficient * monomial((merged.get(base, base), k) for base, k in factors)
        for coefficient, factors in map(powers, terms(form))
    )


def _vanishes_by_roots_of_unity(polynomial: Form) -> bool:
    """Compute each coefficient in a cyclotomic field, where square roots are Gauss sums."""
    groups: dict[tuple[Form, Form], list[tuple[Form, Form, list[int]]]] = {}
    order = 4
    for coefficient, factors in map(powers, terms(polynomial)):
        half_turns, exponent, primes, others = ZERO, ZERO, [], []
        for base, k in factors:
            if base is I:
                half_turns += HALF
            elif isinstance(base, Exp):
                phase = base.args[0].as_coefficients_dict().get(pi * I, ZERO)
                half_turns, exponent = half_turns + phase, base.args[0] - phase * pi * I
            elif isinstance(base, Root) and _is_small_prime(base.args[0]):
                primes.append(int(base.args[0]))
            else:
                others.append((base, k))
        order = lcm(order, 2 * half_turns.q, *(4 * prime for prime in primes))
        groups.setdefault((monomial(others), exponent), []).append(
            (coefficient, half_turns, primes)
        )
    if order > _MOST_ORDER or any(len(group) == 1 for group in groups.values()):
        return False
    modulus = fmpq_poly(fmpz_poly.cyclotomic(order))

    def unity(steps: int) -> fmpq_poly:
        return fmpq_poly([0] * (steps % order) + [1])

    def square_root(prime: int) -> fmpq_poly:
        if prime == 2:
            return unity(order // 8) + unity(-order // 8)
        gauss = sum((unity(k * k * order // prime) for k in range(prime)), fmpq_poly())
        return gauss if prime % 4 == 1 else gauss * unity(-order // 4)

    def value(coefficient: Form, half_turns: Form, primes: list[int]) -> fmpq_poly:
        result = unity(int(half_turns * order / 2)) * fmpq(coefficient.p, coefficient.q)
        for prime in primes:
            result = result * square_root(prime) % modulus
        return result

    return all(
        sum((value(*row) for row in group), fmpq_poly()) % modulus == 0 for group in groups.values()
    )


def _is_small_prime(form: Form) -> bool:
    return bool(form.is_Integer and form < 30 and fmpz(int(form)).is_prime())

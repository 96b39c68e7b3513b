"""Integrals over a whole period that stay open, such as those of generalized Bessel functions.

Such an integrand is an amplitude times exp(kernel), where the kernel is a sum of waves. The
integral does not change if the variable is shifted or reversed, and that of a derivative is 0. The
first gives the symmetries of these functions, and the second their recurrences.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial

from sympy import I, pi

from ceofdm_sym.prove.forms.algebra import (
    HALF,
    ONE,
    ZERO,
    constant_part,
    divide,
    exp,
    factorize,
    multiply,
    powers,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import (
    CACHE_SIZE,
    Form,
    IntegralOf,
    SumOf,
    depends,
    symbols_of,
)
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.statements import Described, balanced, integral_of, sum_of
from ceofdm_sym.prove.forms.structure import (
    collect,
    imaginary_part,
    integral_atoms,
    map_bases,
    shape,
    substitute,
)
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.patterns import by_exponent
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.ansatz import antiderivative, is_null
from ceofdm_sym.prove.rules.bessel import is_entire_and_periodic
from ceofdm_sym.prove.rules.brevity import listing_only_lemmas
from ceofdm_sym.prove.rules.derivatives import differentiate
from ceofdm_sym.prove.rules.integrals import integral
from ceofdm_sym.prove.rules.rebuild import as_body, rebuild
from ceofdm_sym.prove.rules.sums import pull_out_sum, summation, under_sum


@lru_cache(CACHE_SIZE)
@releasing_symbols()
def _is_mean(atom: Form) -> bool:
    if not isinstance(atom, IntegralOf):
        return False
    point, body = atom.opened()
    return _kernel(body, point) is not ZERO and is_entire_and_periodic(body, point)


def has_means(form: Form) -> bool:
    return any(map(_is_mean, form.atoms(IntegralOf)))


def _kernel(inside: Form, point: Form) -> Form:
    exponent = shape(inside, point).exponent
    return exponent - multiply(collect(exponent, point).get(point, ZERO), point)


def _mapped(context: Context, form: Form, change: Callable[[Context, Form], Form]) -> Form:
    """The form with each integral over a period changed, also under sums."""

    def changed(base: Form) -> Form:
        if isinstance(base, SumOf) and has_means(base):
            return under_sum(context, base, lambda within, body: _mapped(within, body, change))
        return change(context, base) if _is_mean(base) else base

    return map_bases(form, changed)


def in_halves(context: Context, form: Form) -> Form:
    """With each period cut in the middle, to meet an integral that was taken over half of one."""

    def halves(within: Context, atom: Form) -> Form:
        point, body = atom.opened()
        anywhere = within.binding(point, "fixed")
        parts = total(rebuild(anywhere, body, {point: (point + k) / 2}) for k in (-1, 1))
        return within.equated("split integral", atom, integral_atoms(point, parts) / 2)

    return _mapped(context, form, halves)


def with_outer_integral_first(context: Context, form: Form) -> Form:
    """For a mean over a parameter, such as a phase. Both integrands are bounded."""

    def exchanged(base: Form) -> Form:
        if not isinstance(base, IntegralOf):
            return base
        outer, body = base.opened()
        mean = next((b for b, k in powers(body)[1] if k > 0 and _is_mean(b)), None)
        if mean is None:
            return base
        inner, part = mean.opened()
        integrand = multiply(body / mean, part)
        first = integral_of(outer, integrand, -ONE, ONE)
        context.note("exchange integrals", base, "=", integral_of(inner, first, -ONE, ONE))

        def over_outer(within: Context, at: Form) -> Form:
            return integral(within, as_body(integrand, outer, {inner: at}), -ONE, ONE)

        return integral(context, Described(over_outer, inner, first), -ONE, ONE)

    return map_bases(form, exchanged)


class Means:
    """Writes the integrals of one form in one variable, and like kernels alike."""

    def __init__(self, context: Context) -> None:
        self.context, self.point = context, fresh("u")
        self.anywhere = context.binding(self.point, "fixed")
        self.moves: dict[Form, tuple[Form, list[Form]]] = {}

    def aligned(self, form: Form) -> Form:
        """The form with each integral in the position of the first that has its kernel."""
        return _mapped(
            self.context, form, lambda c, atom: integral_atoms(self.point, self._moved(c, atom))
        )

    def with_sums_outside(self, form: Form) -> Form:
        def termwise(within: Context, integrand: Form) -> Form:
            parts = collect(integrand, self.point).items()
            return total(multiply(outside, one(within, inside)) for inside, outside in parts)

        def one(within: Context, inside: Form) -> Form:
            pulled = pull_out_sum(inside, self.point)
            if pulled is None:
                return integral_atoms(self.point, inside)
            index, body, lower, upper = pulled
            each = integral_of(self.point, body, -ONE, ONE)
            whole = integral_of(self.point, inside, -ONE, ONE)
            within.note("exchange sum and integral", whole, "=", sum_of(index, each, lower, upper))

            def term(inner: Context, at: Form) -> Form:
                anywhere = inner.binding(self.point, "fixed")
                return termwise(inner, rebuild(anywhere, body, {index: at}))

            return summation(within, Described(term, index, each), lower, upper)

        return _mapped(self.context, form, lambda c, atom: termwise(c, self._moved(c, atom)))

    def by_parts(self, form: Form) -> Form:
        """0 if a factor of the form is the integral of a derivative; otherwise the form."""
        for factor, k in factorize(form)[1]:
            if (
                k > 0
                and has_means(factor)
                and self.context.succeeds(partial(self._is_exact, factor))
            ):
                return ZERO
        return form

    def _is_exact(self, form: Form) -> bool:
        try:
            integrand = self._integrand(self.context, form)
        except GiveUp:
            return False
        with listing_only_lemmas(self.context):
            integrand = rebuild(self.anywhere, integrand, {})
        if is_null(self.context, integrand):
            return True
        point, groups = self.point, dict[Form, Form]()
        for inside, outside in collect(integrand, point).items():
            kernel = _kernel(inside, point)
            groups[kernel] = groups.get(kernel, ZERO) + multiply(outside, inside)

        def slope(part: Form) -> Form:
            with listing_only_lemmas(self.context):
                return rebuild(self.anywhere, differentiate(self.anywhere, part, point), {})

        for kernel, group in groups.items():
            # The derivative of q is q times a constant, and times each term of the kernel's.
            turning, size = slope(kernel), exp(kernel)
            amplitude, divisors = divide(group, size), [ONE, *collect(turning, point)]
            quotients = (divide(part, d) for d in divisors for part in collect(amplitude, point))
            plain = sorted(dict.fromkeys(quotients), key=lambda q: q.has(SumOf))
            candidates = [q for q in plain if is_entire_and_periodic(q, point)]

            def relative(q: Form, turning: Form = turning) -> Form:
                return slope(q) + multiply(q, turning)

            found = antiderivative(self.anywhere, amplitude, point, candidates, relative)
            if found is None or not is_entire_and_periodic(kernel, point):
                return False
        first, second = balanced(form)
        self.context.note("parts over a period", first, "=", second)
        return True

    def _integrand(self, context: Context, form: Form) -> Form:
        """A form whose integral is the given one, which must be linear in integrals."""
        results = []
        for term in terms(form):
            found = [(base, k) for base, k in powers(term)[1] if has_means(base)]
            base, k = found[0] if len(found) == 1 else (ONE, 0)
            if k == 1 and _is_mean(base):
                inside = self._moved(context, base)
            elif k == 1 and isinstance(base, SumOf):
                inside = under_sum(context.binding(self.point, "fixed"), base, self._integrand)
            else:
                raise GiveUp("the form is not linear in integrals")
            results.append(multiply(term / base, inside))
        return total(results)

    def _moved(self, context: Context, atom: Form) -> Form:
        """An integrand with the same integral: the average of its moves onto a known kernel."""
        own, body = atom.opened()
        anywhere = context.binding(self.point, "fixed")
        body = substitute(body, {own: self.point})
        indices = {x for x, _ in context.bound} - {x for x, _ in self.context.bound}
        results = []
        for inside, outside in collect(body, self.point).items():
            kernel = _kernel(inside, self.point)
            fixed = kernel is not ZERO and symbols_of(kernel).isdisjoint(indices)
            known, moves = self._moves_of(kernel) if fixed else (kernel, [self.point])
            amplitude = multiply(inside, exp(-kernel))
            with listing_only_lemmas(context):
                moved = total(rebuild(anywhere, amplitude, {self.point: x}) for x in moves)
            moved = multiply(moved, exp(known)) / len(moves)
            if any(move not in (self.point, -self.point) for move in moves):
                before, after = (integral_of(self.point, x, -ONE, ONE) for x in (inside, moved))
                context.note("shift over a period", before, "=", after)
            results.append(multiply(outside, moved))
        return total(results)

    def _moves_of(self, kernel: Form) -> tuple[Form, list[Form]]:
        """A known kernel, and the changes of the variable that turn this one into it."""
        if kernel not in self.moves:
            self.moves[kernel] = kernel, [self.point]
            for known in dict.fromkeys(known for known, _ in self.moves.values()):
                moves = [
                    move
                    for direction in (1, -1)
                    for shift in self._shifts(kernel, known, direction)
                    if self._maps(kernel, move := direction * self.point + shift, known)
                ]
                if moves:
                    self.moves[kernel] = known, moves
                    break
        return self.moves[kernel]

    def _maps(self, kernel: Form, move: Form, known: Form) -> bool:
        return is_null(self.context, substitute(kernel, {self.point: move}) - known)

    def _shifts(self, kernel: Form, known: Form, direction: int) -> list[Form]:
        """Guesses, from the phases of the first harmonics. Each is real."""
        have, want = self._harmonic(kernel, 1), self._harmonic(known, direction)
        gaps = (b - a for a in list(by_exponent(have))[:1] for b in by_exponent(want))
        phases = dict.fromkeys(map(imaginary_part, gaps)) or [ZERO]
        shifts = (divide(phase, pi) + k * HALF for phase in phases for k in range(4))
        # Shifts by whole periods are the same.
        return list({x - 2 * (constant_part(x) // 2): None for x in shifts})

    def _harmonic(self, kernel: Form, number: int) -> Form:
        """Its coefficient, if only the first term of each sum can hold it."""

        def first_term(base: Form) -> Form:
            if not (isinstance(base, SumOf) and depends(base, self.point)):
                return base
            index, body, lower, _ = base.opened()
            return rebuild(self.anywhere, body, {index: lower})

        with self.context.aside(), suppress(GiveUp):
            waves = collect(map_bases(kernel, first_term), self.point)
            return waves.get(exp(number * pi * I * self.point), ZERO)
        return ZERO

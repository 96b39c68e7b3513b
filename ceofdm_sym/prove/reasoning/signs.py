"""Which signs a real form can take under the hypotheses. Nothing here asks for cases.

Every method only removes signs that it has shown impossible, so any mix of them is sound.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache, reduce

from sympy import I, Integer, Rational, pi

from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    fraction,
    generators,
    is_integer,
    monomial,
    multiply,
    power,
    powers,
    subtract,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import (
    CACHE_SIZE,
    Angle,
    Bessel,
    Binder,
    Exp,
    Floor,
    Form,
    IntegralOf,
    Log,
    Member,
    OverLine,
    OverRay,
    Root,
    Sign,
    SumOf,
    depends,
    symbols_of,
)
from ceofdm_sym.prove.forms.constants import constant_bounds, constant_sign
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.samples import Sampled, samples_in
from ceofdm_sym.prove.forms.structure import (
    conjugate,
    linear,
    map_bases,
    polynomial,
    real_part,
    squared_size,
    substitute,
)
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.linear import (
    Fact,
    Signs,
    connected_facts,
    facts_within,
    linear_signs,
    monomials,
    products,
    relevant_facts,
)
from ceofdm_sym.prove.reasoning.patterns import (
    by_exponent,
    exponential_pair,
    is_real,
    real_factors,
    sinusoid,
    surd,
)
from ceofdm_sym.prove.records import GiveUp

ANY: Signs = frozenset({-1, 0, 1})
POSITIVE: Signs = frozenset({1})
NONNEGATIVE: Signs = frozenset({0, 1})
NONPOSITIVE: Signs = frozenset({-1, 0})

_OF_NUMBER = {sign: frozenset({sign}) for sign in ANY}

_SEARCH_RANGE = 64
_MOST_TERMS = 60
_MOST_TERMS_TO_SQUARE = 12
_MOST_NESTING = 12


def possible_signs(context: Context, form: Form, enough: Signs = frozenset()) -> Signs:
    """The search may stop once one sign is left, or only those that are `enough`."""
    if form.is_Rational:
        return _OF_NUMBER[(form.p > 0) - (form.p < 0)]
    reduced = context.reduce(form)
    # Most questions come again under hypotheses that differ only in what is beside the point.
    own = facts_within(context.facts, symbols_of(reduced))
    signs = _under(context, reduced, own)
    if len(signs) <= 1 or signs <= enough or len(own) == len(context.facts):
        return signs
    return signs & signs_by_all_facts(context, reduced)


def signs_by_all_facts(context: Context, form: Form) -> Signs:
    """As `possible_signs`, but empty more often if the hypotheses contradict each other."""
    reduced = context.reduce(form)
    symbols = symbols_of(reduced) | context.equations.reachable_symbols
    return _under(context, reduced, connected_facts(context.facts, symbols))


def _under(context: Context, form: Form, facts: tuple[Fact, ...]) -> Signs:
    trace, key = context.trace, (form, facts, context.equations)
    if (signs := trace.signs.get(key)) is None:
        if trace.nesting > _MOST_NESTING:
            return ANY
        trace.signs[key] = ANY  # what a circular question gets
        trace.nesting += 1
        try:
            # Only what is in the key may bear on the answer.
            signs = trace.signs[key] = _signs(context.but(facts=facts), form)
        finally:
            trace.nesting -= 1
    return signs


def known_positive(context: Context, form: Form) -> bool:
    return possible_signs(context, form) <= POSITIVE


def known_nonnegative(context: Context, form: Form) -> bool:
    return possible_signs(context, form, NONNEGATIVE) <= NONNEGATIVE


def _times(left: Signs, right: Signs) -> Signs:
    return frozenset(a * b for a in left for b in right)


def _plus(left: Signs, right: Signs) -> Signs:
    return ANY if {-1, 1} <= left | right else frozenset(a or b for a in left for b in right)


def _of_product(context: Context, constant: Form, factors: Iterable[tuple[Form, int]]) -> Signs:
    signs = possible_signs(context, constant)
    for base, k in factors:
        possible = possible_signs(context, base) - ({0} if k < 0 else set())
        signs = _times(signs, frozenset(s ** abs(k) for s in possible))
    return signs


@releasing_symbols()
def _signs(context: Context, form: Form) -> Signs:
    if form.is_Rational:
        return possible_signs(context, form)
    if not symbols_of(form) and (exact := constant_sign(form)) is not None:
        return frozenset({exact})
    if vanishes(form):
        return frozenset({0})
    constant, factors = real_factors(form)
    irreducible = len(factors) == 1 and factors[0][1] == 1
    if irreducible and constant == 1 and factors[0][0] == form:
        signs, methods = ANY, _METHODS
    else:
        signs, methods = (
            _of_product(context, constant, factors),
            _METHODS[: 0 if irreducible else 1],
        )
    if form.is_Symbol or (form.is_Add and all(m.is_Symbol for m in monomials(form))):
        methods = methods[:1]
    for method in methods if len(terms(form)) <= _MOST_TERMS else methods[:1]:
        if len(signs) > 1:
            signs &= method(context, form, signs)
    return signs


def _by_linear_arithmetic(context: Context, form: Form, signs: Signs) -> Signs:
    facts = relevant_facts(context.facts, context.schemas, form)
    return linear_signs(form, signs, facts, lambda unknown: _facts_about(context, unknown))


def _facts_about(context: Context, unknown: Form) -> list[Fact]:
    """Bounds on one monomial."""
    if unknown.is_Symbol or isinstance(unknown, Member | Sampled):
        return []
    if not symbols_of(unknown) and (bounds := constant_bounds(unknown)):
        return [Fact(unknown - Rational(bounds[0])), Fact(Rational(bounds[1]) - unknown)]
    factors = powers(unknown)[1]
    if unreal := [(base, k) for base, k in factors if conjugate(base) != base]:
        return _facts_about_sizes(context, unknown, unreal)
    if unknown.is_Mul or unknown.is_Pow:
        signs, facts = _of_product(context, ONE, factors), []
    else:
        signs, facts = _of_atom(context, unknown), _bounds_of_atom(context, unknown)
    facts += [Fact(unknown, 0 not in signs)] if -1 not in signs else []
    return facts + ([Fact(-unknown, 0 not in signs)] if 1 not in signs else [])


def _facts_about_sizes(
    context: Context, unknown: Form, unreal: list[tuple[Form, int]]
) -> list[Fact]:
    """Bounds on a monomial whose factors that are not real come with their conjugates."""
    if not all((conjugate(base), k) in unreal for base, k in unreal):
        return []
    real = [factor for factor in powers(unknown)[1] if factor not in unreal]
    signs = _of_product(context, ONE, real)
    return [Fact(side * unknown) for side in (1, -1) if -side not in signs]


def _of_atom(context: Context, atom: Form) -> Signs:
    if isinstance(atom, Exp):
        return POSITIVE if is_real(atom.args[0]) else ANY
    if isinstance(atom, Root):
        return frozenset(map(abs, possible_signs(context, atom.args[0])))
    if isinstance(atom, Log):
        return possible_signs(context, atom.args[0] - 1)
    if isinstance(atom, Sign):
        return possible_signs(context, atom.args[0])
    if isinstance(atom, SumOf):
        index, body, lower, upper = atom.opened()
        signs = _of_body(_inside(context, index, lower, upper), body)
        return signs if known_nonnegative(context, upper - lower) else signs | {0}
    if isinstance(atom, IntegralOf):
        variable, body = atom.opened()
        return _of_body(_inside(context, variable, -ONE, ONE), body)
    if isinstance(atom, OverLine | OverRay):
        variable, body = atom.opened()
        start = ZERO if isinstance(atom, OverRay) else None
        return _of_body(_inside(context, variable, start, None), body)
    return ANY


def _inside(context: Context, variable: Form, lower: Form | None, upper: Form | None) -> Context:
    """Without the facts on whole sums and integrals, which would lead back to this question."""
    plain = tuple(fact for fact in context.facts if not fact.form.has(Binder))
    return context.but(facts=plain).ranging(variable, lower, upper, "fixed")


def _of_body(context: Context, body: Form) -> Signs:
    signs = possible_signs(context, real_part(body))
    return _plus(signs, signs)


def _bounds_of_atom(context: Context, atom: Form) -> list[Fact]:
    first = atom.args[0]
    if isinstance(atom, Exp) and is_real(first):
        return [Fact(atom - 1 - first, 0 not in possible_signs(context, first))]
    if isinstance(atom, Log):
        return [Fact(first - 1 - atom, 0 not in possible_signs(context, first - 1))]
    if isinstance(atom, Floor):
        return [Fact(first - atom), Fact(atom + 1 - first, True)]
    if isinstance(atom, Angle):
        limit = pi / 2 if known_positive(context, first) else pi
        return [Fact(limit - atom, limit != pi), Fact(limit + atom, True)]
    if isinstance(atom, SumOf) and _of_atom(context, atom) <= NONNEGATIVE:
        index, body, lower, upper = atom.opened()
        if known_nonnegative(context, upper - lower):
            one_term = real_part(substitute(body, {index: lower}))
            return [Fact(atom - one_term), Fact(one_term, known_positive(context, one_term))]
    return []


def _by_denominator(context: Context, form: Form, signs: Signs) -> Signs:
    """n/d has the sign of n conj(d)."""
    numerator, below = fraction(form)
    if not below:
        return ANY
    mirrored = (power(conjugate(base), k) for base, k in below)
    return possible_signs(context, real_part(multiply(numerator, *mirrored)))


def _by_surd(context: Context, form: Form, signs: Signs) -> Signs:
    found = surd(form) if len(terms(form)) <= _MOST_TERMS_TO_SQUARE else None
    if found is None:
        return ANY
    a, b, gap = (possible_signs(context, part) for part in found)
    result: set[int] = set()
    for excess in gap:
        # The larger of |a| and |b| sqrt(p) sets the sign; if they are equal they add or cancel.
        result |= {1: a - {0}, -1: b - {0}, 0: (a & b) | {0}}[excess]
    return frozenset(result) & _plus(a, b | {0})


def _by_exponentials(context: Context, form: Form, signs: Signs) -> Signs:
    if wave := sinusoid(form):
        lower, upper = integer_bounds(context, wave.half_turns) or (0, 2)
        if upper - lower > 1:
            return ANY
        ends = (wave.half_turns - lower, lower + 1 - wave.half_turns)
        size = POSITIVE if all(known_positive(context, end) for end in ends) else NONNEGATIVE
        return _times(size, possible_signs(context, wave.scale * (1 - 2 * (lower % 2))))
    pair = exponential_pair(form)
    if pair and all(map(is_real, (*pair, *by_exponent(form)))):
        return _times(possible_signs(context, pair[0]), possible_signs(context, pair[1]))
    return ANY


def _by_dominance(context: Context, form: Form, signs: Signs) -> Signs:
    """The steady terms outweigh the oscillating ones."""
    steady, swinging = split_steady(form)
    if swinging is ZERO:
        return ANY
    waves = by_exponent(swinging)
    gaps = []
    if len(waves) == 2 and not any(map(real_part, waves)):
        first, second = map(squared_size, waves.values())
        gaps += [multiply(steady, steady) - 4 * first] if first == second else []
    if (size := size_bound(context, swinging)) is not None:
        side = -1 if possible_signs(context, steady) <= NONPOSITIVE else 1
        if known_nonnegative(context, side * steady - size):
            strict = known_positive(context, side * steady - size)
            return frozenset({side} if strict else {side, 0})
    for gap in gaps:
        if known_nonnegative(context, gap):
            return possible_signs(context, steady) | (possible_signs(context, gap) & {0})
    return ANY


@lru_cache(CACHE_SIZE)
def split_steady(form: Form) -> tuple[Form, Form]:
    """The real terms that do not oscillate, and the rest."""

    def swings(base: Form) -> bool:
        if isinstance(base, Exp):
            return not is_real(base.args[0])
        if isinstance(base, SumOf | IntegralOf):
            return any(map(swings, generators(base.args[1])))
        return base is I or isinstance(base, Bessel | Sign) or conjugate(base) != base

    swinging = total(term for term in terms(form) if any(swings(b) for b, _ in powers(term)[1]))
    return form - swinging, swinging


def size_bound(context: Context, form: Form) -> Form | None:
    """A real form that is at least |form|, by the triangle inequality."""
    bounds = []
    for coefficient, factors in map(powers, terms(form)):
        sizes = [_size_of_base(context, base, exact=k < 0) for base, k in factors]
        if None in sizes:
            return None
        raised = (power(size, k) for size, (_, k) in zip(sizes, factors, strict=True))
        bounds.append(multiply(abs(coefficient), *raised))
    return total(bounds)


def _size_of_base(context: Context, base: Form, *, exact: bool) -> Form | None:
    from_sign = {1: base, -1: -base}
    if base is I or (isinstance(base, Exp) and real_part(base.args[0]) is ZERO):
        return ONE
    if not exact:
        if isinstance(base, Sign) or (isinstance(base, Bessel) and is_real(base.args[1])):
            return ONE
        if isinstance(base, SumOf | IntegralOf) and split_steady(base)[1] is not ZERO:
            variable, body, *limits = base.opened()
            lower, upper = limits or (-ONE, ONE)
            size = size_bound(_inside(context, variable, lower, upper), body)
            if (
                size is None
                or depends(size, variable)
                or not known_nonnegative(context, upper - lower)
            ):
                return None
            return multiply(size, upper - lower + (1 if limits else 0))
    if conjugate(base) != base:
        return None
    signs = possible_signs(context, base) - {0}
    return from_sign[next(iter(signs))] if len(signs) == 1 else None


def _is_nonlinear(form: Form) -> bool:
    return len(terms(form)) <= _MOST_TERMS and any(m.is_Mul or m.is_Pow for m in monomials(form))


def _by_slack(context: Context, form: Form, signs: Signs) -> Signs:
    """Write each bounded symbol as its bound plus a slack, and read off the signs of the terms."""
    if not _is_nonlinear(form) or any(g.args for g in generators(form)):
        return ANY
    facts = [
        f
        for f in relevant_facts(context.facts, context.schemas, form)
        if not any(g.args for g in generators(f.form))
    ]
    for ordered in (facts[::-1], facts):
        signs &= _signs_of_terms(*_with_slacks(form, ordered))
    return signs


def _with_slacks(form: Form, facts: list[Fact]) -> tuple[Form, dict[Form, Signs]]:
    slacks: dict[Form, Signs] = {}
    waiting = [(fact.form, fact.strict) for fact in facts]
    while waiting:
        gap, strict = waiting.pop(0)
        if strict and is_integer(gap):
            gap, strict = gap - 1, False
        for unknown in generators(gap):
            line = linear(gap, unknown) if unknown.is_Symbol and unknown not in slacks else None
            if line is not None and line[0].is_Rational:
                slack = fresh("slack")
                slacks[slack] = POSITIVE if strict else NONNEGATIVE
                value = {unknown: (slack - line[1]) / line[0]}
                form = substitute(form, value)
                waiting = [(substitute(other, value), s) for other, s in waiting]
                break
    return form, slacks


def _signs_of_terms(form: Form, slacks: dict[Form, Signs]) -> Signs:
    groups: dict[Form, Form] = {}
    for coefficient, factors in map(powers, terms(form)):
        rest = monomial(factor for factor in factors if factor[0] is not pi)
        groups[rest] = groups.get(rest, ZERO) + coefficient * pi ** dict(factors).get(pi, 0)
    result = frozenset({0})
    for rest, weight in groups.items():
        parts = [slacks.get(b, ANY if k % 2 or b is I else NONNEGATIVE) for b, k in powers(rest)[1]]
        leading = constant_sign(weight)
        result = _plus(result, reduce(_times, parts, frozenset({leading}) if leading else ANY))
    return result


def _by_products(context: Context, form: Form, signs: Signs) -> Signs:
    if not _is_nonlinear(form):
        return ANY
    facts = relevant_facts(context.facts, context.schemas, form)
    wanted = set(monomials(form))
    extra = [f for f in products(facts) if any(m in wanted and m.args for m in monomials(f.form))]
    if not extra:
        return ANY
    return linear_signs(form, signs, facts + extra, lambda unknown: _facts_about(context, unknown))


def _by_discriminant(context: Context, form: Form, signs: Signs) -> Signs:
    if not _is_nonlinear(form):
        return ANY
    for unknown in generators(form):
        found = polynomial(form, unknown) if conjugate(unknown) == unknown else None
        if found and max(found) == 2 and 0 in found and all(map(is_real, found.values())):
            leading = possible_signs(context, found[2])
            if leading in ({1}, {-1}):
                middle = found.get(1, ZERO)
                gap = 4 * multiply(found[2], found[0]) - multiply(middle, middle)
                if known_nonnegative(context, gap):
                    return leading | (possible_signs(context, gap) & {0})
                return ANY
    return ANY


def _by_components(context: Context, form: Form, signs: Signs) -> Signs:
    """A quadratic in complex samples is one in their real and imaginary parts."""
    own = [g for g in generators(form) if isinstance(g, Sampled) and g.side > 0]
    if not own or not form.is_Add or fraction(form)[1]:
        return ANY
    if any(sum(k for g, k in powers(t)[1] if isinstance(g, Sampled)) > 2 for t in terms(form)):
        return ANY
    values: dict[Form, Form] = {}
    for sample in own:
        x, y = fresh(), fresh()
        values |= {sample: x + I * y, sample.conjugated(): x - I * y}
    return possible_signs(context, real_part(map_bases(form, lambda g: values.get(g, g))))


def _by_integrands(context: Context, form: Form, signs: Signs) -> Signs:
    """Integrals of functions over one range are the integral of the sum of their integrands."""
    atoms = [g for g in generators(form) if isinstance(g, Binder) and samples_in(g)]
    if not (atoms and form.is_Add) or len({type(atom) for atom in atoms}) > 1:
        return ANY
    ranges = {IntegralOf: (-ONE, ONE), OverLine: (None, None), OverRay: (ZERO, None)}
    variable, rest, bodies = fresh(), form, []
    for atom in atoms:
        line = linear(rest, atom)
        if type(atom) not in ranges or line is None or line[0].has(Binder):
            return ANY
        own, body = atom.opened()
        bodies.append(multiply(line[0], substitute(body, {own: variable})))
        rest = line[1]
    if rest is not ZERO and not isinstance(atoms[0], IntegralOf):
        return ANY
    within = _inside(context, variable, *ranges[type(atoms[0])])
    return _of_body(within, total([*bodies, rest / 2]))


_METHODS: tuple[Callable[[Context, Form, Signs], Signs], ...] = (
    _by_linear_arithmetic,
    _by_denominator,
    _by_surd,
    _by_exponentials,
    _by_dominance,
    _by_slack,
    _by_products,
    _by_discriminant,
    _by_components,
    _by_integrands,
)


def integer_bounds(context: Context, form: Form) -> tuple[int, int] | None:
    """Small integers on both sides of a real form, as close as can be shown."""

    def largest_below(subject: Form) -> int | None:
        def reaches(bound: int) -> bool:
            return known_nonnegative(context, subtract(subject, Integer(bound)))

        above = reaches(0)
        if not (above or reaches(-_SEARCH_RANGE)):
            return None
        # Most answers are near 0, so gallop outwards from there before bisecting.
        inner, outer = 0, 1 if above else -1
        while abs(outer) < _SEARCH_RANGE and reaches(outer) == above:
            inner, outer = outer, 2 * outer
        low, high = sorted((inner, outer))
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if reaches(middle) else (low, middle)
        return low

    lower = largest_below(form)
    upper = None if lower is None else largest_below(-form)
    return None if lower is None or upper is None else (lower, -upper)


def require_real(context: Context, form: Form) -> Form:
    form = context.reduce(form)
    if conjugate(form) == form:
        return form
    if not vanishes(context.reduce(form - conjugate(form))):
        raise GiveUp("a quantity that must be real could not be shown to be")
    return real_part(form)

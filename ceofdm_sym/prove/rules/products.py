"""Products with a symbolic number of factors."""

from __future__ import annotations

from contextlib import suppress
from functools import cmp_to_key
from itertools import pairwise

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.prove.forms.algebra import (
    ONE,
    exp,
    factorize,
    generators,
    monomial,
    multiply,
    power,
    powers,
    product_of,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import Form, ProductOf, depends
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.statements import Side, term_of, variable_for
from ceofdm_sym.prove.forms.structure import substitute
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import (
    is_zero,
    nonnegative,
    require_integer,
    require_nonzero,
    side,
)
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.elementary import raised, some_logarithm
from ceofdm_sym.prove.rules.open_sums import standard_position
from ceofdm_sym.prove.rules.rebuild import Body, Values, as_body, rebuild, remake
from ceofdm_sym.prove.rules.root_sums import as_circle
from ceofdm_sym.prove.rules.sums import summation

_MULTIPLY_OUT = 64


@releasing_symbols()
def product(context: Context, body: Body, lower: Form, upper: Form) -> Form:
    lower, upper = require_integer(context, lower), require_integer(context, upper)
    if (upper - lower).is_Integer and upper - lower < _MULTIPLY_OUT:
        factors = [body(context, lower + step) for step in range(upper - lower + 1)]
        if len(factors) > 1:
            context.note("write out", _written(body, lower, upper), "=", multiply(*factors))
        return multiply(*factors)
    with suppress(GiveUp), context.attempt():
        if not nonnegative(context, upper - lower):
            return ONE
        index = fresh(integer=True)
        form = body(context.ranging(index, lower, upper, "fixed"), index)
        return _by_factors(context, form, index, lower, upper)
    # This way can cut the range where the factor changes its form.
    return _by_logarithms(context, body, lower, upper)


def _by_logarithms(context: Context, body: Body, lower: Form, upper: Form) -> Form:
    def log_of_factor(within: Context, index: Form) -> Form:
        return some_logarithm(within, require_nonzero(within, body(within, index)))

    result = exp(summation(context, log_of_factor, lower, upper))
    return context.equated("product", _written(body, lower, upper), result)


def _written(body: Body, lower: Form, upper: Form) -> Side:
    variable = variable_for(body, integer=True)
    return n.Product(variable, lower, upper, term_of(body, variable))


def _by_factors(context: Context, form: Form, index: Form, lower: Form, upper: Form) -> Form:
    """The product, over a range that is not empty, of each factor of a form defined on it."""
    constant, factors = factorize(form)
    fixed = [(base, k) for base, k in factors if not depends(base, index)]
    results, left = [raised(context, product_of(constant, fixed), upper - lower + 1)], []
    for base, k in (factor for factor in factors if factor not in fixed):
        closed = _over_roots(context, base, index, lower, upper)
        if closed is None:
            with suppress(GiveUp), context.attempt():
                closed = _by_logarithms(context, as_body(base, index), lower, upper)
        if closed is None:
            left.append((base, k))
        else:
            results.append(power(closed, k))
    if left:
        rest = product_of(ONE, left)
        direction, shift = standard_position(rest, index)
        limits = (direction * (limit - shift) for limit in (lower, upper)[::direction])
        moved = substitute(rest, {index: direction * index + shift})
        results.append(ProductOf.bind(index, moved, *limits))
        context.note(
            "factors of a product", n.Product(index, lower, upper, form), "=", multiply(*results)
        )
    return multiply(*results)


def _over_roots(context: Context, base: Form, index: Form, lower: Form, upper: Form) -> Form | None:
    """The 1 - r w^i over all N roots of unity give 1 - r^N. Without a factor that is 0, N."""
    length = upper - lower + 1
    circle = as_circle(context, base, index, length)
    if circle is None or not (circle.whole or is_zero(context, circle.at(lower - 1) - 1)):
        return None
    value = 1 - raised(context, circle.ratio, length) if circle.whole else circle.order
    drift = exp(multiply(circle.drift, lower + upper, length) / 2)
    result = multiply(raised(context, circle.scale, length), drift, value)
    return context.equated("roots of unity", n.Product(index, lower, upper, base), result)


@releasing_symbols()
def joined_products(context: Context, form: Form) -> Form:
    """With all ranges cut at each other's ends, and the products over one piece made one."""
    atoms = [atom for atom in generators(form) if isinstance(atom, ProductOf)]
    ends = dict.fromkeys(end for atom in atoms for end in (atom.args[2], atom.args[3] + 1))

    def compare(first: Form, second: Form) -> int:
        return side(context, first - second)

    cuts = sorted(ends, key=cmp_to_key(compare))
    index, results = fresh(integer=True), []
    for coefficient, factors in map(powers, terms(form)):
        own = [(base, k) for base, k in factors if k > 0 and isinstance(base, ProductOf)]
        bodies = [ONE] * len(cuts)
        for atom, k in own:
            variable, body, lower, upper = atom.opened()
            for place in range(cuts.index(lower), cuts.index(upper + 1)):
                bodies[place] = multiply(
                    bodies[place], power(substitute(body, {variable: index}), k)
                )
        joined = multiply(
            *(
                product(context, as_body(body, index), start, end - 1)
                for body, (start, end) in zip(bodies, pairwise(cuts), strict=False)
                if body is not ONE
            )
        )
        if own:
            context.note("factors of a product", monomial(own), "=", joined)
        results.append(multiply(coefficient * monomial(f for f in factors if f not in own), joined))
    return total(results)


@remake.register
@releasing_symbols()
def _remake_product(atom: ProductOf, context: Context, values: Values) -> Form:
    index, body, *limits = atom.opened()
    lower, upper = (rebuild(context, limit, values) for limit in limits)
    return product(context, as_body(body, index, values), lower, upper)

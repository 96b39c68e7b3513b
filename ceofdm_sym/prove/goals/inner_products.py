"""Inequalities between integrals of functions: a Gram matrix has no negative minor.

Any square-integrable vectors may be put into the matrix, whose entries are then integrated afresh.
So the guessing of vectors, which is most of this file, needs no trust.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import combinations

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.formula.traversal import function_names
from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    divide,
    exp,
    factorize,
    generators,
    multiply,
    power,
)
from ceofdm_sym.prove.forms.atoms import Form, OverLine, depends
from ceofdm_sym.prove.forms.line_integrals import exponent_of
from ceofdm_sym.prove.forms.names import fresh
from ceofdm_sym.prove.forms.samples import Sampled, samples_in
from ceofdm_sym.prove.forms.statements import Side, integral_of
from ceofdm_sym.prove.forms.structure import (
    collect,
    conjugate,
    imaginary_part,
    linear,
    real_part,
    squared_size,
    substitute,
    sum_atoms,
)
from ceofdm_sym.prove.goals.bounds import Bound, ordered_limits, parts_of, with_working
from ceofdm_sym.prove.interpret import Interpreter
from ceofdm_sym.prove.reasoning.cases import with_equation
from ceofdm_sym.prove.reasoning.context import Context, Note, Split
from ceofdm_sym.prove.reasoning.decisions import known_nonzero
from ceofdm_sym.prove.reasoning.domain import is_defined
from ceofdm_sym.prove.reasoning.linear import Fact
from ceofdm_sym.prove.reasoning.patterns import is_real
from ceofdm_sym.prove.reasoning.signs import known_nonnegative, known_positive, possible_signs
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.elementary import nonnegative_root
from ceofdm_sym.prove.rules.integrals import integral
from ceofdm_sym.prove.rules.rebuild import as_body

_MOST_VECTORS = 6
_MOST_FACTORS = 4

Part = tuple[Interpreter, n.Expr]
Limits = tuple[Form | None, Form | None]


@dataclass
class _Space:
    """Functions of one variable on a range whose limits are in order."""

    context: Context
    variable: Form
    limits: Limits
    vectors: dict[Form, None] = field(default_factory=dict)
    pairs: dict[tuple[Form, Form], None] = field(default_factory=dict)
    products: dict[tuple[Form, Form], tuple[Form, list[Note]]] = field(default_factory=dict)

    def inner(self, a: Form, b: Form) -> Form:
        if (a, b) not in self.products:
            body = as_body(multiply(a, conjugate(b)), self.variable)
            with self.context.aside() as notes:
                value = self.context.reduce(integral(self.context, body, *self.limits))
            self.products[a, b] = value, notes
        value, notes = self.products[a, b]
        self.context.trace.notes += notes
        return value

    def written(self, a: Form, b: Form) -> Side:
        term = _squared(a) if a == b else n.Multiply((a, conjugate(b)))
        return integral_of(self.variable, term, *self.limits)


def _squared(side: Side) -> Side:
    return n.Power(n.Call("abs", (side,)), n.number(2))


def inner_product_bounds(interpreter: Interpreter, context: Context, link: Link) -> list[Bound]:
    sides = [side for side in (link.left, link.right) if function_names(side)]
    variable, spaces = fresh("t"), dict[Limits, _Space]()
    sources: list[Iterator[Bound]] = []
    found: list[Bound] = []
    with context.aside():
        for reader, node in (x for side in sides for x in parts_of(interpreter, context, side)):
            if isinstance(node, n.Sum):
                sources.append(_by_projection(reader, context, node))
            elif isinstance(node, n.Integral):
                with suppress(GiveUp, Split):
                    if limits := ordered_limits(reader, context, node):
                        space = spaces.setdefault(limits, _Space(context, variable, limits))
                        _gather(space, reader.at(node.variable, variable), node.body)
        for space in spaces.values():
            sources += _minors(space)
        for source in sources:
            with suppress(GiveUp, Split):
                found += with_working(context, source)
    different = {bound.form: bound for bound in reversed(found) if bound.form is not ZERO}
    return [*reversed(different.values())]


def sign_by_bounds(context: Context, bounds: list[Bound], subject: Form) -> Fact | None:
    """What is known of the sign of a real form, because each other sign would break a bound."""
    near = [b for b in bounds if set(generators(subject)) & set(generators(b.form))]

    def broken(supposed: Context) -> Bound | None:
        return next((b for b in near if possible_signs(supposed, b.form) <= {-1}), None)

    possible = possible_signs(context, subject)
    for side in (1, -1):
        against = (
            broken(context.knowing(Fact(-side * subject, True))) if -side in possible else None
        )
        if against or -side not in possible:
            at_zero = broken(with_equation(context, subject)) if 0 in possible else None
            for bound in filter(None, (against, at_zero)):
                bound.record(context)
            if against or at_zero:
                return Fact(side * subject, strict=bool(at_zero))
    return None


def _factors(interpreter: Interpreter, context: Context, node: n.Expr) -> Counter[Form]:
    """Finer than the normal form could be factored. Signs and numbers are dropped."""
    match node:
        case n.Multiply(parts):
            found = Counter[Form]()
            for part in parts:
                found.update(_factors(interpreter, context, part))
            return found
        case n.Use(definition):
            return _factors(interpreter.inside(context, node), context, definition.body)
        case n.Power(n.Call("abs", (inner,)), n.Number(k)) if k > 0 and k % 2 == 0:
            value = interpreter.form(context, inner)
            return Counter([value, conjugate(value)] * (int(k) // 2))
        case n.Power(base, n.Number(k)) if k > 0 and k.denominator == 1:
            return Counter([interpreter.form(context, base)] * int(k))
    return Counter(dict(factorize(interpreter.form(context, node))[1]))


def _product(factors: Iterable[tuple[Form, int]]) -> Form:
    return multiply(*(power(base, k) for base, k in factors))


def _gather(space: _Space, interpreter: Interpreter, integrand: n.Expr) -> None:
    """An integrand |a|^2 gives a vector, and any other each way to write it as a conj(b)."""
    variable = space.variable
    within = space.context.ranging(variable, *space.limits, "integration")
    factors = _factors(interpreter, within, integrand)
    moving = {base: k for base, k in factors.items() if depends(base, variable)}
    halves = [
        (base, k // 2 if conjugate(base) == base else k)
        for base, k in moving.items()
        if list(moving).index(base) <= [*moving, conjugate(base)].index(conjugate(base))
    ]
    whole, half = _product(moving.items()), _product(halves)
    if not whole.is_Add and is_real(whole) and known_positive(within, whole):
        space.vectors[nonnegative_root(within, whole)] = None
    elif squared_size(half) == whole:
        space.vectors.update(dict.fromkeys([half, *_transformed_back(space, half)]))
        return
    carriers = [base for base, k in moving.items() if samples_in(base) for _ in range(k)]
    others = _product((b, k) for b, k in moving.items() if k < 0 or not samples_in(b))
    for count in range(len(carriers) + 1) if len(carriers) <= _MOST_FACTORS else ():
        for chosen in combinations(carriers, count):
            rest = _product((Counter(carriers) - Counter(chosen)).items())
            space.pairs[multiply(others, *chosen), conjugate(rest)] = None


def _transforms_in(vector: Form, variable: Form) -> list[Form]:
    return [x for x in generators(vector) if isinstance(x, OverLine) and depends(x, variable)]


def _transformed_back(space: _Space, vector: Form) -> list[Form]:
    """A function of frequency as one of time, where it can meet the other vectors."""
    variable, time = space.variable, fresh("t")
    for atom in _transforms_in(vector, variable) if space.limits == (None, None) else ():
        own, body = atom.opened()
        slope, _ = linear(exponent_of(body), own) or (ZERO, ZERO)
        rate, _ = linear(slope, variable) or (ZERO, ZERO)
        kernel = as_body(multiply(vector, exp(multiply(-rate, time, variable))), variable)
        with suppress(GiveUp, Split):
            return [substitute(integral(space.context, kernel, None, None), {time: variable})]
    return []


def _minors(space: _Space) -> Iterator[Iterator[Bound]]:
    variable = space.variable
    in_time = [x for x in space.vectors if not _transforms_in(x, variable)]
    vectors = in_time if len(space.vectors) > 2 else [*space.vectors]
    samples = [x for vector in vectors for x in generators(vector) if isinstance(x, Sampled)]
    # A spread is taken about the function itself.
    bare = [_underived(x) for x in samples if x.argument == variable and x not in vectors]
    pivots = dict.fromkeys(bare + [_underived(x) for x in samples if x.order])
    vectors = [*dict.fromkeys([*vectors, *pivots, *([] if None in space.limits else [ONE])])]
    del vectors[_MOST_VECTORS:]
    for vector in space.vectors:
        yield _norm(space, vector)
    for a, b in dict.fromkeys([*space.pairs, *combinations(vectors, 2)]):
        yield _of_pair(space, a, b)
    for pivot in pivots:
        for a, b in combinations([vector for vector in vectors if vector != pivot], 2):
            yield _of_pair_about(space, a, b, pivot)
        # The uncertainty principle, which shows that neither of the two has norm 0.
        yield _of_pair(space, multiply(variable, pivot), pivot.of_order(1))


def _underived(sample: Sampled) -> Sampled:
    return (sample.conjugated() if sample.side < 0 else sample).of_order(0)


def _norm(space: _Space, vector: Form) -> Iterator[Bound]:
    norm, written = space.inner(vector, vector), space.written(vector, vector)
    yield Bound("termwise sign", norm, sides=(written, ZERO))
    # The vector was derived on its own range, and its square is a square only where it is defined.
    anywhere = space.context.binding(space.variable, "fixed")
    if space.limits != (None, None) and is_defined(anywhere, vector, space.variable):
        line = _Space(space.context, space.variable, (None, None))
        with suppress(GiveUp):
            gap = line.inner(vector, vector) - norm
            yield Bound("termwise sign", gap, sides=(line.written(vector, vector), written))


def _determinants(first: Form, second: Form, cross: Form) -> list[Form]:
    """What is nonnegative if that Hermitian matrix has no negative eigenvalue."""
    area, parts = multiply(first, second), (real_part(cross), imaginary_part(cross))
    gaps = [area - squared_size(cross), *(area - power(x, 2) for x in parts if x is not ZERO)]
    gaps += [first + second + 2 * side * x for x in parts if x is not ZERO for side in (1, -1)]
    return list(dict.fromkeys([*gaps, first, second]))


def _of_pair(space: _Space, a: Form, b: Form) -> Iterator[Bound]:
    gaps = _determinants(space.inner(a, a), space.inner(b, b), space.inner(a, b))
    sides = n.Multiply((space.written(a, a), space.written(b, b))), _squared(space.written(a, b))
    yield from (Bound("Cauchy-Schwarz", gap, sides=sides) for gap in gaps)


def _of_pair_about(space: _Space, a: Form, b: Form, pivot: Form) -> Iterator[Bound]:
    """For the parts of the two that are orthogonal to the pivot: a Schur complement."""

    def centred(x: Form, y: Form) -> Form:
        along = multiply(space.inner(x, pivot), space.inner(pivot, y))
        return multiply(space.inner(pivot, pivot), space.inner(x, y)) - along

    gaps = _determinants(centred(a, a), centred(b, b), centred(a, b))
    yield from (Bound("Cauchy-Schwarz", gap) for gap in gaps)


def _by_projection(interpreter: Interpreter, context: Context, node: n.Sum) -> Iterator[Bound]:
    """Bessel's inequality, for a sum over inner products: what is not along them has a norm."""
    lower, upper = interpreter.limits(context, node.lower, node.upper)
    # With no term, what is known of the index would be a contradiction.
    if lower is None or upper is None or not known_nonnegative(context, upper - lower):
        return
    index, variable = fresh(node.variable, integer=True), fresh("t")
    within = context.ranging(index, lower, upper, "fixed")
    for reader, part in parts_of(interpreter.at(node.variable, index), within, node.body):
        if not isinstance(part, n.Integral) or not (limits := ordered_limits(reader, within, part)):
            continue
        if any(limit is not None and depends(limit, index) for limit in limits):
            continue
        start, end = limits
        if start is not None and end is not None and not known_nonnegative(context, end - start):
            continue
        each = _Space(within, variable, limits)
        integrand = reader.body(part.variable, part.body)
        groups = collect(integrand(within.ranging(variable, *limits, "fixed"), variable), index)
        if len(groups) != 1:
            continue
        [(kernel, whole)] = groups.items()
        unit = conjugate(kernel)
        if known_nonzero(within, norm := each.inner(unit, unit)):
            share = multiply(divide(each.inner(whole, unit), norm), unit)
            rest = whole - sum_atoms(index, share, lower, upper)
            yield next(_norm(_Space(context, variable, limits), rest))

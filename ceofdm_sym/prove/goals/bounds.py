"""Classical inequalities, applied to the sums, integrals and waves that a claim holds.

They are read off the tree, since the normal form no longer shows what was a square or a size.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.formula.traversal import bound_variable, children
from ceofdm_sym.prove.forms.algebra import ONE, ZERO, cos, divide, multiply, power, sin, total
from ceofdm_sym.prove.forms.atoms import Form
from ceofdm_sym.prove.forms.names import fresh
from ceofdm_sym.prove.forms.statements import (
    Described,
    Side,
    balanced,
    integral_of,
    sum_of,
    variable_for,
)
from ceofdm_sym.prove.forms.structure import imaginary_part, real_part, squared_size
from ceofdm_sym.prove.interpret import Interpreter
from ceofdm_sym.prove.reasoning.cases import in_every_case
from ceofdm_sym.prove.reasoning.context import Context, Note, Split, gaps_to_limits
from ceofdm_sym.prove.reasoning.decisions import is_whole, known_nonzero, require_nonzero
from ceofdm_sym.prove.reasoning.linear import Fact
from ceofdm_sym.prove.reasoning.patterns import is_real
from ceofdm_sym.prove.reasoning.reuse import once
from ceofdm_sym.prove.reasoning.signs import known_nonnegative, known_positive, size_bound
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.bessel import with_integrals
from ceofdm_sym.prove.rules.elementary import absolute
from ceofdm_sym.prove.rules.products import product
from ceofdm_sym.prove.rules.rebuild import Body
from ceofdm_sym.prove.rules.series import series

_MOST_PARTS = 40
_SIZE_KEEPING = ("abs", "conj", "re", "im")  # none is larger in size than its argument
_WAVES = ("sin", "cos", "sinc", "besselj")


@dataclass(frozen=True)
class Bound:
    """The form is nonnegative, or positive if strict, by the rule.

    A step shows it as the larger and the smaller of `sides`, after the notes that led to it.
    """

    rule: str
    form: Form
    strict: bool = False
    sides: tuple[Side, Side] | None = None
    working: tuple[Note, ...] = ()

    def record(self, context: Context) -> None:
        context.trace.notes += self.working
        large, small = self.sides or balanced(self.form)
        context.note(self.rule, small, "<" if self.strict else "<=", large)


@dataclass(frozen=True)
class _Total:
    """A sum or an upward integral that is known to be defined."""

    over_integers: bool
    lower: Form | None
    upper: Form | None
    body: Body
    value: Form

    def written(self) -> Side:
        if not isinstance(self.body, Described):
            return self.value
        variable = variable_for(self.body, integer=self.over_integers)
        over = sum_of if self.over_integers else integral_of
        return over(variable, self.body, self.lower, self.upper)


def bounds_in(interpreter: Interpreter, context: Context, link: Link) -> list[Bound]:
    # The sides have been reduced already, so only the notes that a bound adds are of use.
    with context.aside():
        return _bounds_in(interpreter, context, link)


def with_working(context: Context, bounds: Iterator[Bound]) -> Iterator[Bound]:
    start = len(context.trace.notes)
    for bound in bounds:
        yield replace(bound, working=tuple(context.trace.notes[start:]))


def _bounds_in(interpreter: Interpreter, context: Context, link: Link) -> list[Bound]:
    parts = [
        part for side in (link.left, link.right) for part in parts_of(interpreter, context, side)
    ]
    found: list[Bound] = []
    totals: list[_Total] = []
    for reader, node in parts[:_MOST_PARTS]:
        for source in (_by_triangle, _by_sine_bound):
            with suppress(GiveUp), context.attempt():
                found += with_working(context, source(reader, context, node))
        if isinstance(node, n.Sum | n.Integral) and (whole := _as_total(reader, context, node)):
            totals.append(whole)
    signed = [whole for whole in totals if _holds_termwise(context, lambda term: term, whole)]
    found += [
        Bound("termwise sign", whole.value, sides=(whole.written(), ZERO)) for whole in signed
    ]
    found += with_working(context, _by_whole_series(context, signed))
    found += _by_cauchy_schwarz(context, totals, signed)
    return list(
        {b.form: b for b in (replace(b, form=context.reduce(b.form)) for b in found)}.values()
    )


def parts_of(
    interpreter: Interpreter, context: Context, node: n.Node
) -> Iterator[tuple[Interpreter, n.Expr]]:
    """The parts that are always evaluated and lie outside every binder."""
    if isinstance(node, n.Use):
        yield from parts_of(interpreter.inside(context, node), context, node.definition.body)
    elif isinstance(node, n.Call | n.Sum | n.Integral | n.Power | n.Product | n.GeneralizedBessel):
        yield interpreter, node
    if bound_variable(node) is None and not isinstance(node, n.Cases):
        for child, _ in children(node):
            yield from parts_of(interpreter, context, child)


def _by_triangle(interpreter: Interpreter, context: Context, node: n.Expr) -> Iterator[Bound]:
    is_size = isinstance(node, n.Call) and node.function == "abs"
    if not (
        is_size
        or isinstance(node, n.Sum | n.Integral | n.Product | n.GeneralizedBessel)
        or (isinstance(node, n.Call) and node.function in _WAVES)
    ):
        return
    value = interpreter.form(context, node)
    grains = [False] if is_size or not isinstance(node, n.Call) else []
    for coarse in [*grains, True] if _has_coarse_bound(node) else grains:
        with suppress(GiveUp), context.attempt():
            limit = _majorant(interpreter, context, node, coarse=coarse)
            gaps = [
                power(limit, 2) - squared_size(value),
                limit - real_part(value),
                limit + real_part(value),
            ]
            written = interpreter.written(node)
            sides = limit, written if is_size else n.Call("abs", (written,))
            yield from (
                Bound("triangle inequality", gap, sides=sides) for gap in gaps if gap is not ZERO
            )
    yield Bound("termwise sign", squared_size(value))


def _has_coarse_bound(node: n.Node) -> bool:
    """Whether `_majorant` meets a part that it bounds only if coarse."""
    match node:
        case n.Add() | n.GeneralizedBessel():
            return True
        case n.Call(function) if function not in _SIZE_KEEPING:
            return function in _WAVES
        case n.Use(n.Definition(body=part)) | n.Power(part) | n.Divide(part):
            return _has_coarse_bound(part)
        case n.Sum(body=part) | n.Integral(body=part) | n.Product(body=part):
            return _has_coarse_bound(part)
        case n.Call() | n.Negate() | n.Multiply():
            return any(_has_coarse_bound(child) for child, _ in children(node))
    return False


def _majorant(interpreter: Interpreter, context: Context, node: n.Expr, *, coarse: bool) -> Form:
    """At least the size of the node. If coarse, sums of terms and waves are bounded too."""
    key = "majorant", coarse, interpreter.key(node)
    return once(context, key, lambda _: _new_majorant(interpreter, context, node, coarse=coarse))


def _new_majorant(
    interpreter: Interpreter, context: Context, node: n.Expr, *, coarse: bool
) -> Form:
    def bound(part: n.Expr) -> Form:
        return _majorant(interpreter, context, part, coarse=coarse)

    def termwise(variable: str, part: n.Expr) -> Body:
        return lambda within, x: _majorant(interpreter.at(variable, x), within, part, coarse=coarse)

    match node:
        case n.Negate(inner):
            return bound(inner)
        case n.Call(function, (inner,)) if function in _SIZE_KEEPING:
            return bound(inner)
        case n.Multiply(parts):
            return multiply(*map(bound, parts))
        case n.Add(parts) if coarse:
            return total(map(bound, parts))
        case n.Divide(above, below):
            size = absolute(context, interpreter.form(context, below))
            return divide(bound(above), require_nonzero(context, size))
        case n.Power(base, n.Number(k)) if k >= 0 and k.denominator == 1:
            return power(bound(base), int(k))
        case n.Use(definition):
            return _majorant(
                interpreter.inside(context, node), context, definition.body, coarse=coarse
            )
        case n.Sum(variable, _, _, body):
            return interpreter.summed(context, node, termwise(variable, body))
        case n.Integral(variable, _, _, body):
            return absolute(
                context, interpreter.integrated(context, node, termwise(variable, body))
            )
        case n.Product(variable, lower, upper, body):
            limits = (interpreter.form(context, limit) for limit in (lower, upper))
            return product(context, termwise(variable, body), *limits)
        case n.GeneralizedBessel() if coarse:
            mean = with_integrals(context, interpreter.form(context, node))
            if (largest := size_bound(context, mean)) is not None:
                return largest
        case n.Call(function, arguments) if coarse and function in _WAVES:
            # Each is a mean of exponentials of size 1, but a Bessel function of half order is not.
            *orders, x = (interpreter.form(context, argument) for argument in arguments)
            if is_real(x) and all(is_whole(context, order) for order in orders):
                return ONE
    return absolute(context, interpreter.form(context, node))


def _by_sine_bound(interpreter: Interpreter, context: Context, node: n.Expr) -> Iterator[Bound]:
    match node:
        case n.Call("sin" | "cos" | "sinc", (inner,)):
            angle = interpreter.form(context, inner)
        case n.Call("exp", (inner,)) | n.Power(n.Constant("e"), inner):
            angle = imaginary_part(interpreter.form(context, inner))
        case _:
            return
    if angle is not ZERO and is_real(angle):
        gaps = [power(angle, 2) - power(sin(angle), 2), power(angle, 2) / 2 - 1 + cos(angle)]
        for size in (angle, -angle):
            if known_nonnegative(context, size):
                gaps += [(size + s * k * sin(angle / k)) for k in (1, 2) for s in (1, -1)]
        yield from (Bound("sine bound", gap, known_nonzero(context, angle)) for gap in gaps)


def ordered_limits(
    interpreter: Interpreter, context: Context, node: n.Sum | n.Integral
) -> tuple[Form | None, Form | None] | None:
    """The limits, if the lower one is known not to be above the upper."""
    lower, upper = interpreter.limits(context, node.lower, node.upper)
    if (lower is None and node.lower != n.MINUS_INFINITY) or (
        upper is None and node.upper != n.INFINITY
    ):
        return None
    if lower is not None and upper is not None and not known_nonnegative(context, upper - lower):
        return None
    return lower, upper


def _as_total(
    interpreter: Interpreter, context: Context, node: n.Sum | n.Integral
) -> _Total | None:
    if (limits := ordered_limits(interpreter, context, node)) is None:
        return None
    body = interpreter.body(node.variable, node.body)
    return _Total(isinstance(node, n.Sum), *limits, body, interpreter.form(context, node))


def _holds_termwise(context: Context, gap: Callable[..., Form], *totals: _Total) -> bool:
    """Whether the gap of the terms is nonnegative at each point of their common range."""
    first = totals[0]
    point = fresh(integer=first.over_integers)
    limits = gaps_to_limits(point, first.lower, first.upper)

    def check(case: Context) -> None:
        form = gap(*(whole.body(case, case.reduce(point)) for whole in totals))
        if not (is_real(form) and known_nonnegative(case, form)):
            raise GiveUp("a term may be negative")

    start = len(context.trace.notes)
    try:
        in_every_case(context.knowing(*(Fact(x, not first.over_integers) for x in limits)), check)
    except GiveUp:
        return False
    finally:
        del context.trace.notes[start:]
    return True


def _by_whole_series(context: Context, signed: list[_Total]) -> Iterator[Bound]:
    """A sum of nonnegative terms is at most the series that goes on with such terms."""
    for whole in signed:
        if whole.over_integers and whole.lower is not None and whole.upper is not None:
            with suppress(GiveUp, Split), context.attempt():
                limit = series(context, whole.body, whole.lower, None)
                if _holds_termwise(context, lambda term: term, replace(whole, upper=None)):
                    following = real_part(whole.body(context, whole.upper + 1))
                    yield Bound(
                        "termwise sign", limit - whole.value, known_positive(context, following)
                    )


def _by_cauchy_schwarz(
    context: Context, totals: list[_Total], signed: list[_Total]
) -> Iterator[Bound]:
    for whole in totals:
        key = (whole.over_integers, whole.lower, whole.upper)
        partners = [
            t for t in signed if (t.over_integers, t.lower, t.upper) == key and t is not whole
        ]
        if whole.lower is not None and whole.upper is not None:
            length = whole.upper - whole.lower + int(whole.over_integers)
            partners.append(_Total(*key, lambda *_: ONE, length))
        for a, b in combinations_with_replacement(partners, 2):
            if _holds_termwise(
                context, lambda s, x, y: multiply(x, y) - squared_size(s), whole, a, b
            ):
                gap = multiply(a.value, b.value) - squared_size(whole.value)
                size = n.Power(n.Call("abs", (whole.written(),)), n.number(2))
                yield Bound(
                    "Cauchy-Schwarz", gap, sides=(n.Multiply((a.written(), b.written())), size)
                )

"""Sums: cutting the range where the body changes its form, then closing each piece."""

from __future__ import annotations

from collections.abc import Callable

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.prove.forms.algebra import (
    TURN,
    ZERO,
    cancel,
    divide,
    exp,
    is_integer,
    multiply,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import Form, SumOf, depends
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.statements import Described, Side, Substituted, sum_of
from ceofdm_sym.prove.forms.structure import collect, linear, shape, substitute, sum_atoms
from ceofdm_sym.prove.reasoning.context import (
    Context,
    Question,
    Split,
    Unanswerable,
    gaps_to_limits,
)
from ceofdm_sym.prove.reasoning.decisions import (
    floor,
    known_nonzero,
    nonnegative,
    require_integer,
    sign,
)
from ceofdm_sym.prove.reasoning.domain import is_defined
from ceofdm_sym.prove.reasoning.linear import Fact
from ceofdm_sym.prove.reasoning.signs import known_nonnegative, possible_signs
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.closed_sums import binomial_sum, progression
from ceofdm_sym.prove.rules.fractions import partial_fractions
from ceofdm_sym.prove.rules.open_sums import open_sum, written_out
from ceofdm_sym.prove.rules.rebuild import Body, Values, as_body, rebuild, remake
from ceofdm_sym.prove.rules.root_sums import gauss_sum, sum_over_roots

_WRITE_OUT_AT_ONCE = 32


@releasing_symbols()
def summation(context: Context, body: Body, lower: Form, upper: Form, hint: str = "") -> Form:
    """The sum between finite limits."""
    lower, upper = require_integer(context, lower), require_integer(context, upper)
    return FiniteSum(body, fresh(hint, integer=True)).over(context, lower, upper)


class FiniteSum:
    def __init__(self, body: Body, index: Form, *, must_close: bool = False) -> None:
        self.body, self.index, self.must_close = body, index, must_close

    def over(self, context: Context, lower: Form | None, upper: Form | None) -> Form:
        """None is an infinite limit, which only a subclass can close."""
        if lower is not None and upper is not None:
            span = upper - lower
            signs = possible_signs(context, span)
            if signs <= {-1}:
                return ZERO
            if signs == {0} or (span.is_Integer and span < _WRITE_OUT_AT_ONCE):
                return written_out(context, self.body, lower, lower if signs == {0} else upper)
        return self._on_range(context, lower, upper, ())

    def _on_range(
        self, context: Context, lower: Form | None, upper: Form | None, facts: tuple[Fact, ...]
    ) -> Form:
        try:
            with context.attempt():
                within = context.ranging(self.index, lower, upper, "index").knowing(*facts)
                form = self.body(within, self.index)
        except Split as split:
            if not split.concerns(self.index):
                raise
            question = split.question
        else:
            if form is ZERO or self._is_empty(context, form, lower, upper):
                return ZERO
            return self.close(context, form, lower, upper)
        try:
            with context.attempt():
                if question.kind == "remainder":
                    return self._by_remainders(context, question, lower, upper)
                return self._cut(context, question.subject, lower, upper, facts)
        except GiveUp as failure:
            try:
                return self._on_range(context.never_asking(question), lower, upper, facts)
            except Unanswerable:
                raise failure from None

    def _is_empty(
        self, context: Context, form: Form, lower: Form | None, upper: Form | None
    ) -> bool:
        if lower is None or upper is None or known_nonnegative(context, upper - lower):
            return False
        # The closed forms give 0 on a range of length 0, if they are defined there at all.
        anywhere = context.binding(self.index, "fixed")
        if known_nonnegative(context, upper - lower + 1) and is_defined(anywhere, form):
            return False
        return not nonnegative(context, upper - lower)

    def _cut(
        self,
        context: Context,
        subject: Form,
        lower: Form | None,
        upper: Form | None,
        facts: tuple[Fact, ...],
    ) -> Form:
        slope, offset = linear(subject, self.index) or (ZERO, ZERO)
        point = cancel(divide(-offset, slope)) if known_nonzero(context, slope) else None
        if point is None or not all(is_integer(term.as_coeff_Mul()[1]) for term in terms(point)):
            raise Unanswerable("a case distinction does not fall on an index")
        rising, at = sign(context, slope) * subject, floor(context, point)
        if lower is not None and not nonnegative(context, at - lower):
            return self._on_side(context, lower, upper, facts, rising)
        if upper is not None and not nonnegative(context, upper - at):
            return self._on_side(context, lower, upper, facts, -rising)
        before = self.over(context, lower, at - 1)
        middle = self.body(context, at)
        after = self.over(context, at + 1, upper)
        whole = self._written(lower, upper)
        if before is not ZERO or after is not ZERO:
            parts = self._written(lower, at - 1), middle, self._written(at + 1, upper)
            kept = (part for part, x in zip(parts, (before, middle, after), strict=True) if x)
            context.note("split sum", whole, "=", n.Add(tuple(kept)))
        elif middle is not ZERO:
            context.note("Kronecker collapse", whole, "=", middle)
        return before + middle + after

    def _written(self, lower: Form | None, upper: Form | None) -> Side:
        return sum_of(self.index, self.body, lower, upper)

    def _on_side(
        self,
        context: Context,
        lower: Form | None,
        upper: Form | None,
        facts: tuple[Fact, ...],
        positive: Form,
    ) -> Form:
        fact = Fact(positive, strict=True)
        if fact in facts:
            raise Unanswerable("a case distinction is asked for again")
        return self._on_range(context, lower, upper, (*facts, fact))

    def _by_remainders(
        self, context: Context, question: Question, lower: Form | None, upper: Form | None
    ) -> Form:
        """Find the body on each residue class, and pick the class out by roots of unity."""
        if question.subject != self.index:
            raise Unanswerable("a remainder depends on a sequence")
        modulus, picked = question.modulus, []
        for remainder in range(modulus):
            quotient = fresh(integer=True)
            value = modulus * quotient + remainder
            gaps = gaps_to_limits(value, lower, upper)
            form = self.body(context.binding(quotient, "fixed", *map(Fact, gaps)), value)
            turns = (self.index - remainder) / modulus
            weight = total(exp(multiply(k * TURN, turns)) for k in range(modulus)) / modulus
            picked.append((weight, form, quotient, turns))

        def body(within: Context, index: Form) -> Form:
            at = {self.index: index}
            return total(
                multiply(
                    substitute(weight, at), rebuild(within, form, {quotient: substitute(turns, at)})
                )
                for weight, form, quotient, turns in picked
            )

        classes: list[Side] = [(w, Substituted(f, {q: turns})) for w, f, q, turns in picked]
        term = n.Add(tuple(map(n.Multiply, classes)))
        context.note(
            "residue classes",
            self._written(lower, upper),
            "=",
            sum_of(self.index, term, lower, upper),
        )
        described = Described(body, self.index, term)
        whole = type(self)(described, fresh(integer=True), must_close=self.must_close)
        return whole.over(context, lower, upper)

    def close(self, context: Context, form: Form, lower: Form | None, upper: Form | None) -> Form:
        index = self.index
        results = []
        apart = in_partial_fractions(context, form, index, lower, upper)
        for inside, outside in collect(apart, index).items():
            for rule in (progression, binomial_sum, gauss_sum, sum_over_roots, _exchanged):
                if (closed := rule(context, inside, index, lower, upper)) is not None:
                    break
            else:
                if self.must_close:
                    raise GiveUp("the inner sum has no closed form")
                closed = open_sum(context, inside, index, lower, upper)
            results.append(multiply(outside, closed))
        return total(results)


def under_sum(context: Context, atom: Form, change: Callable[[Context, Form], Form]) -> Form:
    """The sum with its term changed, by linearity alone."""
    index, body, lower, upper = atom.opened()
    changed = change(context.ranging(index, lower, upper, "fixed"), body)
    return sum_atoms(index, changed, lower, upper)


def in_partial_fractions(
    context: Context, form: Form, index: Form, lower: Form | None, upper: Form | None
) -> Form:
    results = []
    for inside, outside in collect(form, index).items():
        found = shape(inside, index)
        poles = sum(base.is_Add for base, _ in found.others)
        if poles > 1 or (poles and found.degree):
            try:
                with context.attempt():
                    apart = partial_fractions(context, inside, index, degree=1).joined(index)
                    parts = n.Add(tuple(terms(apart)))
                    within = context.ranging(index, lower, upper, "fixed")
                    within.note("partial fractions", inside, "=", parts)
                    inside = apart
            except Unanswerable:
                pass
        results.append(multiply(outside, inside))
    return total(results)


def _only_progressions(inside: Form, index: Form) -> bool:
    """Whether the index stands only in powers and linear exponents, also inside inner sums."""
    found = shape(inside, index)
    return (
        found.degree >= 0
        and found.rate is not None
        and all(
            k > 0
            and isinstance(base, SumOf)
            and not any(depends(limit, index) for limit in base.args[2:])
            and all(_only_progressions(part, index) for part in collect(base.opened()[1], index))
            for base, k in found.others
        )
    )


def pull_out_sum(inside: Form, variable: Form) -> tuple[Form, Form, Form, Form] | None:
    """(index, body, lower, upper) of a sum that equals the monomial, with fixed limits."""
    for base, k in shape(inside, variable).others:
        if (
            k > 0
            and isinstance(base, SumOf)
            and not any(depends(x, variable) for x in base.args[2:])
        ):
            index, body, lower, upper = base.opened()
            return index, multiply(body, inside / base), lower, upper
    return None


def _exchanged(
    context: Context, inside: Form, index: Form, lower: Form, upper: Form
) -> Form | None:
    pulled = pull_out_sum(inside, index) if _only_progressions(inside, index) else None
    if pulled is None:
        return None
    other, form, start, end = pulled

    def body(within: Context, value: Form) -> Form:
        inner = FiniteSum(
            as_body(form, index, {other: value}), fresh(integer=True), must_close=True
        )
        return inner.over(within, lower, upper)

    try:
        with context.attempt():
            term = sum_of(index, form, lower, upper)
            whole = sum_of(index, inside, lower, upper)
            context.note("exchange sums", whole, "=", sum_of(other, term, start, end))
            return summation(context, Described(body, other, term), start, end)
    except GiveUp:
        return None


@remake.register
@releasing_symbols()
def _remake_sum(atom: SumOf, context: Context, values: Values) -> Form:
    index, body, *limits = atom.opened()
    lower, upper = (rebuild(context, limit, values) for limit in limits)
    return summation(context, as_body(body, index, values), lower, upper)

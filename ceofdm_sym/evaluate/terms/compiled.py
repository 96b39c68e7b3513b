"""Terms compiled to run on balls, for quadrature and for branch and bound.

A plain program encloses the values on real balls. An analytic one encloses the holomorphic
continuation from the real line to a complex ball, and gives NaN unless there is one. Conjugation
continues as conj(g(conj z)), and with it Re, Im and |g|².
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import reduce
from operator import add, itemgetter, mul

from flint import acb, acb_poly, arb, fmpq

from ceofdm_sym.evaluate.numbers import bessel, scalars
from ceofdm_sym.evaluate.numbers.exact import ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, Undefined, at_most, current, spend
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.term import (
    ENTIRE,
    Apply,
    Binder,
    Hole,
    Plus,
    Poly,
    Pow,
    Switch,
    Term,
    Times,
    Value,
    is_whole,
    plus,
    subterms,
)
from ceofdm_sym.evaluate.terms.tones import as_tones

# A step reads the variables and the results of the steps before it.
Step = Callable[[list[acb]], acb]

NAN = acb(arb("nan"), arb("nan"))
_STRIPS = 6
_PATIENCE, _LEAST_USUAL_STEPS = 4, 2000


class Program:
    def __init__(self, value: Value, variables: tuple[int, ...], *, analytic: bool) -> None:
        self._variables, self._analytic = variables, analytic
        # A place for each variable, constant and step, and the steps with their places.
        self._memory: list[acb] = [NAN] * len(variables)
        self._steps: list[tuple[int, Step]] = []
        self._slots: dict[int, int] = {}
        self._alive: list[Value] = []
        self.cost = 2
        self._result = self._slot(value)

    def __call__(self, *point: acb) -> acb:
        spend(self.cost)
        results = self._memory.copy()
        results[: len(point)] = point
        for place, step in self._steps:
            results[place] = step(results)
        return results[self._result]

    def _slot(self, value: Value) -> int:
        if id(value) not in self._slots:
            spend(4)
            self.cost += 1
            is_constant = not isinstance(value, Term) or type(value) is Hole
            if not is_constant:
                step = self._step(value)
                self._steps.append((len(self._memory), step))
            self._slots[id(value)] = len(self._memory)
            self._memory.append(NAN if isinstance(value, Term) else ball(value))
            self._alive.append(value)
        return self._slots[id(value)]

    def _step(self, term: Term) -> Step:
        if type(term) is Poly:
            return self._polynomial(term)
        if type(term) is Binder:
            return self._binder(term)
        if type(term) is Apply:
            return self._function(term)
        if (tones := as_tones(term)) is not None:
            self.cost += tones.cost
            place = self._variables.index(*term.free)
            return lambda r: tones(r[place])
        slots = [self._slot(part) for part in _operands(term)]
        first, last, read = slots[0], slots[-1], itemgetter(*slots)
        if type(term) is Pow:
            exponent = term.exponent
            return lambda r: _integer_power(r[first], exponent)
        if type(term) is Switch:
            analytic = self._analytic
            return lambda r: _branch(read(r), analytic)
        if len(slots) == 1:
            return read
        if len(slots) == 2:
            is_sum = type(term) is Plus
            return (lambda r: r[first] + r[last]) if is_sum else (lambda r: r[first] * r[last])
        operation = add if type(term) is Plus else mul
        return lambda r: reduce(operation, read(r))

    def _polynomial(self, term: Poly) -> Step:
        if len(term.free) == 1:
            (variable,) = term.free
            place = self._variables.index(variable)
            row = acb_poly([ball(c) for c in term.in_powers_of(variable)])
            return lambda r: row(r[place])
        monomials = [
            (ball(c), [self._variables.index(v) for v in m]) for m, c in term.coefficients.items()
        ]
        return lambda r: sum(reduce(mul, [r[i] for i in m], c) for c, m in monomials)

    def _function(self, term: Apply) -> Step:
        name, analytic = term.name, self._analytic
        if analytic and name in ("conj", "re", "must_be_real", "abs2", "abs", "arg"):
            return self._through_mirror(term)
        slots = [self._slot(part) for part in term.parts]
        first, last = slots[0], slots[-1]
        if name in _METHODS:
            method = _METHODS[name]
            return lambda r: method(r[first])
        match name:
            case "sinc":
                return lambda r: _if_finite(scalars.sinc_of_ball, r[first], term.extra)
            case "log":
                return lambda r: r[first].log(analytic)
            case "pow":
                return lambda r: _power(r[first], r[last], analytic)
            case "table" if not analytic and is_whole(term.parts[0]):
                others = self._by_substitution(term)
                return lambda r: (
                    _looked_up(term.extra, r[first]) if r[first].is_exact() else others(r)
                )
            case "floor":
                return lambda r: r[first].real_floor(analytic)
            case "besselj":
                return lambda r: _if_finite(
                    bessel.bessel_j_of_balls, r[first], r[last], analytic=analytic
                )
        return self._by_substitution(term)

    def _through_mirror(self, term: Apply) -> Step:
        inner, count = term.parts[0], len(self._variables)
        slot = self._slot(inner)
        if term.name == "abs" and inner.real:
            return lambda r: r[slot].real_abs(True)
        mirrored = f.conjugate(inner)
        combine = _WITH_MIRROR[term.name]
        if not (type(mirrored) is Apply and mirrored.name == "conj"):
            other = self._slot(mirrored)
            return lambda r: combine(r[slot], r[other])
        program = Program(inner, self._variables, analytic=True)
        return lambda r: combine(r[slot], program(*(x.conjugate() for x in r[:count])).conjugate())

    def _binder(self, term: Binder) -> Step:
        exactly = self._by_substitution(term)
        lower, upper, body = term.parts
        if term.kind != "integral" or float in (type(lower), type(upper)):
            return exactly
        start, stop, count = self._slot(lower), self._slot(upper), len(self._variables)
        inner = Program(body, (*self._variables, term.variable), analytic=self._analytic)
        strips = [arb(k).union(arb(k + 1)) / _STRIPS for k in range(_STRIPS)]

        def step(r: list[acb]) -> acb:
            if not self._analytic and all(x.rad() < 2**-40 for x in r[:count]):
                return exactly(r)
            # An integral of something holomorphic on each strip is holomorphic too.
            length = r[stop] - r[start]
            total = sum(inner(*r[:count], r[start] + length * strip) for strip in strips)
            return total * length / _STRIPS

        return step

    def _by_substitution(self, term: Term) -> Step:
        if self._analytic and not all(is_holomorphic(term, v) for v in self._variables):
            return lambda _: NAN

        usual = 0

        def step(r: list[acb]) -> acb:
            nonlocal usual
            work, value = current(), term
            began = work.spent
            # Far from the real line a series may need very many terms. A smaller ball will do.
            is_optional = self._analytic and usual
            try:
                with at_most(_PATIENCE * usual) if is_optional else nullcontext():
                    for variable, x in zip(self._variables, r, strict=False):
                        value = f.bind(value, variable, scalars.settle(x) if x.is_exact() else x)
            except (Undefined, CannotEvaluate):
                return NAN
            usual = usual or max(work.spent - began, _LEAST_USUAL_STEPS)
            return ball(value)

        return step


def _operands(term: Term) -> Sequence[Value]:
    """The parts; for a product, without a factor 1 and with its exponentials joined."""
    if type(term) is not Times:
        return term.parts
    scale, *factors = term.parts
    joined = [x.parts[0] for x in factors if type(x) is Apply and x.name == "exp"]
    if len(joined) > 1:
        others = [x for x in factors if type(x) is not Apply or x.name != "exp"]
        factors = [f.exp(plus(joined)), *others]
    return factors if type(scale) is fmpq and scale == 1 else [scale, *factors]


def is_holomorphic(term: Term, variable: int) -> bool:
    """Whether a complex ball may be bound to the variable; tails are then bounded uniformly."""
    for part in subterms(term, variable):
        if type(part) is Switch and variable in part.parts[0].free:
            return False
        if type(part) is Binder and (
            part.kind not in ("sum", "integral")
            or any(isinstance(end, Term) and variable in end.free for end in part.parts[:2])
        ):
            return False
        if type(part) is Apply and not (
            part.name in ENTIRE or (part.name == "besselj" and is_whole(part.parts[0]))
        ):
            return False
    return True


def _if_finite(function: Callable[..., acb], *arguments: acb, **options: bool) -> acb:
    if not all(acb(x).is_finite() for x in arguments):
        return NAN
    try:
        return function(*arguments, **options)
    except CannotEvaluate:
        return NAN


def _looked_up(table: bessel.Table, order: acb) -> acb:
    spend(8)
    whole = order.unique_fmpz()
    return NAN if whole is None else ball(table.at(int(whole)))


def _integer_power(x: acb, exponent: int) -> acb:
    if exponent < 0:
        x = 1 / x
    return x if abs(exponent) == 1 else x * x if abs(exponent) == 2 else x ** abs(exponent)


def _power(base: acb, exponent: acb, analytic: bool) -> acb:
    if not base.is_finite():
        return NAN
    if not analytic and base.contains(0) and exponent.imag.is_zero() and exponent.real > 0:
        return scalars.disc(base.abs_upper() ** exponent.real)
    return base.pow(exponent, analytic)


def _branch(parts: tuple[acb, ...], analytic: bool) -> acb:
    test, below, at, above = parts
    if not test.is_finite():
        return NAN
    if test.real > 0:
        return above
    if test.real < 0:
        return below
    if analytic:
        return NAN
    return at if test.real.is_zero() else below.union(at).union(above)


_METHODS: dict[str, Callable[[acb], acb]] = {
    "exp": acb.exp,
    "sin": acb.sin,
    "cos": acb.cos,
    "erfc": acb.erfc,
    "conj": acb.conjugate,
    "re": lambda x: acb(x.real),
    "must_be_real": lambda x: acb(x.real) if x.imag.contains(0) else NAN,
    "abs": lambda x: acb(abs(x)),
    "abs2": lambda x: acb(abs(x) * abs(x)),
    "arg": lambda x: acb(x.arg()) if x.is_finite() and not x.is_zero() else NAN,
}
_WITH_MIRROR: dict[str, Callable[[acb, acb], acb]] = {
    "conj": lambda _, mirror: mirror,
    "re": lambda x, mirror: (x + mirror) / 2,
    "must_be_real": lambda x, mirror: (x + mirror) / 2,
    "abs2": mul,
    "abs": lambda x, mirror: (x * mirror).sqrt(True),
    "arg": lambda x, mirror: (x.log(True) - mirror.log(True)) / acb(0, 2),
}

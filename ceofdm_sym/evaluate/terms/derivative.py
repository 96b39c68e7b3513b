"""Differentiation of terms. Where a rule does not hold, as at a kink, the result has a hole."""

from __future__ import annotations

from flint import arb, fmpq

from ceofdm_sym.evaluate.numbers.exact import HALF, ONE, PI, ZERO
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, estimating
from ceofdm_sym.evaluate.numbers.scalars import Identity, disc
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.compiled import is_holomorphic
from ceofdm_sym.evaluate.terms.term import (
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
    depends,
    is_real,
    is_total,
    is_whole,
    plus,
    subterms,
    symbol,
    times,
)


def differentiate(value: Value, variable: int, *, strict: bool = False) -> Value:
    """The derivative. Wherever it evaluates, the value is differentiable and this is right.

    Unless `strict`, work that may estimate goes under any sum or integral sign, and is marked.
    """
    done: dict[Identity, Value] = {}

    def d(term: Value) -> Value:
        if not depends(term, variable):
            return ZERO if is_total(term) else times((ZERO, f.needed(term)))
        if Identity(term) not in done:
            done[Identity(term)] = rule(f.as_switch(term))
        return done[Identity(term)]

    def steady(test: Term) -> Value:
        """The test, with holes where it may jump: its sign there says nothing of its neighbours."""
        if test.total and not any(map(_has_kink, subterms(test, variable))):
            return test
        return test + times((ZERO, d(test)))

    def rule(term: Term) -> Value:
        parts = term.parts
        if type(term) is Poly:
            row, x = term.in_powers_of(variable), symbol(variable)
            return plus(c * f.integer_power(x, k - 1) * k for k, c in enumerate(row) if k)
        if type(term) is Plus:
            return plus(map(d, parts))
        if type(term) is Times:
            varying = [i for i, part in enumerate(parts) if depends(part, variable)]
            return plus(times((*parts[:i], d(parts[i]), *parts[i + 1 :])) for i in varying)
        if type(term) is Pow:
            return f.integer_power(parts[0], term.exponent - 1) * d(parts[0]) * term.exponent
        if type(term) is Switch:
            if not depends(parts[0], variable):
                return f.map_branches(term, d)
            return f.map_branches(Switch((steady(parts[0]), parts[1], _kink(), parts[3])), d)
        if type(term) is Binder:
            return under_binder(term)
        assert type(term) is Apply
        return chain_rule(term)

    def chain_rule(term: Apply) -> Value:
        x = term.parts[0]
        match term.name:
            case "exp":
                return term * d(x)
            case "sin":
                return f.cos(x) * d(x)
            case "cos":
                return -f.sin(x) * d(x)
            case "sinc":
                return f.sinc(x, term.extra + 1) * d(x)
            case "erfc":
                return f.exp(-x * x) * d(x) * f.power(PI, -HALF) * -2
            case "log":
                return _off_cut(x, f.divide(d(x), x))
            case "arg":
                return _off_cut(x, f.imaginary_part(f.divide(d(x), x)))
            case "pow":
                exponent = term.parts[1]
                if type(exponent) is fmpq and exponent > 1:
                    return _off_cut(x, f.power(x, exponent - 1) * d(x) * exponent)
                rate = f.divide(exponent * d(x), x)
                if depends(exponent, variable):
                    rate += f.log(x) * d(exponent)
                return _off_cut(x, _off_zero(x, term * rate))
            case "abs2":
                return f.real_part(f.conjugate(x) * d(x)) * 2
            case "abs":
                return _off_zero(x, f.divide(f.real_part(f.conjugate(x) * d(x)), term))
            case "re" | "conj":
                return f.rebuild(term, d)
            case "must_be_real":
                return f.must_be_real(d(x))
            case "floor":
                return f.choose(steady(x) - term, _kink(), _kink(), ZERO)
            case "besselj" if not depends(x, variable):
                z = term.parts[1]
                slope = (f.bessel_j(x - ONE, z) - f.bessel_j(x + ONE, z)) * HALF * d(z)
                return slope if is_whole(x) else _off_cut(z, _off_zero(z, slope))
            case "gbf" if not depends(x, variable):
                cs = term.parts[1:]
                return plus(
                    d(c) * f.generalized_bessel(x - (1 + i // 2) * (-1) ** i, *cs)
                    for i, c in enumerate(cs)
                    if depends(c, variable)
                )
        raise CannotEvaluate("a derivative is taken in an order or an index")

    def under_binder(term: Binder) -> Value:
        lower, upper, body = term.parts
        ends = [(end, side) for end, side in ((lower, -1), (upper, 1)) if depends(end, variable)]
        if term.kind not in ("sum", "integral") or (ends and term.kind == "sum"):
            raise CannotEvaluate(f"a {term.kind} is differentiated")
        # Leibniz's rule needs a finite range, and a body that is smooth all over it.
        smooth = is_total(body) and not any(map(_has_kink, subterms(body, variable)))
        if ends:
            smooth = smooth and not any(map(_has_kink, subterms(body, term.variable)))
        finite = float not in (type(lower), type(upper))
        edges = [f.bind(body, term.variable, end) * d(end) * side for end, side in ends]
        # A jump that moves adds a term that the rule lacks, so it is no estimate either.
        jumps = term.kind == "integral" and any(
            _is_step(part) and depends(part.parts[0], variable) for part in subterms(body, variable)
        )
        if not (finite and (smooth or term.kind == "sum")) and (
            strict or jumps or not estimating()
        ):
            if not is_holomorphic(term, variable):
                raise CannotEvaluate(f"differentiation under the {term.kind} sign is not justified")
            # By Weierstrass, uniform convergence on a disc will do. This zero raises without it.
            around = symbol(variable) + disc(arb(2) ** -20)
            edges.append(times((ZERO, f.bind(term, variable, around))))
        return plus([term.with_body(f.deferred(lambda: d(body))), *edges])

    return d(value)


def _kink() -> Hole:
    return Hole(CannotEvaluate("a derivative is taken at a kink or a jump"))


def _has_kink(term: Term) -> bool:
    return type(term) is Switch or (type(term) is Apply and term.name in ("abs", "floor"))


def _is_step(term: Term) -> bool:
    return type(term) is Switch or (type(term) is Apply and term.name in ("floor", "arg"))


def _off_zero(x: Value, slope: Value) -> Value:
    """The slope, except where x is 0: it divides by x, and yet there may be a derivative."""
    return f.choose(f.zero_test(x), slope, _kink(), slope)


def _off_cut(x: Value, slope: Value) -> Value:
    """The slope, except where x may be crossing the negative real axis."""
    if is_real(x):
        return slope
    on_axis = f.deferred(lambda: f.choose(f.real_part(x), _kink(), _kink(), slope))
    return f.choose(f.imaginary_part(x), slope, on_axis, slope)

"""The named functions of the notation, in terms of the few that `functions` knows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

from ceofdm_sym.evaluate.numbers.exact import HALF, ONE, ZERO, J
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.term import Term, Value


def _inverse_sine(x: Value, *, cosine: bool) -> Value:
    def beyond() -> Value:
        raise CannotEvaluate("an inverse sine or cosine is taken outside [-1, 1]")

    def within() -> Value:
        other = f.power(ONE - x * x, HALF)
        return f.argument(x + J * other if cosine else other + J * x)

    return f.switch(ONE - x * x, beyond, within, within)


def _hyperbolic(x: Value, parity: int) -> Value:
    if isinstance(x, Term):
        return (f.exp(x) + f.exp(-x) * parity) * HALF
    return f.cos(J * x) if parity > 0 else -J * f.sin(J * x)


def _rect(x: Value) -> Value:
    return f.switch(x + HALF, lambda: ZERO, lambda: ONE, lambda: f.choose(x - HALF, ONE, ONE, ZERO))


_OF_COMPLEX: dict[str, Callable[..., Value]] = {
    "exp": f.exp,
    "log": f.log,
    "sqrt": lambda x: f.power(x, HALF),
    "sin": f.sin,
    "cos": f.cos,
    "tan": lambda x: f.divide(f.sin(x), f.cos(x)),
    "sinh": lambda x: _hyperbolic(x, -1),
    "cosh": lambda x: _hyperbolic(x, 1),
    "tanh": lambda x: f.divide(_hyperbolic(x, -1), _hyperbolic(x, 1)),
    "abs": f.absolute,
    "re": f.real_part,
    "im": f.imaginary_part,
    "conj": f.conjugate,
    "arg": f.argument,
    "sinc": f.sinc,
    "besselj": lambda order, x: f.bessel_j(f.must_be_real(order), x),
}
_OF_REAL: dict[str, Callable[..., Value]] = {
    "asin": lambda x: _inverse_sine(x, cosine=False),
    "acos": lambda x: _inverse_sine(x, cosine=True),
    "atan": lambda x: f.argument(ONE + J * x),
    "atan2": lambda y, x: f.argument(x + J * y),
    "sign": lambda x: f.choose(x, -ONE, ZERO, ONE),
    "floor": f.floor,
    "ceil": lambda x: -f.floor(-x),
    "rect": _rect,
    "min": lambda *xs: reduce(lambda a, b: f.choose(a - b, a, a, b), xs),
    "max": lambda *xs: reduce(lambda a, b: f.choose(a - b, b, a, a), xs),
    "delta": lambda a, b: f.choose(a - b, ZERO, ONE, ZERO),
    "factorial": f.factorial,
    "binomial": f.binomial,
}


def call(name: str, arguments: Sequence[Value]) -> Value:
    """One of `formula.nodes.FUNCTIONS`."""
    if name in _OF_REAL:
        return _OF_REAL[name](*map(f.must_be_real, arguments))
    return _OF_COMPLEX[name](*arguments)

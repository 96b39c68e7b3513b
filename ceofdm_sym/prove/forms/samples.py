"""Values of declared functions and of their derivatives."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from sympy import AtomicExpr, I, Integer, pi

from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    cancel,
    divide,
    exp,
    is_integer,
    multiply,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import CACHE_SIZE, Atom, Form
from ceofdm_sym.prove.forms.names import symbol


class Repetition(AtomicExpr):  # type: ignore[misc]
    """f(t + period) = factor f(t) + step, with a real step if the factor is 1, and none if -1.

    It is a leaf, so no substitution changes the hypothesis that it records.
    """

    is_commutative = True
    is_number = False

    def __init__(self, period: Form, factor: Form, step: Form) -> None:
        self.period, self.factor, self.step = period, factor, step

    def __new__(cls, *_: Form) -> Repetition:
        return super().__new__(cls)  # type: ignore[no-any-return]

    def _hashable_content(self) -> tuple[Form, ...]:
        return self.period, self.factor, self.step


APERIODIC = Repetition(ZERO, ONE, ZERO)


class Sampled(Atom):
    """(label, side, order, repetition, argument, *indices): a derivative of a function at a point.

    The side is 0 for a real function, 1 for a complex one, and -1 for the conjugate of that.
    """

    label = property(lambda self: self.args[0])
    side = property(lambda self: int(self.args[1]))
    order = property(lambda self: int(self.args[2]))
    repetition = property(lambda self: self.args[3])
    argument = property(lambda self: self.args[4])
    indices = property(lambda self: self.args[5:])

    @property
    def is_signal(self) -> bool:
        return bool(self.label.name.endswith(":signal"))

    @property
    def function(self) -> str:
        return str(self.label.name.rpartition("(")[0].removesuffix("[]"))

    def of_order(self, order: int) -> Sampled:
        return Sampled(*self.args[:2], Integer(order), *self.args[3:])

    def conjugated(self) -> Sampled:
        return Sampled(self.label, -self.args[1], *self.args[2:])

    def moved(self, change: Callable[[Form], Form]) -> Form:
        """The same derivative, with its argument and indices changed."""
        return sampled(*self.args[:4], *map(change, self.args[4:]))


def function_label(name: str, kind: str, *, family: bool) -> Form:
    return symbol(f"{name}{'[]' if family else ''}():{kind}")


@lru_cache(CACHE_SIZE)
def sampled(
    label: Form, side: Form, order: Form, repetition: Repetition, argument: Form, *indices: Form
) -> Form:
    """The value, with whole periods taken out of the argument."""
    argument = cancel(argument)
    if repetition == APERIODIC:
        return Sampled(label, side, order, repetition, argument, *indices)
    shares = (term.as_coeff_Mul() for term in terms(divide(argument, repetition.period)))
    count = total((weight.p // weight.q) * rest for weight, rest in shares if is_integer(rest))
    within = argument - multiply(count, repetition.period)
    value = Sampled(label, side, order, repetition, within, *indices)
    if repetition.factor is not ONE:
        return multiply(exp(multiply(pi * I, count)), value)
    return value + (multiply(count, repetition.step) if order is ZERO else ZERO)


@lru_cache(CACHE_SIZE)
def samples_in(form: Form) -> tuple[Sampled, ...]:
    """At any depth, inside binders too."""
    found = dict.fromkeys(sample for part in form.args for sample in samples_in(part))
    return (form, *found) if isinstance(form, Sampled) else tuple(found)

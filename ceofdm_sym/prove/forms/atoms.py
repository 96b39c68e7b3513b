"""The atoms of normal forms.

SymPy knows nothing about them, so it can only add and multiply them. Every symbol is real: a
complex unknown is a pair of symbols. An atom is made only where it is known to be defined.
The atom for the value of a function is in `samples.py`.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cmp_to_key, lru_cache
from typing import Any, TypeAlias

from sympy import Basic, Expr

from ceofdm_sym.prove.forms.names import fresh, symbol

Form: TypeAlias = Expr

CACHE_SIZE = 1 << 16

# A fixed total order on forms, for choosing one of several equal ways to write a thing.
in_order = cmp_to_key(lru_cache(CACHE_SIZE)(Basic.compare))


def in_sympy_order(operation: Any, parts: list[Form]) -> Form:
    """What SymPy would make of parts that it cannot combine, without its search for some."""
    if len(parts) == 1:
        return parts[0]
    numbers = [part for part in parts if part.is_Rational]
    others = sorted((part for part in parts if not part.is_Rational), key=in_order)
    return operation._from_args((*numbers, *others), True)


class Atom(Expr):  # type: ignore[misc]
    is_commutative = True
    is_number = False


class Member(Atom):
    """(label, *indices): a real member of a sequence. The label is a symbol, maybe an integer."""


class Exp(Atom):
    """(exponent): the only atom that a term holds at most once. Sines and cosines become these."""


class Log(Atom):
    """(p), for p > 0."""


class Root(Atom):
    """(p): the nonnegative square root of p >= 0."""


class Angle(Atom):
    """(x, y, 1/|x + jy|): the argument of x + jy != 0, in (-pi, pi]."""


class Sign(Atom):
    """(x), for real x."""


class Floor(Atom):
    """(x), for real x."""


JUMPING = (Sign, Floor, Angle)


class Zeta(Atom):
    """(k): the sum of 1/n^k over n >= 1, for an odd k >= 3."""


class Bessel(Atom):
    """(order, x), for an integer order."""


class Binder(Atom):
    """(variable, body, ...). The variable is named after the depth of binders in the body.

    So forms that differ only in the names of bound variables are equal. Rules never see these
    names: they work on a body with a fresh symbol in its place.
    """

    bodies = 1

    @classmethod
    def bind(cls, variable: Form, *parts: Form) -> Form:
        height = 1 + max(_height(body) for body in parts[: cls.bodies])
        name = symbol(f"%{height:03d}", integer=bool(variable.is_integer))
        bodies = (_renamed(body, variable, name) for body in parts[: cls.bodies])
        return cls(name, *bodies, *parts[cls.bodies :])

    def opened(self) -> tuple[Form, ...]:
        """The arguments, with a fresh symbol for the bound variable."""
        name, *parts = self.args
        variable = fresh("", integer=bool(name.is_integer))
        bodies = (_renamed(body, name, variable) for body in parts[: self.bodies])
        return (variable, *bodies, *parts[self.bodies :])


class SumOf(Binder):
    """(index, body, lower, upper): a finite sum, 0 if upper < lower."""


class ProductOf(Binder):
    """(index, body, lower, upper): a finite product, 1 if upper < lower."""


class IntegralOf(Binder):
    """(variable, body): the integral from -1 to 1 of a body that is bounded there."""


class OverLine(Binder):
    """(variable, body): the integral over the line of a body that falls faster than any power."""


class OverRay(Binder):
    """(variable, body): as `OverLine`, from 0 to infinity."""


class Gbf(Binder):
    """(index, z, gamma, count, order): a generalized Bessel function."""

    bodies = 2


@lru_cache(CACHE_SIZE)
def _renamed(form: Form, old: Form, new: Form) -> Form:
    if not depends(form, old):
        return form
    if form == old:
        return new
    parts = [_renamed(part, old, new) for part in form.args]
    # No two parts become alike, so there is nothing for SymPy to combine.
    if form.is_Add or form.is_Mul:
        return in_sympy_order(form.func, parts)
    return form.func(*parts)


@lru_cache(CACHE_SIZE)
def _height(form: Form) -> int:
    inner = max(map(_height, form.args), default=0)
    return max(inner, int(form.args[0].name[1:])) if isinstance(form, Binder) else inner


@lru_cache(CACHE_SIZE)
def symbols_of(form: Form) -> frozenset[Form]:
    """The free symbols, with the labels of sequences."""
    if form.is_Symbol:
        return frozenset([form])
    parts = [symbols_of(argument) for argument in form.args]
    if isinstance(form, Binder):
        parts[: 1 + form.bodies] = [part - parts[0] for part in parts[: 1 + form.bodies]]
    return frozenset().union(*parts)


def depends(form: Form, variable: Form) -> bool:
    return variable in symbols_of(form)


def atoms_in(form: Form) -> Iterator[Form]:
    """Atoms at any depth outside the bodies of binders."""
    if isinstance(form, Atom):
        yield form
    for argument in form.args[1 + form.bodies if isinstance(form, Binder) else 0 :]:
        yield from atoms_in(argument)

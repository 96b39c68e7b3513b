"""Families of functions that are orthonormal, by classical theorems."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from ceofdm_sym.evaluate.point import ARGUMENT, MEMBER
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.traversal import free_variables
from ceofdm_sym.refute.functions.structure import conjugate, factors, is_sample

_ONE, _TWO, _HALF = n.number(1), n.number(2), n.number(Fraction(1, 2))
_E, _J, _PI = n.Constant("e"), n.Constant("j"), n.Constant("pi")
LINE = n.MINUS_INFINITY, n.INFINITY


@dataclass(frozen=True)
class InnerProduct:
    """The integral of two members of a family, of which just one is conjugated, or not."""

    ends: tuple[n.Expr, n.Expr]
    indices: tuple[n.Expr, n.Expr]
    is_hermitian: bool


def as_inner_product(node: n.Node, family: Declaration) -> InnerProduct | None:
    if not isinstance(node, n.Integral):
        return None
    match node.body:
        case n.Power(n.Call("abs", (x,)), n.Number(2)):
            parts = [x, conjugate(x)]
        case n.Power(x, n.Number(2)):
            parts = [x, x]
        case body:
            parts = factors(body)
    members = [part if is_sample(part, family) else conjugate(part) for part in parts]
    indices = [
        member.index
        for member in members
        if isinstance(member, n.Sample)
        and is_sample(member, family)
        and member.argument == n.Variable(node.variable)
        and member.index is not None
        and node.variable not in free_variables(member.index)
    ]
    if not len(parts) == len(indices) == 2:
        return None
    is_hermitian = is_sample(parts[0], family) != is_sample(parts[1], family)
    return InnerProduct((node.lower, node.upper), (indices[0], indices[1]), is_hermitian)


def orthonormal(ends: tuple[n.Expr, n.Expr], *, real: bool) -> n.Expr:
    """Member `MEMBER` of a family on the line, or on a finite range whose ends are in order.

    A complex family is a real or harmonic one times a chirp, which changes no inner product.
    """
    chirp = n.Power(_E, n.Multiply((_J, n.Power(ARGUMENT, _TWO))))
    if ends == LINE:
        return _hermite() if real else n.Multiply((_hermite(), chirp))
    length = n.Add((ends[1], n.Negate(ends[0])))
    angle = n.Divide(n.Multiply((_TWO, _PI, MEMBER, ARGUMENT)), length)
    wave: n.Expr = n.Multiply((n.Power(_E, n.Multiply((_J, angle))), chirp))
    if real:
        wave = n.Add((n.Call("cos", (angle,)), n.Call("sin", (angle,))))
    return n.Divide(wave, n.Call("sqrt", (length,)))


def _hermite() -> n.Expr:
    """The Hermite functions about 1/2. Members 0, 1, -1, 2, … have the orders 0, 1, 2, 3, …"""
    order = n.Add((n.Call("abs", (_minus(n.Multiply((_TWO, MEMBER)), _HALF),)), n.Negate(_HALF)))
    i = n.Variable("i")
    power = _minus(order, n.Multiply((_TWO, i)))
    term = n.Divide(
        n.Multiply(
            (n.Power(n.number(-1), i), n.Power(_minus(n.Multiply((_TWO, ARGUMENT)), _ONE), power))
        ),
        n.Multiply((n.Call("factorial", (i,)), n.Call("factorial", (power,)))),
    )
    last = n.Call("floor", (n.Divide(order, _TWO),))
    norm = n.Multiply((n.Power(_TWO, order), n.Call("sqrt", (_PI,))))
    weight = n.Call("sqrt", (n.Divide(n.Call("factorial", (order,)), norm),))
    bell = n.Power(_E, n.Negate(n.Divide(n.Power(_minus(ARGUMENT, _HALF), _TWO), _TWO)))
    return n.Multiply((weight, bell, n.Sum(i.name, n.number(0), last, term)))


def _minus(left: n.Expr, right: n.Expr) -> n.Expr:
    return n.Add((left, n.Negate(right)))

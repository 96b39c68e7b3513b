"""Integrals with the root of (t - lower)(upper - t), such as Poisson's for Bessel functions."""

from __future__ import annotations

from sympy import pi

from ceofdm_sym.prove.forms.algebra import ONE, ZERO, cancel, cos, multiply, total
from ceofdm_sym.prove.forms.atoms import Form, Root
from ceofdm_sym.prove.forms.structure import collect, linear, shape, substitute
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.domain import is_defined
from ceofdm_sym.prove.rules.closed_integrals import Integrate, Piece, noted
from ceofdm_sym.prove.rules.elementary import square_root
from ceofdm_sym.prove.rules.rebuild import rebuild


def arc_integral(context: Context, form: Form, piece: Piece, integrate: Integrate) -> Form | None:
    """With t = middle + radius cos θ, the root times dt is (t - lower)(upper - t) dθ."""
    t, lower, upper = piece[:3]
    if lower is None or upper is None or not form.has(Root):
        return None
    parts = []
    for inside, outside in collect(form, t).items():
        roots = [b for b, k in shape(inside, t).others if k == 1 and isinstance(b, Root)]
        lines = {root: line[0] for root in roots if (line := linear(root.args[0], t))}
        first, second = (
            next((root for root in lines if vanishes(substitute(root.args[0], {t: end}))), None)
            for end in (lower, upper)
        )
        if first is None or second is None:
            return None
        scale = square_root(context, -multiply(lines[first], lines[second]))
        parts.append(multiply(outside, scale, inside / (first * second), t - lower, upper - t))
    rest = cancel(total(parts))
    if not is_defined(context.ranging(t, lower, upper, "fixed"), rest, t):
        return None

    def body(within: Context, angle: Form) -> Form:
        point = (lower + upper + multiply(upper - lower, cos(angle))) / 2
        return rebuild(within, rest, {t: point})

    # The new integrand is even in θ, so the half turn gives half of the whole.
    result = integrate(context, body, ZERO, 2 * pi * ONE) / 2
    return noted(context, "change of variable", form, piece, result)

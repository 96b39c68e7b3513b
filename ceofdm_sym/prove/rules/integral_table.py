"""The closed forms of integrals, in the order in which they are tried."""

from __future__ import annotations

from ceofdm_sym.prove.forms.atoms import Form
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.rules.arc_integrals import arc_integral
from ceofdm_sym.prove.rules.bessel_integrals import bessel_antiderivative, bessel_transform
from ceofdm_sym.prove.rules.closed_integrals import (
    Integrate,
    Piece,
    gamma_integral,
    gaussian,
    polynomial_times_exponential,
    real_power,
)
from ceofdm_sym.prove.rules.hyperbolic_integrals import hyperbolic_integral
from ceofdm_sym.prove.rules.periodic_integrals import (
    bessel_integral,
    dirichlet_kernel,
    neumann_integral,
    poisson_kernel,
)
from ceofdm_sym.prove.rules.rational_integrals import rational_integral

MONOMIAL_RULES = (
    polynomial_times_exponential,
    gaussian,
    real_power,
    gamma_integral,
    bessel_antiderivative,
    bessel_transform,
    bessel_integral,
    neumann_integral,
    poisson_kernel,
)


def whole_integral(context: Context, form: Form, piece: Piece, integrate: Integrate) -> Form | None:
    """By a rule that needs all terms of the integrand at once, if one fits."""
    for rule in (rational_integral, dirichlet_kernel):
        if (closed := rule(context, form, piece)) is not None:
            return closed
    for change in (hyperbolic_integral, arc_integral):
        if (closed := change(context, form, piece, integrate)) is not None:
            return closed
    return None

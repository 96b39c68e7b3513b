"""Multiple integrals over finite ranges, in no particular order."""

from __future__ import annotations

from itertools import permutations
from math import factorial

from ceofdm_sym.prove.forms.algebra import multiply, powers, total
from ceofdm_sym.prove.forms.atoms import Form, IntegralOf
from ceofdm_sym.prove.forms.line_integrals import holds_any
from ceofdm_sym.prove.forms.names import releasing_symbols
from ceofdm_sym.prove.forms.structure import integral_atoms, map_bases, substitute
from ceofdm_sym.prove.reasoning.context import Context

_MOST_VARIABLES = 3


def in_every_order(context: Context, form: Form) -> Form:
    """With each multiple integral, which is bounded, as its mean over orders and directions."""

    @releasing_symbols()
    def averaged(atom: Form) -> Form:
        variables: tuple[Form, ...] = ()
        body = atom
        while len(variables) < _MOST_VARIABLES and not body.is_Add:
            inner = [x for x, k in powers(body)[1] if isinstance(x, IntegralOf) and k > 0]
            inner = [x for x in inner if x == atom or holds_any(x, variables)]
            if not inner:
                break
            variable, integrand = inner[0].opened()
            variables, body = (*variables, variable), multiply(body / inner[0], integrand)
        if len(variables) < 2:
            return atom
        for variable in variables:
            body = (body + substitute(body, {variable: -variable})) / 2
        results = []
        for order in permutations(variables):
            results.append(body)
            for variable in order:
                results[-1] = integral_atoms(variable, results[-1])
        return context.equated(
            "exchange integrals", atom, total(results) / factorial(len(variables))
        )

    return map_bases(form, lambda base: averaged(base) if isinstance(base, IntegralOf) else base)

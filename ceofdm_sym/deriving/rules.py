"""The moves of a derivation by hand, each a rewrite of a tidy formula that takes one idea.

A rule only proposes: the prover settles its side conditions, and then the line that it leads to.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from math import isqrt

from ceofdm_sym.deriving.sites import Rewritten, Rule, Site
from ceofdm_sym.deriving.tidying import (
    MINUS_ONE,
    ONE,
    PI,
    ZERO,
    J,
    Term,
    is_real,
    raised_to,
    single,
    term_of,
    tidy,
    times,
)
from ceofdm_sym.errors import InternalError
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import free_variables, substitute, walk

_INDICES = ("m", "n", "k", "p", "q")
_POWER_SUMS = (
    "since the terms are all the same",
    "by the arithmetic series",
    "by the sum of squares",
)


def earlier_result(node: n.Expr, site: Site) -> Rewritten | None:
    if isinstance(node, n.Use) and node.definition.name in site.known:
        value = site.known[node.definition.name]
        return Rewritten(value, "from the above", verbatim=value != ZERO)
    return None


def given_member(node: n.Expr, site: Site) -> Rewritten | None:
    """A member of a sequence that a condition gives by a formula."""
    for condition in site.scope.conditions:
        match condition, node:
            case n.ForEvery(k, n.Compare(n.Element(name), "=", value)), n.Element(same, index):
                if name == same:
                    return Rewritten(substitute(value, {k: index}), "using the code", verbatim=True)
    return None


def chain_rule(node: n.Expr, site: Site) -> Rewritten | None:
    """(c e^g)' = g' c e^g, for a defined function and wherever c is constant."""
    if not (isinstance(node, n.Derivative) and isinstance(node.body, n.Use)):
        return None
    for factor in term_of(_opened(node.body)).factors():
        match factor:
            case n.Power(n.Constant("e"), exponent) | n.Call("exp", (exponent,)):
                product = times([tidy(_slope(exponent, node.variable)), node.body])
                result = substitute(product, {node.variable: node.point})
                if site.shows(node, "=", result):
                    return Rewritten(result, "by the chain rule, inside the pulse", verbatim=True)
    return None


def conjugate(node: n.Expr, site: Site) -> Rewritten | None:
    """Tidying conjugates each factor of a product, and writes z z* as |z|²."""
    match node:
        case n.Call("conj", (n.Multiply(),)):
            return Rewritten(node, "by conjugating each factor")
    return None


def imaginary_part(node: n.Expr, site: Site) -> Rewritten | None:
    """Im(j x) = x, for real x."""
    match node:
        case n.Call("im", (inner,)) if J in (term := term_of(inner)).powers:
            rest = term.without(J).tree()
            return Rewritten(rest, "since the other factor is real") if is_real(rest) else None
    return None


def constant_size(node: n.Expr, site: Site) -> Rewritten | None:
    match node:
        case n.Power(n.Call("abs", (n.Use(_, (argument,)),)), n.Number()):
            value = site.value(node)
            if value is not None and free_variables(value).isdisjoint(free_variables(argument)):
                return Rewritten(value, "since the envelope is constant")
    return None


def equal_ends(node: n.Expr, site: Site) -> Rewritten | None:
    """The integral of a derivative is 0 if the function ends where it starts."""
    match node:
        case n.Integral(t, lower, upper, n.Derivative(u, n.Variable(at), function)) if at == t:
            first, last = (substitute(function, {u: end}) for end in (lower, upper))
            if site.shows(first, "=", last):
                return Rewritten(ZERO, "since the mean slope is 0")
    return None


def differentiate(node: n.Expr, site: Site) -> Rewritten | None:
    if not (isinstance(node, n.Derivative) and isinstance(node.body, n.Use)):
        return None
    slope = _slope(_opened(node.body), node.variable)
    return Rewritten(substitute(slope, {node.variable: node.point}), "by differentiating each tone")


def term_by_term(node: n.Expr, site: Site) -> Rewritten | None:
    """An integral of a product of finite sums is a multiple sum of integrals."""
    if not isinstance(node, n.Integral):
        return None
    rest, summed = term_of(node.body).split(lambda base: not isinstance(base, n.Sum))
    taken = {*site.indices, *free_variables(node), node.variable}
    sums: list[n.Sum] = []
    for factor in summed.factors():
        assert isinstance(factor, n.Sum)
        name = next(name for name in (factor.variable, *_INDICES) if name not in taken)
        taken.add(name)
        body = substitute(factor.body, {factor.variable: n.Variable(name)})
        sums.append(replace(factor, variable=name, body=body))
    result: n.Expr = replace(node, body=times([rest.tree(), *(each.body for each in sums)]))
    for each in reversed(sums):
        result = replace(each, body=result)
    reason = "by integrating term by term" if len(sums) == 1 else "by multiplying out, term by term"
    return Rewritten(result, reason) if sums else None


def orthogonality(node: n.Expr, site: Site) -> Rewritten | None:
    """An integral of two tones that vanishes unless their indices agree."""
    if not isinstance(node, n.Integral) or len(_parts(node)[1]) != 2:
        return None
    pair = tuple(n.Variable(name) for name in site.indices if name in free_variables(node))
    norm = site.value(substitute(node, {pair[1].name: pair[0]})) if len(pair) == 2 else None
    if norm is None or not site.shows(node, "=", result := times([norm, n.Call("delta", pair)])):
        return None
    return Rewritten(result, "since the tones are orthogonal", verbatim=True)


def collapse(node: n.Expr, site: Site) -> Rewritten | None:
    """A sum whose terms hold a Kronecker delta of its index."""
    if not isinstance(node, n.Sum):
        return None
    body = term_of(node.body)
    for factor in body.factors():
        match factor:
            case n.Call("delta", (other, n.Variable(index))) if index == node.variable:
                result = substitute(body.without(factor).tree(), {index: other})
                if site.shows(node, "=", result):
                    return Rewritten(result, "since only equal indices are left")
    return None


def whole_periods(node: n.Expr, site: Site) -> Rewritten | None:
    if isinstance(node, n.Integral) and _is_wave(node.body) and site.shows(node, "=", ZERO):
        return Rewritten(ZERO, "since whole periods give 0")
    return None


def by_parts(node: n.Expr, site: Site) -> Rewritten | None:
    """t^k times a sine or cosine of a t + b."""
    if not isinstance(node, n.Integral):
        return None
    degree, waves = _parts(node)
    if degree < 1 or len(waves) != 1:
        return None
    [wave], t = waves, n.Variable(node.variable)
    other = replace(wave, function="cos" if wave.function == "sin" else "sin")
    product = times([raised_to(t, degree), other])
    left = times([n.number(degree), raised_to(t, degree - 1), other])
    bracket = n.Add((*_between_ends(node, product), n.Negate(replace(node, body=left))))
    result = n.Divide(bracket, _slope(wave.arguments[0], node.variable))
    return Rewritten(n.Negate(result) if wave.function == "sin" else result, "by parts")


def power_rule(node: n.Expr, site: Site) -> Rewritten | None:
    if not isinstance(node, n.Integral):
        return None
    degree, waves = _parts(node)
    if degree < 0 or waves:
        return None
    if degree % 2 and tidy(n.Add((node.lower, node.upper))) == ZERO:
        return Rewritten(ZERO, "since the integrand is odd")
    primitive = n.Divide(raised_to(n.Variable(node.variable), degree + 1), n.number(degree + 1))
    return Rewritten(n.Add(_between_ends(node, primitive)), "by the power rule", verbatim=True)


def half_turns(node: n.Expr, site: Site) -> Rewritten | None:
    """Adding k π to the angle of a sine or cosine multiplies it by (-1)^k."""
    if not (isinstance(node, n.Call) and _is_wave(node)):
        return None
    [angle] = node.arguments
    terms = angle.terms if isinstance(angle, n.Add) else (angle,)
    for place, term in enumerate(terms):
        turns = term_of(term).without(PI)
        indices = [isinstance(x, n.Variable) and x.name in site.indices for x in turns.factors()]
        if turns.number.denominator == 1 and indices and all(indices) and PI not in turns.powers:
            sign = n.Power(MINUS_ONE, replace(turns, number=abs(turns.number)).tree())
            rest = replace(node, arguments=(n.Add(terms[:place] + terms[place + 1 :]),))
            return Rewritten(times([sign, rest]), "since each half turn flips the sign")
    return None


def power_sum(node: n.Expr, site: Site) -> Rewritten | None:
    if not isinstance(node, n.Sum):
        return None
    degree, waves = _parts(node)
    value = site.value(node) if degree >= 0 and not waves else None
    reason = _POWER_SUMS[degree] if 0 <= degree < len(_POWER_SUMS) else "by the sum of powers"
    return None if value is None else Rewritten(value, reason)


def take_roots(node: n.Expr, site: Site) -> Rewritten | None:
    """Squares of positive factors come out of a root."""
    if not (isinstance(node, n.Call) and node.function == "sqrt"):
        return None
    term = term_of(node.arguments[0])
    outside = Term(powers={base: int(k / 2) for base, k in term.powers.items() if abs(k) > 1})
    for whole, side in ((term.number.numerator, 1), (term.number.denominator, -1)):
        if whole > 0 and isqrt(whole) ** 2 == whole:
            outside *= Term(Fraction(isqrt(whole)) ** side)
    if not outside.powers:
        return None
    inside = term * outside**-2
    above = Term(
        Fraction(inside.number.numerator), {b: k for b, k in inside.powers.items() if k > 0}
    )
    for radicand, side in ((above, 1), (above * inside**-1, -1)):
        if radicand != Term():
            outside *= single(n.Call("sqrt", (radicand.tree(),))) ** side
    if not site.shows(node, "=", outside.tree()):
        return None
    return Rewritten(outside.tree(), "by taking the roots", verbatim=True)


# The first that applies anywhere makes the next line.
RULES: dict[str, Rule] = {
    "earlier result": earlier_result,
    "given member": given_member,
    "chain rule": chain_rule,
    "conjugate": conjugate,
    "imaginary part": imaginary_part,
    "constant size": constant_size,
    "equal ends": equal_ends,
    "derivative": differentiate,
    "exchange sum and integral": term_by_term,
    "orthogonality": orthogonality,
    "Kronecker collapse": collapse,
    "whole periods": whole_periods,
    "by parts": by_parts,
    "polynomial integral": power_rule,
    "half turns": half_turns,
    "power sum": power_sum,
    "roots": take_roots,
}


def bound_terms(node: n.Expr, site: Site) -> Rewritten | None:
    """Not an equation: a sum of terms that are at most 1 is at most the sum of ones."""
    if isinstance(node, n.Sum) and site.inside(node).shows(node.body, "<=", ONE):
        return Rewritten(replace(node, body=ONE), "since no term exceeds 1", verbatim=True)
    return None


def aligning_code(node: n.Expr) -> n.ForEvery:
    """The phases that make each term (-1)^k cos(phase) of a sum in the formula equal to 1."""
    for part in walk(node):
        match part:
            case n.Sum(k, _, _, n.Multiply((n.Power(sign, turns), n.Call("cos", (phase,))))):
                if sign == MINUS_ONE and isinstance(phase, n.Element):
                    return n.ForEvery(k, n.Compare(phase, "=", times([PI, turns])))
    raise InternalError("no code was found that attains the bound")


def _is_wave(node: n.Expr) -> bool:
    return isinstance(node, n.Call) and node.function in ("sin", "cos")


def _parts(operator: n.Sum | n.Integral) -> tuple[int, list[n.Call]]:
    """(k, waves), if the body is the k-th power of the variable times those; else k is -1."""
    variable = n.Variable(operator.variable)
    factors = term_of(operator.body).factors()
    waves = [factor for factor in factors if isinstance(factor, n.Call) and _is_wave(factor)]
    degree = factors.count(variable)
    return (degree, waves) if degree + len(waves) == len(factors) else (-1, [])


def _between_ends(integral: n.Integral, primitive: n.Expr) -> tuple[n.Expr, n.Expr]:
    last, first = (
        substitute(primitive, {integral.variable: end}) for end in (integral.upper, integral.lower)
    )
    return last, n.Negate(first)


def _opened(use: n.Use) -> n.Expr:
    values = dict(zip(use.definition.parameters, use.arguments, strict=True))
    return substitute(use.definition.body, values)


def _slope(node: n.Expr, variable: str) -> n.Expr:
    """The derivative, with that of a defined function left as it is."""
    if variable not in free_variables(node):
        return ZERO
    match node:
        case n.Variable():
            return ONE
        case n.Add(terms):
            return n.Add(tuple(_slope(term, variable) for term in terms))
        case n.Multiply((first, *others)):
            rest = times(others)
            return n.Add(
                (times([_slope(first, variable), rest]), times([first, _slope(rest, variable)]))
            )
        case n.Divide(above, below) if variable not in free_variables(below):
            return n.Divide(_slope(above, variable), below)
        case n.Call("sin", (angle,)):
            return times([_slope(angle, variable), n.Call("cos", (angle,))])
        case n.Call("cos", (angle,)):
            return n.Negate(times([_slope(angle, variable), n.Call("sin", (angle,))]))
        case n.Sum():
            return replace(node, body=_slope(node.body, variable))
    return n.Derivative(variable, n.Variable(variable), node)

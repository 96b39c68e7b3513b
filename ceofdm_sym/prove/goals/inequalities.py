"""Proving that one side is larger: take known nonnegative parts away until the sign is plain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from sympy import I, pi

from ceofdm_sym.formula.claims import Link
from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    cancel,
    cos,
    divide,
    monomial,
    multiply,
    powers,
    product_of,
    terms,
)
from ceofdm_sym.prove.forms.atoms import Binder, Exp, Form, Member, Root, in_order
from ceofdm_sym.prove.forms.structure import imaginary_part, real_part
from ceofdm_sym.prove.goals.bounds import Bound, bounds_in
from ceofdm_sym.prove.goals.induction import ask_for_few_values, by_induction
from ceofdm_sym.prove.interpret import Interpreter
from ceofdm_sym.prove.reasoning.context import Context, Unanswerable
from ceofdm_sym.prove.reasoning.decisions import known_nonzero, sign
from ceofdm_sym.prove.reasoning.patterns import by_exponent, is_real, real_factors, surd
from ceofdm_sym.prove.reasoning.signs import (
    integer_bounds,
    known_nonnegative,
    possible_signs,
    require_real,
)
from ceofdm_sym.prove.records import GiveUp

_MOST_MOVES = 4


def prove_inequality(interpreter: Interpreter, context: Context, link: Link) -> None:
    left, right = (
        require_real(context, interpreter.form(context, x)) for x in (link.left, link.right)
    )
    gap, strict = right - left if "<" in link.relation else left - right, "=" not in link.relation
    if not (
        _is_plain(context, gap, strict)
        or show_sign(context, gap, strict, list(bounds_in(interpreter, context, link)))
    ):
        ask_for_few_values(context, gap)
        raise GiveUp("no rule gives the sign of the difference of the sides")
    context.note("sign", lambda: ("positive", gap, strict))


def _is_plain(context: Context, form: Form, strict: bool) -> bool:
    return possible_signs(context, form) <= ({1} if strict else {0, 1})


def show_sign(
    context: Context,
    form: Form,
    strict: bool,
    bounds: Sequence[Bound] = (),
    moves: int = _MOST_MOVES,
) -> bool:
    """Whether the real form is positive, or nonnegative if not strict."""
    context.spend(10)
    if _is_plain(context, form, strict):
        return True
    if moves == 0:
        return False

    def show(part: Form, strictly: bool = strict) -> bool:
        start = len(context.trace.notes)
        shown = show_sign(context, part, strictly, bounds, moves - 1)
        if not shown:
            del context.trace.notes[start:]
        return shown

    core, unknown = _without_signed_factors(context, form, strict)
    for bound, rest in _remainders(context, core, bounds):
        if show(rest):
            context.note(bound.rule, lambda b=bound: ("positive", b.form, False))  # type: ignore[misc]
            return True
    if (parts := surd(core)) is not None:
        a, b, gap = parts
        if (show(a) and show(gap)) or (show(b) and show(-gap)):
            context.note("squares")
            return True
    if any(show(core - pair) for pair in _nonnegative_cosine_pairs(context, core)):
        return True
    if moves == _MOST_MOVES and by_induction(
        context, core, lambda c, f: show_sign(c, f, strict), lambda c, f: show_sign(c, f, False)
    ):
        return True
    try:
        return unknown > 1 and sign(context, core) >= int(strict)
    except Unanswerable:
        return False


def _without_signed_factors(context: Context, form: Form, strict: bool) -> tuple[Form, int]:
    """A form whose having the wanted sign is enough, and how many factors it has."""
    constant, factors = real_factors(context.reduce(form))
    kept = []
    for base, k in factors:
        signs = possible_signs(context, base) - (set() if strict and k > 0 else {0})
        if signs in ({1}, {-1}):
            constant *= min(signs) ** abs(k)
        elif k % 2 or (strict and k > 0):
            kept.append((base, k))
    return product_of(constant, kept), len(kept)


def _by_opaque_part(form: Form) -> dict[Form, Form]:
    """The coefficient of each product of sums, integrals, exponentials and roots of such."""
    groups: dict[Form, Form] = {}
    for coefficient, factors in map(powers, terms(form)):
        opaque = [
            f
            for f in factors
            if f[0] is I or f[0].has(Binder, Exp) or (isinstance(f[0], Root) and f[0].has(Member))
        ]
        key = monomial(opaque)
        groups[key] = groups.get(key, ZERO) + coefficient * monomial(
            f for f in factors if f not in opaque
        )
    return groups


def _remainders(
    context: Context, form: Form, bounds: Sequence[Bound]
) -> Iterator[tuple[Bound, Form]]:
    """The form less a nonnegative multiple of a bound, wherever that leaves something simpler."""
    groups = _by_opaque_part(form)
    for bound in bounds:
        own = _by_opaque_part(bound.form)
        shared = sorted(own.keys() & groups.keys() - {ONE}, key=in_order)
        ratios = (
            cancel(divide(groups[key], own[key]))
            for key in shared
            if known_nonzero(context, own[key])
        )
        for ratio in dict.fromkeys(ratios):
            if is_real(ratio) and known_nonnegative(context, ratio):
                rest = form - multiply(ratio, bound.form)
                if len(_by_opaque_part(rest).keys() - {ONE}) <= len(groups.keys() - {ONE}):
                    yield bound, rest


def _nonnegative_cosine_pairs(context: Context, form: Form) -> Iterator[Form]:
    """Parts c (cos a ± cos b) that are nonnegative, by their form as a product of two cosines."""
    groups, cosines = by_exponent(form), {}
    for exponent, weight in groups.items():
        if (
            exponent is not ZERO
            and real_part(exponent) is ZERO
            and weight.is_Rational
            and groups.get(-exponent) == weight
        ):
            angle = imaginary_part(exponent)
            if -angle not in cosines and integer_bounds(context, angle / pi):
                cosines[angle] = 2 * weight
    for (a, first), (b, second) in combinations(cosines.items(), 2):
        if abs(first) == abs(second):
            shifted = b if first == second else b + pi
            if (
                first
                * sign(context, cos((a + shifted) / 2))
                * sign(context, cos((a - shifted) / 2))
                >= 0
            ):
                yield first * cos(a) + second * cos(b)

"""Proving that one side is larger: take known nonnegative parts away until the sign is plain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from math import prod

from sympy import I, pi

from ceofdm_sym.formula import nodes as n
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
from ceofdm_sym.prove.forms.atoms import CACHE_SIZE, Binder, Exp, Form, Member, Root, in_order
from ceofdm_sym.prove.forms.statements import balanced, minus
from ceofdm_sym.prove.forms.structure import imaginary_part, real_part
from ceofdm_sym.prove.goals.bounds import Bound, bounds_in
from ceofdm_sym.prove.goals.induction import ask_for_few_values, by_induction
from ceofdm_sym.prove.goals.inner_products import inner_product_bounds
from ceofdm_sym.prove.interpret import Interpreter
from ceofdm_sym.prove.reasoning.context import Context, Split, Unanswerable
from ceofdm_sym.prove.reasoning.decisions import known_nonzero, sign
from ceofdm_sym.prove.reasoning.patterns import by_exponent, is_real, real_factors, surd
from ceofdm_sym.prove.reasoning.signs import (
    integer_bounds,
    known_nonnegative,
    known_positive,
    possible_signs,
    require_real,
)
from ceofdm_sym.prove.records import GiveUp

_MOST_MOVES = 3
_WORK_OF_A_MOVE = 30
_MOST_TERMS_TO_SQUARE = 30


def prove_inequality(interpreter: Interpreter, context: Context, link: Link) -> None:
    left, right = (
        require_real(context, interpreter.form(context, x)) for x in (link.left, link.right)
    )
    gap, strict = right - left if "<" in link.relation else left - right, "=" not in link.relation
    if not (_is_plain(context, gap, strict) or _by_bounds(interpreter, context, link, gap)):
        ask_for_few_values(context, gap)
        raise GiveUp("no rule gives the sign of the difference of the sides")
    large, small = (link.right, link.left) if "<" in link.relation else (link.left, link.right)
    difference = large if small == n.number(0) else minus(large, small)
    context.note("sign", difference, "=", gap, _above(strict), ZERO)


def _by_bounds(interpreter: Interpreter, context: Context, link: Link, gap: Form) -> bool:
    strict = "=" not in link.relation
    # Those between inner products come first, as they are quick to find and ask for no cases.
    bounds = inner_product_bounds(interpreter, context, link)
    if bounds and any(_in_moves(context, gap, strict, bounds, moves) for moves in (1, 2)):
        return True
    return _search(context, gap, strict, bounds + bounds_in(interpreter, context, link))


def _above(strict: bool) -> n.Relation:
    return ">" if strict else ">="


def _is_plain(context: Context, form: Form, strict: bool) -> bool:
    return possible_signs(context, form) <= ({1} if strict else {0, 1})


def _search(context: Context, form: Form, strict: bool, bounds: Sequence[Bound] = ()) -> bool:
    """Whether the real form is positive, or nonnegative if not strict. Short ways come first."""
    question = None
    try:
        with context.attempt():
            if any(_in_moves(context, form, strict, bounds, moves) for moves in (0, 1)):
                return True
    except Split as split:
        # An induction would be done again in every case, so it is tried before them.
        question = split
    core, unknown = _without_signed_factors(context, form, strict)
    under_a_root = any(root.has(Binder) for root in form.atoms(Root))
    for subject in () if under_a_root else dict.fromkeys((core, form)):
        if by_induction(
            context,
            subject,
            _above(strict),
            lambda c, f: _search(c, f, strict),
            lambda c, f: _search(c, f, False),
        ):
            return True
    if question is not None:
        raise question
    if any(_in_moves(context, form, strict, bounds, m) for m in range(2, _MOST_MOVES + 1)):
        return True
    try:
        return unknown > 1 and sign(context, core) >= int(strict)
    except Unanswerable:
        return False


def _in_moves(
    context: Context, form: Form, strict: bool, bounds: Sequence[Bound], moves: int
) -> bool:
    context.spend(_WORK_OF_A_MOVE)
    if _is_plain(context, form, strict):
        return True
    if moves == 0:
        return False

    def show(part: Form, strictly: bool = strict) -> bool:
        return _in_moves(context, part, strictly, bounds, moves - 1)

    def show_both(first: Form, second: Form) -> bool:
        return context.succeeds(lambda: show(first) and show(second))

    start = len(context.trace.notes)
    core = _without_signed_factors(context, form, strict)[0]
    for subject in dict.fromkeys((form, core)):
        for bound, ratio in _multiples(context, subject, bounds):
            gains = bound.strict and known_positive(context, ratio)
            if show(subject - multiply(ratio, bound.form), strict and not gains):
                bound.record(context)
                return True
    if len(terms(core)) <= _MOST_TERMS_TO_SQUARE and (parts := surd(core)) is not None:
        a, b, gap = parts
        if show_both(a, gap) or show_both(b, -gap):
            large, small = balanced(core)
            context.note("squares", large, _above(strict), small)
            return True
    for pair, factors in _cosine_pairs(context, core):
        if show(core - pair) and prod(sign(context, factor) for factor in factors) >= 0:
            return True
        del context.trace.notes[start:]
    del context.trace.notes[start:]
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


@lru_cache(CACHE_SIZE)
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


def _multiples(
    context: Context, form: Form, bounds: Sequence[Bound]
) -> Iterator[tuple[Bound, Form]]:
    """Nonnegative multiples of bounds whose taking away leaves the form no harder, best first."""
    groups, found = _by_opaque_part(form), []
    for bound in bounds:
        own = _by_opaque_part(bound.form)
        shared = sorted(own.keys() & groups.keys() - {ONE}, key=in_order)
        ratios = (
            cancel(divide(groups[key], own[key]))
            for key in shared
            if known_nonzero(context, own[key])
        )
        for ratio in dict.fromkeys(ratios):
            left = len(_by_opaque_part(form - multiply(ratio, bound.form)).keys() - {ONE})
            if left <= len(groups.keys() - {ONE}):
                found.append((left, bound, ratio))
    for _, bound, ratio in sorted(found, key=lambda entry: entry[0]):
        if is_real(ratio) and known_nonnegative(context, ratio):
            yield bound, ratio


def _cosine_pairs(context: Context, form: Form) -> Iterator[tuple[Form, tuple[Form, ...]]]:
    """Parts c (cos a ± cos b), each with factors whose product has its sign."""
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
    # Pairs of like sign go first: they fail less often, and each try asks for cases.
    pairs = sorted(combinations(cosines.items(), 2), key=lambda pair: pair[0][1] != pair[1][1])
    for (a, first), (b, second) in pairs:
        if abs(first) == abs(second):
            shifted = b if first == second else b + pi
            factors = (first, cos((a + shifted) / 2), cos((a - shifted) / 2))
            yield first * cos(a) + second * cos(b), factors

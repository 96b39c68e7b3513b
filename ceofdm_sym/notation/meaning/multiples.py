"""Conditions with an integer of their own, as in k = mN for some integer m."""

from __future__ import annotations

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.traversal import (
    children,
    free_variables,
    substitute,
    unfold,
    walk,
)
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import conditions, domains, evident, sets
from ceofdm_sym.notation.meaning.context import Binding, Context
from ceofdm_sym.notation.typesetting.rows import Item, Row, has_sign, split, split_at
from ceofdm_sym.notation.typesetting.spelling import whole_name

_HINT = r"write N \mid k or \theta \in 2\pi\mathbb{Z}, or use an undeclared letter for the multiple"


def conjuncts(context: Context, row: Row, at: int, *, assumed: bool) -> list[n.Condition]:
    """As `conditions.conjuncts`, but `k = mN, m ∈ ℤ` says that k is a multiple of N.

    Where the condition is `assumed`, a declared m in an equation comes to the same.
    """
    clauses, said_some = _clauses(row)
    integers = {name: clause for clause in clauses if (name := _integer_named(clause))}
    if said_some and (last := whole_name(clauses[-1] if clauses else ())):
        integers |= (
            {last: clauses[-1]} if context.is_integer_name(last) or evident.is_counter(last) else {}
        )
    for name, naming in integers.items():
        others = [clause for clause in clauses if clause is not naming]
        about = [clause for clause in others if _stands_as_multiple(name, clause, assumed)]
        declared = context.has_value(name) and not said_some
        if not about or (declared and not context.is_integer_name(name)):
            continue
        if declared and assumed and not any(has_sign(clause, (r"\ne",)) for clause in about):
            continue
        if declared:
            message = f"{name} is a symbol of the claim, but here it seems to be any integer"
            raise Refusal(naming[0].at, message, _HINT)
        with context.binding({name: Binding(True)}):
            parts = [c for clause in others for c in conditions.conjuncts(context, clause, at)]
        if sum(name in free_variables(part) for part in parts) > 1:
            raise Refusal(naming[0].at, f"only one equation can hold for some {name}", _HINT)
        return [_solved(context, part, name, said_some, at) for part in parts]
    return conditions.conjuncts(context, row, at)


def of_provisos(context: Context, rows: list[Row], *, assumed: bool = True) -> list[n.Condition]:
    """The conditions after a formula. An `m ∈ ℤ` belongs to the one before it."""
    joined: list[Row] = []
    for row in rows:
        if joined and _integer_named(row):
            joined[-1] += (Item("sign", ";", row[0].at), *row)
        else:
            joined.append(row)
    found: list[n.Condition] = []
    for row in joined:
        if any(item.is_sign(r"\forall") or item.is_word(*v.EVERY_WORDS) for item in row):
            found += conditions.of_proviso(context, row)
        else:
            found += conjuncts(context, row, row[0].at, assumed=assumed)
    return found


def check_value_of_case(value: n.Expr, when: Row, condition: n.Condition, at: int) -> None:
    """In `m if k = mN for some m` the first m would be the claim's own."""
    clauses, said_some = _clauses(when)
    named = (_integer_named(clause) or whole_name(clause) for clause in clauses if said_some)
    for name in sorted(free_variables(value).intersection(named) - free_variables(condition)):
        message = f"{name} is some integer in the condition, and another in the value"
        raise Refusal(at, message, f"write the value without {name}, as in k/N")


def _clauses(row: Row) -> tuple[list[Row], bool]:
    """The clauses, also cut at `for some`, `where` and a closing bracket; and if `some` is said."""
    if len(row) > 1 and row[-1].is_group("(") and _integer_named(row[-1].parts[0]):
        row = (*row[:-1], Item("sign", ";", row[-1].at), *row[-1].parts[0])
    words = ("for", "some", "where", "with", "and")
    parts, marks = split(row, lambda item: item.is_word(*words))
    if any(item.is_word("or") for item in row) and any(mark.text == "and" for mark in marks):
        parts = split(row, lambda item: item.is_word(*words[:-1]))[0]
    clauses = [clause for part in parts if part for clause in conditions.clauses(part)]
    return clauses, any(mark.text == "some" for mark in marks)


def _integer_named(clause: Row) -> str | None:
    """The m of `m ∈ ℤ`, `integer m` or `m an integer`."""
    sides = split_at(clause, r"\in")
    if len(sides) == 2:
        return whole_name(sides[0]) if sets.domain_of(sides[1]) == "integer" else None
    rest = tuple(item for item in clause if not item.is_word("integer", "is", "an"))
    return whole_name(rest) if any(item.is_word("integer") for item in clause) else None


def _stands_as_multiple(name: str, clause: Row, assumed: bool) -> bool:
    """In a hypothesis `m ≠ n, m ∈ ℤ` the m is the claim's own, so there it must be multiplied."""
    sides = split_at(clause, "=", r"\ne")
    having = [side for side in sides if _mentions(name, side)]
    return len(sides) == 2 and having == sides[1:] and (len(sides[1]) > 1 or not assumed)


def _mentions(name: str, row: Row) -> bool:
    return any(
        whole_name((item.stripped(),)) == name or any(_mentions(name, part) for part in item.parts)
        for item in row
    )


def _solved(context: Context, part: n.Condition, name: str, some: bool, at: int) -> n.Condition:
    """a = b + m c for some m, or a ≠ b + m c for every m."""
    if name not in free_variables(part):
        return part
    if isinstance(part, n.Compare) and name not in free_variables(part.left):
        step = slope(part.right, name)
        if step and (part.relation == "=" or (part.relation == "!=" and not some)):
            start = substitute(part.right, {name: evident.ZERO})
            rest = (
                part.left
                if _is_multiple_of(part.right, name)
                else n.Add((part.left, n.Negate(start)))
            )
            multiple = sets.multiple_of(context, rest, step)
            return multiple if part.relation == "=" else n.Not(multiple)
    raise Refusal(at, f"this condition on some integer {name} cannot be read", _HINT)


def _is_multiple_of(expr: n.Expr, name: str) -> bool:
    match expr:
        case n.Multiply(factors):
            return any(_is_multiple_of(factor, name) for factor in factors)
        case n.Divide(inner) | n.Negate(inner):
            return _is_multiple_of(inner, name)
    return expr == n.Variable(name)


def slope(expr: n.Expr, name: str) -> n.Expr | None:
    """The coefficient of the name, up to its sign, if it stands once and linearly."""
    moving = [child for child, _ in children(expr) if name in free_variables(child)]
    if not moving:
        return evident.ONE if expr == n.Variable(name) else None
    inner = slope(moving[0], name) if len(moving) == 1 and isinstance(moving[0], n.Expr) else None
    match expr:
        case n.Add() | n.Negate():
            return inner
        case n.Multiply(factors) if inner:
            kept = [inner if factor is moving[0] else factor for factor in factors]
            return evident.product([f for f in kept if f != evident.ONE] or [evident.ONE])
        case n.Divide(top, bottom) if inner and top is moving[0]:
            return n.Divide(inner, bottom)
    return None


def _multipliers(equation: n.Compare) -> frozenset[str]:
    """The names that could be the m of k = mN, mN = k or k/N = m."""
    left, right = equation.left, equation.right
    if isinstance(left, n.Divide) and isinstance(right, n.Variable):
        return free_variables(right)
    side = left if isinstance(right, n.Variable) else right
    products = (part for part in walk(side) if isinstance(part, n.Multiply))
    found = frozenset().union(*map(free_variables, products))
    return found - free_variables(right if side is left else left)


def _is_multiplier(context: Context, name: str) -> bool:
    return context.is_integer_name(name) and evident.is_counter(name) and name.islower()


def with_exclusions(
    context: Context,
    claim: n.Node,
    stated: tuple[n.Condition, ...],
    provisos: list[n.Condition],
    at: int,
) -> tuple[n.Condition, ...]:
    """If the claim has no m, then x ≠ mπ leaves out nothing, and `every m` seems meant.

    It is read so if nothing else is given for m, and the step is no plain number as in n ≠ 2m.
    """
    claimed, read = free_variables(claim), list(stated)
    for place, condition in enumerate(stated):
        if not (isinstance(condition, n.Compare) and condition.relation == "!="):
            continue
        for name in sorted(_multipliers(condition) - claimed):
            if _is_multiplier(context, name) and free_variables(condition) & claimed:
                message = f"{plain(condition)} is read for one {name}, and not for every {name}"
                if condition in provisos:
                    raise Refusal(at, message, _HINT)
                step = slope(condition.right, name)
                alone = sum(name in free_variables(c) for c in stated) == 1
                alone &= not domains.restrictions(context, name) and read[place] is condition
                if alone and step and evident.literal(step) is None:
                    read[place] = _solved(context, condition, name, False, at)
                    message = f"{plain(condition)} is read for every integer {name}"
                context.caution(message)
    return tuple(read)


def check_no_stray_multiplier(
    context: Context, claim: n.Node, stated: tuple[n.Condition, ...], at: int
) -> None:
    """Refuse an integer that the claim has only as the m of a case k = mN: `some m` is meant."""
    if not any(isinstance(part, n.Cases) for part in walk(claim)):
        return
    multipliers: set[str] = set()
    elsewhere = set(free_variables(n.All(stated)))

    def visit(node: n.Node, bound: frozenset[str]) -> None:
        match node:
            case n.Compare(_, "=" | "!=", _):
                multiplied = _multipliers(node) - bound
                multipliers.update(multiplied)
                elsewhere.update(free_variables(node) - multiplied - bound)
            case (
                n.IsInteger(n.Variable())
                | n.Compare(n.Variable(), _, n.Number())
                | n.Compare(n.Number(), _, n.Variable())
            ):
                pass  # k = mN, m ≥ 0 still says `some m`.
            case n.Variable(name) if name not in bound:
                elsewhere.add(name)
            case _:
                inner = bound | {getattr(node, "variable", "")}
                for child, is_bound in children(node):
                    visit(child, inner if is_bound else bound)

    visit(unfold(claim), frozenset())
    for name in sorted(multipliers - elsewhere):
        if _is_multiplier(context, name):
            message = f"{name} stands only in a case, where it could be one integer or any"
            raise Refusal(at, message, _HINT)

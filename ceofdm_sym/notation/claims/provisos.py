"""Telling a condition after a formula, as in `… = 0, \\quad m \\ne n`, from a second claim."""

from __future__ import annotations

from itertools import product

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.formula.traversal import free_variables, function_names, sequence_names, walk
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.claims.statements import CHAIN_SIGNS, Statement
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import domains, evident, multiples
from ceofdm_sym.notation.meaning.expressions import FormulaReader
from ceofdm_sym.notation.meaning.names import Names
from ceofdm_sym.notation.typesetting.rows import Row, has_sign, split_at
from ceofdm_sym.notation.typesetting.spelling import whole_name


def with_provisos(statements: list[Statement], names: Names) -> list[Statement]:
    """The statements in the order to read them, each unmarked condition with those of its line."""
    kept: list[Statement] = []
    start, after_proviso = 0, False
    for statement in statements:
        row, joint = statement.row, statement.joint
        before = kept[-1].row if kept else ()
        may_qualify = bool(kept) and (joint == "comma" or (joint == "and" and after_proviso))
        after_proviso = may_qualify and _is_proviso(row, before, names)
        if after_proviso:
            for earlier in kept[start:]:
                earlier.provisos += [row, *statement.provisos]
        elif joint == "where":
            kept.insert(start, statement)
            start += 1
        else:
            if joint == "line":
                _check_own_line(row, before, names)
                start = len(kept)
            kept.append(statement)
    return kept


def unreached(claim: n.Node, stated: list[n.Condition]) -> list[n.Operator]:
    """The sums, limits and the like whose variable a condition speaks of, though it is not free.

    The k of `c_k = 0, k > L` is that condition's own.
    """
    on_members = (c for c in stated if sequence_names(c) or function_names(c))
    idle = free_variables(n.All(tuple(stated))) - free_variables(n.All(tuple(on_members)))
    idle -= free_variables(claim)
    parts = walk(claim) if idle else ()
    return [part for part in parts if isinstance(part, n.Operator) and part.variable in idle]


def check_reach(
    reader: FormulaReader, links: list[Link], stated: list[n.Condition], at: int
) -> None:
    """Refuse a condition after a claim that seems to speak of a variable which is not free."""
    claim = n.Add(tuple(side for link in links for side in (link.left, link.right)))
    for part in unreached(claim, stated):
        unsaid = isinstance(part, n.Sum | n.Product) and part.lower == n.MINUS_INFINITY
        message = f"the condition on {part.variable} does not reach into its range"
        # A bound may only repeat the range, but `n odd` or `n ≠ m` would thin it out.
        thins = isinstance(part, n.Sum | n.Product) and any(
            part.variable in free_variables(condition)
            and not _repeats_range(reader, condition, part)
            and condition != n.IsInteger(n.Variable(part.variable))
            for condition in stated
        )
        if unsaid or thins or isinstance(part, n.Limit | n.Extremum):
            raise Refusal(at, message, "write it under the sum, the limit or the maximum")
        reader.caution(message)
    for condition, link in product(stated, links):
        match condition:
            case n.IsInteger(n.Variable(name)) if link.relation == "=" and len(stated) == 1:
                if name not in free_variables(link.left) and multiples.slope(link.right, name):
                    message = f"this could be claimed for every {name}, or for some"
                    raise Refusal(at, message, "claim that the sine or the exponential is the same")


def _repeats_range(reader: FormulaReader, condition: n.Condition, part: n.Sum | n.Product) -> bool:
    ends = (part.lower, part.upper)
    return domains.holds_between(reader, condition, part.variable, ends, True)


def _is_proviso(row: Row, before: Row, names: Names) -> bool:
    if has_sign(row, (":=", r"\approx")):
        return False
    if has_sign(row, (*v.CONDITION_SIGNS, r"\dots", ",")) or not has_sign(row, CHAIN_SIGNS):
        return True
    sides = _sides(row, names)
    if sides is None:  # It may name the parameters of the definition before it.
        return has_sign(before, (":=",)) and not has_sign(row, ("=",))
    if all(map(evident.is_constant, sides)):
        return False
    if not all(map(evident.is_arithmetic, sides)):
        return _restricts_equation(row, before, sides)
    if has_sign(row, ("=",)):
        symbol = sides[0]
        if not isinstance(symbol, n.Variable) or symbol.name in free_variables(sides[1]):
            return False
        # With no condition on m, `m = n` is not something that anyone would claim.
        if symbol.name not in names.conditioned and not whole_name(
            split_at(before, *CHAIN_SIGNS)[0]
        ):
            return True
    elif has_sign(before, ("=", ":=")) or any(map(_is_symbol, sides)):
        return True
    raise _unclear(row)


def _restricts_equation(row: Row, before: Row, sides: list[n.Expr]) -> bool:
    """After an equation, sin θ ≠ 0 is a condition, and cos θ > 0 may be one."""
    elementary = all(map(evident.is_elementary, sides))
    if not elementary or has_sign(row, ("=",)) or not has_sign(before, ("=", ":=")):
        return False
    if has_sign(row, (r"\ne",)):
        return True
    raise _unclear(row)


def _check_own_line(row: Row, before: Row, names: Names) -> None:
    lined_up = any(item.aligned and item.is_sign(*CHAIN_SIGNS) for item in row)
    if has_sign(before, ("=", ":=")) and not lined_up and not has_sign(row, ("=", ":=")):
        sides = _sides(row, names) or []
        if all(map(evident.is_arithmetic, sides)) and any(map(_is_symbol, sides)):
            raise _unclear(row)


def _sides(row: Row, names: Names) -> list[n.Expr] | None:
    try:
        return [FormulaReader(names).limit(side, row[0].at) for side in split_at(row, *CHAIN_SIGNS)]
    except Refusal:
        return None


def _is_symbol(value: n.Expr) -> bool:
    match value:
        case n.Variable() | n.Call("abs" | "re" | "im", (n.Variable(),)):
            return True
    return False


def _unclear(row: Row) -> Refusal:
    hint = r"write \text{for } before a condition, or give a claim a display of its own"
    return Refusal(row[0].at, "this could be a condition or a second claim", hint)

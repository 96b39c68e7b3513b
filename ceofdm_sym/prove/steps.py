"""From the notes of a search to the steps that a reader sees."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from contextlib import nullcontext, suppress
from typing import Any

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link, Scope
from ceofdm_sym.formula.latex import latex, plain
from ceofdm_sym.prove.catalogue import LEMMAS, RULES
from ceofdm_sym.prove.forms.algebra import ZERO, factorize, terms
from ceofdm_sym.prove.forms.atoms import Form, symbols_of
from ceofdm_sym.prove.forms.names import is_made_up
from ceofdm_sym.prove.forms.structure import shape, substitute
from ceofdm_sym.prove.present import Presenter
from ceofdm_sym.prove.reasoning.cases import StuckInCase
from ceofdm_sym.prove.reasoning.context import Note, Trace
from ceofdm_sym.prove.records import GiveUp, Lemma, Step, Stuck

_SHOWN_PER_RULE = 4
_CASES_WITH_FORMULAS = 3
_LARGEST_SHOWN = 400

Case = Iterable[tuple[Form, str, Form]]


def lemmas_of(trace: Trace) -> tuple[Lemma, ...]:
    return tuple(dict.fromkeys(LEMMAS[note.rule] for note in trace.notes if note.rule in LEMMAS))


def steps_of(trace: Trace, scope: Scope) -> tuple[Step, ...]:
    """Every rule used in each case is listed; its first few uses come with their formulas."""
    steps: list[Step] = []
    presenter, uses, cases = Presenter(scope), Counter[tuple[str, int]](), 0
    seen: set[Step] = set()
    for note in trace.notes:
        if note.rule == "case":
            presenter, uses, seen, cases = Presenter(scope), Counter(), set(), cases + 1
        if note.rule == "definition":
            uses.clear()
        brief = cases > _CASES_WITH_FORMULAS and note.rule != "case"
        uses[note.rule, note.depth] += 1
        if uses[note.rule, note.depth] > (1 if brief else _SHOWN_PER_RULE):
            continue
        shown = proviso = None
        naming = nullcontext() if note.rule == "case" else presenter.one_formula()
        # A formula that is too large to rearrange is left out; the step is still listed.
        with naming, suppress(GiveUp):
            shown = None if brief else _formula(presenter, note)
            proviso = None if shown is None else _proviso(presenter, note)
        depth = note.depth + (cases > 0 and note.rule != "case")
        texts = (latex(shown), plain(shown)) if shown is not None else ("", "")
        if proviso is not None:
            texts = rf"{texts[0]}, \quad {latex(proviso)}", f"{texts[1]}, for {plain(proviso)}"
        step = Step(note.rule, RULES[note.rule], *texts, depth)
        if step not in seen:
            seen.add(step)
            steps.append(step)
    return tuple(steps)


def _size(form: Any, limit: int) -> int:
    count = 1
    for argument in getattr(form, "args", ()):
        if count <= limit:
            count += _size(argument, limit - count)
    return count


def _proviso(presenter: Presenter, note: Note) -> n.Condition | None:
    """The condition under which an exponential was integrated, unless it is plainly met."""
    if note.rule != "exponential integral" or note.formula is None:
        return None
    _, variable, inside, *_ = note.formula
    for base, k in factorize(shape(inside, variable).rate)[1]:
        if k > 0 and len({term.as_coeff_Mul()[0].p < 0 for term in terms(base)}) == 2:
            return conditions_of(presenter, [(base, "!=", ZERO)])[0]
    return None


def _formula(presenter: Presenter, note: Note) -> Link | n.Node | None:
    if note.formula is None:
        return None
    kind, *parts = note.formula
    if any(_size(part, _LARGEST_SHOWN) > _LARGEST_SHOWN for part in parts):
        return None
    tree = presenter.tree
    if kind == "case":
        return n.All(conditions_of(presenter, parts[0]))
    if kind == "value":
        return tree(parts[0])
    if kind == "tree":
        return Link(parts[0], "=", tree(parts[1]))
    if kind == "positive":
        return Link(tree(parts[0]), ">" if parts[1] else ">=", n.number(0))
    # Name outer made-up symbols first, so that the bound one differs from them.
    variable, *rest = parts
    if kind == "derivative" and rest[1].is_Symbol and rest[1] not in symbols_of(rest[0]):
        variable, rest[0] = rest[1], substitute(rest[0], {variable: rest[1]})
    forms = [part for part in rest if part is not None]
    for outer in sorted({s for form in forms for s in symbols_of(form)} - {variable}, key=str):
        presenter.name(outer, forms)
    name = presenter.name(variable, forms)
    if kind == "at":
        return Link(n.Variable(name), "=", tree(rest[0]))
    if kind == "derivative":
        return Link(n.Derivative(name, tree(rest[1]), tree(rest[0])), "=", tree(rest[2]))
    body, lower, upper, result = rest
    limits = (
        n.MINUS_INFINITY if lower is None else tree(lower),
        n.INFINITY if upper is None else tree(upper),
    )
    if kind == "collapse":
        term = n.Multiply((n.Call("delta", (n.Variable(name), tree(body))), tree(result)))
        return Link(n.Sum(name, *limits, term), "=", tree(result))
    return Link(
        (n.Sum if kind == "sum" else n.Integral)(name, *limits, tree(body)), "=", tree(result)
    )


def conditions_of(presenter: Presenter, case: Case) -> tuple[n.Condition, ...]:
    conditions = []
    for subject, relation, other in case:
        if relation == "floor":
            left, right = n.Call("floor", (presenter.tree(subject),)), presenter.tree(other)
            conditions.append(n.Compare(left, "=", right))
            continue
        negative = sum(
            (t for t in subject.as_ordered_terms() if t.as_coeff_Mul()[0] < 0), 0 * other
        )
        sides = presenter.tree(subject - negative), presenter.tree(other - negative)
        conditions.append(n.Compare(sides[0], relation, sides[1]))  # type: ignore[arg-type]
    return tuple(conditions)


def in_declared_symbols(case: Case) -> Case:
    def made_up(form: Form) -> bool:
        return any(is_made_up(symbol) for symbol in symbols_of(form))

    return [entry for entry in case if not made_up(entry[0]) and not made_up(entry[2])]


def stuck_at(failure: GiveUp, scope: Scope) -> Stuck:
    case = failure.context.case if isinstance(failure, StuckInCase) else ()
    with suppress(GiveUp):
        return Stuck(str(failure), conditions_of(Presenter(scope), in_declared_symbols(case)))
    return Stuck(str(failure))

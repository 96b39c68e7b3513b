"""What the rules make of one formula, with no answer given."""

from __future__ import annotations

from dataclasses import dataclass

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Scope
from ceofdm_sym.prove.forms.atoms import Form, symbols_of
from ceofdm_sym.prove.forms.names import is_made_up
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.hypotheses import cases_of, names_in, useful_conditions
from ceofdm_sym.prove.interpret import Interpreter
from ceofdm_sym.prove.present import Presenter
from ceofdm_sym.prove.reasoning.cases import in_every_case
from ceofdm_sym.prove.reasoning.context import Context, Split, Trace
from ceofdm_sym.prove.records import GiveUp, OutOfWork
from ceofdm_sym.prove.rules.rebuild import rebuild
from ceofdm_sym.prove.steps import conditions_of, in_declared_symbols

_MOST_BRANCHES = 4


@dataclass(frozen=True)
class Reduced:
    """The normal form in one case."""

    context: Context
    form: Form


def reduce_by_cases(node: n.Expr, scope: Scope, trace: Trace) -> list[Reduced]:
    """One result for each case; those with the fewest equations among their hypotheses first."""
    names, found = names_in([node]), []

    def reduce_here(context: Context) -> None:
        if context.case:
            context.note("case")
        found.append(Reduced(context, Interpreter(scope).form(context, node)))

    for context in cases_of(scope, names, useful_conditions(scope, names)[-1], trace):
        in_every_case(context, reduce_here)
    return sorted(found, key=lambda result: len(result.context.rewrites))


def _covers(form: Form, result: Reduced) -> bool:
    try:
        return vanishes(rebuild(result.context, form, {}) - result.form)
    except (GiveUp, Split):
        return False


def closed_form(node: n.Expr, scope: Scope) -> n.Expr | None:
    """A suggestion, to be checked like any other claim."""
    try:
        results = reduce_by_cases(node, scope, Trace())
        if not results:
            return None
        general = results[0].form
        special = [result for result in results if not _covers(general, result)]
        forms = [general, *(result.form for result in special)]
        if len(forms) > _MOST_BRANCHES or any(is_made_up(s) for f in forms for s in symbols_of(f)):
            return None
        presenter = Presenter(scope)
        branches: list[tuple[n.Expr, n.Condition | None]] = []
        for result in special:
            conditions = conditions_of(presenter, in_declared_symbols(result.context.case))
            if not conditions:
                return None
            branches.append(
                (
                    presenter.tree(result.form),
                    conditions[0] if len(conditions) == 1 else n.All(conditions),
                )
            )
        return (
            n.Cases((*branches, (presenter.tree(general), None)))
            if branches
            else presenter.tree(general)
        )
    except (GiveUp, OutOfWork, RecursionError):
        return None

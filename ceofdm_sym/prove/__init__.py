"""The prover. Importing it does not load SymPy; calling it does."""

from ceofdm_sym.formula.claims import Scope
from ceofdm_sym.formula.nodes import Expr
from ceofdm_sym.prove.records import Lemma, Step, Stuck
from ceofdm_sym.prove.seal import Proof, contradictory, prove

__all__ = ["Lemma", "Proof", "Step", "Stuck", "closed_form", "contradictory", "prove"]


def closed_form(node: Expr, scope: Scope) -> Expr | None:
    """What the rules reduce a formula to: a suggestion, to be checked like any other claim."""
    from ceofdm_sym.prove import reduction

    return reduction.closed_form(node, scope)

"""Hunt for a point at which a claim fails. No SymPy, and no code in common with the prover."""

from ceofdm_sym.refute.assignments import Assignment
from ceofdm_sym.refute.search import Search, hunt, satisfiable, trial_points
from ceofdm_sym.refute.witness import UndefinedAt, Witness

__all__ = ["Assignment", "Search", "UndefinedAt", "Witness", "hunt", "satisfiable", "trial_points"]

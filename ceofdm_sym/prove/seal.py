"""The only place that makes a `Proof`, and so the only source of the verdict `proved`."""

from __future__ import annotations

from dataclasses import InitVar, dataclass

from ceofdm_sym.formula.claims import Link, Scope
from ceofdm_sym.prove.records import GiveUp, Lemma, OutOfWork, Step, Stuck

_SEAL = object()


@dataclass(frozen=True)
class Proof:
    """The link holds, and both its sides are defined, at every point that its scope allows.

    `unlisted` counts the uses of rules that are not among the steps.
    """

    steps: tuple[Step, ...]
    lemmas: tuple[Lemma, ...]
    seal: InitVar[object]
    unlisted: int = 0

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise TypeError("only the prover makes a Proof")


def prove(link: Link, scope: Scope, worded: bool = True) -> Proof | Stuck:
    """If not `worded`, the proof has no steps, which saves the time to write them."""
    # Imported here so that holding a Proof does not load SymPy.
    from ceofdm_sym.prove.forms.names import releasing_symbols
    from ceofdm_sym.prove.search import establish
    from ceofdm_sym.prove.steps import lemmas_of, steps_of, stuck_at

    with releasing_symbols():
        try:
            trace = establish(link, scope)
        except GiveUp as failure:
            return stuck_at(failure, scope)
        except (OutOfWork, RecursionError):
            return Stuck("the search for a proof grew too large")
        steps, unlisted = steps_of(trace, scope) if worded else ((), 0)
        return Proof(steps, lemmas_of(trace), _SEAL, unlisted)


def contradictory(scope: Scope) -> bool:
    """True only if it is shown that no point meets the conditions."""
    from ceofdm_sym.prove.search import nothing_meets

    try:
        return nothing_meets(scope)
    except (GiveUp, OutOfWork, RecursionError):
        return False

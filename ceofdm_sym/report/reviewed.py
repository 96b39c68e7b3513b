"""What became of a reviewed document, display by display."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Generic

from ceofdm_sym.outcomes import O_co, Outcome, Outcomes
from ceofdm_sym.report.wording import counted

ALARMS = ("suspect", "refuted")
_WEAKEST_FIRST = ("refuted", "suspect", "undecided", "supported", "proved", "unchecked")


@dataclass(frozen=True)
class Display(Generic[O_co]):
    """`latex` has the author's macros written out. `misprint` is a fault in how it is typed."""

    latex: str
    results: tuple[O_co, ...]
    misprint: O_co | None = None

    @property
    def verdict(self) -> str:
        """That of the weakest link that was checked."""
        return min((result.verdict for result in self.results), key=_WEAKEST_FIRST.index)


@dataclass(frozen=True, repr=False)
class Reviewed(Outcomes[O_co]):
    file: str = ""
    displays: tuple[Display[O_co], ...] = ()
    draft: str = ""

    @property
    def suspects(self) -> tuple[O_co, ...]:
        """The claims that are suspect or refuted."""
        return tuple(result for result in self.results if result.verdict in ALARMS)

    @property
    def passed(self) -> bool:
        return not self.suspects


def place(result: Outcome) -> str:
    cell = f":cell {result.cell}" if result.cell else ""
    return f"{result.file}{cell}:{result.line}"


def standings(review: Reviewed[Outcome]) -> dict[str, int]:
    """How many displays have each verdict that occurs."""
    found = Counter(display.verdict for display in review.displays)
    order = ("proved", "supported", *ALARMS, "undecided", "unchecked")
    return {verdict: found[verdict] for verdict in order if found[verdict]}


def tally(review: Reviewed[Outcome]) -> str:
    parts = ", ".join(f"{count} {verdict}" for verdict, count in standings(review).items())
    return f"{counted(len(review.displays), 'display')}: {parts}"

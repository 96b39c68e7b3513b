"""The public results: outcomes that show themselves, and that have no truth value."""

from dataclasses import dataclass
from typing import NoReturn

from ceofdm_sym.outcomes import Outcome, Outcomes
from ceofdm_sym.report import markdown, text


@dataclass(frozen=True, repr=False)
class Result(Outcome):
    """What became of one formula.

    `verdict` is "proved", "supported", "refuted" or "undecided" for a claim. In a `Report` it may
    also be "definition", "unchecked", or "error" for a formula that could not be used, with the
    message as `reason`. `latex` and `plain` give the formula as it was understood, and `source` as
    it was typed. `cautions` say where the reading may not be what was meant.

    A result has no truth value, since neither "supported" nor "undecided" is true or false:
    `bool(result)` raises TypeError.
    """

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"a result has no truth value: compare its verdict, which is {self.verdict!r}"
        )

    def __repr__(self) -> str:
        return text.joined(text.result_lines(self))

    def _repr_markdown_(self) -> str:
        return markdown.result(self, unfolded=True)


@dataclass(frozen=True, repr=False)
class Report(Outcomes[Result]):
    """The results of some derivation files, in the order written.

    Iterating gives the claims, and the formulas that could not be used; `results` also holds the
    definitions and unchecked displays. `report["22"]` is the result with that tag or label.
    `problems` are faults of whole files, such as one that cannot be read. `passed` says whether
    there is a claim, no problem, and every verdict is as expected; `bool(report)` raises TypeError.
    """

    def __bool__(self) -> NoReturn:
        raise TypeError("a report has no truth value: use report.passed")

    def __repr__(self) -> str:
        return text.joined(text.report_lines(self))

    def _repr_markdown_(self) -> str:
        return markdown.report(self)

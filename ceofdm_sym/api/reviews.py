"""Review a document from Python."""

import os
from dataclasses import dataclass, replace
from typing import NoReturn

from ceofdm_sym.api.describe import result_of
from ceofdm_sym.api.results import Result
from ceofdm_sym.checking.limits import Options
from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.limits import quote
from ceofdm_sym.report import text
from ceofdm_sym.report.review_text import review_lines
from ceofdm_sym.report.reviewed import Display, Reviewed
from ceofdm_sym.reviewing import DEFAULT_TIMEOUT, questions
from ceofdm_sym.reviewing.formulas.cutting import rows
from ceofdm_sym.reviewing.formulas.spelling import STRAY_BRACKET
from ceofdm_sym.reviewing.judging import Answer
from ceofdm_sym.reviewing.reviewer import Examination, examine


@dataclass(frozen=True, repr=False)
class Review(Reviewed[Result]):
    """What became of a document's displays, in order.

    Iterating gives a `Result` for each link that was checked, with the guesses that it rests on in
    `assumed`. `results` also holds what is "unchecked", each with its `reason`. `suspects` are the
    links to look at, and `passed` says that there are none; `bool(review)` raises TypeError.
    `draft` is the text of the derivation file. `problems` are comments and files left unused.
    """

    def __bool__(self) -> NoReturn:
        raise TypeError("a review has no truth value: use review.passed")

    def __repr__(self) -> str:
        return text.joined(review_lines(self))


def review(
    path: str | os.PathLike[str],
    *,
    preamble: str | os.PathLike[str] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    jobs: int = 1,
) -> Review:
    r"""Check the displays of a .tex, .ipynb, .md, .qmd or .rst document that declares nothing.

    `preamble` is a TeX file with the macros of a chapter that stands alone. `jobs` links are worked
    on at once. Choosing a link's reading may take `timeout` seconds, and so may checking it.

    What the names are, and which `=` defines, is guessed. "proved" and "supported" hold under the
    guesses that a result lists. "suspect" fails under each usual reading, and "refuted" fails with
    nothing guessed. A time limit gives "undecided".

    Raises InputError for a bad option, and if the document cannot be opened or has no display.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     notes = pathlib.Path(folder, "notes.md")
    ...     _ = notes.write_text(r"$$ S = \sum_{k=1}^{N} k = \frac{N(N-1)}{2} $$")
    ...     [result.verdict for result in review(notes)]
    ['suspect']
    """
    options = Options(timeout, jobs=jobs)
    for name, value in ("path", path), ("preamble", "" if preamble is None else preamble):
        if not isinstance(value, str | os.PathLike):
            raise InputError(f"{name} must be a file's path, not {quote(value)}")
    return review_of(examine(path, preamble, options))


def review_of(examination: Examination) -> Review:
    displays = tuple(_display(examination, display) for display in examination.displays)
    results = tuple(result for display in displays for result in display.results)
    return Review(
        results, tuple(examination.problems), examination.file, displays, examination.draft()
    )


def _display(examination: Examination, display: questions.Display) -> Display[Result]:
    answers = ((question.line, examination.answers[question]) for question in display.questions)
    found = [(line, _result(answer)) for line, answer in answers if answer.verdict != "unchecked"]
    lines: dict[str, int] = {}
    for line, reason in examination.passed_over(display):
        # That a chain defines its first name needs no saying.
        if not (found and reason.startswith("defines")):
            lines.setdefault(reason, line)
    found += [(line, Result("unchecked", reason=reason)) for reason, line in lines.items()]
    passage = display.passage
    results = tuple(
        replace(
            result,
            id=display.tag,
            file=passage.file,
            cell=passage.cell,
            line=line,
            heading=display.heading,
            source=passage.source.strip(),
        )
        for line, result in sorted(found, key=lambda entry: entry[0])
    )
    misprint = next((result for result in results if result.reason.startswith(STRAY_BRACKET)), None)
    return Display("\n".join(rows(passage.text)), results, misprint)


def _result(answer: Answer) -> Result:
    assert answer.verdict != "unchecked"
    if answer.claim is None or answer.judgement is None or answer.reading is None:
        return Result(answer.verdict, reason=answer.reason)
    result = result_of(answer.claim, answer.judgement)
    links = tuple(replace(link, verdict=answer.verdict) for link in result.links)
    reason, assumed = answer.reason or result.reason, answer.reading.assumed
    return replace(result, verdict=answer.verdict, reason=reason, links=links, assumed=assumed)

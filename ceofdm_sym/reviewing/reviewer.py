"""A whole document: the answers to its questions, and the draft that holds their claims."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from ceofdm_sym.checking.batch import run_tasks
from ceofdm_sym.checking.limits import Options
from ceofdm_sym.checking.pool import POOL
from ceofdm_sym.errors import InputError
from ceofdm_sym.notation.finding.papers import find
from ceofdm_sym.numerics.jobs import Progress
from ceofdm_sym.reviewing.drafting import Draft
from ceofdm_sym.reviewing.judging import Answer, answer
from ceofdm_sym.reviewing.questions import Display, Question
from ceofdm_sym.reviewing.walking import located, walk


@dataclass(frozen=True)
class Examination:
    file: str
    displays: list[Display]
    answers: Mapping[Question, Answer]
    problems: list[str]

    def passed_over(self, display: Display) -> list[tuple[int, str]]:
        """The line and the reason for each part of a display that is in no claim."""
        answers = ((q.line, self.answers[q]) for q in display.questions)
        unchecked = [(line, a.reason) for line, a in answers if a.verdict == "unchecked"]
        return sorted([*unchecked, *display.passed_over], key=lambda part: part[0])

    def draft(self) -> str:
        draft = Draft()
        draft.heading(1, f"Drafted from {os.path.basename(self.file)}")
        draft.remark("Each guess is marked. Correct those that are wrong, and check this file.")
        heading = None
        for display in self.displays:
            if display.heading and display.heading != heading:
                draft.heading(2, heading := display.heading)
            if reasons := dict.fromkeys(reason for _, reason in self.passed_over(display)):
                draft.remark(f"At {located(display.passage)}, not checked: {'; '.join(reasons)}.")
            for question in display.questions:
                if (found := self.answers[question]).reading:
                    place = located(display.passage, question.line)
                    draft.add(found.reading, f"At {place}, {found.verdict}:")
        return draft.text


def examine(
    path: str | os.PathLike[str],
    preamble: str | os.PathLike[str] | None,
    options: Options,
    progress: Progress | None = None,
) -> Examination:
    """Raises InputError if the document cannot be opened, or has no display."""
    passages = find(path, preamble)
    if not any(passage.kind == "display" for passage in passages):
        faults = "".join(f"; {located(p)}: {p.fault}" for p in passages if p.kind == "problem")
        raise InputError(f"{os.fspath(path)}: no displayed formula was found{faults}")
    POOL.warm(options.jobs)
    survey = walk(passages)
    questions = [question for display in survey.displays for question in display.questions]
    tasks = [partial(answer, question, survey.ledger, options) for question in questions]
    answers = dict(zip(questions, run_tasks(tasks, options.jobs, progress), strict=True))
    return Examination(os.fspath(path), survey.displays, answers, survey.problems)

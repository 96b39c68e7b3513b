"""The result of a comparison, in words and as data."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ceofdm_sym.grading.findings import Findings, place_text
from ceofdm_sym.grading.sound import Sampled
from ceofdm_sym.grading.trials import Cause
from ceofdm_sym.printable import printable

_TITLES = {
    "gbf": "the GBF",
    "signal": "the signal",
    "spectrum": "the spectrum",
    "acf": "the ACF",
    "af": "the ambiguity function",
}
_FORMS = {"complex": "complex", "magnitude": "magnitude", "db": "dB"}
_PRECISION = ("printed-digits", "single-precision")
# A sampling error above this share of the peak deserves a word.
_COARSE = 0.05


@dataclass(frozen=True, repr=False)
class Comparison:
    """How someone's values compare with the reference. It is true if they passed.

    `str` gives the report, and `to_dict` what `ceofdm-sym compare --json` prints.
    """

    _findings: Findings

    @property
    def passed(self) -> bool:
        return not self._findings.failing

    def __bool__(self) -> bool:
        return self.passed

    @property
    def error(self) -> float:
        """The worst certified error, as a share of the peak or of the value; infinite for NaN."""
        findings = self._findings
        return math.inf if findings.not_numbers or findings.error > 308 else 10**findings.error

    @property
    def digits(self) -> int | None:
        """The digits that agree in every row, or None if all agree exactly.

        Where the fast path leaves that open: the fewest after a pass, the most after a failure.
        """
        findings = self._findings
        if findings.not_numbers:
            return 0
        error = findings.bound if self.passed and not findings.sampled else findings.error
        return None if error == -math.inf else math.floor(max(-error, 0))

    @property
    def where(self) -> dict[str, str]:
        """The coordinates of the worst row, as they were given."""
        return dict(self._findings.where)

    @property
    def causes(self) -> tuple[tuple[str, ...], ...]:
        """The explanations that fit. Each is the names of the causes that act together in it."""
        explanations = self._findings.diagnosis.explanations
        return tuple(dict.fromkeys(tuple(cause.name for cause in each) for each in explanations))

    def to_dict(self) -> dict[str, Any]:
        findings = self._findings
        return {
            "format": 1,
            "passed": self.passed,
            "quantity": findings.quantity,
            "form": findings.form,
            "rows": findings.rows,
            "failing_rows": findings.failing,
            "nan_rows": findings.not_numbers,
            "certified_rows": findings.certified_rows,
            "tolerance": findings.tolerance,
            "error": self.error if math.isfinite(self.error) else None,
            "digits": self.digits,
            "where": self.where,
            "line": findings.line,
            "given": findings.given,
            "reference": findings.reference,
            "causes": [list(names) for names in self.causes],
            "diagnosis": list(_diagnosis_lines(findings)),
            "notes": list(findings.notes),
            "samples": (findings.sampled or findings.diagnosis).samples or None,
            "sampled_as": (findings.sampled and findings.sampled.method) or None,
            "looks_right": self.passed or bool(_harmless(findings)),
        }

    def __str__(self) -> str:
        findings = self._findings
        lines = [
            f"{findings.name}: {_count(findings.rows)} of {_TITLES[findings.quantity]} "
            f"({_FORMS[findings.form]})",
            *(f"  note: {note}" for note in findings.notes),
            _verdict(findings),
            *(
                _sampled_lines(findings, findings.sampled)
                if findings.sampled
                else self._error_lines()
            ),
            *_diagnosis_lines(findings),
        ]
        return "\n".join(printable(line.replace("\n", " ")) for line in lines)

    __repr__ = __str__

    def _error_lines(self) -> Iterator[str]:
        findings = self._findings
        if findings.not_numbers:
            count = _count(findings.not_numbers)
            yield f"  NaN or inf    {count}, the first {findings.first_not_number}"
        if findings.not_numbers == findings.rows:
            return
        if self.digits is None:
            yield "  worst error   0: all values agree exactly"
            return
        place = place_text(findings.where, findings.line)
        error, only_bounded = _power_text(findings.error), findings.bound > findings.error + 0.05
        if only_bounded and self.passed:
            checked = _count(findings.certified_rows)
            yield f"  worst error   below {_power_text(findings.bound)} of {findings.scale}"
            yield f"                of the {checked} certified: {error}, {place}"
        else:
            error = "at least " * only_bounded + error
            yield f"  worst error   {error} of {findings.scale}, {place}"
        yield f"  yours         {findings.given}"
        yield f"  reference     {findings.reference}"
        if not findings.not_numbers:
            hedge = ("at least " if self.passed else "at most ") * only_bounded
            yield f"  digits        {hedge}{self.digits} agree"
        if self.passed and (estimated := findings.rows - findings.certified_rows):
            yield f"  not proven    {_count(estimated)}, passed on the fast path's error estimate"


def _count(rows: int) -> str:
    return f"{rows:,} row{'s' * (rows != 1)}"


def _power_text(log10: float) -> str:
    if not math.isfinite(log10):
        return "0" if log10 < 0 else "infinity"
    mantissa, carry = f"{10 ** (log10 % 1):.1e}".split("e")
    return f"{mantissa}e{math.floor(log10) + int(carry):+03d}"


def _verdict(findings: Findings) -> str:
    bar = findings.promise or f"within the tolerance {findings.tolerance:g}"
    if findings.sampled:
        return "PASS: a sound computation gives every row"
    if not findings.failing:
        return f"PASS: every row is {bar}"
    if findings.samples and not findings.not_numbers:
        number = "" if findings.samples == "auto" else f"{findings.samples:,} "
        return f"FAIL: no sound computation on {number}samples was found to give these values"
    count = "at least " * findings.more_may_fail + _count(findings.failing)
    return f"FAIL: {count} {'is' if findings.failing == 1 else 'are'} not {bar}"


def _sampled_lines(findings: Findings, sampled: Sampled) -> Iterator[str]:
    yield f"  computed as   {sampled.method or 'the exact values, but for rounding'}"
    yield f"  left over     {sampled.left_over:.1e} of {findings.scale}"
    for cause in sampled.precision:
        yield f"                {cause.text}, so a smaller slip would not show"
    place = place_text(findings.where, findings.line)
    yield f"  exact values  differ by {_power_text(findings.error)} of {findings.scale}, {place}"
    if sampled.samples and findings.error > math.log10(_COARSE):
        yield "                that is much: use more samples"


def _harmless(findings: Findings) -> tuple[Cause, ...]:
    """An explanation by sampling and conventions, beyond mere rounding."""
    causes = findings.diagnosis.harmless
    telling = any(cause.name not in _PRECISION for cause in causes)
    return causes if telling and not findings.not_numbers else ()


def _advice(findings: Findings) -> Iterator[str]:
    names = [cause.name for cause in _harmless(findings) if cause.name not in _PRECISION]
    count = findings.diagnosis.samples
    option = f"--samples {count} (in Python, samples={count})"
    if names == ["sampling"]:
        yield "Your code looks right: sampling alone explains the difference."
        yield f"To grade it as sampled code, give {option}."
    elif names:
        also = "sampling and " * bool(count)
        yield f"Your code looks right, but for {also}another convention than the paper's."
        if count and findings.samples is None:
            yield f"Convert the values to the paper's convention, and give {option}."
    elif any(each[-1].name == "printed-digits" for each in findings.diagnosis.explanations):
        yield "Print 17 digits, as with %.17g, or raise the tolerance."


def _diagnosis_lines(findings: Findings) -> Iterator[str]:
    explanations, left_over, rows, hint, _ = findings.diagnosis
    if not explanations:
        if findings.failing > findings.not_numbers:
            yield "None of the usual causes fits."
        if hint:
            yield f"Hint: {hint}"
        return
    shared = [cause for cause in explanations[0] if all(cause in each for each in explanations)]
    rivals = [[cause.text for cause in each if cause not in shared] for each in explanations]
    if len(explanations) > 1:
        yield "Cause: one of these, which the rows cannot tell apart:"
        yield from (f"  - {'; and '.join(texts)}" for texts in rivals)
    for index, cause in enumerate(shared):
        yield f"{'And' if index or len(explanations) > 1 else 'Cause'}: {cause.text}"
    if rows and len(explanations[0]) > (explanations[0][-1].name in _PRECISION):
        tried = f" on the {_count(rows)} tried" * (rows < findings.rows)
        yield f"Allowing for that, the worst error{tried} is {left_over:.1e}."
    yield from _advice(findings)

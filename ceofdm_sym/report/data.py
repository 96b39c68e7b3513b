"""Results as JSON, in format 1. Keys may be added to it, but none may change or go."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from ceofdm_sym.outcomes import AnyOutcomes, LinkResult, Outcome

if TYPE_CHECKING:
    from ceofdm_sym.checking.series import SeriesCheck


FORMAT = 1

_STEP_KEYS = ("rule", "text", "latex", "plain", "depth", "checked")


def to_json(report: AnyOutcomes, series: Sequence[SeriesCheck] | None = None) -> str:
    listed = (r for r in report.results if r.verdict != "definition" or r.id is not None)
    data: dict[str, Any] = {
        "format": FORMAT,
        "passed": report.passed and all(check.passed for check in series or ()),
        "counts": report.counts,
        "problems": report.problems,
        "claims": [_claim(result) for result in listed if result.verdict != "unchecked"],
        "unchecked": [
            _place(r) | {"reason": r.reason} for r in report.results if r.verdict == "unchecked"
        ],
    }
    if series is not None:
        data["series"] = [{**asdict(check), "passed": check.passed} for check in series]
    return json.dumps(data, indent=1)


def _place(result: Outcome) -> dict[str, Any]:
    keys = ("id", "file", *(["cell"] if result.cell else []), "line", "heading", "source")
    return {key: getattr(result, key) for key in keys}


def _claim(result: Outcome) -> dict[str, Any]:
    return {
        "id": result.id,
        "verdict": result.verdict,
        **_place(result),
        "latex": result.latex,
        "given": [given.latex for given in result.given],
        "assumed": result.assumed,
        "expect_refuted": result.expect_refuted,
        "as_expected": result.as_expected,
        "reason": result.reason,
        "cautions": result.cautions,
        "failing_link": result.failing_link,
        "witness": result.witness and asdict(result.witness),
        "repair": result.repair and asdict(result.repair),
        "other_repairs": [asdict(repair) for repair in result.repairs[1:]],
        "steps": [
            {"link": number} | {key: getattr(step, key) for key in _STEP_KEYS}
            for number, link in enumerate(result.links, 1)
            for step in link.steps
        ],
        "lemmas": [asdict(lemma) for lemma in result.lemmas],
        "links": [_link(link) for link in result.links],
    }


def _link(link: LinkResult) -> dict[str, Any]:
    keys = ("latex", "verdict", "reason", "trials", "digits", "unlisted_steps")
    return {key: getattr(link, key) for key in keys} | {
        "witness": link.witness and asdict(link.witness)
    }

"""Write docs/errata.md from the audit: `python -m ceofdm_sym.cli.errata docs/errata.md`."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ceofdm_sym.api.describe import report_of
from ceofdm_sym.atomic import write_text
from ceofdm_sym.bundled import bundled_derivations
from ceofdm_sym.checking import documents
from ceofdm_sym.checking.limits import Options, default_jobs
from ceofdm_sym.errors import InternalError
from ceofdm_sym.report import audit, markdown, wording

_INTRODUCTION = f"""\
# Errata

{audit.PAPER}
({audit.EDITION}; the published version may differ).

This page lists only what is false as printed. `ceofdm-sym verify` shows the whole audit, beginning
with the paper's headline results.

Each formula is shown as the checker understood it, with exact values at which it fails. "Found by
the checker" is the smallest change that it found with no hint. The linked files define the symbols.

Generated from `derivations/` by `python -m ceofdm_sym.cli.errata docs/errata.md`."""


def errata_page() -> str:
    folder = bundled_derivations()
    reading = documents.read_paths([folder], relative_to=folder.parent)
    wanted = [
        item
        for item in reading.items
        if item.entry.expect_refuted or (item.entry.id or "").endswith(audit.CORRECTED)
    ]
    options = Options(timeout=600, jobs=default_jobs(), steps=False)
    report = report_of(documents.check_reading(replace(reading, items=wanted), options))
    if not report.passed:
        names = ", ".join(wording.name(result) for result in report if not result.as_expected)
        raise InternalError(f"the errata are not as expected: {names or report.problems}")
    sections = (block for erratum in audit.errata(report) for block in _section(erratum))
    return "\n\n".join([_INTRODUCTION, *sections]) + "\n"


def _section(erratum: audit.Erratum) -> Iterator[str]:
    printed, corrected = erratum.printed, erratum.corrected
    assert printed.witness is not None
    label = erratum.name if erratum.is_equation else "In the text:"
    yield f"## {label} {markdown.escape(printed.heading or '')}"
    yield f"As printed ([{printed.file}](../{printed.file})):"
    yield f"```math\n{printed.latex}\n```"
    link = wording.link_name(printed, printed.failing_link or 1)
    lead = f"{link.capitalize()} fails" if link else "It fails"
    place = wording.where(printed.witness)
    yield markdown.escape(f"{lead}{' ' if printed.witness.plain else ': '}{place}.")
    if printed.repair is not None and printed.repair.kind != "side":
        found = f"Found by the checker: {printed.repair.text} ({printed.repair.verdict})."
        yield markdown.escape(found)
    if corrected is not None:
        yield f"Corrected ({corrected.verdict}):"
        yield f"```math\n{corrected.latex}\n```"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python -m ceofdm_sym.cli.errata FILE")
    write_text(Path(sys.argv[1]), errata_page())

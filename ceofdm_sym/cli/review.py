"""`ceofdm-sym review`: check a paper, a notebook or a lecture as it is."""

from __future__ import annotations

import argparse
import os
import sys
from contextlib import ExitStack
from pathlib import Path

from ceofdm_sym.atomic import atomic_write
from ceofdm_sym.checking.limits import Options, default_jobs
from ceofdm_sym.cli.progress import progress_bar
from ceofdm_sym.errors import InputError
from ceofdm_sym.printable import printable
from ceofdm_sym.reviewing import DEFAULT_TIMEOUT


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("document", type=Path, metavar="DOCUMENT", help="a .tex, .ipynb, .md, .qmd or .rst file")
    add("--preamble", type=Path, metavar="FILE", help="the macros of a chapter that stands alone")
    add(
        "--draft",
        type=Path,
        metavar="OUT.md",
        help="also write the derivation file, with each guess marked",
    )
    add("-v", "--verbose", action="store_true", help="also show every other link, with its guesses")
    add("--json", action="store_true", help="print JSON in place of text")
    add(
        "--html",
        type=Path,
        metavar="FILE",
        help="also write the displays and verdicts as one web page",
    )
    add(
        "--timeout",
        type=float,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help=f"time limit for reading a link, and for checking it (default {DEFAULT_TIMEOUT:g})",
    )
    add(
        "--jobs",
        type=int,
        default=default_jobs(),
        metavar="N",
        help="links checked at once (default: one for each core, up to 4)",
    )


def run(arguments: argparse.Namespace) -> int:
    options = Options(
        arguments.timeout, jobs=arguments.jobs, steps=bool(arguments.json or arguments.html)
    )
    _check_outputs(arguments)
    from ceofdm_sym.api.reviews import review_of
    from ceofdm_sym.report import data, terminal
    from ceofdm_sym.report.review_text import review_lines
    from ceofdm_sym.reviewing.reviewer import examine

    # A bad path is refused before the work, and an earlier file stays until the work is done.
    with ExitStack() as files:
        draft, page = (
            path and files.enter_context(atomic_write(path))
            for path in (arguments.draft, arguments.html)
        )
        with progress_bar("Reviewing") as progress:
            review = review_of(examine(arguments.document, arguments.preamble, options, progress))
        if draft:
            draft.write(review.draft.encode())
        if page:
            from ceofdm_sym.report.review_page import review_page

            page.write(review_page(review).encode())
    for problem in review.problems:
        print(f"ceofdm-sym: warning: {printable(problem)}", file=sys.stderr)
    if arguments.json:
        print(data.to_json(review))
    else:
        terminal.show(review_lines(review, verbose=arguments.verbose))
    return 0 if review.passed else 1


def _check_outputs(arguments: argparse.Namespace) -> None:
    """Neither may take the place of the author's work."""
    from ceofdm_sym.notation.finding.papers import SUFFIXES

    taken = {os.path.realpath(path) for path in (arguments.document, arguments.preamble) if path}
    for option, path in ("--draft", arguments.draft), ("--html", arguments.html):
        if path is None:
            continue
        is_draft = option == "--draft" and path.suffix.lower() == ".md"
        if os.path.realpath(path) in taken or (path.suffix.lower() in SUFFIXES and not is_draft):
            raise InputError(
                f"{option} would write over a document, {str(path)!r}; name another file"
            )
        if option == "--draft" and path.is_file():
            raise InputError(
                f"{str(path)!r} is there already, and may hold your corrections; "
                "remove it, or name another file"
            )
        taken.add(os.path.realpath(path))

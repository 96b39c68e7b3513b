"""`ceofdm-sym check`: check derivation files or folders. `verify` shares all but the report."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ceofdm_sym.atomic import atomic_write
from ceofdm_sym.checking.limits import DEFAULT_DIGITS, DEFAULT_TIMEOUT, Options, default_jobs
from ceofdm_sym.checking.pool import POOL
from ceofdm_sym.cli.progress import progress_bar
from ceofdm_sym.errors import InputError, InternalError
from ceofdm_sym.printable import printable

if TYPE_CHECKING:
    from ceofdm_sym.api.results import Report
    from ceofdm_sym.checking.documents import Reading


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", type=Path, metavar="PATH", help="a Markdown file, or a folder of them"
    )
    add_report_options(parser)
    parser.add_argument(
        "--digits",
        type=int,
        default=DEFAULT_DIGITS,
        metavar="N",
        help=f"digits to which the sides must agree in a trial (default {DEFAULT_DIGITS})",
    )


def add_report_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "-v",
        "--verbose",
        action="store_true",
        help="show each formula as understood, and the steps of each proof",
    )
    add(
        "--recheck",
        action="store_true",
        help="also try each step of each proof numerically, under that step's hypotheses",
    )
    add("--json", action="store_true", help="print JSON in place of text")
    add("--html", type=Path, metavar="FILE", help="also write the report as one web page")
    add(
        "--timeout",
        type=float,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help=f"time limit for each claim (default {DEFAULT_TIMEOUT:g})",
    )
    add(
        "--jobs",
        type=int,
        default=default_jobs(),
        metavar="N",
        help="claims checked at once (default: one for each core, up to 4)",
    )


def options_of(arguments: argparse.Namespace, digits: int = DEFAULT_DIGITS) -> Options:
    """From those of `add_report_options`. Steps are written out only if they will be shown."""
    shown = bool(arguments.verbose or arguments.json or arguments.html)
    return Options(arguments.timeout, digits, arguments.jobs, arguments.recheck, steps=shown)


def run(arguments: argparse.Namespace) -> int:
    options = options_of(arguments, arguments.digits)
    with page_writer(arguments.html, arguments.paths) as write_page:
        reading = _checked(arguments.paths, options)
        from ceofdm_sym.api import describe
        from ceofdm_sym.report import data, terminal, text

        report = describe.report_of(reading)
        if arguments.html:
            from ceofdm_sym.report.page import check_page

            write_page(check_page(report))
    if arguments.json:
        print(data.to_json(report))
    elif report.results:
        terminal.show(text.report_lines(report, verbose=arguments.verbose, messages=False))
    return conclude(reading, report)


def _checked(paths: Sequence[Path], options: Options) -> Reading:
    POOL.warm(1)  # It loads SymPy while this process loads the grammar.
    from ceofdm_sym.checking import documents

    with progress_bar("Checking claims") as progress:
        reading = documents.read_paths(paths)
        return documents.check_reading(reading, options, progress)


@contextmanager
def page_writer(path: Path | None, sources: Sequence[Path]) -> Iterator[Callable[[str], object]]:
    """Refuses a bad path before the work, and keeps an earlier page until the work is done."""
    if path is None:
        yield lambda page: None
        return
    is_source = any(os.path.realpath(path) == os.path.realpath(source) for source in sources)
    if is_source or path.suffix.lower() in (".md", ".markdown"):
        raise InputError(f"--html would write over a derivation file, {str(path)!r}; name a page")
    with atomic_write(path) as stream:
        yield lambda page: stream.write(page.encode())


def conclude(reading: Reading, report: Report) -> int:
    """Print the errors, after the verdicts, and give the exit status."""
    sys.stdout.flush()
    internal = [item.error for item in reading.items if isinstance(item.error, InternalError)]
    bad_input = [x.advice or str(x.error) for x in reading.items if isinstance(x.error, InputError)]
    for message in dict.fromkeys([*report.problems, *bad_input]):
        print(f"ceofdm-sym: error: {printable(message)}", file=sys.stderr)
    if internal:
        raise InternalError("\n".join(map(str, internal)))
    return 2 if report.problems or bad_input else 0 if report.passed else 1

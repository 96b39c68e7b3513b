"""`ceofdm-sym verify`: check the bundled audit of the paper, and its series by integration."""

import argparse
import gc

from ceofdm_sym.bundled import bundled_derivations
from ceofdm_sym.checking.pool import POOL
from ceofdm_sym.cli import check
from ceofdm_sym.cli.progress import progress_bar
from ceofdm_sym.numerics.limits import whole_number

_DEFAULT_DIGITS = 50
_MOST_DIGITS = 1000


def configure(parser: argparse.ArgumentParser) -> None:
    check.add_report_options(parser)
    parser.add_argument(
        "--digits",
        type=int,
        default=_DEFAULT_DIGITS,
        metavar="N",
        help=f"digits that series and integration must share (default {_DEFAULT_DIGITS})",
    )


def run(arguments: argparse.Namespace) -> int:
    options = check.options_of(arguments)
    digits = whole_number(arguments.digits, "digits", 1, _MOST_DIGITS)
    gc.set_threshold(100_000)  # Nearly all that this process makes lasts to its end.
    folder = bundled_derivations()
    with check.page_writer(arguments.html, [folder]) as write_page:
        POOL.warm(options.jobs)
        from ceofdm_sym.checking.series import checking_series

        # The workers integrate while this process loads the rest and reads the files.
        with (
            progress_bar("Integrating") as progress,
            checking_series(digits, options.jobs, progress) as wait_for_series,
        ):
            from ceofdm_sym.api import describe
            from ceofdm_sym.checking import documents
            from ceofdm_sym.report import audit, data, terminal

            reading = documents.read_paths([folder], relative_to=folder.parent)
            series = wait_for_series()
        with progress_bar("Checking claims") as progress:
            reading = documents.check_reading(reading, options, progress)
        report = describe.report_of(reading)
        if arguments.html:
            from ceofdm_sym.deriving.derivation import worked
            from ceofdm_sym.report.page import audit_page

            write_page(audit_page(report, series, worked("rho-max")))
    if arguments.json:
        print(data.to_json(report, series))
    else:
        terminal.show(audit.audit_lines(report, series, verbose=arguments.verbose))
    return check.conclude(reading, report) or int(not all(each.passed for each in series))

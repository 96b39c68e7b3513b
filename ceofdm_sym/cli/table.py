"""`ceofdm-sym table`: write a file of reference values."""

import argparse
import math
import sys

from ceofdm_sym.cli.progress import add_jobs_option, progress_bar, worker_pool
from ceofdm_sym.cli.table_options import (
    add_point_options,
    add_subject_options,
    points_from,
    subject_from,
)
from ceofdm_sym.errors import InputError
from ceofdm_sym.printable import printable
from ceofdm_sym.tables.points import Points, make_points, points_of_rows
from ceofdm_sym.tables.quantities import QUANTITIES
from ceofdm_sym.tables.reading.samples import read_rows
from ceofdm_sym.tables.record import Record
from ceofdm_sym.tables.table import (
    DEFAULT_DIGITS,
    format_of,
    holds_doubles,
    save_table,
    table_bytes,
)

_EXAMPLES = """examples:
  ceofdm-sym table af --phases 0.7,-1.1,2.3 --h 0.3 --T 2 --tau -2..2:41 --nu -5..5:21 -o af.mat
  ceofdm-sym table gbf --z 3/4,2 --m -10..10 --digits 40
  ceofdm-sym table --like af.mat -o af.json"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument(
        "quantity", nargs="?", choices=QUANTITIES, metavar="QUANTITY", help=", ".join(QUANTITIES)
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help=".csv, .json, .npz or .mat (default: print CSV)"
    )
    parser.add_argument(
        "--digits", type=int, metavar="N", help=f"for CSV and JSON (default {DEFAULT_DIGITS})"
    )
    parser.add_argument(
        "--like",
        metavar="FILE",
        help="use the points of this file; of a table of ours, its waveform and digits too",
    )
    parser.add_argument(
        "--paired", action="store_true", help="pair --tau with --nu, rather than form a grid"
    )
    add_jobs_option(parser)
    add_point_options(parser)
    add_subject_options(parser)


def run(arguments: argparse.Namespace) -> int:
    form = "csv" if arguments.output is None else format_of(arguments.output)
    quantity, points, record = _points(arguments)
    subject, digits = subject_from(arguments), arguments.digits
    if record is not None:
        subject = subject or record.subject
        if digits is None and not holds_doubles(form):
            digits = record.digits
    if subject is None:
        other = ", or a GBF by --z" if quantity == "gbf" else ""
        raise InputError(f"give a waveform, as --phases 0.7,-1.1,pi/3 --h 0.3{other}")

    with worker_pool(arguments.jobs) as executor, progress_bar(quantity) as progress:
        request = (quantity, subject, points, digits, executor, progress)
        if arguments.output is None:
            report = table_bytes(form, *request).decode()
        else:
            save_table(arguments.output, *request)
            count = math.prod(points.shape)
            report = printable(f"wrote {count:,} value{'s' * (count > 1)} to {arguments.output}\n")
    sys.stdout.write(report)
    return 0


def _points(arguments: argparse.Namespace) -> tuple[str, Points, Record | None]:
    given = points_from(arguments, grid=not arguments.paired)
    if arguments.like is not None:
        if given or arguments.paired:
            raise InputError("--like gives the points, so no option for points goes with it")
        quantity, rows, record, notes = read_rows(arguments.like, arguments.quantity)
        for note in notes:
            print(printable(f"note: {arguments.like}: {note}"), file=sys.stderr)
        return quantity, points_of_rows(quantity, rows, record.shape if record else ()), record
    if arguments.quantity is None:
        raise InputError(f"name the quantity: {', '.join(QUANTITIES)}")
    return arguments.quantity, make_points(arguments.quantity, given, paired=arguments.paired), None

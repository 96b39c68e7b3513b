"""`ceofdm-sym compare`: grade a file of computed values against the reference."""

import argparse
import json

from ceofdm_sym.cli.progress import add_jobs_option, progress_bar, worker_pool
from ceofdm_sym.cli.table_options import (
    add_point_options,
    add_subject_options,
    points_from,
    subject_from,
)
from ceofdm_sym.cli.waveform_options import has_code
from ceofdm_sym.errors import InputError
from ceofdm_sym.grading.grade import DEFAULT_TOLERANCE, ROWS, grade
from ceofdm_sym.tables.quantities import QUANTITIES
from ceofdm_sym.tables.reading.arrays import axis_arrays
from ceofdm_sym.tables.reading.roles import Layout
from ceofdm_sym.tables.reading.samples import FORMS, read_samples

_EPILOG = """examples:
  ceofdm-sym compare mine.csv --phases 0.7,-1.1,2.3 --h 0.3 --T 2     (columns tau,nu,re,im)
  ceofdm-sym compare ambgfun.mat --codes-file codes.txt --order 32 --tbp 200 --samples 2000
  ceofdm-sym compare our-table.json

exit status: 0 every row passes, 1 some row fails, 2 bad input"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EPILOG
    parser.add_argument(
        "file", metavar="FILE", help="CSV or other text, JSON, .npz, .npy, .mat or .xlsx"
    )
    parser.add_argument(
        "--samples",
        type=_count,
        metavar="N",
        help="your code works on N samples of the pulse (or say auto); it passes if a sound "
        "sampled computation gives its values",
    )
    parser.add_argument(
        "--tol",
        type=float,
        help=f"the largest error allowed, as a share of the peak (default {DEFAULT_TOLERANCE:g}; "
        "a table of ours is held to all its digits)",
    )
    parser.add_argument(
        "--relative", action="store_true", help="as a share of each value, rather than of the peak"
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add_jobs_option(parser)
    group = parser.add_argument_group("layout", "Needed only where the file does not say.")
    group.add_argument("--quantity", choices=QUANTITIES)
    group.add_argument("--form", choices=FORMS, type=str.lower, help="what real values are")
    group.add_argument(
        "--columns", metavar="NAMES", help="in order, as tau,nu,skip,db; or as tau=lag,mag=A"
    )
    group.add_argument("--rows", choices=ROWS, type=str.lower, help="what runs down a matrix")
    add_point_options(parser, "For a file of values alone.\n")
    add_subject_options(parser)


def _count(text: str) -> int | str:
    if text.lower() == "auto":
        return "auto"
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a whole number or auto, not {text!r}") from None


def run(arguments: argparse.Namespace) -> int:
    columns = [name.strip() for name in arguments.columns.split(",")] if arguments.columns else []
    axes = axis_arrays(points_from(arguments))
    layout = Layout(arguments.quantity, arguments.form, tuple(columns), arguments.rows, axes)
    samples = read_samples(arguments.file, layout)
    if has_code(arguments) and arguments.h is arguments.tbp is None and "h" in samples.stated:
        options = " ".join(f"--{name} {value:.15g}" for name, value in samples.stated.items())
        raise InputError(f"give the modulation index; by what {samples.name} holds, {options}")
    subject = subject_from(arguments)
    with worker_pool(arguments.jobs) as executor, progress_bar("comparing") as progress:
        result = grade(
            samples,
            subject,
            arguments.tol,
            relative=arguments.relative,
            count=arguments.samples,
            executor=executor,
            progress=progress,
        )
    print(json.dumps(result.to_dict(), indent=2) if arguments.json else result)
    return 0 if result.passed else 1

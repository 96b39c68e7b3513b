"""Make a table of reference values."""

import math
import os
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from pathlib import Path

from ceofdm_sym.atomic import atomic_write
from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.inputs import Number
from ceofdm_sym.numerics.jobs import Progress
from ceofdm_sym.numerics.limits import check_choice, check_digits
from ceofdm_sym.numerics.value import Value
from ceofdm_sym.numerics.waveform import Waveform
from ceofdm_sym.tables import writers
from ceofdm_sym.tables.doubles import correctly_rounded
from ceofdm_sym.tables.points import Points, make_points
from ceofdm_sym.tables.quantities import QUANTITIES, Point, Subject, evaluate, make_subject
from ceofdm_sym.tables.record import Record

DEFAULT_DIGITS = 30

_TEXT_WRITERS = {"csv": writers.csv_bytes, "json": writers.json_bytes}
_DOUBLE_WRITERS = {"npz": writers.npz_bytes, "mat": writers.mat_bytes}


def write_table(
    path: str | os.PathLike[str],
    quantity: str,
    waveform: Waveform | None = None,
    *,
    z: Iterable[Number] | None = None,
    gamma: Iterable[Number] | None = None,
    paired: bool = False,
    digits: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **points: Iterable[Number],
) -> None:
    """Write reference values of "gbf", "signal", "spectrum", "acf" or "af" to a file.

    The points are lists named `m`, `t`, `f`, `tau`, or `tau` and `nu`; the last two form a grid
    unless `paired`. A GBF is given by `z` and `gamma`, or is that of the waveform, as in (19).

    The extension chooses the format. `.csv` and `.json` hold `digits` digits (30 by default) and
    a proven radius; `.npz` and `.mat` hold correctly rounded doubles. Each file records all that
    is needed to make it again.

    Bad input raises `InputError`. After any failure, an earlier file is still whole.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     write_table(Path(folder, "j.csv"), "gbf", z=[2], m=[1], digits=8)
    ...     print(Path(folder, "j.csv").read_text().splitlines()[-1])
    1,0.57672481,0,7.6e-9
    """
    check_choice(quantity, "quantity", QUANTITIES)
    subject = make_subject(waveform, z, gamma)
    if subject is None:
        raise InputError("give a waveform" + ", or z" * (quantity == "gbf"))
    chosen = make_points(quantity, points, paired=paired)
    save_table(path, quantity, subject, chosen, digits, executor, progress)


def save_table(
    path: str | os.PathLike[str],
    quantity: str,
    subject: Subject,
    points: Points,
    digits: int | None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> None:
    form = format_of(path)
    with atomic_write(path) as stream:
        stream.write(table_bytes(form, quantity, subject, points, digits, executor, progress))


def format_of(path: str | os.PathLike[str]) -> str:
    form = Path(path).suffix.lower().removeprefix(".")
    if form not in (*_TEXT_WRITERS, *_DOUBLE_WRITERS):
        raise InputError(f"a table's name ends in .csv, .json, .npz or .mat, not {str(path)!r}")
    return form


def holds_doubles(form: str) -> bool:
    return form in _DOUBLE_WRITERS


def table_bytes(
    form: str,
    quantity: str,
    subject: Subject,
    points: Points,
    digits: int | None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> bytes:
    def compute(rows: Sequence[Point], precision: int) -> list[Value]:
        return evaluate(quantity, subject, rows, precision, executor, progress)

    rows = points.rows()
    if not holds_doubles(form):
        digits = check_digits(DEFAULT_DIGITS if digits is None else digits)
        record = Record(quantity, subject, digits, points.shape)
        return _TEXT_WRITERS[form](record, points, compute(rows, digits))

    if digits is not None:
        raise InputError(
            f".{form} holds correctly rounded doubles, so digits does not apply; "
            f"for {digits} digits write .csv or .json"
        )
    doubles = correctly_rounded(compute, rows)
    for row, value in zip(rows, doubles, strict=True):
        if not all(map(math.isfinite, (value.real, value.imag, *map(float, row)))):
            raise InputError(
                f"the row at ({', '.join(map(str, row))}) is too large for a double; "
                "write .csv or .json"
            )
    record = Record(quantity, subject, None, points.shape)
    return _DOUBLE_WRITERS[form](record, points, doubles)

"""A file's points and values, row by row, whatever its format and layout."""

import os
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ceofdm_sym.errors import InputError
from ceofdm_sym.tables.quantities import QUANTITIES, Point
from ceofdm_sym.tables.reading.columns import (
    Column,
    Index,
    Indices,
    Reals,
    place_of,
    read_parts,
    read_points,
    read_real,
    with_exact_points,
)
from ceofdm_sym.tables.reading.fields import Contents
from ceofdm_sym.tables.reading.files import FilePath, read_contents
from ceofdm_sym.tables.reading.names import UNITS, meaning
from ceofdm_sym.tables.reading.numerals import looks_numeric, parts, shown
from ceofdm_sym.tables.reading.roles import Cast, Layout, Reading, assign_roles
from ceofdm_sym.tables.record import Record, read_record

FORMS = ("complex", "magnitude", "db")


@dataclass(frozen=True, eq=False)
class Samples:
    name: str
    quantity: str
    axes: tuple[Column, ...]
    form: str
    real: Column
    """The real parts, the magnitudes or the levels, as `form` says."""
    imaginary: Column | None
    radius: Column | None
    lines: Indices | None
    square: int
    """The side of the matrix that the values came in, if it was square; else 0."""
    record: Record | None
    notes: tuple[str, ...]
    stated: dict[str, float]
    """The T and h that the file holds beside its values."""
    doubt: str
    """What may explain a failure."""

    def __len__(self) -> int:
        return len(self.real.doubles)

    @cached_property
    def values(self) -> NDArray[np.complex128]:
        """The values as doubles; levels in dB become magnitudes."""
        values = self.real.doubles.astype(np.complex128)
        if self.form == "db":
            with np.errstate(over="ignore"):
                values.real = 10 ** (self.real.doubles / 20)
        if self.imaginary is not None:
            values.imag = self.imaginary.doubles
        return values

    def coordinates(self, rows: Indices | slice = slice(None)) -> list[Reals]:
        return [axis.doubles[rows] for axis in self.axes]

    def point(self, row: Index) -> Point:
        return tuple(axis.exact(row) for axis in self.axes)

    def where(self, row: Index) -> dict[str, str]:
        names = QUANTITIES[self.quantity].axes
        texts = {name: axis.text(row) for name, axis in zip(names, self.axes, strict=True)}
        return {"m": texts["m"].removesuffix(".0")} if "m" in texts else texts


def read_samples(path: FilePath, layout: Layout) -> Samples:
    contents = read_contents(path, {old.lower() for old in layout.renamed})
    try:
        return samples_of(contents, layout, os.fspath(path))
    except InputError as error:
        if not contents.doubt:
            raise
        raise InputError(f"{error}. Note that {contents.doubt}") from None


def read_rows(
    path: FilePath, quantity: str | None
) -> tuple[str, list[Point], Record | None, list[str]]:
    """The quantity and the points of a file, which need hold no values, its record and notes."""
    name, contents = os.fspath(path), read_contents(path)
    record, layout = _with_record(contents, Layout(quantity), name)
    reading = assign_roles(contents, layout, name, values=False)
    axes = _axes(reading, name)
    _refuse_hidden_doppler(contents, layout, reading, axes[0], name)
    if any(each.data.ndim == 2 and min(each.data.shape) > 1 for each in contents.fields):
        axes = list(samples_of(contents, layout, name).axes)
    count = max(len(axis.doubles) for axis in axes)
    if any(len(axis.doubles) not in (1, count) for axis in axes):
        raise InputError(f"{name}: tau and nu differ in length, and no matrix goes with them")
    rows = [tuple(axis.exact(row % len(axis.doubles)) for axis in axes) for row in range(count)]
    return reading.quantity, rows, record, contents.notes + _count_note(record, count)


def _count_note(record: Record | None, count: int) -> list[str]:
    if record is None or record.count == count:
        return []
    return [f"the table was written with {record.count:,} rows"]


def _refuse_hidden_doppler(
    contents: Contents, layout: Layout, reading: Reading, delays: Column, name: str
) -> None:
    """Delays that repeat beside a column of unknown name may be those of an AF."""
    count = len(delays.doubles)
    if reading.quantity != "acf" or layout.quantity or len(np.unique(delays.doubles)) == count:
        return
    for each in contents.fields:
        unknown = each.name in reading.unused and meaning(each.name) is None
        if unknown and each.data.size == count and looks_numeric(str(each.data.flat[0])):
            raise InputError(
                f"{name}: the delays repeat, and {shown(each.name)} may be the Doppler; say "
                f"--columns nu={each.name}, or --quantity acf"
            )


def samples_of(contents: Contents, layout: Layout, name: str) -> Samples:
    record, layout = _with_record(contents, layout, name)
    reading = assign_roles(contents, layout, name)
    notes = list(contents.notes)
    if reading.unused:
        more = f" and {len(reading.unused) - 8} more" if len(reading.unused) > 8 else ""
        notes.append(f"not used: {', '.join(map(shown, reading.unused[:8]))}{more}")
    if reading.quantity == "af" and "tau" not in reading.cast:
        notes.append("no delay is given, so this is taken as the cut at tau = 0")

    role = next(role for role in ("re", "value", "magnitude", "db") if role in reading.cast)
    values = reading.cast[role].field
    form, real, imaginary = _values(reading, role, layout.form, name, notes)
    shape = np.squeeze(values.data).shape
    axes, square = _spread(_axes(reading, name), shape, reading, name, notes)
    _refuse_hidden_doppler(contents, layout, reading, axes[0], name)
    notes += _count_note(record, len(real.doubles))
    radius = reading.cast.get("radius")
    return Samples(
        name,
        reading.quantity,
        axes,
        form,
        real,
        imaginary,
        read_points(radius.field, name) if radius and record else None,
        None if values.lines is None else values.lines.ravel(),
        square,
        record,
        tuple(notes),
        {} if record else _stated(contents, reading),
        contents.doubt,
    )


def _stated(contents: Contents, reading: Reading) -> dict[str, float]:
    stated = {}
    for each in contents.fields:
        if each.name in ("T", "h") and each.name in reading.unused:
            first, *others = set(map(str, each.data.flat))
            if not others and (number := parts(first)) and number[1] is None:
                stated[each.name] = float(number[0])
    return {name: value for name, value in (contents.stated | stated).items() if 0 < value < np.inf}


def _with_record(contents: Contents, layout: Layout, name: str) -> tuple[Record | None, Layout]:
    if contents.record is None:
        return None, layout
    record = read_record(contents.record, name)
    quantity, rows = layout.quantity or record.quantity, layout.rows or "delay"
    # MATLAB drops an imaginary part that is zero throughout.
    form = layout.form or ("complex" if record.digits is None else None)
    return record, replace(layout, quantity=quantity, rows=rows, form=form)


def _axes(reading: Reading, name: str) -> list[Column]:
    columns = []
    for axis in QUANTITIES[reading.quantity].axes:
        if axis not in reading.cast:
            columns.append(Column(np.zeros(1)))
            continue
        field, (_, unit) = reading.cast[axis]
        if unit and unit not in UNITS[axis]:
            base = "plain orders" if axis == "m" else "seconds" if "t" in axis else "hertz"
            raise InputError(f"{name}: {shown(field.name)} has the unit {unit!r}; give {base}")
        column = read_points(field, name).scaled(UNITS[axis].get(unit, 0))
        if axis == "m":
            for index in np.flatnonzero(column.doubles % 1)[:1]:
                raise InputError(
                    f"{place_of(field, index, name)}: the order m must be an integer, "
                    f"not {shown(column.text(index))}"
                )
        if exact := reading.cast.get(f"{axis}_exact"):
            column = with_exact_points(column, exact.field, name)
        columns.append(column)
    return columns


def _values(
    reading: Reading, role: str, asked: str | None, name: str, notes: list[str]
) -> tuple[str, Column, Column | None]:
    """The form of the values, their first column and, if they are complex, their second."""
    cast = reading.cast
    field = cast[role].field
    if role == "value":
        real, imaginary = read_parts(field, name)
    else:
        real = read_real(field, name)
        imaginary = read_real(cast["im"].field, name) if "im" in cast else None
    if "angle" in cast:
        in_db = asked == "db" or role == "db"
        return "complex", *_from_polar(real, in_db, cast["angle"], name, notes)

    if imaginary is not None:
        if asked not in (None, "complex"):
            raise InputError(f"{name}: {shown(field.name)} is complex, so its form is not {asked}")
        return "complex", real, imaginary
    if asked or role in ("magnitude", "db"):
        return asked or role, real, None
    if reading.quantity == "gbf":
        return "complex", real, None
    if role == "re":
        raise InputError(f"{name} has {shown(field.name)} but no imaginary part, such as 'im'")
    for index in np.flatnonzero(real.doubles < 0)[:1]:
        raise InputError(
            f"{place_of(field, index, name)}: {real.text(index)} is real and negative, so no "
            "magnitude; give the form of the values: db, or complex"
        )
    notes.append(f"{shown(field.name)} is real, so it is taken as a magnitude")
    return "magnitude", real, None


def _from_polar(
    sizes: Column, in_db: bool, angle: Cast, name: str, notes: list[str]
) -> tuple[Column, Column]:
    angles = read_real(angle.field, name).doubles
    if angle.meaning.unit == "deg":
        angles = np.radians(angles)
    elif not angle.meaning.unit and np.any(np.abs(angles) > 7):
        label = angle.field.name
        notes.append(f"{shown(label)} is taken as radians; for degrees, call it '{label} (deg)'")
    with np.errstate(all="ignore"):
        radii = 10 ** (sizes.doubles / 20) if in_db else sizes.doubles
        return Column(radii * np.cos(angles)), Column(radii * np.sin(angles))


def _spread(
    axes: list[Column], shape: tuple[int, ...], reading: Reading, name: str, notes: list[str]
) -> tuple[tuple[Column, ...], int]:
    """One entry of each axis for each value, and the side of a square matrix."""
    count = int(np.prod(shape))
    lengths = tuple(len(axis.doubles) for axis in axes)
    if all(length in (1, count) for length in lengths):
        return tuple(axis.take(np.arange(count) % len(axis.doubles)) for axis in axes), 0

    fitting = [rows for rows, s in (("delay", lengths), ("doppler", lengths[::-1])) if s == shape]
    if reading.rows is not None and reading.rows not in fitting:
        raise InputError(
            f"{name}: the matrix is {shape[0]}×{shape[1]}, with {lengths[0]} delays and "
            f"{lengths[1]} Dopplers, so {reading.rows} does not run down its rows"
        )
    rows = reading.rows or fitting[0]
    if reading.rows is None and len(fitting) == 2:
        names = {each.field.name.lower() for each in reading.cast.values()}
        if "afmag" not in names and not {"delay", "doppler"} <= names:
            raise InputError(
                f"{name}: the matrix is square, so say what runs down it: --rows delay, or "
                "--rows doppler as from MATLAB's ambgfun"
            )
        rows = "doppler"
        notes.append("the square matrix is read as ambgfun returns it: one row for each Doppler")
    down, across = np.divmod(np.arange(count), shape[1])
    order = (down, across) if rows == "delay" else (across, down)
    spread = tuple(axis.take(indices) for axis, indices in zip(axes, order, strict=True))
    return spread, shape[0] if len(fitting) == 2 else 0

"""Columns of real numbers, kept both as doubles and exactly as they were given."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.inputs import exact_real
from ceofdm_sym.tables.reading.fields import Field
from ceofdm_sym.tables.reading.numerals import parts, shown

Reals = NDArray[np.float64]
Indices = NDArray[np.intp]
Index = int | np.integer[Any]

_DIGITS_SAMPLE = 20_000
_SPREADSHEET_DIGITS = 6


@dataclass(frozen=True, eq=False)
class Column:
    doubles: Reals
    given: NDArray[Any] | None = None
    """Text or exact numbers, unless the doubles are all there is."""

    def take(self, indices: Indices) -> "Column":
        return Column(self.doubles[indices], None if self.given is None else self.given[indices])

    def exact(self, index: Index) -> Exact:
        """Printed digits mean that decimal, and a float its binary value."""
        source = float(self.doubles[index]) if self.given is None else self.given[index]
        return replace(exact_real(source), typed_float=None)

    def text(self, index: Index) -> str:
        return repr(float(self.doubles[index])) if self.given is None else str(self.given[index])

    def scaled(self, power_of_ten: int) -> "Column":
        if not power_of_ten:
            return self
        texts = [self.text(index) for index in range(len(self.doubles))]
        spelt = [Decimal(text).as_tuple() for text in texts]
        shifted = [Decimal((s, d, int(e) + power_of_ten)) for s, d, e in spelt]
        return _from_texts([str(number).lower() for number in shifted])

    @cached_property
    def printed(self) -> tuple[int, int]:
        """The most significant digits that an entry shows, and the finest decimal place."""
        shown_rows = np.flatnonzero(np.isfinite(self.doubles) & (self.doubles != 0))
        texts = map(self.text, shown_rows[:: len(shown_rows) // _DIGITS_SAMPLE + 1])
        spelt = [Decimal(text).as_tuple() for text in texts if parts(text)]
        if not spelt:
            return 17, -400
        return max(len(n.digits) for n in spelt), min(int(n.exponent) for n in spelt)

    def rounding(self, indices: Indices) -> Reals:
        """How far these entries may have moved in print, whether by %f or by %g."""
        digits, place = self.printed
        size = np.abs(self.doubles[indices])
        with np.errstate(divide="ignore", invalid="ignore"):
            last = np.fmax(np.floor(np.log10(size)) + 1 - digits, place)
        return np.where(np.isfinite(size), 0.5 * 10.0 ** np.minimum(last, 300), 0.0)


def _from_texts(texts: list[str]) -> Column:
    return Column(np.array(list(map(float, texts))), np.array(texts, dtype=object))


def place_of(field: Field, index: Index, name: str) -> str:
    if field.lines is not None:
        return f"{name}, line {field.lines.flat[index]}"
    return f"{name}, entry {index + 1} of {shown(field.name)}"


def read_parts(field: Field, name: str) -> tuple[Column, Column | None]:
    """The real parts of a field, flattened, and its imaginary parts if it is complex."""
    data = field.data.ravel()
    if data.dtype.kind == "c":
        return Column(data.real.astype(float)), Column(data.imag.astype(float))
    if data.dtype.kind in "iuf":
        return Column(data.astype(float)), None
    if data.dtype.kind not in "OU":
        raise InputError(f"{name}: {shown(field.name)} holds {data.dtype}, not numbers")
    reals, imaginaries = [], []
    for index, cell in enumerate(data.tolist()):
        number = parts(cell) if isinstance(cell, str) else None
        if number is None:
            problem = f"{shown(cell)} is not a number" if str(cell) else "a cell is empty"
            within = f" (in {shown(field.name)})" if field.lines is not None else ""
            raise InputError(f"{place_of(field, index, name)}: {problem}{within}")
        reals.append(number[0])
        imaginaries.append(number[1])
    if not any(imaginaries):
        return _from_texts(reals), None
    return _from_texts(reals), _from_texts([text or "0" for text in imaginaries])


def read_real(field: Field, name: str) -> Column:
    """A real field. `numpy.savetxt` prints all columns as complex if one is, so +0j is allowed."""
    real, imaginary = read_parts(field, name)
    if imaginary is not None:
        for index in np.flatnonzero(imaginary.doubles)[:1]:
            raise InputError(
                f"{place_of(field, index, name)}: {shown(field.name)} must be real, "
                f"not {shown(field.data.flat[index])}"
            )
    return real


def read_points(field: Field, name: str) -> Column:
    """The finite, real points of an axis."""
    if isinstance(field.data.flat[0], Exact):
        return Column(np.array([float(x) for x in field.data.flat]), field.data.ravel())
    column = read_real(field, name)
    for index in np.flatnonzero(~np.isfinite(column.doubles))[:1]:
        raise InputError(
            f"{place_of(field, index, name)}: {shown(field.name)} must be finite, "
            f"not {shown(column.text(index))}"
        )
    return column


def with_exact_points(column: Column, field: Field, name: str) -> Column:
    """The column with the exact spellings that a table of ours keeps beside it."""
    texts = [str(text).strip() for text in field.data.flat]
    if len(texts) != len(column.doubles):
        raise InputError(f"{name}: {shown(field.name)} differs in length from its axis")
    known: dict[str, tuple[Exact, float]] = {}
    # A spreadsheet that saves the table again rounds the axis, and keeps the spelling.
    slack = 2**-52 * np.abs(column.doubles)
    if column.printed[0] >= _SPREADSHEET_DIGITS:
        slack += column.rounding(np.arange(len(texts)))
    for index, (text, double) in enumerate(zip(texts, column.doubles, strict=True)):
        try:
            if text not in known:
                point = exact_real(text, "a point")
                known[text] = point, float(point)
        except InputError as error:
            raise InputError(f"{place_of(field, index, name)}: {error}") from None
        if abs(known[text][1] - double) > slack[index]:
            raise InputError(
                f"{place_of(field, index, name)}: {shown(field.name)} is {shown(text)}, "
                f"but the axis beside it has {column.text(index)}"
            )
    return Column(column.doubles, np.array([known[text][0] for text in texts], dtype=object))

"""The exact points of a table: a grid of its axes, or a list of pairs."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.inputs import Number, as_list, exact_list
from ceofdm_sym.numerics.limits import check_points
from ceofdm_sym.tables.quantities import QUANTITIES, Point


@dataclass(frozen=True)
class Points:
    axes: dict[str, tuple[Exact, ...]]
    paired: bool = False

    @property
    def shape(self) -> tuple[int, ...]:
        lengths = tuple(map(len, self.axes.values()))
        return lengths[:1] if self.paired else lengths

    def rows(self) -> list[Point]:
        """Every point; on a grid the last axis runs fastest."""
        columns = self.axes.values()
        return list(zip(*columns, strict=True) if self.paired else itertools.product(*columns))


def make_points(
    quantity: str, given: Mapping[str, Iterable[Number] | None], *, paired: bool = False
) -> Points:
    names = QUANTITIES[quantity].axes
    needs = f"the {quantity} is tabled over {' and '.join(names)}"
    axes = {}
    for name in dict.fromkeys((*names, *given)):
        entries = given.get(name)
        if name not in names and entries is not None:
            raise InputError(f"{needs}, not over {name}")
        if name in names:
            axes[name] = [] if entries is None else as_list(entries, name)
            if not axes[name]:
                raise InputError(f"{needs}; give the points of {name}")
    lengths = [len(axis) for axis in axes.values()]
    if paired and len(set(lengths)) > 1:
        raise InputError(f"paired tau and nu differ in length: {lengths[0]} and {lengths[1]}")
    if not paired:
        check_points(math.prod(lengths))
    exact = {name: exact_list(entries, name) for name, entries in axes.items()}
    return Points(exact, paired and len(axes) > 1)


def points_of_rows(quantity: str, rows: Sequence[Point], shape: tuple[int, ...] = ()) -> Points:
    """The points of these rows: a grid if they run through one in order.

    The `shape` that a table records settles it where points repeat, or pairs look like a grid.
    """
    columns = dict(zip(QUANTITIES[quantity].axes, zip(*rows, strict=True), strict=True))
    listed = Points(columns, paired=len(columns) > 1)
    if len(columns) == 1 or shape == listed.shape:
        return listed
    if len(shape) == 2 and math.prod(shape) == len(rows):
        grid = Points({"tau": columns["tau"][:: shape[1]], "nu": columns["nu"][: shape[1]]})
    else:
        grid = Points({name: tuple(dict.fromkeys(column)) for name, column in columns.items()})
    return grid if math.prod(grid.shape) == len(rows) and grid.rows() == list(rows) else listed

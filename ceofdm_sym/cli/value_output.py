"""Print reference values, as aligned text or as JSON."""

import argparse
import json
import sys
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from ceofdm_sym.cli.progress import add_jobs_option
from ceofdm_sym.numerics.quantities import ENGINES
from ceofdm_sym.numerics.value import Value, as_text

FORMAT = 1

# What a value is of, such as {"tau": "0.3", "nu": "0"}; and the value, or None if there is none.
Row: TypeAlias = tuple[Mapping[str, str | int], Value | None]


def add_value_options(parser: argparse.ArgumentParser, methods: Sequence[str], digits: str) -> None:
    parser.add_argument("--digits", type=int, metavar="N", help=f"significant digits ({digits})")
    parser.add_argument(
        "--engine", choices=ENGINES, default="arb", help="default arb, whose radii are proven"
    )
    parser.add_argument("--method", choices=methods, help="the route (default: the fastest)")
    parser.add_argument("--json", action="store_true", help="print JSON, with the radii")
    add_jobs_option(parser)


def print_json(header: Mapping[str, Any], rows: Sequence[Row]) -> None:
    values = [
        {**place, **(dict.fromkeys(("re", "im", "radius")) if value is None else as_text(value))}
        | {"certified": value is None or value.certified}
        for place, value in rows
    ]
    print(json.dumps({"format": FORMAT, **header, "values": values}, indent=1))


def print_text(rows: Sequence[Row], *, absent: str = "") -> None:
    """A lone value stands by itself, for use in scripts; more get a column for each coordinate."""
    if len(rows) == 1:
        print(rows[0][1])
    else:
        names = list(rows[0][0])
        lines = [[*names, "value"]] if names != ["name"] else []
        lines += [[*map(str, place.values()), str(value or absent)] for place, value in rows]
        widths = [max(len(line[n]) for line in lines) for n in range(len(names))]
        for *cells, last in lines:
            padded = (cell.ljust(width) for cell, width in zip(cells, widths, strict=True))
            print(*padded, last, sep="  ")
    if any(value and not value.certified for _, value in rows):
        print("note: the mpmath engine estimates its error; arb proves it", file=sys.stderr)

"""The options that `table` and `compare` share: the points, and what the values are of."""

import argparse
import math
import re
from fractions import Fraction
from typing import NamedTuple

from ceofdm_sym.cli.waveform_options import (
    add_waveform_options,
    has_waveform,
    split_list,
    waveform_from,
)
from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.inputs import exact_real
from ceofdm_sym.numerics.limits import check_points, quote
from ceofdm_sym.tables.quantities import Subject, make_subject

_AXES = {
    "m": "orders of the GBF",
    "t": "times of the signal",
    "f": "frequencies of the spectrum",
    "tau": "delays of the ACF or AF",
    "nu": "Dopplers of the AF",
}
_RANGE = re.compile(r"(.+?)\.\.(?!\.)(.+?)(?::\s*([0-9]{1,12}))?")


def add_point_options(parser: argparse.ArgumentParser, purpose: str = "") -> None:
    group = parser.add_argument_group(
        "points",
        f"{purpose}Exact numbers and ranges, as 0,1/3,0.5..1:6. FIRST..LAST:COUNT is COUNT evenly\n"
        "spaced points with both ends; for orders, FIRST..LAST is every integer.",
    )
    for name, meaning in _AXES.items():
        group.add_argument(f"--{name}", metavar="LIST", help=meaning)


def add_subject_options(parser: argparse.ArgumentParser) -> None:
    add_waveform_options(parser)
    group = parser.add_argument_group("a GBF, in place of the waveform's own")
    group.add_argument("--z", metavar="LIST", help="the L arguments")
    group.add_argument("--gamma", metavar="LIST", help="the L-1 parameters (default all 1)")


def subject_from(arguments: argparse.Namespace) -> Subject | None:
    z, gamma = (
        None if text is None else split_list(text, option)
        for option, text in (("--z", arguments.z), ("--gamma", arguments.gamma))
    )
    return make_subject(waveform_from(arguments) if has_waveform(arguments) else None, z, gamma)


def points_from(arguments: argparse.Namespace, *, grid: bool = False) -> dict[str, list[Exact]]:
    """The points of each axis that was given. Too many, along an axis or on the `grid` that the
    axes form, are refused before any is built."""
    axes = {
        name: [_span(entry, name) for entry in split_list(text, f"--{name}")]
        for name in _AXES
        if (text := getattr(arguments, name)) is not None
    }
    counts = [sum(span.size for span in spans) for spans in axes.values()]
    check_points(math.prod(counts) if grid else max(counts, default=0))
    return {name: [x for span in spans for x in span.points()] for name, spans in axes.items()}


class _Span(NamedTuple):
    first: Exact
    last: Exact
    size: int

    def points(self) -> list[Exact]:
        width = self.last - self.first
        later = (self.first + width * Fraction(k, self.size - 1) for k in range(1, self.size))
        return [self.first, *later]


def _span(entry: str, name: str) -> _Span:
    option, span = f"--{name}", _RANGE.fullmatch(entry)
    if span is None and ":" not in entry:
        point = exact_real(entry, option)
        return _Span(point, point, 1)
    if span is None or (span[3] is None and name != "m"):
        # MATLAB's a:b:c has the step in the middle and NumPy's at the end, so neither is taken.
        example = "FIRST..LAST, as -5..5" if name == "m" else "FIRST..LAST:COUNT, as -1..1:201"
        raise InputError(f"{option}: write a range as {example}, not {quote(entry)}")
    first, last = exact_real(span[1], option), exact_real(span[2], option)
    if span[3] is not None:
        count = int(span[3])
    elif first.integer is not None and last.integer is not None:
        count = abs(last.integer - first.integer) + 1
    else:
        raise InputError(f"{option}: the ends of {quote(entry)} must be integers")
    if count < 2 - (first == last):
        raise InputError(f"{option}: the range {quote(entry)} needs at least 2 points")
    return _Span(first, last, count)

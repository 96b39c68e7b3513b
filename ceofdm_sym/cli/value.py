"""`ceofdm-sym value`: one quantity of a waveform."""

import argparse
from dataclasses import fields
from itertools import chain, product
from typing import Any

from ceofdm_sym.cli.progress import progress_bar, worker_pool
from ceofdm_sym.cli.table_options import points_from
from ceofdm_sym.cli.value_output import Row, add_value_options, print_json, print_text
from ceofdm_sym.cli.waveform_options import add_waveform_options, waveform_from
from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.quantities import METHODS
from ceofdm_sym.numerics.waveform import Waveform

_AXES = {"signal": ("t",), "spectrum": ("f",), "acf": ("tau",), "af": ("tau", "nu")}
_SUMMARIES = ("mainlobe", "sidelobes")
_POINT_OPTIONS = {"t": "times", "f": "frequencies", "tau": "delays", "nu": "Doppler shifts"}
_EXAMPLES = """examples:
  ceofdm-sym value af --tau 0.3 --nu -0.4 --phases 0.7,-1.1,pi/3 --h 0.2 --T 2
  ceofdm-sym value spectrum --f -10..10:5 --codes 3,17,8 --order 32 --tbp 20 --json
  ceofdm-sym value sidelobes --random 24 --order 32 --tbp 200"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    quantities = [*_AXES, *_SUMMARIES]
    parser.add_argument(
        "quantity", choices=quantities, metavar="QUANTITY", help=", ".join(quantities)
    )
    add_value_options(parser, METHODS, "default 50; 20 for sidelobes")
    group = parser.add_argument_group(
        "points", "Exact numbers, and ranges FIRST..LAST:COUNT with both ends, as 0,1/3,0.5..1:6."
    )
    for name, meaning in _POINT_OPTIONS.items():
        group.add_argument(f"--{name}", metavar="LIST", help=meaning)
    group.add_argument("--xi", help="for mainlobe: add the ellipse on which 1 - |AF|^2 is about XI")
    add_waveform_options(parser)
    parser.set_defaults(m=None)


def run(arguments: argparse.Namespace) -> int:
    _check_options(arguments)
    quantity, waveform = arguments.quantity, waveform_from(arguments)
    options: dict[str, Any] = {"digits": arguments.digits}
    if arguments.digits is None:
        options["digits"] = 20 if quantity == "sidelobes" else 50
    if quantity == "mainlobe":
        rows, absent = _mainlobe(waveform, arguments.xi, **options), "undefined: no modulation"
    elif quantity == "sidelobes":
        with progress_bar("sidelobes") as progress:
            found = waveform.sidelobes(progress=progress, **options)
        rows = _named(found)
        absent = "not unique: two sidelobes tie" if found.exist else "none: |R| falls until T"
    else:
        default = "definition" if quantity == "signal" else "series"
        options |= {"engine": arguments.engine, "method": arguments.method or default}
        rows, absent = _at_points(waveform, arguments, options), ""
    if arguments.json:
        level = {} if arguments.xi is None else {"xi": arguments.xi}
        print_json({"quantity": quantity, "waveform": waveform.to_dict(), **options, **level}, rows)
    else:
        print_text(rows, absent=absent)
    return 0


def _check_options(arguments: argparse.Namespace) -> None:
    quantity = arguments.quantity
    axes = _AXES.get(quantity, ())
    for name, meaning in _POINT_OPTIONS.items():
        if name in axes and getattr(arguments, name) is None:
            raise InputError(f"{quantity} needs --{name}, for its {meaning}")
    applies = {name: name in axes for name in _POINT_OPTIONS}
    for name, allowed in (applies | {"xi": quantity == "mainlobe", "method": bool(axes)}).items():
        if getattr(arguments, name) is not None and not allowed:
            raise InputError(f"--{name} does not go with {quantity}")
    if not axes and arguments.engine != "arb":
        raise InputError(f"{quantity} comes from the arb engine only")


def _at_points(
    waveform: Waveform, arguments: argparse.Namespace, options: dict[str, Any]
) -> list[Row]:
    quantity, points = arguments.quantity, points_from(arguments, grid=True)
    with worker_pool(arguments.jobs) as executor, progress_bar(quantity) as progress:
        options = options | {"executor": executor, "progress": progress}
        if quantity == "signal":
            values = waveform.signal_grid(points["t"], **options)
        elif quantity == "spectrum":
            values = waveform.spectrum_grid(points["f"], **options)
        else:
            grid = waveform.ambiguity_grid(points["tau"], points.get("nu", [0]), **options)
            values = list(chain.from_iterable(grid))
    places = product(*(map(str, axis) for axis in points.values()))
    return [
        (dict(zip(points, place, strict=True)), value)
        for place, value in zip(places, values, strict=True)
    ]


def _mainlobe(waveform: Waveform, xi: str | None, digits: int) -> list[Row]:
    mainlobe = waveform.mainlobe(digits=digits)
    return _named(mainlobe) + ([] if xi is None else _named(mainlobe.ellipse(xi)))


def _named(result: Any) -> list[Row]:
    names = [field.name for field in fields(result) if not field.name.startswith("_")]
    return [({"name": name}, getattr(result, name)) for name in names]

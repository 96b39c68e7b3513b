"""The options by which every command is given a waveform."""

import argparse
import re
import sys

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.exact import PI
from ceofdm_sym.numerics.inputs import exact_list
from ceofdm_sym.numerics.limits import MAX_TONES, quote
from ceofdm_sym.numerics.waveform import Waveform
from ceofdm_sym.printable import printable

_SOURCES = ("phases", "phases_file", "codes", "codes_file", "symbols", "random")
_OTHERS = ("order", "seed", "amplitudes", "h", "tbp", "T")
_SHOWN = 6


def add_waveform_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "waveform", "Numbers are exact, and may be written as 0.7, -1e-3, 3/4, pi/3 or sqrt(2)."
    )
    source = group.add_mutually_exclusive_group()
    source.add_argument("--phases", metavar="LIST", help="phases in radians, as 0.7,-1.1,pi/3")
    source.add_argument("--phases-file", metavar="FILE", help="a row or a column of phases")
    source.add_argument("--codes", metavar="LIST", help="PSK codes, as 3,17,8; needs --order")
    source.add_argument("--codes-file", metavar="FILE", help="a row or a column of PSK codes")
    source.add_argument("--symbols", metavar="LIST", help="complex symbols, as 1+3j,-1-j")
    source.add_argument(
        "--random", type=int, metavar="L", help="a seeded PSK code of L symbols; needs --order"
    )
    group.add_argument("--degrees", action="store_true", help="the phases are in degrees")
    group.add_argument("--order", type=int, metavar="M", help="code k has the phase 2*pi*k/M")
    group.add_argument("--seed", type=int, metavar="N", help="the seed of --random (default 0)")
    group.add_argument("--amplitudes", metavar="LIST", help="one for each tone (default all 1)")
    scale = group.add_mutually_exclusive_group()
    scale.add_argument("--h", metavar="H", help="the modulation index")
    scale.add_argument("--tbp", metavar="TBP", help="a time-bandwidth product, in place of --h")
    group.add_argument("--T", metavar="T", help="the duration (default 1)")


def split_list(text: str, option: str) -> list[str]:
    """The entries of a comma-separated option. A comma inside brackets does not separate."""
    entries = [entry.strip() for entry in re.split(r",(?![^()]*\))", text)]
    if not all(entries):
        problem = f"has an empty entry in {quote(text)}" if text.strip() else "is empty"
        raise InputError(f"{option} {problem}")
    return entries


def has_code(arguments: argparse.Namespace) -> bool:
    """Whether phases, codes or symbols were given."""
    return any(getattr(arguments, name) is not None for name in _SOURCES)


def has_waveform(arguments: argparse.Namespace) -> bool:
    """Whether any waveform option was given."""
    others = any(getattr(arguments, name) is not None for name in _OTHERS)
    return has_code(arguments) or others or bool(arguments.degrees)


def waveform_from(arguments: argparse.Namespace) -> Waveform:
    """The waveform that the options give. An option that cannot apply is refused."""
    source = next((name for name in _SOURCES if getattr(arguments, name) is not None), None)
    if source is None:
        raise InputError("give a waveform: --phases 0.7,-1.1,pi/3 or --codes 3,17,8 --order 32")
    option, given = "--" + source.replace("_", "-"), getattr(arguments, source)
    coded = source in ("codes", "codes_file", "random")
    for name, applies in (
        ("order", coded),
        ("seed", source == "random"),
        ("degrees", source.startswith("phases")),
        ("amplitudes", source != "symbols"),
    ):
        value = getattr(arguments, name)
        if value is not None and value is not False and not applies:
            raise InputError(f"--{name} does not go with {option}")
    if coded and arguments.order is None:
        raise InputError(f"{option} needs the PSK order, such as --order 32")
    if arguments.h is None and arguments.tbp is None:
        raise InputError("give the modulation index --h, or the time-bandwidth product --tbp")

    scale = {"h": arguments.h, "tbp": arguments.tbp, "T": 1 if arguments.T is None else arguments.T}
    if source == "symbols":
        return Waveform.from_symbols(split_list(given, option), **scale)
    if source == "random":
        phases = Waveform.random_psk(given, arguments.order, seed=arguments.seed or 0, h=0).phases
    elif coded:
        phases = Waveform.psk(
            _entries(given, option, arguments.degrees), arguments.order, h=0
        ).phases
    else:
        phases = exact_list(_entries(given, option, arguments.degrees), "phases", most=MAX_TONES)
    if arguments.degrees:
        phases = tuple(phase * PI / 180 for phase in phases)
    amplitudes = arguments.amplitudes
    if amplitudes is not None:
        amplitudes = split_list(amplitudes, "--amplitudes")
    return Waveform(phases, amplitudes, **scale)


def _entries(given: str, option: str, degrees: bool) -> list[str]:
    if not option.endswith("-file"):
        return split_list(given, option)
    from ceofdm_sym.tables.number_list import read_number_list

    kind = option[2:].removesuffix("-file")
    entries = read_number_list(given, kind=kind, degrees=degrees)
    # A header such as pandas' 0 cannot be told from an entry, so the user must see what was read.
    first = [re.sub(r"(\.\d{6})\d+", r"\1", entry) for entry in entries[:_SHOWN]]
    listed = ", ".join(first + ["..."] * (len(entries) > _SHOWN))
    count = f"{len(entries):,} {kind[:-1] if len(entries) == 1 else kind}"
    print(printable(f"note: read {count} from {given}: {listed}"), file=sys.stderr)
    return entries

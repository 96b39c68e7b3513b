"""`ceofdm-sym plot`: one of the paper's figures, or a panel of one, saved to a file."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ceofdm_sym.atomic import atomic_write
from ceofdm_sym.cli.progress import add_jobs_option, progress_bar, worker_pool
from ceofdm_sym.cli.waveform_options import (
    add_waveform_options,
    has_code,
    split_list,
    waveform_from,
)
from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.inputs import exact_real
from ceofdm_sym.numerics.limits import quote, whole_number
from ceofdm_sym.numerics.waveform import Waveform
from ceofdm_sym.printable import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FIGURES = {
    "overview": "Figure 1: spectrogram, spectrum, AF and ACF (the default)",
    "coupling": "Figure 2: the largest coupling against L, and mainlobe ellipses",
    "maps": "Figure 3: ISL and PSLR over the first two phases",
    "lines": "the GBF line spectrum with its tail bound",
    "spectrogram": "one panel of the overview",
    "spectrum": "one panel of the overview, beside the LFM of equal RMS bandwidth",
    "af": "one panel of the overview",
    "acf": "one panel of the overview, with the null and the PSLR marked",
}
_APPLIES_TO = {
    "max_delay": ("overview", "af"),
    "max_doppler": ("overview", "af"),
    "xi": ("coupling",),
    "steps": ("maps",),
}
# Without a date, the same command writes the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def configure(parser: argparse.ArgumentParser) -> None:
    listing = "\n".join(f"  {name:<12} {summary}" for name, summary in _FIGURES.items())
    parser.epilog = (
        f"figures:\n{listing}\n\n"
        "With no phases or codes, the paper's parameters are used: L = 24, 32-PSK and\n"
        "h = 0.1856, or L = 2 and h = 5.81 for the maps. The paper does not print its code,\n"
        "so a seeded one stands in. --seed, --order, --h, --tbp and --T change these.\n\n"
        "example:\n  ceofdm-sym plot acf --codes 3,17,8 --order 32 --tbp 50 --T 1e-3 -o acf.pdf"
    )
    parser.add_argument(
        "figure",
        nargs="?",
        default="overview",
        choices=_FIGURES,
        metavar="FIGURE",
        help="see below",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="a .png, .svg or .pdf file (default FIGURE.png)"
    )
    parser.add_argument("--dpi", type=int, default=150, metavar="N", help="(default 150)")
    parser.add_argument("--max-delay", metavar="TAU", help="the AF's half-width (default T)")
    parser.add_argument("--max-doppler", metavar="NU", help="the AF's half-height (default 10/T)")
    parser.add_argument("--xi", metavar="LIST", help="levels of the ellipses (default 0.9,0.1)")
    parser.add_argument(
        "--steps",
        type=int,
        metavar="N",
        help="phases in a turn of the maps (default 96; 32 if L > 2)",
    )
    add_jobs_option(parser)
    add_waveform_options(parser)


def run(arguments: argparse.Namespace) -> int:
    output = f"{arguments.figure}.png" if arguments.output is None else arguments.output
    kind = Path(output).suffix.lower().removeprefix(".")
    if kind not in _METADATA:
        raise InputError(f"the output must end in .png, .svg or .pdf, not {quote(output)}")
    dpi = whole_number(arguments.dpi, "--dpi", 30, 600)
    options = _options(arguments)
    waveform, note = _waveform(arguments)
    with atomic_write(output) as stream:
        from matplotlib import rc_context

        figure = _draw(arguments.figure, waveform, options, arguments.jobs)
        if note:
            figure.supxlabel(note, fontsize="small", color="#555555")
        with rc_context({"svg.hashsalt": "ceofdm-sym"}):
            figure.savefig(stream, format=kind, dpi=dpi, metadata=_METADATA[kind])
    if note:
        print(note)
    print(f"Wrote {printable(output)}")
    return 0


def _options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that belong to one figure, as keyword arguments. None is ignored."""
    options: dict[str, Any] = {}
    for name, figures in _APPLIES_TO.items():
        value, flag = getattr(arguments, name), "--" + name.replace("_", "-")
        if value is None:
            continue
        if arguments.figure not in figures:
            raise InputError(f"{flag} goes with {' or '.join(figures)}, not {arguments.figure}")
        if name == "xi":
            value = [float(exact_real(entry, flag)) for entry in split_list(value, flag)]
        elif name != "steps":
            value = float(exact_real(value, flag))
        options[name] = value
    if arguments.jobs != 1 and arguments.figure != "maps":
        raise InputError(f"--jobs goes with maps, not {arguments.figure}")
    return options


def _waveform(arguments: argparse.Namespace) -> tuple[Waveform, str]:
    """The waveform, and a sentence that says where its code came from if it was drawn."""
    maps, stand_in = arguments.figure == "maps", not has_code(arguments)
    if stand_in:
        if arguments.degrees:
            raise InputError("--degrees goes with --phases or --phases-file")
        arguments.random = 2 if maps else 24
        if arguments.order is None:
            arguments.order = 32
        if arguments.h is None and arguments.tbp is None:
            arguments.h = "5.81" if maps else "0.1856"
    waveform = waveform_from(arguments)
    if arguments.random is None or (maps and waveform.L == 2):
        return waveform, ""
    code = f"A random {arguments.order}-PSK code from seed {arguments.seed or 0}"
    return waveform, code + (": the paper does not print its own." if stand_in else ".")


def _draw(name: str, waveform: Waveform, options: dict[str, Any], jobs: int) -> "Figure":
    """The figure, made without pyplot, so that no display is looked for."""
    from matplotlib.figure import Figure

    from ceofdm_sym import plots
    from ceofdm_sym.plots import figures, style

    heading = figures.describe(waveform, code=name != "maps")
    figure = Figure(layout="constrained")
    figure.suptitle(heading)
    with worker_pool(jobs) as executor, progress_bar("Drawing") as progress:
        if name == "overview":
            plots.overview(waveform, axes=style.lay_out(figure, 2, 2), progress=progress, **options)
        elif name == "coupling":
            count = 1 + len(figures.checked_levels(options.get("xi", figures.LEVELS)))
            plots.coupling(waveform, axes=style.lay_out(figure, 1, count), **options)
        elif name == "maps":
            axes = style.lay_out(figure, 1, 2)
            plots.sidelobe_maps(
                waveform, axes=axes, executor=executor, progress=progress, **options
            )
        elif name == "af":
            (ax,) = style.lay_out(figure, 1, 1)
            plots.ambiguity(waveform, ax=ax, progress=progress, **options)
        else:
            getattr(plots, name)(waveform, ax=style.lay_out(figure, 1, 1)[0])
    return figure

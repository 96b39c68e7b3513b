"""What every picture shares: colours, units, legends and the making of axes.

Data are always in seconds and hertz, so that callers can draw over them. Only tick labels are
scaled. Matplotlib's global settings are left alone.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ceofdm_sym.errors import InputError
from ceofdm_sym.fast.arrays import Reals
from ceofdm_sym.numerics.limits import quote

# Okabe and Ito's palette, whose colours stay apart under the common colour deficiencies.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
GREY, BLACK = "#666666", "#000000"
COLOUR_MAP = "viridis"

_PREFIXES = dict(zip(range(-15, 13, 3), [*"fpnµm", "", *"kMGT"], strict=True))


def lay_out(figure: Figure, rows: int, columns: int) -> list[Axes]:
    """Size an empty figure for its panels, and make them."""
    if rows * columns == 1:
        figure.set_size_inches(6.8, 4.2)
    elif rows == 1:
        figure.set_size_inches(1.8 + 4.1 * columns, 4.6)
    else:
        figure.set_size_inches(5.2 * columns, 3.7 * rows)
    gaps = {"wspace": 0.05, "hspace": 0.04}
    return list(figure.subplots(rows, columns, squeeze=False, gridspec_kw=gaps).flat)


def one_axes(ax: Axes | None) -> Axes:
    return some_axes(None if ax is None else [ax], 1, 1)[0]


def some_axes(axes: Iterable[Axes] | None, rows: int, columns: int) -> list[Axes]:
    """The caller's axes, checked, or those of a new figure."""
    if axes is None:
        from matplotlib import pyplot

        return lay_out(pyplot.figure(layout="constrained"), rows, columns)
    given = list(
        np.ravel(np.array(list(axes) if isinstance(axes, Iterable) else [axes], dtype=object))
    )
    if len(given) != rows * columns or not all(isinstance(ax, Axes) for ax in given):
        raise InputError(f"this picture needs {rows * columns} Matplotlib axes, not {quote(axes)}")
    return given


def number(value: float, form: str = ".3g") -> str:
    """The number with a true minus sign, and none if it rounds to zero."""
    text = format(value, "z" + form)
    return text.replace("-", "−")


def _prefixed(size: float, unit: str) -> tuple[float, str]:
    # Sizes from 0.1 up keep the plain unit, so that a pulse of 1 s is not labelled ±500 ms.
    power = 0 if 0.1 <= size < 1 else 3 * math.floor(math.log10(size) / 3 + 1e-9)
    prefix = _PREFIXES.get(power, f"$10^{{{power}}}$ ")
    return 10.0**power, prefix + unit


def amount(value: float, unit: str) -> str:
    """A positive quantity, as in "5.98 ms"."""
    scale, name = _prefixed(value, unit)
    return f"{value / scale:.3g} {name}"


def label_axis(axis: Axis, name: str, unit: str, size: float) -> None:
    """Label an axis that reaches `size` units, with the SI prefix that suits it."""
    scale, prefixed = _prefixed(size, unit)
    axis.set_major_formatter(FuncFormatter(lambda tick, _: number(tick / scale, ".6g")))
    axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axis.set_label_text(f"{name} ({prefixed})".strip())


def decibels(power: Reals, floor: float = -400) -> Reals:
    return 10 * np.log10(np.maximum(power, 10 ** (floor / 10)))


def rule(ax: Axes) -> None:
    ax.grid(color="#DDDDDD", linewidth=0.6)
    ax.set_axisbelow(True)


def legend(ax: Axes, **options: Any) -> Legend:
    box = ax.legend(fontsize="small", framealpha=0.92, edgecolor="#DDDDDD", **options)
    # A hairline does not show its colour.
    for line in box.get_lines():
        line.set_linewidth(max(line.get_linewidth(), 1.2))
    return box


def heat_map(
    ax: Axes, levels: Reals, x: Reals, y: Reals, label: str | None, **options: Any
) -> None:
    """Show `levels[i, k]` at the evenly spaced `(x[i], y[k])`, with a colour bar if labelled."""
    half_x, half_y = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
    image = ax.imshow(
        levels.T,
        extent=(x[0] - half_x, x[-1] + half_x, y[0] - half_y, y[-1] + half_y),
        origin="lower",
        **{"aspect": "auto", "cmap": COLOUR_MAP, "interpolation": "nearest", **options},
    )
    if label is not None:
        ax.figure.colorbar(image, ax=ax, label=label, pad=0.02)

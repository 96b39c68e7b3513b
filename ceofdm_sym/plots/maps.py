"""ISL and PSLR as functions of the first two phases."""

from collections.abc import Iterable
from concurrent.futures import Executor

import numpy as np
from matplotlib.axes import Axes

from ceofdm_sym.errors import InputError
from ceofdm_sym.fast.arrays import Reals
from ceofdm_sym.fast.metrics import measure_all
from ceofdm_sym.fast.rounded import Rounded, rounded
from ceofdm_sym.numerics.jobs import Progress
from ceofdm_sym.numerics.limits import whole_number
from ceofdm_sym.numerics.waveform import Waveform
from ceofdm_sym.plots import style

_MOST_STEPS = 512
_TICKS = np.pi * np.linspace(-1, 1, 5)
_TICK_LABELS = ["−π", "−π/2", "0", "π/2", "π"]


def sidelobe_maps(
    waveform: Waveform,
    *,
    steps: int | None = None,
    axes: Iterable[Axes] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Axes]:
    """The paper's Figure 3: ISL and PSLR in dB over (φ₁, φ₂), on two axes.

    Each phase takes `steps` values in a turn: by default 96 for two carriers, and else 32. The
    amplitudes and any further phases stay as they are. A code with no sidelobe is left grey.
    `executor` and `progress` are as for `fast.sweep`. One carrier raises `InputError`.
    """
    pulse = rounded(waveform)
    if waveform.L < 2:
        raise InputError("the sidelobe maps vary two phases, and this waveform has only one")
    if steps is None:
        steps = 96 if waveform.L == 2 else 32
    steps = whole_number(steps, "steps", 4, _MOST_STEPS)
    given = None if axes is None else style.some_axes(axes, 1, 2)
    phases = np.linspace(-np.pi, np.pi, steps + 1)
    codes, code_of = _distinct_codes(steps, symmetric=waveform.L == 2)
    sizes = np.array([float(z) for z in waveform.z[:2]])
    pulses = [
        Rounded(np.concatenate([sizes * np.exp(1j * phases[code]), pulse.tones[2:]]), pulse.T)
        for code in codes
    ]
    found = measure_all(pulses, executor, progress)

    panels = style.some_axes(given, 1, 2)
    _draw(panels[0], phases, np.array([each.isl_db for each in found])[code_of], "ISL")
    _draw(panels[1], phases, np.array([each.pslr_db for each in found])[code_of], "PSLR")
    return panels


def _distinct_codes(steps: int, *, symmetric: bool) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of phase indices to measure, and which of them serves each cell of the map.

    Negating every phase reverses time, and adding π to every phase conjugates the pulse. Neither
    changes |R|.
    """
    cells = np.indices((steps + 1, steps + 1))
    images = [cells, -cells] if symmetric else [cells]
    if symmetric and steps % 2 == 0:
        images += [image + steps // 2 for image in images]
    keys = np.min([first % steps * steps + second % steps for first, second in images], axis=0)
    distinct, places = np.unique(keys, return_inverse=True)
    return np.column_stack(np.divmod(distinct, steps)), places.reshape(keys.shape)


def _draw(ax: Axes, phases: Reals, levels: Reals, name: str) -> None:
    ax.set_facecolor("#CCCCCC")
    missing = np.isnan(levels)
    if missing.all():
        ax.text(0, 0, "None of these codes has a sidelobe", ha="center", va="center")
        ax.set(title=name)
    else:
        low, high = np.nanmin(levels), np.nanmax(levels)
        # A map that is flat would otherwise show its rounding errors in full colour.
        style.heat_map(ax, levels, phases, phases, f"{name} (dB)", vmax=max(high, low + 0.1))
        title = f"{name}: lowest {style.number(low, '.2f')} dB"
        if high - low > 0.01:
            title += " (rings)"
            best = phases[np.argwhere(levels <= low + 1e-9)]
            ax.plot(*best.T, "o", mfc="none", mec="white", markersize=7)
        ax.set_title(title + ("\nGrey: no sidelobe" if missing.any() else ""))
    ax.set_xticks(_TICKS, _TICK_LABELS)
    ax.set_yticks(_TICKS, _TICK_LABELS)
    ax.set(xlim=(-np.pi, np.pi), ylim=(-np.pi, np.pi))
    ax.set(xlabel=r"Phase $\phi_1$ (rad)", ylabel=r"Phase $\phi_2$ (rad)")

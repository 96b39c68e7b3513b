"""The paper's first two figures, put together from their panels."""

from collections.abc import Iterable

from matplotlib.axes import Axes

from ceofdm_sym.errors import InputError
from ceofdm_sym.fast.arrays import reals
from ceofdm_sym.fast.rounded import rounded
from ceofdm_sym.numerics.jobs import Progress
from ceofdm_sym.numerics.limits import quote
from ceofdm_sym.numerics.waveform import Waveform
from ceofdm_sym.plots import style
from ceofdm_sym.plots.correlations import acf, ambiguity
from ceofdm_sym.plots.mainlobes import checked_level, ellipses, max_coupling
from ceofdm_sym.plots.spectra import spectrogram, spectrum

LEVELS = (0.9, 0.1)
_MOST_LEVELS = 4


def overview(
    waveform: Waveform,
    *,
    max_delay: float | None = None,
    max_doppler: float | None = None,
    axes: Iterable[Axes] | None = None,
    progress: Progress | None = None,
) -> list[Axes]:
    """The paper's Figure 1, on four axes: `spectrogram`, `spectrum`, `ambiguity` and `acf`."""
    rounded(waveform)
    panels = style.some_axes(axes, 2, 2)
    ambiguity(
        waveform, max_delay=max_delay, max_doppler=max_doppler, ax=panels[2], progress=progress
    )
    spectrogram(waveform, ax=panels[0])
    spectrum(waveform, ax=panels[1])
    acf(waveform, ax=panels[3])
    return _lettered(panels)


def checked_levels(xi: float | Iterable[float]) -> list[float]:
    levels = reals(xi, "xi").ravel()  # type: ignore[arg-type]
    if not 1 <= len(levels) <= _MOST_LEVELS:
        raise InputError(f"xi must be 1 to {_MOST_LEVELS} levels, not {quote(xi)}")
    return [checked_level(level) for level in levels.tolist()]


def coupling(
    waveform: Waveform,
    *,
    xi: float | Iterable[float] = LEVELS,
    axes: Iterable[Axes] | None = None,
) -> list[Axes]:
    """The paper's Figure 2: `max_coupling` on the first axes, then `ellipses` at each level ξ.

    The waveform is set beside two of the same duration and RMS bandwidth that have the most
    coupled PSK code (28): one of as many carriers, and one of a single carrier. The paper's level
    is 0.9; at 0.1 the ellipse is a close fit.
    """
    levels = checked_levels(xi)
    product = rounded(waveform).time_bandwidth
    family = [waveform]
    for count in dict.fromkeys([waveform.L, 1]) if product else ():
        rival = Waveform.max_coupling(count, tbp=product, T=waveform.T)
        if (rival.phases, rival.amplitudes) != (waveform.phases, waveform.amplitudes):
            family.append(rival)
    panels = style.some_axes(axes, 1, 1 + len(levels))
    max_coupling(waveform.L, ax=panels[0])
    for level, ax in zip(levels, panels[1:], strict=True):
        ellipses(family, xi=level, ax=ax)
    return _lettered(panels)


def _lettered(panels: list[Axes]) -> list[Axes]:
    for letter, ax in zip("abcde", panels, strict=False):
        ax.set_title(f"({letter}) {ax.get_title()}", fontsize="medium")
    return panels


def describe(waveform: Waveform, *, code: bool = True) -> str:
    """A heading with the waveform's parameters; with `code`, also the one that its phases set."""
    pulse = rounded(waveform)
    parts = [
        f"$L$ = {waveform.L}",
        f"$h$ = {style.number(float(waveform.h), '.4g')}",
        f"$T$ = {style.amount(pulse.T, 's')}",
        f"TBP = {style.number(pulse.time_bandwidth, '.4g')}",
    ]
    coupled = waveform.mainlobe(digits=15).rho_normalized if code else None
    if coupled is not None:
        parts.append(rf"$\tilde\rho$ = {style.number(float(coupled), '.4f')}")
    return ",  ".join(parts)

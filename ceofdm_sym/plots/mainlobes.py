"""The mainlobe: the largest coupling against L, and ellipses under the true contour."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from scipy import ndimage

from ceofdm_sym import fast
from ceofdm_sym.errors import InputError
from ceofdm_sym.fast.arrays import Reals, reals
from ceofdm_sym.fast.rounded import rounded
from ceofdm_sym.numerics.inputs import as_list
from ceofdm_sym.numerics.limits import MAX_TONES, quote, whole_number
from ceofdm_sym.numerics.waveform import Waveform
from ceofdm_sym.plots import style

_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.VERMILION)
_POINTS = 161
_SMALLEST_XI = 1e-6
# The edge term gets a curve of its own once it is this share of ξ.
_VISIBLE_EDGE = 0.05


def max_coupling(L: int = 24, *, ax: Axes | None = None) -> Axes:
    """ρ̃max of PSK, which is (27), against the number of carriers, with this L marked."""
    marked = whole_number(L, "L", 1, MAX_TONES)
    counts = np.arange(1.0, max(128, 2 * marked) + 1)
    largest = 6 / np.pi * counts / np.sqrt(2 * counts**3 + 3 * counts**2 + counts)

    ax = style.one_axes(ax)
    ax.plot(
        counts, largest, ".-", color=style.BLUE, lw=1, markevery=range(32), label="Equation (27)"
    )
    limit = r"Large $L$: $3\sqrt{2}\,/\,(\pi\sqrt{L})$"
    ax.plot(counts, 3 * np.sqrt(2 / counts) / np.pi, "--", color=style.GREY, lw=1, label=limit)
    here = largest[marked - 1]
    ax.plot(marked, here, "D", color=style.VERMILION, label=f"$L$ = {marked}: {here:.4f}")
    ax.set(xscale="log", ylim=(0, 1), title="Largest range-Doppler coupling")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.set(xlabel="Number of carriers $L$", ylabel=r"$\tilde\rho_\mathrm{max}$")
    style.rule(ax)
    style.legend(ax, loc="upper right")
    return ax


def checked_level(xi: float) -> float:
    level = reals(xi, "xi")
    if level.ndim or not _SMALLEST_XI <= level < 1:
        raise InputError(f"xi must be at least {_SMALLEST_XI:g} and below 1, not {quote(xi)}")
    return float(level)


def ellipses(
    waveforms: Waveform | Iterable[Waveform], *, xi: float = 0.9, ax: Axes | None = None
) -> Axes:
    """For one to four waveforms, the ellipse (5) at 0 < ξ < 1 and the contour |χ|² = 1 − ξ.

    The ellipse is β²τ² − 2ρτν + τ²rms·ν² = ξ: under (3) and (10) the cross term has the sign
    opposite to the printed one. A rectangular pulse adds 2|τ|/T − τ²/T² on the left, and where
    that can be seen it gets a curve of its own. An unmodulated pulse has no ellipse. The ellipse
    is a Taylor expansion, so it is close to the contour only for small ξ.
    """
    level = checked_level(xi)
    chosen = [waveforms] if isinstance(waveforms, Waveform) else as_list(waveforms, "waveforms")
    if not 1 <= len(chosen) <= len(_COLOURS):
        raise InputError(f"ellipses draws 1 to {len(_COLOURS)} waveforms, not {len(chosen)}")
    lobes = [_Lobe(waveform, level) for waveform in chosen]
    # The true contour moves outside the ellipse as ξ grows.
    margin = 1.2 + level
    delay = margin * max(lobe.delay_reach for lobe in lobes)
    doppler = margin * max(lobe.doppler_reach for lobe in lobes)
    # The picture is taller above the origin, to leave room for the legends.
    taus = np.linspace(-delay, delay, _POINTS)
    nus = doppler * np.linspace(-1, 1.6, 261)
    edges = any(lobe.edge(lobe.delay_reach) > _VISIBLE_EDGE * level for lobe in lobes)

    ax = style.one_axes(ax)
    names = []
    for place, (lobe, colour) in enumerate(zip(lobes, _COLOURS, strict=False)):
        # Where curves coincide, the first waveform's stay in sight.
        pen: dict[str, Any] = {"zorder": 2.5 - place / 10}
        drop = 1 - np.abs(fast.ambiguity_grid(lobe.waveform, taus, nus).values) ** 2
        _outline(ax, taus, nus, drop, level, colors=colour, **pen)
        if edges:
            model = lobe.expansion(taus[:, None], nus)
            _outline(ax, taus, nus, model, level, colors=colour, linestyles=":", **pen)
        if lobe.modulated:
            ax.plot(*lobe.ellipse(delay), "--", color=colour, linewidth=1.2, **pen)
        names.append(
            Line2D([], [], color=colour, linewidth=4, solid_capstyle="butt", label=lobe.name)
        )
    kinds = {"-": "True contour", "--": "Ellipse", ":": "With the edge term"}
    drawn = {"-": True, "--": any(lobe.modulated for lobe in lobes), ":": edges}
    keys = [
        Line2D([], [], color=style.BLACK, ls=k, lw=1.2, label=kinds[k]) for k in kinds if drawn[k]
    ]
    ax.set(xlim=(-delay, delay), ylim=nus[[0, -1]])
    style.label_axis(ax.xaxis, r"Delay $\tau$", "s", delay)
    style.label_axis(ax.yaxis, r"Doppler $\nu$", "Hz", doppler)
    ax.set_title(rf"Mainlobe at $\xi$ = {level:g}: $|\chi|^2$ = {1 - level:g}")
    style.rule(ax)
    ax.add_artist(style.legend(ax, handles=names, loc="upper left", handlelength=1))
    style.legend(ax, handles=keys, loc="upper right")
    return ax


def _outline(ax: Axes, taus: Reals, nus: Reals, drop: Reals, level: float, **pen: Any) -> None:
    """The contour round the origin alone, without those of sidelobes that reach the level."""
    regions = ndimage.label(drop < level)[0]
    apart = (regions != 0) & (regions != regions[np.abs(taus).argmin(), np.abs(nus).argmin()])
    heights = np.where(apart, 1, drop).T
    ax.contour(taus, nus, heights, [level], linewidths=1.5, **pen)


class _Lobe:
    """The second-order model of one waveform's mainlobe at the level ξ."""

    def __init__(self, waveform: Waveform, level: float) -> None:
        self.waveform, self.level, self.duration = waveform, level, rounded(waveform).T
        found = waveform.mainlobe(digits=15)
        self.beta2, self.tau2, self.rho = map(float, (found.beta_rms2, found.tau_rms2, found.rho))
        self.modulated = found.rho_normalized is not None
        coupling = 0.0 if found.rho_normalized is None else float(found.rho_normalized)
        self.name = f"$L$ = {waveform.L}, " + (
            rf"$\tilde\rho$ = {style.number(coupling, '.3f')}" if self.modulated else "unmodulated"
        )
        # With ν at its best, the left side of (5) is curvature·τ².
        self.curvature = self.beta2 * (1 - coupling**2)
        by_edge = self.duration * (1 - math.sqrt(1 - level))
        self.delay_reach = by_edge / math.hypot(1, by_edge * math.sqrt(self.curvature / level))
        self.doppler_reach = math.sqrt(level / (self.tau2 * (1 - coupling**2)))

    def edge(self, tau: Reals | float) -> Reals:
        return np.asarray(1 - np.maximum(1 - np.abs(tau) / self.duration, 0) ** 2)

    def expansion(self, tau: Reals, nu: Reals) -> Reals:
        return self.beta2 * tau**2 - 2 * self.rho * tau * nu + self.tau2 * nu**2 + self.edge(tau)

    def ellipse(self, window: float) -> tuple[Reals, Reals]:
        """The ellipse as a closed curve, cut off where it is far outside |τ| ≤ `window`."""
        reach = 2 * window / max(1, 2 * window * math.sqrt(self.curvature / self.level))
        angles = np.linspace(0, 2 * np.pi, 361)
        tau = reach * np.cos(angles)
        half = np.sqrt(np.maximum(self.level - self.curvature * tau**2, 0) / self.tau2)
        return tau, self.rho * tau / self.tau2 + np.copysign(half, np.sin(angles))

"""The sound ways to compute a quantity from samples, and the values that each gives."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.interpolate import CubicSpline, PchipInterpolator

from ceofdm_sym.fast.arrays import Complexes, Reals
from ceofdm_sym.fast.kernels import fourier_sums, turn
from ceofdm_sym.fast.series import centred
from ceofdm_sym.grading.riemann import TIE, Rule, riemann_sums
from ceofdm_sym.grading.sums import Sums
from ceofdm_sym.tables.reading.columns import Indices

# The nodes that reach a point. A spline's reach falls by 2 − √3 a node, to 1e-11 in 20.
_NODES = {"linear": 2, "pchip": 4, "spline": 40}
_BETWEEN = {
    "linear": "interpolated linearly",
    "pchip": "interpolated by shape-preserving cubics",
    "spline": "interpolated by a cubic spline",
    "fourier": "interpolated through the FFT",
    "nearest": "taken at the nearest one",
    "previous": "held until the next one",
}
# Even an axis stored in single precision lies this near its whole lags, as a share of T.
_WHOLE = 2e-7
_ALIAS = 0.1


class Method(NamedTuple):
    span: str
    rule: Rule
    steps: float
    """Whole, except while it is fitted."""
    between: str = ""
    """How points off the lags, bins or samples are reached: "held", or a key of `_BETWEEN`."""
    of: str = "value"
    """What is interpolated: the "value", or its "magnitude", "power" or "level"."""
    size: int = 0
    """The bins of an interpolated FFT; or how often a held sample is repeated, 0 for no limit."""
    lead: float = 0.0
    """How long before its step a held sample starts, in steps."""

    @property
    def samples(self) -> int:
        return round(self.steps) + self.rule.closed

    def text(self, quantity: str) -> str:
        steps = f"{round(self.steps):,} steps over the"
        place = "overlap of the two pulses" if self.span == "overlap" else "pulse"
        text = f"a sum of {steps} {place} ({self.rule.text})"
        if quantity == "signal":
            text = f"{steps} pulse ({self.rule.text})"
        if self.between == "held":
            how = f"repeated {self.size} times" if self.size else "held for one step"
            return f"{text}, each sample {how}"
        if not self.between:
            return text
        nodes = {"signal": "samples", "spectrum": f"{self.size:,} bins"}.get(quantity, "lags")
        return f"{text}; between the {nodes}, the {self.of} is {_BETWEEN[self.between]}"


def sampled_values(sums: Sums, method: Method, coordinates: Sequence[Reals]) -> Complexes:
    """A column for each point. Where programs differ by rounding or at the rim, several rows."""
    delays, shifts = sums.axes(coordinates)
    if method.between == "held":
        return _held(sums, method, delays, shifts)
    if method.between == "fourier":
        return _from_power_spectrum(sums, method, delays)
    if method.between:
        return _interpolated(sums, method, delays, shifts)
    if sums.quantity == "signal":
        inside = [np.abs(delays) < 0.5 + nudge for nudge in (1e-12, -1e-12)]
        return np.asarray(sums.signal(delays) * np.array(inside))
    return riemann_sums(sums, method.span, method.rule, method.steps, delays, shifts)


def _at_nodes(sums: Sums, method: Method, nodes: Reals, shifts: Reals) -> Complexes:
    """The values at whole lags, bins or samples: a row of nodes for each point."""
    steps = method.steps
    if sums.quantity == "signal":
        times = (nodes + method.rule.parts[0][1]) / steps - 0.5
        return sums.signal(times.ravel()).reshape(nodes.shape)
    pairs = np.array([nodes / steps * (sums.quantity != "spectrum"), shifts[:, None] + 0 * nodes])
    if sums.quantity == "spectrum" and method.between != "held":
        pairs[1] = nodes * steps / method.size
    return _pulse_sums(sums, method.rule, steps, pairs.tobytes()).reshape(nodes.shape)


@lru_cache(maxsize=2)  # the ways to interpolate are tried in turn on the same nodes
def _pulse_sums(sums: Sums, rule: Rule, steps: float, pairs: bytes) -> Complexes:
    return riemann_sums(sums, "pulse", rule, steps, *np.frombuffer(pairs).reshape(2, -1))


def _held(sums: Sums, method: Method, delays: Reals, shifts: Reals) -> Complexes:
    """The quantity of a staircase. Each stair overlaps two of the other factor's."""
    lags, cycles = delays * method.steps, shifts / method.steps
    nodes = np.floor(lags)[:, None] + [0, 1]
    late = lags - nodes[:, 0]
    widths, centres = np.array([1 - late, late]), np.array([1 - late, 2 - late]) / 2
    times = centres + (lags - nodes.T) / 2 - method.rule.parts[0][1] - method.lead
    stairs = widths * np.sinc(cycles * widths) * turn(2 * np.pi * cycles * times)
    values = np.sum(_at_nodes(sums, method, nodes, shifts).T * stairs, axis=0, keepdims=True)
    return np.asarray(values / np.sinc(cycles / method.size) if method.size else values)


def _from_power_spectrum(sums: Sums, method: Method, delays: Reals) -> Complexes:
    """The ACF at any delay, as the transform of the power in the bins of a padded FFT."""
    rule, steps, size = method.rule, method.steps, method.size
    times = (np.arange(method.samples) + rule.parts[0][1]) / steps - 0.5
    power = np.abs(fft.fft(turn(sums.pulse.phase(sums.rate * times)), size)) ** 2
    # An even FFT's middle bin may count as negative, as positive, or half as each.
    tables = np.tile(centred(power + 0j, size // 2), (3, 1))
    if size % 2 == 0:
        tables[:, [0, -1]] *= np.array([[1, 0], [0, 1], [0.5, 0.5]])
    values = fourier_sums(tables, -2 * np.pi * delays * steps / size).T
    return np.asarray(values / size / (steps + rule.extra * rule.mean))


def _places(sums: Sums, method: Method, delays: Reals, shifts: Reals) -> tuple[Reals, float, float]:
    """Where the points lie among the nodes, and the first and last node."""
    last = method.samples - 1
    if sums.quantity == "spectrum":
        return shifts * method.size / method.steps, -np.inf, np.inf
    if sums.quantity == "signal":
        return (delays + 0.5) * method.steps - method.rule.parts[0][1], 0, last
    return delays * method.steps, -last, last


def _chosen_nodes(method: Method, places: Reals) -> Reals:
    return np.floor(places + 0.5 * (method.between == "nearest") + [[TIE], [-TIE]])


def _interpolated(sums: Sums, method: Method, delays: Reals, shifts: Reals) -> Complexes:
    given, first, last = _places(sums, method, delays, shifts)
    places = np.clip(given, first, last)
    if method.between in _NODES:
        count = int(min(_NODES[method.between], last - first + 1))
        starts = np.clip(np.floor(places) + 1 - count // 2, first, last + 1 - count)
        known = _at_nodes(sums, method, starts[:, None] + np.arange(count), shifts)
        values = _curve(known, places - starts, method)[None]
    else:
        nodes = np.clip(_chosen_nodes(method, places), first, last)
        values = _at_nodes(sums, method, nodes.T, shifts).T
    beyond = np.abs(given - places)
    if not beyond.any():
        return values
    # Past the last node, a program may keep its value, let it fall to zero, or return zero.
    shares = [beyond < 1 + TIE, np.maximum(1 - beyond, 0), beyond < TIE]
    return np.concatenate([values * share for share in shares])


def _curve(known: Complexes, places: Reals, method: Method) -> Complexes:
    """Each row of values, at the nodes 0, 1, 2, …, interpolated to its place."""
    sizes = np.maximum(np.abs(known), 1e-300)
    forms = {"value": known, "magnitude": sizes, "power": sizes**2, "level": np.log(sizes)}
    data, count = forms[method.of], known.shape[1]
    piece = np.minimum(places.astype(np.intp), count - 2)
    if method.between == "linear":
        values = data[:, 0] + places * (data[:, 1] - data[:, 0])
    else:
        cubics = (_spline_cubics if method.between == "spline" else _pchip_cubics)(data, piece)
        values = np.polynomial.polynomial.polyval(places - piece, cubics[::-1], tensor=False)
    if method.of == "level":
        return np.asarray(np.exp(values), dtype=np.complex128)
    return np.asarray(np.sqrt(values) if method.of == "power" else values, dtype=np.complex128)


@cache
def _unit_splines(count: int) -> Reals:
    return np.asarray(CubicSpline(np.arange(count), np.eye(count)).c)


def _spline_cubics(data: Complexes, piece: Indices) -> Complexes:
    """The coefficients of one piece for each row. A spline is linear in its data."""
    return np.asarray(np.sum(_unit_splines(data.shape[1])[:, piece] * data, axis=2))


def _pchip_cubics(data: Complexes, piece: Indices) -> Complexes:
    parts = PchipInterpolator(np.arange(data.shape[1]), np.array([data.real, data.imag]).T).c
    return np.asarray(parts[:, piece, np.arange(len(piece))] @ [1, 1j])


def needs_whole_lags(quantity: str, method: Method) -> bool:
    return quantity in ("af", "acf") and method.span == "pulse" and not method.between


def are_whole(delays: Reals, steps: float, rounding: Reals | float = 0.0) -> bool:
    """Whether these delays, as shares of T, are whole lags but for their rounding in print."""
    gaps = np.abs(delays * steps - np.rint(delays * steps))
    return bool(np.all(gaps <= np.minimum((_WHOLE + rounding) * steps, 0.25)))


def _on_a_line(method: Method, places: Reals) -> bool:
    """Whether the chosen nodes may be a linear image of the places, as on a wrong axis."""
    choices, terms = _chosen_nodes(method, places), np.column_stack([places, np.ones_like(places)])
    sure = choices[0] == choices[1]
    sure |= np.count_nonzero(sure) < 2
    lines = (terms @ np.linalg.lstsq(terms[sure], nodes[sure])[0] for nodes in choices)
    return any(np.all(np.abs(line - choices).min(axis=0) < 0.05) for line in lines)


def is_sound(
    sums: Sums, method: Method, coordinates: Sequence[Reals], sizes: Reals, rounding: Reals | float
) -> bool:
    """Whether a right program would use the method at these points.

    `sizes` are the magnitudes there, and `rounding` is that of the first axis in print.
    """
    delays, shifts = sums.axes(coordinates)
    if needs_whole_lags(sums.quantity, method):
        if not are_whole(delays, method.steps, rounding / sums.duration):
            return False
    elif method.between in ("nearest", "previous"):
        places, first, last = _places(sums, method, delays, shifts)
        if _on_a_line(method, np.unique(places[(places > first - 1) & (places < last + 1)])):
            return False
    if method.between == "held" and not method.size:
        return True
    # Past half the sampling rate a sum repeats itself, and a strong value there is an alias.
    rate = method.steps * (method.size if method.between == "held" else 1)
    width = np.maximum(1 - np.abs(delays), 0) if method.span == "overlap" else 1
    aliased = np.abs(shifts) * width > (rate + 1) / 2
    return not np.any(sizes[aliased] > _ALIAS * sizes.max())

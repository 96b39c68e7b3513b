"""The usual slips of convention, and what each does to the values."""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ceofdm_sym.fast.arrays import Reals
from ceofdm_sym.tables.quantities import Subject, waveform_of
from ceofdm_sym.tables.reading.samples import Samples

MOST_SLIPS = 4
_MOST_RARE_SLIPS = 2
# What each axis of a quantity is called, its symbol, and its prefix in the fields of `Core`.
AXES = {
    "gbf": [("order", "m", "first")],
    "signal": [("time", "t", "first")],
    "spectrum": [("frequency", "f", "first")],
    "acf": [("delay", "tau", "first")],
    "af": [("delay", "tau", "first"), ("Doppler", "nu", "second")],
}
_LOGARITHMS = {
    "20 ln": math.log(10),
    "10 ln": math.log(10) / 2,
    "40 ln": 2 * math.log(10),
    "ln": math.log(10) / 20,
    "20 log2": math.log2(10),
    "10 log2": math.log2(10) / 2,
    "log10": 1 / 20,
}


class Reordering(NamedTuple):
    """Which of an axis's sorted points each value really belongs to."""

    kind: str = ""
    """"reversed", "rotated" by some `places`, or "wrapped": the upper half is negative."""
    places: int = 0

    def of(self, points: Reals) -> Reals:
        if self.kind == "wrapped":
            upper = np.arange(len(points)) >= (len(points) + 1) // 2
            return np.asarray(points - upper * np.ptp(points) * len(points) / (len(points) - 1))
        return points[::-1] if self.kind == "reversed" else np.roll(points, self.places)


class Core(NamedTuple):
    """The changes that call for another evaluation of the quantity."""

    first: float = 1.0
    """A factor on the first axis; `second` is one on the Doppler axis."""
    second: float = 1.0
    transposed: bool = False
    delayed: bool = False
    """The pulse starts at t = 0."""
    rolled: bool = False
    """The phase is that of (16) on [0, T]: the pulse's two halves change places."""
    sinc: float = 1.0
    unclipped: bool = False
    edge: float = 1.0
    negated_gamma: bool = False

    # An axis is reordered, then scaled, then shifted: the values are those at scale·x + shift.
    first_order: Reordering = Reordering()
    first_scale: float = 1.0
    first_shift: float = 0.0
    second_order: Reordering = Reordering()
    second_scale: float = 1.0
    second_shift: float = 0.0

    duration: float = 1.0
    """A factor on T; `modulation` is one on h, and `phases` one on each phase."""
    modulation: float = 1.0
    phases: float = 1.0
    tones: str = ""
    """A key of `model.OTHER_TONES`."""
    rate: float = 1.0
    """The phase runs this many times as fast, and is right at the time `pivot`·T."""
    pivot: float = 0.0

    factors: tuple[str, str] = ("s", "s")
    """As in `Sums`."""
    real_kernel: bool = False
    period: float = math.inf
    """The correlation is circular with this period, in units of T."""
    wrapped_factor: int = 1
    """The late factor wraps round (1), or the early one (-1)."""


class Finish(NamedTuple):
    """The changes made to the values afterwards."""

    lag: int = 0
    """χ is multiplied by exp(jπντ) to this power."""
    conjugate: bool = False
    power: float | None = None
    """The values are the magnitude to this power."""
    scaled: bool = False
    floored: bool = False
    real_part: bool = False
    by_overlap: bool = False
    loose: bool = False
    """Only the magnitudes are compared, while a search does not yet know the phase."""


class Slip(NamedTuple):
    name: str
    text: str
    group: str
    """Slips of one group exclude each other."""
    changes: dict[str, Any]
    rare: bool = False
    convention: bool = False
    """Other authors define the quantity so."""
    free: tuple[str, ...] = ()
    """The fields of `Core` that are fitted. The text is then written from their values."""


class Variant(NamedTuple):
    slips: tuple[Slip, ...] = ()
    core: Core = Core()
    finish: Finish = Finish()

    @property
    def free(self) -> tuple[str, ...]:
        return tuple(name for slip in self.slips for name in slip.free)

    def allows(self, slips: Sequence[Slip]) -> bool:
        groups = [slip.group for slip in (*self.slips, *slips)]
        return len(set(groups)) == len(groups)

    def plus(self, *slips: Slip) -> "Variant":
        core, finish = self.core._asdict(), self.finish._asdict()
        for key, change in (item for slip in slips for item in slip.changes.items()):
            fields = core if key in core else finish
            fields[key] = fields[key] * change if key in ("first", "second") else change
        return Variant((*self.slips, *slips), Core(**core), Finish(**finish))


RIGHT = Variant()


def variants(slips: Sequence[Slip], count: int, base: Variant = RIGHT) -> Iterator[Variant]:
    """Every way to add `count` of the slips to the base."""
    for chosen in itertools.combinations(slips, count):
        if sum(slip.rare for slip in chosen) <= _MOST_RARE_SLIPS and base.allows(chosen):
            yield base.plus(*chosen)


def slips_for(samples: Samples, subject: Subject) -> list[Slip]:
    """The slips that could show in these values."""
    slips = [*_of_axes(samples), *_of_values(samples)]
    if samples.quantity == "gbf":
        text = "each gamma has the stray minus sign that is printed in equation (31)"
        return [*slips, Slip("sign-31", text, "gamma", {"negated_gamma": True})]
    duration = float(waveform_of(subject, samples.quantity).T)
    slips += [*_of_support(samples, duration), *_of_sinc(samples.quantity)]
    return [*_of_stated_duration(samples, duration), *slips]


def make_slip(
    name: str,
    text: str,
    group: str,
    *,
    rare: bool = False,
    convention: bool = False,
    free: tuple[str, ...] = (),
    **changes: Any,
) -> Slip:
    return Slip(name, text, group, changes, rare, convention, free)


_convention = partial(make_slip, convention=True)


def _of_stated_duration(samples: Samples, duration: float) -> Iterator[Slip]:
    stated = samples.stated.get("T", duration)
    if 0 < stated < math.inf and not math.isclose(stated, duration, rel_tol=1e-9):
        text = f"the duration is T = {stated:.15g}, which the file holds, and not {duration:.15g}"
        yield make_slip("duration", text, "duration", rare=True, duration=stated / duration)


def _of_axes(samples: Samples) -> Iterator[Slip]:
    quantity = samples.quantity
    word, axis, _ = AXES[quantity][0]
    text = f"the {word} is mirrored: the values are those at -{axis}"
    yield _convention(f"mirrored-{word}", text, "mirror", first=-1)
    if word == "delay":
        text = "the exponent has the sign printed in equation (37); that of (21) is right"
        yield make_slip("sign-37", text, "mirror", first=-1)
        text = "the delay axis shows half the delay: the values are those at 2 tau"
        yield make_slip("half-delay", text, "delay", rare=True, first=2)
        text = "only half the delay is applied: the values are those at tau/2"
        yield make_slip("half-delay", text, "delay", rare=True, first=0.5)
    if quantity == "af":
        text = "the Doppler is mirrored: the values are those at -nu"
        yield _convention("mirrored-doppler", text, "doppler mirror", second=-1)
    if quantity in ("af", "spectrum"):
        _, axis, key = AXES[quantity][-1]

        def changes(factor: float) -> dict[str, Any]:
            return {key: factor}

        text = f"{axis} is in radians per second, not hertz: the values are those at {axis}/(2 pi)"
        yield _convention("radians", text, "unit", rare=True, **changes(1 / math.tau))
        text = f"{axis} is multiplied by 2 pi once too often: the values are those at 2 pi {axis}"
        yield make_slip("radians", text, "unit", rare=True, **changes(math.tau))
    if samples.square:
        text = "the matrix is transposed: the other axis runs down its rows"
        yield _convention("transposed", text, "matrix", rare=True, transposed=True)


def _of_values(samples: Samples) -> Iterator[Slip]:
    is_complex = samples.form == "complex"
    if is_complex:
        text = "the values are conjugated"
        if samples.quantity == "af":
            text += ", which is the same as mirroring both delay and Doppler"
            for lag, integrand in ((-1, "s(t) s*(t + tau)"), (1, "s(t - tau) s*(t)")):
                lagged = f"the delay is not split evenly: the integrand is {integrand}"
                yield _convention("uncentred-lag", lagged, "lag", lag=lag)
        yield _convention("conjugate", text, "form", conjugate=True)
    if not samples.values.imag.any():
        text = "the values are the squared magnitude"
        if samples.form == "db":
            text = "the levels are 20 log10 of the squared magnitude, twice what they should be"
            halved = "the levels are 10 log10 of the magnitude, half what they should be"
            yield make_slip("half-db", halved, "form", power=0.5)
            for formula, power in _LOGARITHMS.items():
                wrong = f"the levels are {formula} of the magnitude; decibels are 20 log10"
                yield make_slip("logarithm", wrong, "form", rare=True, power=power)
        else:
            root = "the values are the square root of the magnitude"
            yield make_slip("square-root", root, "form", rare=True, power=0.5)
        yield make_slip("squared", text, "form", convention=samples.form != "db", power=2)
        if is_complex:
            yield _convention("magnitude", "the values are the magnitude", "form", power=1)
        text = "the imaginary part of the result is dropped"
        yield make_slip("real-part", text, "part", rare=True, real_part=True)
    if samples.quantity in ("af", "acf"):
        text = "each value is divided by the overlap 1 - |tau|/T, as in an unbiased estimate"
        yield make_slip("overlap-normalized", text, "overlap", rare=True, by_overlap=True)
    yield make_slip("scale", "", "scale", scaled=True)  # named once its factor is known
    levels = samples.real.doubles
    if samples.form == "db" and np.sum(levels == (floor := np.nanmin(levels))) > 2:
        yield _convention("floor", f"the levels are cut off at {floor:g} dB", "floor", floored=True)


def _of_support(samples: Samples, duration: float) -> Iterator[Slip]:
    quantity = samples.quantity
    if quantity != "acf":
        text = "the pulse is delayed by T/2, so that it lies on [0, T] and not on [-T/2, T/2]"
        yield _convention("support", text, "support", delayed=True)
    text = "the phase (16) is taken over [0, T] and not over [-T/2, T/2]"
    yield _convention("support", text, "support", delayed=True, rolled=True)
    reach = np.abs(samples.axes[0].doubles) / duration
    if quantity == "signal":
        if np.any(reach > 0.5):
            text = "the pulse is not cut off: it must be 0 for |t| > T/2"
            yield make_slip("unclipped", text, "support", unclipped=True)
        for edge, what in ((0.0, "0"), (0.5, "halved")):
            text = f"the pulse is {what} at its very edge; the paper's support |t| <= T/2 is closed"
            yield make_slip("edge", text, "edge", edge=edge)
    elif quantity != "spectrum" and np.any(reach > 1):
        text = "equation (21) is used beyond |tau| = T, where the value must be 0"
        yield make_slip("unclipped", text, "clip", rare=True, unclipped=True)


def _of_sinc(quantity: str) -> Iterator[Slip]:
    if quantity != "signal":
        text = "sinc is the normalised one of MATLAB and NumPy; the paper's is sin(x)/x"
        yield make_slip("normalized-sinc", text, "sinc", rare=True, sinc=math.pi)
        text = "the argument of sinc lacks its pi, as if sin(x)/x were the normalised sinc"
        yield make_slip("normalized-sinc", text, "sinc", rare=True, sinc=1 / math.pi)

"""The usual slips of convention, and what each does to the values."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ceofdm_sym.tables.quantities import Subject, waveform_of
from ceofdm_sym.tables.reading.samples import Samples

MOST_SLIPS = 4
_MOST_RARE_SLIPS = 2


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


class Finish(NamedTuple):
    """The changes made to the values afterwards."""

    lag: int = 0
    """χ is multiplied by exp(jπντ) to this power."""
    conjugate: bool = False
    power: float | None = None
    """The values are the magnitude to this power."""
    scaled: bool = False
    floored: bool = False


class Slip(NamedTuple):
    name: str
    text: str
    group: str
    """Slips of one group exclude each other."""
    changes: dict[str, Any]
    rare: bool = False


class Variant(NamedTuple):
    slips: tuple[Slip, ...] = ()
    core: Core = Core()
    finish: Finish = Finish()


def variants(slips: Sequence[Slip], count: int) -> Iterator[Variant]:
    """Every way to make `count` of the slips together."""
    for chosen in itertools.combinations(slips, count):
        exclusive = len({slip.group for slip in chosen}) < count
        if exclusive or sum(slip.rare for slip in chosen) > _MOST_RARE_SLIPS:
            continue
        changes: dict[str, Any] = {}
        for key, change in (item for slip in chosen for item in slip.changes.items()):
            changes[key] = changes[key] * change if key in changes else change
        core = {key: changes.pop(key) for key in Core._fields if key in changes}
        yield Variant(chosen, Core(**core), Finish(**changes))


def slips_for(samples: Samples, subject: Subject) -> list[Slip]:
    """The slips that could show in these values."""
    slips = [*_of_axes(samples), *_of_values(samples)]
    if samples.quantity == "gbf":
        text = "each gamma has the stray minus sign that is printed in equation (31)"
        return [*slips, Slip("sign-31", text, "gamma", {"negated_gamma": True})]
    duration = float(waveform_of(subject, samples.quantity).T)
    return [*slips, *_of_support(samples, duration), *_of_sinc(samples.quantity)]


def _slip(name: str, text: str, group: str, *, rare: bool = False, **changes: Any) -> Slip:
    return Slip(name, text, group, changes, rare)


def _of_axes(samples: Samples) -> Iterator[Slip]:
    quantity = samples.quantity
    word, axis = {
        "gbf": ("order", "m"),
        "signal": ("time", "t"),
        "spectrum": ("frequency", "f"),
    }.get(quantity, ("delay", "tau"))
    text = f"the {word} is mirrored: the values are those at -{axis}"
    yield _slip(f"mirrored-{word}", text, "mirror", first=-1)
    if word == "delay":
        text = "the exponent has the sign printed in equation (37); that of (21) is right"
        yield _slip("sign-37", text, "mirror", first=-1)
        text = "the delay axis shows half the delay: the values are those at 2 tau"
        yield _slip("half-delay", text, "delay", rare=True, first=2)
        text = "only half the delay is applied: the values are those at tau/2"
        yield _slip("half-delay", text, "delay", rare=True, first=0.5)
    if quantity == "af":
        text = "the Doppler is mirrored: the values are those at -nu"
        yield _slip("mirrored-doppler", text, "doppler mirror", second=-1)
    if quantity in ("af", "spectrum"):
        axis, key = ("nu", "second") if quantity == "af" else ("f", "first")
        text = f"{axis} is in radians per second, not hertz: the values are those at {axis}/(2 pi)"
        yield _slip("radians", text, "unit", rare=True, **{key: 1 / math.tau})
        text = f"{axis} is multiplied by 2 pi once too often: the values are those at 2 pi {axis}"
        yield _slip("radians", text, "unit", rare=True, **{key: math.tau})
    if samples.square:
        text = "the matrix is transposed: the other axis runs down its rows"
        yield _slip("transposed", text, "matrix", rare=True, transposed=True)


def _of_values(samples: Samples) -> Iterator[Slip]:
    is_complex = samples.form == "complex"
    if is_complex:
        text = "the values are conjugated"
        if samples.quantity == "af":
            text += ", which is the same as mirroring both delay and Doppler"
            for lag, integrand in ((-1, "s(t) s*(t + tau)"), (1, "s(t - tau) s*(t)")):
                lagged = f"the delay is not split evenly: the integrand is {integrand}"
                yield _slip("uncentred-lag", lagged, "lag", lag=lag)
        yield _slip("conjugate", text, "form", conjugate=True)
    if not samples.values.imag.any():
        text = "the values are the squared magnitude"
        if samples.form == "db":
            text = "the levels are 20 log10 of the squared magnitude, twice what they should be"
            halved = "the levels are 10 log10 of the magnitude, half what they should be"
            yield _slip("half-db", halved, "form", power=0.5)
        yield _slip("squared", text, "form", power=2)
        if is_complex:
            yield _slip("magnitude", "the values are the magnitude", "form", power=1)
    yield _slip("scale", "", "scale", scaled=True)  # named once its factor is known
    levels = samples.real.doubles
    if samples.form == "db" and np.sum(levels == (floor := np.nanmin(levels))) > 2:
        yield _slip("floor", f"the levels are cut off at {floor:g} dB", "floor", floored=True)


def _of_support(samples: Samples, duration: float) -> Iterator[Slip]:
    quantity = samples.quantity
    if quantity != "acf":
        text = "the pulse is delayed by T/2, so that it lies on [0, T] and not on [-T/2, T/2]"
        yield _slip("support", text, "support", delayed=True)
    text = "the phase (16) is taken over [0, T] and not over [-T/2, T/2]"
    yield _slip("support", text, "support", delayed=True, rolled=True)
    reach = np.abs(samples.axes[0].doubles) / duration
    if quantity == "signal":
        if np.any(reach > 0.5):
            text = "the pulse is not cut off: it must be 0 for |t| > T/2"
            yield _slip("unclipped", text, "support", unclipped=True)
        for edge, what in ((0.0, "0"), (0.5, "halved")):
            text = f"the pulse is {what} at its very edge; the paper's support |t| <= T/2 is closed"
            yield _slip("edge", text, "edge", edge=edge)
    elif quantity != "spectrum" and np.any(reach > 1):
        text = "equation (21) is used beyond |tau| = T, where the value must be 0"
        yield _slip("unclipped", text, "clip", rare=True, unclipped=True)


def _of_sinc(quantity: str) -> Iterator[Slip]:
    if quantity != "signal":
        text = "sinc is the normalised one of MATLAB and NumPy; the paper's is sin(x)/x"
        yield _slip("normalized-sinc", text, "sinc", rare=True, sinc=math.pi)
        text = "the argument of sinc lacks its pi, as if sin(x)/x were the normalised sinc"
        yield _slip("normalized-sinc", text, "sinc", rare=True, sinc=1 / math.pi)

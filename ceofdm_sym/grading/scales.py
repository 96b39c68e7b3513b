"""Name the constant factor by which values differ from the reference."""

import math
from collections.abc import Iterator

import numpy as np

from ceofdm_sym.grading.fit import Fit
from ceofdm_sym.tables.reading.samples import Samples


def named_scales(
    fit: Fit, samples: Samples, duration: float, accuracy: float
) -> Iterator[tuple[str, str]]:
    """The name and text of each normalisation that gives this factor, to a relative accuracy."""

    def is_near(number: complex, target: float) -> bool:
        return bool(abs(number - target) <= accuracy * target)

    factor, quantity = fit.factor, samples.quantity
    if not is_near(factor, abs(factor)):
        return
    times = f"{abs(factor):.6g} times the true amplitude"
    sizes = np.abs(samples.values[np.isfinite(samples.values)])
    sizes = sizes ** (1 / (fit.variant.finish.power or 1))
    if is_near(sizes.max(), 1):
        yield "peak-normalized", f"the values are scaled to a peak of 1, which is {times}"
    correlates = quantity in ("af", "acf")
    if quantity != "gbf" and is_near(factor, duration if correlates else math.sqrt(duration)):
        yield "energy", f"the pulse lacks its 1/sqrt(T), so its energy is not 1; that is {times}"
    elif correlates and abs(factor) > 1.5 and accuracy * abs(factor) < 0.1:
        if is_near(factor, count := round(abs(factor))):
            yield "energy", f"the values are not divided by the pulse's energy, which is {count:,}"
    elif len(sizes) > 1 and is_near(float(np.linalg.norm(sizes)), 1):
        yield "energy", f"the values are scaled so that their squares sum to 1, which is {times}"


def unnamed_scale(fit: Fit, accuracy: float) -> tuple[str, str]:
    factor = complex(fit.factor)
    digits = 6 if abs(factor - 1) > 1e-3 else 12
    real = abs(factor.imag) <= accuracy * abs(factor)
    shown = f"{factor.real if real else factor:.{digits}g}"
    if not real and abs(factor.real) <= accuracy * abs(factor):
        shown = f"{factor.imag:.{digits}g}j"
    return "scale", f"the amplitudes are the true ones times a constant, {shown}"

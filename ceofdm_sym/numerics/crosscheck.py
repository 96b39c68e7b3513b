"""The series (19) to (21) set against the definitions (1), (3) and (4), both in mpmath.

The two routes share no formula, so the digits that they have in common test the series.
"""

from dataclasses import dataclass
from typing import Any

from ceofdm_sym.numerics.precision import bits_for, mp_precision
from ceofdm_sym.numerics.value import Value
from ceofdm_sym.numerics.waveform import Waveform


@dataclass(frozen=True)
class Job:
    """One quantity of one waveform at one point. Jobs are independent, and can be pickled."""

    quantity: str
    equation: str
    waveform: Waveform
    waveform_text: str
    point: tuple[tuple[str, str], ...]

    @property
    def point_text(self) -> str:
        return ", ".join(f"{name} = {number}" for name, number in self.point)


@dataclass(frozen=True)
class Agreement:
    job: Job
    series: Value
    definition: Value
    shared_digits: int

    @property
    def passed(self) -> bool:
        """The routes share all the digits that were asked for."""
        return self.shared_digits >= self.series.digits


# Of each quantity: the equation of its series, its method, and the route through its definition.
_QUANTITIES = {
    "s(t)": ("19", Waveform.signal, "definition"),
    "S(f)": ("20", Waveform.spectrum, "integral"),
    "χ(τ, ν)": ("21", Waveform.ambiguity, "integral"),
    "R(τ)": ("21", Waveform.acf, "integral"),
}


def jobs() -> list[Job]:
    """Each quantity for the paper's two sizes of waveform, and for unequal amplitudes."""
    cases = [
        (
            # The paper does not print its code.
            Waveform.random_psk(24, 32, seed=1, h="0.1856"),
            "L = 24, h = 0.1856, T = 1",
            ("0.3137", "-41.7", "-0.271", "-3.4", "0.613"),
        ),
        (
            Waveform(["0.7", "-1.1"], h="5.81", T="0.001"),
            "L = 2, h = 5.81, T = 0.001",
            ("-0.00021", "23450", "0.00043", "-7300", "-0.00017"),
        ),
        (
            Waveform(["0.4", "1.3", "-2.1"], ["1", "0.5", "1.25"], h="0.2", T=2),
            "L = 3, h = 0.2, T = 2, unequal amplitudes",
            ("0.77", "0.85", "-0.3", "1.5", "1.9"),
        ),
    ]
    found = []
    for waveform, text, (t, f, tau, nu, lag) in cases:
        points = [(("t", t),), (("f", f),), (("τ", tau), ("ν", nu)), (("τ", lag),)]
        for (quantity, (equation, _, _)), point in zip(_QUANTITIES.items(), points, strict=True):
            found.append(Job(quantity, equation, waveform, text, point))
    return found


def run(job: Job, digits: int = 50) -> Agreement:
    """Work the job out by both routes, each asked for `digits`, and count the digits they share."""
    method: Any
    _, method, direct = _QUANTITIES[job.quantity]
    point = [number for _, number in job.point]
    series, definition = (
        method(job.waveform, *point, digits=digits, engine="mpmath", method=route)
        for route in ("series", direct)
    )
    return Agreement(job, series, definition, shared_digits(series, definition))


def shared_digits(first: Value, second: Value) -> int:
    """⌊-log10 of the relative difference⌋, but no more digits than both radii vouch for."""
    with mp_precision(bits_for(first.digits) + 64) as ctx:
        size = abs(ctx.convert(second.mid))
        gap = max(abs(ctx.fsub(first.mid, second.mid)), first.radius, second.radius)
        if not gap:
            return first.digits
        return int(ctx.log10(size / gap)) if size > gap else 0

"""The waveform that users hold: its constructors, and a method for each quantity."""

import hashlib
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from fractions import Fraction
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, Self

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics import elementary, quantities
from ceofdm_sym.numerics.exact import ONE, PI, ZERO, Exact, J
from ceofdm_sym.numerics.inputs import Number, as_list, exact_list, exact_real
from ceofdm_sym.numerics.jobs import Progress
from ceofdm_sym.numerics.limits import MAX_TONES, check_points, quote, whole_number
from ceofdm_sym.numerics.mainlobe import Mainlobe, mainlobe
from ceofdm_sym.numerics.pulse import Pulse
from ceofdm_sym.numerics.quantities import Request
from ceofdm_sym.numerics.value import Value

if TYPE_CHECKING:
    from ceofdm_sym.numerics.sidelobes import Sidelobes

_MAX_PSK_ORDER = 2**32


class Waveform(Pulse):
    """The unit-energy pulse s(t) = exp(jφ(t))/√T on |t| ≤ T/2, with the phase (16):

        φ(t) = 2πh Σ amplitude_ℓ cos(2πℓt/T + phase_ℓ),  ℓ = 1 … L.

    Phases are in radians, amplitudes are real and 1 by default, and T is positive. Give either
    the modulation index `h`, or `tbp`: the time-bandwidth product of the linear FM pulse that has
    the same RMS bandwidth, as in (26).

    Every input is kept exactly. A waveform is immutable, hashable and picklable. Each method takes
    `digits`, the significant digits wanted; most take `engine` ("arb" or "mpmath") and `method`
    ("series" or "integral"). Bad input raises `InputError`, and digits that cannot be reached
    raise `PrecisionError`.

    >>> w = Waveform(phases=["0.4", "1.3", "-2.1"], h="0.2", T=2)
    >>> print(w.ambiguity("0.3", "0.4", digits=4))
    0.2041 + 0.1644j
    """

    def __init__(
        self,
        phases: Iterable[Number],
        amplitudes: Iterable[Number] | None = None,
        h: Number | None = None,
        T: Number = 1,
        *,
        tbp: Number | None = None,
    ) -> None:
        angles = exact_list(phases, "phases", most=MAX_TONES)
        if not angles:
            raise InputError("a waveform needs at least one phase, and none was given")
        sizes = (ONE,) * len(angles)
        if amplitudes is not None:
            sizes = exact_list(amplitudes, "amplitudes", most=MAX_TONES)
        if len(sizes) != len(angles):
            raise InputError(
                f"phases and amplitudes differ in length: {len(angles)} and {len(sizes)}"
            )
        duration = exact_real(T, "T")
        if duration.sign() <= 0:
            raise InputError(f"T must be positive, not {quote(T)}")
        super().__init__(angles, sizes, _modulation_index(h, tbp, sizes), duration)

    @classmethod
    def psk(
        cls,
        codes: Iterable[Number],
        order: int,
        *,
        amplitudes: Iterable[Number] | None = None,
        h: Number | None = None,
        tbp: Number | None = None,
        T: Number = 1,
    ) -> Self:
        """The waveform with the phase 2πk/order for each integer k of `codes`, |k| ≤ order."""
        order = whole_number(order, "the PSK order", 1, _MAX_PSK_ORDER)
        phases = []
        for code in exact_list(codes, "codes", most=MAX_TONES):
            if code.integer is None or abs(code.integer) > order:
                raise InputError(
                    f"each code must be an integer from -{order} to {order}, not {quote(str(code))}"
                )
            phases.append(PI * Fraction(2 * code.integer, order))
        return cls(phases, amplitudes, h, T, tbp=tbp)

    @classmethod
    def from_symbols(
        cls,
        symbols: Iterable[Number],
        *,
        h: Number | None = None,
        tbp: Number | None = None,
        T: Number = 1,
    ) -> Self:
        """The waveform of complex symbols Γ_ℓ, as in QAM: φ(t) = 2πh Σ Re(Γ_ℓ e^{j2πℓt/T})."""
        points = exact_list(symbols, "symbols", real=False, most=MAX_TONES)
        phases = [elementary.atan2(point.imag, point.real) for point in points]
        return cls(phases, map(elementary.modulus, points), h, T, tbp=tbp)

    @classmethod
    def mtsfm(
        cls,
        *,
        cosine: Iterable[Number] = (),
        sine: Iterable[Number] = (),
        h: Number | None = None,
        tbp: Number | None = None,
        T: Number = 1,
    ) -> Self:
        """The waveform (14): φ(t) = 2πh Σ cosine_ℓ cos(2πℓt/T) + sine_ℓ sin(2πℓt/T).

        Without `h` or `tbp`, 2πh is 1: the coefficients are those of the phase, in radians.
        Either list may be left out; given both, they must be of one length.
        """
        even = exact_list(cosine, "cosine", most=MAX_TONES)
        odd = exact_list(sine, "sine", most=MAX_TONES)
        if even and odd and len(even) != len(odd):
            raise InputError(f"cosine and sine differ in length: {len(even)} and {len(odd)}")
        if h is None and tbp is None:
            h = 1 / (2 * PI)
        symbols = [a - b * J for a, b in zip_longest(even, odd, fillvalue=ZERO)]
        return cls.from_symbols(symbols, h=h, tbp=tbp, T=T)

    @classmethod
    def random_psk(
        cls,
        L: int,
        order: int,
        *,
        seed: int,
        h: Number | None = None,
        tbp: Number | None = None,
        T: Number = 1,
    ) -> Self:
        """A pseudo-random PSK code that is the same on every platform and in every version.

        Code ℓ is the SHA-256 digest of the text "seed,ℓ", as a big-endian integer, modulo `order`.
        """
        order = whole_number(order, "the PSK order", 1, _MAX_PSK_ORDER)
        seed = whole_number(seed, "seed", 0, 2**128)
        tones = range(1, whole_number(L, "L", 1, MAX_TONES) + 1)
        digests = (hashlib.sha256(f"{seed},{tone}".encode()).digest() for tone in tones)
        return cls.psk([int.from_bytes(d) % order for d in digests], order, h=h, tbp=tbp, T=T)

    @classmethod
    def max_coupling(
        cls, L: int, *, h: Number | None = None, tbp: Number | None = None, T: Number = 1
    ) -> Self:
        """The code (28), with phase π for odd ℓ and 0 for even ℓ, which attains ρ̃max."""
        tones = range(1, whole_number(L, "L", 1, MAX_TONES) + 1)
        return cls.psk([tone % 2 for tone in tones], 2, h=h, tbp=tbp, T=T)

    def to_dict(self) -> dict[str, Any]:
        """The waveform, exactly, as strings that suit JSON. `from_dict` reads it back."""
        return {
            "phases": [str(phase) for phase in self.phases],
            "amplitudes": [str(amplitude) for amplitude in self.amplitudes],
            "h": str(self.h),
            "T": str(self.T),
        }

    @classmethod
    def from_dict(cls, description: Mapping[str, Any]) -> Self:
        """The waveform that `to_dict` described."""
        keys = ("phases", "amplitudes", "h", "T")
        if not isinstance(description, Mapping) or set(description) != set(keys):
            raise InputError(
                f"a waveform is described by exactly {', '.join(keys)}, not {quote(description)}"
            )
        return cls(*(description[key] for key in keys))

    def __repr__(self) -> str:
        description = self.to_dict()
        if set(self.amplitudes) == {ONE}:
            del description["amplitudes"]
        return f"Waveform({', '.join(f'{key}={text!r}' for key, text in description.items())})"

    def signal(
        self, t: Number, *, digits: int = 50, engine: str = "arb", method: str = "definition"
    ) -> Value:
        """s(t), by its definition (1) or, with `method="series"`, by (19). Zero for |t| > T/2."""
        request = Request(digits, engine, method)
        return quantities.signal(self, [exact_real(t, "t")], request)[0]

    def spectrum(
        self, f: Number, *, digits: int = 50, engine: str = "arb", method: str = "series"
    ) -> Value:
        """S(f) = ∫ s(t) e^{-j2πft} dt, for any real f."""
        request = Request(digits, engine, method)
        return quantities.spectrum(self, [exact_real(f, "f")], request)[0]

    def ambiguity(
        self,
        tau: Number,
        nu: Number,
        *,
        digits: int = 50,
        engine: str = "arb",
        method: str = "series",
    ) -> Value:
        """χ(τ, ν) = ∫ s(t - τ/2) s*(t + τ/2) e^{j2πνt} dt, which is (3). Zero for |τ| ≥ T."""
        delays, dopplers = [exact_real(tau, "tau")], [exact_real(nu, "nu")]
        return quantities.ambiguity(self, delays, dopplers, Request(digits, engine, method))[0][0]

    def acf(
        self, tau: Number, *, digits: int = 50, engine: str = "arb", method: str = "series"
    ) -> Value:
        """R(τ) = χ(τ, 0), which is (4)."""
        return self.ambiguity(tau, 0, digits=digits, engine=engine, method=method)

    def lines(
        self, orders: Iterable[int] | None = None, *, digits: int = 50, engine: str = "arb"
    ) -> dict[int, Value]:
        """The coefficients c_m of exp(jφ(t)) = Σ c_m e^{j2πmt/T}, by order m.

        In (19) they are j^m e^{jmφ₁} J_m. By default the orders are all those outside of which
        the |c_m| are proven to sum to less than 10^-digits.
        """
        return quantities.lines(self, orders, Request(digits, engine, "series"))

    def signal_grid(
        self,
        ts: Iterable[Number],
        *,
        digits: int = 50,
        engine: str = "arb",
        method: str = "definition",
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> list[Value]:
        """`signal` at each time. See `ambiguity_grid` for `executor` and `progress`."""
        request = Request(digits, engine, method, executor, progress)
        return quantities.signal(self, exact_list(ts, "ts"), request)

    def spectrum_grid(
        self,
        fs: Iterable[Number],
        *,
        digits: int = 50,
        engine: str = "arb",
        method: str = "series",
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> list[Value]:
        """`spectrum` at each frequency. See `ambiguity_grid` for `executor` and `progress`."""
        request = Request(digits, engine, method, executor, progress)
        return quantities.spectrum(self, exact_list(fs, "fs"), request)

    def ambiguity_grid(
        self,
        taus: Iterable[Number],
        nus: Iterable[Number],
        *,
        digits: int = 50,
        engine: str = "arb",
        method: str = "series",
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> list[list[Value]]:
        """χ on a grid: `grid[i][k]` is at `(taus[i], nus[k])`.

        Any points will do; exactly even delays, such as fractions, are the fastest. The work is
        shared out on `executor` if there is one. `progress(done, total)` is called as points are
        finished, in the calling thread; an exception from it stops the work.
        """
        request = Request(digits, engine, method, executor, progress)
        taus, nus = as_list(taus, "taus"), as_list(nus, "nus")
        check_points(len(taus) * len(nus))
        return quantities.ambiguity(self, exact_list(taus, "taus"), exact_list(nus, "nus"), request)

    def mainlobe(self, *, digits: int = 50) -> Mainlobe:
        """The parameters (8) to (10) of the mainlobe, for any amplitudes, and its ellipse."""
        return mainlobe(self, quantities.checked_digits(self, (), digits))

    def sidelobes(self, *, digits: int = 20, progress: Progress | None = None) -> "Sidelobes":
        """The first null of |R|, the PSLR (11) and the ISL (12), each with a proven radius."""
        from ceofdm_sym.numerics.sidelobes import sidelobes

        return sidelobes(self, quantities.checked_digits(self, (), digits), progress)


def _modulation_index(h: Number | None, tbp: Number | None, amplitudes: Iterable[Exact]) -> Exact:
    if tbp is None:
        if h is None:
            raise InputError("give the modulation index h, or the time-bandwidth product tbp")
        return exact_real(h, "h")
    if h is not None:
        raise InputError(f"give h or tbp, not both (h = {quote(h)}, tbp = {quote(tbp)})")
    product = exact_real(tbp, "tbp")
    if product.sign() < 0:
        raise InputError(f"tbp must not be negative, and is {quote(tbp)}")
    # β² = 8π⁴h² Σ (ℓ·amplitude)²/T², set equal to the linear FM pulse's π²Δf²/3.
    moment = Exact.sum((tone * size) ** 2 for tone, size in enumerate(amplitudes, 1))
    if moment.is_zero:
        raise InputError("tbp cannot be met when every amplitude is zero")
    return product / (PI * elementary.sqrt(24 * moment))

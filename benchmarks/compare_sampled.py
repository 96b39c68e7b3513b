"""Time `compare` on sampled code at the paper's size: sound, with slips, and on noise.

python benchmarks/compare_sampled.py
"""

import time

import numpy as np
from scipy.signal import fftconvolve

from ceofdm_sym import Waveform, compare

WAVEFORM = Waveform.random_psk(24, 32, seed=0, tbp=200)
N = 2000
TIMES = np.arange(N) / N - 0.5
DELAYS, DOPPLERS = np.arange(1 - N, N) / N, np.linspace(-10, 10, 41)


def pulse(factor: float = 1) -> np.ndarray:
    angles = 2 * np.pi * np.outer(TIMES, np.arange(1, 25)) + [float(x) for x in WAVEFORM.phases]
    return np.exp(2j * np.pi * factor * float(WAVEFORM.h) * np.cos(angles).sum(axis=1))


def surface(s: np.ndarray, dopplers: np.ndarray) -> np.ndarray:
    moved = s[:, None] * np.exp(2j * np.pi * np.outer(TIMES, dopplers))
    return np.abs(fftconvolve(s.conj()[:, None], moved[::-1], axes=0)) / N


def main() -> None:
    af, acf = surface(pulse(), DOPPLERS), surface(pulse(), np.zeros(1))[:, 0]
    bins = np.fft.fftshift(np.fft.fftfreq(8192, 1 / N))
    cases = {
        "ACF, sound": (acf, {"tau": DELAYS}),
        "ACF, lag off by one": (acf, {"tau": DELAYS + 1 / N}),
        "ACF, noise": (np.random.default_rng(0).uniform(size=len(acf)), {"tau": DELAYS}),
        "spectrum, no fftshift": (np.abs(np.fft.fft(pulse(), 8192)) / N, {"f": bins}),
        "AF, sound": (af, {"tau": DELAYS, "nu": DOPPLERS}),
        "AF, lags in samples": (af, {"tau": DELAYS * N, "nu": DOPPLERS}),
        "AF, another h": (surface(pulse(1.3), DOPPLERS), {"tau": DELAYS, "nu": DOPPLERS}),
    }
    print(f"{'values':22} {'rows':>8} {'samples':>8} {'time':>7}  result")
    for case, (values, points) in cases.items():
        for samples in (N, "auto"):
            start = time.process_time()
            result = compare(values, WAVEFORM, samples=samples, **points)
            seconds, outcome = time.process_time() - start, "pass" if result else result.causes
            print(f"{case:22} {values.size:8,} {samples:>8} {seconds:6.1f}s  {outcome}", flush=True)
    print("Times are CPU seconds.")


if __name__ == "__main__":
    main()

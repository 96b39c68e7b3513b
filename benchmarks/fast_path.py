"""Time the double-precision path beside the ball engine, and each figure from the shell.

Run `python benchmarks/fast_path.py`. Times are CPU seconds on one BLAS thread, on the paper's
waveform (L = 24, TBP 200), with the balls at 15 digits.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from ceofdm_sym import Waveform, fast


def timed(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def row(name: str, quick: float, certified: float) -> None:
    print(f"{name:<38}{quick:>9.2f}{certified:>10.1f}{certified / quick:>8.0f}")


def main() -> None:
    w = Waveform.random_psk(24, 32, seed=0, h="0.1856")
    taus, nus = np.random.default_rng(0).uniform(-1, 1, (2, 100_000)) * [[1], [200]]
    even = [Fraction(k, 128) for k in range(-128, 128)]
    codes = [Waveform.random_psk(24, 32, seed=seed, h="0.1856") for seed in range(200)]

    print(f"{'':<38}{'fast (s)':>9}{'balls (s)':>10}{'ratio':>8}")
    points = list(zip(taus[:100], nus[:100], strict=True))
    row(
        "AF, 100,000 scattered points *",
        timed(lambda: fast.ambiguity(w, taus, nus)),
        1000 * timed(lambda: [w.ambiguity(*point, digits=15) for point in points]),
    )
    dopplers = [10 * x for x in even]
    row(
        "AF, 256 × 256 grid",
        timed(lambda: fast.ambiguity_grid(w, even, dopplers)),
        timed(lambda: w.ambiguity_grid(even, dopplers, digits=15)),
    )
    row(
        "Spectrum, 100,000 points *",
        timed(lambda: fast.spectrum(w, nus)),
        500 * timed(lambda: w.spectrum_grid(nus[:200], digits=15)),
    )
    row(
        "PSLR and ISL of 200 codes *",
        timed(lambda: fast.sweep(codes)),
        50 * timed(lambda: [code.sidelobes(digits=15) for code in codes[:4]]),
    )
    print("* the balls' time is scaled up from a part of the work\n")

    with tempfile.TemporaryDirectory() as folder:
        for figure in ("overview", "coupling", "maps", "lines"):
            before = os.times()
            command = [sys.executable, "-m", "ceofdm_sym", "plot", figure]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
            after = os.times()
            # Windows does not count the CPU time of a child.
            spent = sum(after[2:4]) - sum(before[2:4])
            shown = f"{spent:>9.1f}" if spent else f"{'n/a':>9}"
            print(f"{'ceofdm-sym plot ' + figure:<38}{shown}")


if __name__ == "__main__":
    main()

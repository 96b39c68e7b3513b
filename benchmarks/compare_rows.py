"""Time `compare` on 100,000 rows at the paper's size, beside certifying every row.

    python benchmarks/compare_rows.py [ROWS]

The files come from the fast path, so this measures speed alone; the tests show that the grading
is right. The baseline is the ball engine at 15 digits, timed on a sample and scaled to all rows.
"""

import math
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from ceofdm_sym import Waveform, compare, fast

WAVEFORM = Waveform.random_psk(24, 32, seed=0, tbp=200)


def timed(work: Callable[[], object]) -> tuple[object, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def certify_pairs(tau: np.ndarray, nu: np.ndarray) -> None:
    for point in zip(tau, nu, strict=True):
        WAVEFORM.ambiguity(*point, digits=15)


def main(rows: int) -> None:
    random = np.random.default_rng(0)
    side = math.isqrt(rows // 10) * 4
    delays, dopplers = np.linspace(-1, 1, side), np.linspace(-10, 10, rows // side)
    scattered = random.uniform(-1, 1, rows), random.uniform(-10, 10, rows)
    gridded = tuple(axis.ravel() for axis in np.meshgrid(delays, dopplers, indexing="ij"))
    pairs, cuts = min(rows, 100), min(side, 20)
    _, per_pairs = timed(partial(certify_pairs, *(axis[:pairs] for axis in scattered)))
    _, per_cuts = timed(partial(WAVEFORM.ambiguity_grid, delays[1:cuts], dopplers, digits=15))
    layouts = {
        "scattered": (scattered, per_pairs * rows / pairs),
        "grid": (gridded, per_cuts * side / (cuts - 1)),
    }

    print(f"{'points':10} {'values':11} {'rows':>8} {'compare':>9} {'all balls':>10}  result")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "af.csv")
        for layout, ((tau, nu), baseline) in layouts.items():
            right = fast.ambiguity(WAVEFORM, tau, nu).values
            cases = {
                "right": right,
                "conjugated": right.conj(),
                "noisy": right + 1e-4 * random.normal(size=len(right)),
            }
            for case, values in cases.items():
                table = np.column_stack([tau, nu, values.real, values.imag])
                np.savetxt(path, table, "%.17g", ",", header="tau,nu,re,im", comments="")
                result, seconds = timed(partial(compare, path, WAVEFORM))
                outcome = "pass" if result else f"fail {result.causes}"
                print(
                    f"{layout:10} {case:11} {len(tau):8,} {seconds:8.1f}s "
                    f"{baseline:9.0f}s  {outcome}"
                )
    print("Times are CPU seconds, reading the file and the diagnosis included.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)

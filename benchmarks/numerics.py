"""Time the reference values beside their baselines, and print the tables of docs/performance.md.

    python benchmarks/numerics.py [ratios] [budgets] [scaling]

Each run is a fresh process, so every cache is cold; imports are not timed. Times are CPU seconds.
Memory is the peak of the whole process, and is measured on Linux only.
"""

import gc
import multiprocessing
import os
import platform
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import flint
import mpmath
import numerics_baselines as baselines
import numpy as np

import ceofdm_sym.numerics.mp
import ceofdm_sym.numerics.sidelobes  # noqa: F401  (both load on first use, which is not timed)
from ceofdm_sym import Waveform, gbf_table
from ceofdm_sym.numerics.exact import ONE
from ceofdm_sym.numerics.inputs import exact
from ceofdm_sym.tables.quantities import gbf_arguments

DIGITS = 50
PAPER, LARGE = (24, 200), (256, 2000)
TAU, NU = exact("0.211"), exact("2.873")
DELAYS = [Fraction(2 * k + 1, 4096) - 1 for k in range(4096)]
# The baseline's cost falls with the overlap, so it is timed at delays spread over the cut.
SAMPLED = range(256, 4096, 512)
# The fastest of 4, 8, 16, 32, 48, 64 and 128 pieces.
PIECES = 32

mp = mpmath.mp.clone()
mp.dps = 2 * DIGITS


class Run(NamedTuple):
    seconds: float
    megabytes: float
    result: Any


def idle(_waveform):
    return None


def point(w):
    return [w.ambiguity(TAU, NU, digits=DIGITS).mid]


def point_by_arb(w, tau=TAU):
    ball = baselines.ambiguity_by_arb(w, tau, NU, DIGITS)
    return [mpmath.mp.make_mpc((ball.real.mid()._mpf_, ball.imag.mid()._mpf_))]


def point_by_mpmath(w):
    return [mpmath.mp.make_mpc(baselines.ambiguity_by_mpmath(w, TAU, NU, DIGITS, PIECES)._mpc_)]


def cut(w):
    grid = w.ambiguity_grid(DELAYS, [NU], digits=DIGITS)
    return [grid[k][0].mid for k in SAMPLED]


def cut_by_arb(w):
    return [point_by_arb(w, exact(DELAYS[k]))[0] for k in SAMPLED]


def lines(w):
    return len(w.lines(digits=DIGITS))


def table(_waveform, z, gamma, orders=None, engine="arb"):
    values = gbf_table(orders, z, gamma, digits=DIGITS, engine=engine)
    return {m: value.mid for m, value in values.items()}


def table_by_products(_waveform, z, gamma, orders):
    # The smallest entries are 10^-DIGITS, so twice the places give them DIGITS digits.
    values = baselines.gbf_by_bessel_products(z, (ONE, *gamma), 2 * DIGITS)
    return {m: mpmath.mp.make_mpc(values[m]._mpc_) for m in orders}


def sidelobes(w):
    w.sidelobes(digits=20)


def surface(w):
    axis = [Fraction(2 * k, 255) - 1 for k in range(256)]
    w.ambiguity_grid(axis, [20 * x for x in axis], digits=30)


def scattered_surface(w):
    taus, nus = np.random.default_rng(1).uniform(-1, 1, (2, 256))
    w.ambiguity_grid(taus, 20 * nus, digits=30)


def spectrum(w):
    w.spectrum_grid([200 * x for x in DELAYS], digits=DIGITS)


def thousand_digits(w):
    w.ambiguity(TAU, NU, digits=1000)


def far_tail(w):
    w.lines([10_000], digits=DIGITS)


def waveform_of(size):
    return Waveform.random_psk(size[0], 32, seed=1, tbp=size[1])


def _timed(work, size, arguments):
    waveform = waveform_of(size)
    gc.collect()  # or the garbage of the imports is charged to the work
    start = time.process_time()
    result = work(waveform, *arguments)
    return Run(time.process_time() - start, _peak_megabytes(), result)


def _proc_entry(file, key):
    path = Path("/proc", file)
    lines = path.read_text().splitlines() if path.exists() else []
    return next((line.partition(":")[2].strip() for line in lines if line.startswith(key)), None)


def _peak_megabytes():
    # Not getrusage: its peak is inherited from the parent process.
    peak = _proc_entry("self/status", "VmHWM")
    return int(peak.split()[0]) * 1024 / 1e6 if peak else float("nan")


def measure(work, *arguments, size=PAPER, repeats=1):
    """The median of `repeats` runs, each in its own process."""
    runs = []
    for _ in range(repeats):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            runs.append(pool.submit(_timed, work, size, arguments).result())
    return median_of(runs)


def median_of(runs):
    return runs[0]._replace(seconds=statistics.median(run.seconds for run in runs))


def shared_digits(ours, theirs):
    if isinstance(ours, dict):
        ours, theirs = ours.values(), [theirs[m] for m in ours]
    worst = max(abs(mp.mpc(a) / mp.mpc(b) - 1) for a, b in zip(ours, theirs, strict=True))
    return int(-mp.log10(worst))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells):
    print()
    row(*cells)
    print("|" + "---|" * len(cells))


def seconds(value):
    return f"{value:,.0f} s" if value >= 100 else f"{value:.3g} s"


def ratios():
    """Returns whether every baseline agreed with us to the digits claimed."""
    heading("Work", "Baseline", "Baseline time", "Ours", "Times faster", "Digits shared")
    shared = []

    def compare(work, name, ours, theirs, scale=1):
        shared.append(shared_digits(ours.result, theirs.result))
        total = theirs.seconds * scale
        ratio = f"{total / ours.seconds:,.0f}"
        row(work, name, seconds(total), seconds(ours.seconds), ratio, shared[-1])

    ours = measure(point, repeats=5)
    compare("One AF point", "`acb.integral` of (3)", ours, measure(point_by_arb, repeats=3))
    name = f"`mpmath.quad` of (3), in {PIECES} pieces"
    compare("One AF point", name, ours, measure(point_by_mpmath, repeats=3))
    compare(
        "4,096 even delays at one Doppler",
        f"`acb.integral` per point, scaled from {len(SAMPLED)} of them",
        measure(cut, repeats=3),
        measure(cut_by_arb),
        len(DELAYS) / len(SAMPLED),
    )
    arguments = gbf_arguments(waveform_of(PAPER))
    entries = table(None, *arguments).items()
    large = [m for m, x in entries if abs(mp.mpc(x)) >= mp.mpf(10) ** -DIGITS]
    orders = range(large[0], large[-1] + 1)
    # The baseline takes half a minute, in which a shared machine's speed drifts. So ours is timed
    # before, between and after its runs.
    engines, runs, products = {"arb": "ball", "mpmath": "mpmath"}, {"arb": [], "mpmath": []}, []
    for turn in range(4):
        products += [measure(table_by_products, *arguments, orders)] if turn else []
        for engine in engines:
            runs[engine] += [measure(table, *arguments, orders, engine) for _ in range(4)]
    work, name = f"GBF table of {len(orders):,} orders", "product of Bessel sums in mpmath"
    for engine, label in engines.items():
        compare(f"{work}, {label} engine", name, median_of(runs[engine]), median_of(products))
    return min(shared) >= DIGITS


def budgets():
    heading("Work", "Digits", "Time", "Peak memory")
    for name, digits, work in (
        ("Proven first null, PSLR and ISL", 20, sidelobes),
        ("256 × 256 AF surface, even axes", 30, surface),
        ("256 × 256 AF surface, random axes", 30, scattered_surface),
        ("Spectrum at 4,096 frequencies", DIGITS, spectrum),
        ("One AF point", "1,000", thousand_digits),
        ("The line of order 10,000", DIGITS, far_tail),
    ):
        run = measure(work)
        row(name, digits, seconds(run.seconds), f"{run.megabytes:.0f} MB")
    return True


def scaling():
    heading("Work", "L = 24, TBP 200", "L = 256, TBP 2,000", "Growth")
    resting = measure(idle).megabytes
    for name, work in (
        ("Table of every line", lines),
        ("One AF point", point),
        ("4,096 even delays", cut),
        ("Sidelobe metrics", sidelobes),
    ):
        small, large = measure(work, repeats=3), measure(work, size=LARGE)
        if work is lines:
            counts = small.result, large.result
            row("Significant orders", *(f"{n:,}" for n in counts), f"{counts[1] / counts[0]:.1f}")
        cells = (f"{seconds(r.seconds)}, {r.megabytes - resting:.0f} MB" for r in (small, large))
        memory = (large.megabytes - resting) / max(small.megabytes - resting, 1)
        row(name, *cells, f"{large.seconds / small.seconds:.1f} in time, {memory:.1f} in memory")
    print(
        f"\nMemory is above the {resting:.0f} MB of a process that has only imported the package."
    )
    return True


def main():
    parts = {part.__name__: part for part in (ratios, budgets, scaling)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    processor = _proc_entry("cpuinfo", "model name") or platform.processor()
    print(
        f"{processor}, {os.cpu_count()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, python-flint {flint.__version__}, "
        f"mpmath {mpmath.__version__} ({mpmath.libmp.BACKEND} integers)."
    )
    agreed = [parts[name]() for name in sys.argv[1:] or parts]
    if not all(agreed):
        sys.exit(f"a baseline shares fewer than {DIGITS} digits with us, so its ratio is void")


if __name__ == "__main__":
    main()

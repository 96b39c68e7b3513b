"""Time the reference values beside their baselines, and print the tables of docs/performance.md.

    python benchmarks/numerics.py [ratios] [mpmath] [budgets] [scaling]

Each of our runs is a fresh process, so every cache is cold; imports are not timed. Times are CPU
seconds.
Memory is the peak of the whole process, and is measured on Linux only.
"""

import gc
import math
import multiprocessing
import os
import platform
import statistics
import sys
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import product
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
# A baseline's cost falls with the overlap, so ratios are medians over these τ/T.
SPREAD = [Fraction(k, 10) for k in (1, 3, 5, 7, 9)]
# Where the cut comes nearest to each.
SAMPLED = [int(2048 * (1 + delay)) for delay in SPREAD]
ROUNDS = 3
# For each T of overlap.
PIECES = 32

mp = mpmath.mp.clone()
mp.dps = 2 * DIGITS


class Run(NamedTuple):
    seconds: float
    megabytes: float
    result: Any


def idle(_waveform):
    return None


def point(w, tau=TAU):
    return [w.ambiguity(tau, NU, digits=DIGITS).mid]


def point_by_arb(w, tau, tuned):
    ball = baselines.ambiguity_by_arb(w, exact(tau), NU, DIGITS, tuned=tuned)
    return [mpmath.mp.make_mpc((ball.real.mid()._mpf_, ball.imag.mid()._mpf_))]


def point_by_mpmath(w, tau):
    pieces = math.ceil(PIECES * (1 - tau))
    value = baselines.ambiguity_by_mpmath(w, exact(tau), NU, DIGITS, pieces)
    return [mpmath.mp.make_mpc(value._mpc_)]


def cut(w):
    grid = w.ambiguity_grid(DELAYS, [NU], digits=DIGITS)
    return [grid[k][0].mid for k in SAMPLED]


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


def _in_turn(works, size):
    return [_timed(work, size, arguments) for work, *arguments in works]


def in_fresh_process(*works, size=PAPER):
    """A run of each (work, *arguments). Ours goes first, so that only a baseline is ever warm."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_in_turn, works, size).result()


def measure(work, *arguments, size=PAPER, repeats=1):
    """The median of `repeats` runs, each in its own process."""
    return median_of([in_fresh_process((work, *arguments), size=size)[0] for _ in range(repeats)])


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


def ratio_heading():
    heading("Work", "Baseline", "Baseline time", "Ours", "Times faster", "Digits shared")


def compare(work, name, pairs, scale=1):
    """Print the medians over (our run, the baseline's), and say if they agree to the digits."""
    shared = min(shared_digits(ours.result, theirs.result) for ours, theirs in pairs)
    ratios = [scale * theirs.seconds / ours.seconds for ours, theirs in pairs]
    ours, theirs = (median_of(runs).seconds for runs in zip(*pairs, strict=True))
    places = 1 if min(ratios) < 100 else 0
    middle, least, most = (f"{f(ratios):,.{places}f}" for f in (statistics.median, min, max))
    spread = f" ({least} to {most})" if len(pairs) > 1 else ""
    row(work, name, seconds(scale * theirs), seconds(ours), middle + spread, shared)
    return shared >= DIGITS


def ratios():
    """Beside Arb's integration. Returns whether it agreed with us to the digits claimed."""
    ratio_heading()
    names = {False: "`acb.integral`, merged sums", True: "the same, tuned"}
    at_points, on_cut = defaultdict(list), defaultdict(list)
    # A shared machine's speed drifts, so each of our runs has its baselines right behind it.
    for _ in range(ROUNDS):
        for tau in SPREAD:
            ours, *theirs = in_fresh_process((point, tau), *((point_by_arb, tau, x) for x in names))
            for name, run in zip(names.values(), theirs, strict=True):
                at_points[name, tau].append((ours, run))
        cells = list(product(range(len(SAMPLED)), names))
        works = ((point_by_arb, DELAYS[SAMPLED[n]], tuned) for n, tuned in cells)
        ours, *theirs = in_fresh_process((cut,), *works)
        for (n, tuned), run in zip(cells, theirs, strict=True):
            on_cut[names[tuned], SPREAD[n]].append((ours._replace(result=[ours.result[n]]), run))
    agreed = []
    for work, runs, scale in (
        ("One AF point", at_points, 1),
        ("4,096 even delays at one Doppler", on_cut, len(DELAYS)),
    ):
        for name in names.values():
            pairs = [[*map(median_of, zip(*runs[name, tau], strict=True))] for tau in SPREAD]
            agreed.append(compare(work, name, pairs, scale))
    return all(agreed)


def beside_mpmath():
    ratio_heading()
    pairs = [in_fresh_process((point, tau), (point_by_mpmath, tau)) for tau in SPREAD]
    agreed = [compare("One AF point", "`mpmath.quad`, merged sums", pairs)]
    arguments = gbf_arguments(waveform_of(PAPER))
    entries = table(None, *arguments).items()
    large = [m for m, x in entries if abs(mp.mpc(x)) >= mp.mpf(10) ** -DIGITS]
    orders = range(large[0], large[-1] + 1)
    engines = {"arb": "ball", "mpmath": "mpmath"}

    def tables():
        return [measure(table, *arguments, orders, engine, repeats=2) for engine in engines]

    # The baseline is long enough for the machine's speed to drift, so ours runs on both sides.
    before, products, after = tables(), measure(table_by_products, *arguments, orders), tables()
    for label, *runs in zip(engines.values(), before, after, strict=True):
        work = f"GBF table of {len(orders):,} orders, {label} engine"
        name = "product of Bessel sums in mpmath"
        agreed.append(compare(work, name, [(median_of(runs), products)]))
    return all(agreed)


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
    parts = {"ratios": ratios, "mpmath": beside_mpmath, "budgets": budgets, "scaling": scaling}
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

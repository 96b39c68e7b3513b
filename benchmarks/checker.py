"""Time `check` and `verify` from the shell, beside a process that only imports SymPy.

python benchmarks/checker.py
"""

import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

COMMAND = [sys.executable, "-m", "ceofdm_sym"]
PREAMBLE = r"""
```given
T : positive
L : positive integer
z_\ell, \phi_\ell : real sequence
```

$$ \varphi(t) := \sum_{\ell=1}^{L} z_\ell \cos\left(\frac{2\pi\ell t}{T} + \phi_\ell\right) $$
"""
CLAIM = r"""
$$ \frac{%d}{T} \int_{-T/2}^{T/2} \dot{\varphi}(t)^2 \, dt
   = \frac{%d\pi^2}{T^2} \sum_{\ell=1}^{L} \ell^2 z_\ell^2 $$
"""


class Cost(NamedTuple):
    """Of a process and its workers together. The memory is the peak of their sum."""

    seconds: float
    cpu_seconds: float
    megabytes: float


def measure(command: list[str], status: int = 0) -> Cost:
    start = time.perf_counter()
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    peak, cpu = 0, {}
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
            cpu.update({member.pid: sum(member.cpu_times()[:2]) for member in family})
        time.sleep(0.02)
    if process.returncode != status:
        print(f"  (exit status {process.returncode}, not {status})")
    return Cost(time.perf_counter() - start, sum(cpu.values()), peak / 2**20)


def report(name: str, command: list[str], *, repeats: int, status: int = 0) -> Cost:
    runs = [measure(command, status) for _ in range(repeats)]
    cost = Cost(*map(statistics.median, zip(*runs, strict=True)))
    print(f"{name:34}{cost.seconds:8.2f}{cost.cpu_seconds:8.2f}{cost.megabytes:8.0f}", flush=True)
    return cost


def main() -> None:
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print(f"{'median of the runs':34}{'wall s':>8}{'CPU s':>8}{'MB':>8}")
    report("baseline: import sympy", [sys.executable, "-c", "import sympy"], repeats=5)
    with tempfile.TemporaryDirectory() as folder:

        def check(name: str, claims: str, *, repeats: int, status: int = 0) -> Cost:
            path = Path(folder, "claims.md")
            path.write_text(PREAMBLE + claims, encoding="utf-8")
            return report(name, [*COMMAND, "check", str(path)], repeats=repeats, status=status)

        check("one true claim", CLAIM % (1, 2), repeats=5)
        check("one false claim, with its repair", CLAIM % (1, 4), repeats=5, status=1)
        few, many = (
            check(
                f"{n} true claims", "".join(CLAIM % (k, 2 * k) for k in range(1, n + 1)), repeats=1
            )
            for n in (30, 300)
        )
    print(f"ten times the claims take {many.seconds / few.seconds:.1f} times as long")
    report("verify --jobs 2", [*COMMAND, "verify", "--jobs", "2"], repeats=3)


if __name__ == "__main__":
    main()

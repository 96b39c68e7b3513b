"""Time `check` and `verify` from the shell.

python benchmarks/checker.py                   beside a process that only imports SymPy
python benchmarks/checker.py --against [REV]   `verify`, beside that of a git revision
"""

import argparse
import compileall
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

ROOT = Path(__file__).resolve().parents[1]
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


def time_verify(checkout: Path) -> tuple[float, float]:
    """Wall seconds, and the CPU seconds of the command and of the workers that it waited for."""
    before, start = os.times(), time.perf_counter()
    environment = {**os.environ, "PYTHONPATH": str(checkout)}
    done = subprocess.run(
        [*COMMAND, "verify"], cwd=checkout, env=environment, capture_output=True, encoding="utf-8"
    )
    wall, after = time.perf_counter() - start, os.times()
    if done.returncode:
        said = (done.stdout + done.stderr)[-2000:]
        sys.exit(f"{said}\nverify failed in {checkout.name!r}, so its time is void")
    return wall, sum(after[2:4]) - sum(before[2:4])


def against(revision: str, rounds: int) -> None:
    """Both check that revision's derivation files, with their bytecode compiled, and take turns."""
    with tempfile.TemporaryDirectory() as folder:
        then, now, archive = (Path(folder, name) for name in ("then", "now", "then.zip"))
        if subprocess.run(["git", "archive", "-o", archive, revision], cwd=ROOT).returncode:
            sys.exit(f"git cannot give the revision {revision!r}")
        shutil.unpack_archive(archive, then)
        shutil.copytree(ROOT / "ceofdm_sym", now / "ceofdm_sym")
        shutil.copytree(then / "derivations", now / "derivations")
        shutil.copy(ROOT / "pyproject.toml", now)
        for checkout in (then, now):
            compileall.compile_dir(checkout / "ceofdm_sym", quiet=1)
        names = {then: revision, now: "working tree"}
        runs: dict[Path, list[tuple[float, float]]] = {then: [], now: []}
        print(f"{'verify':34}{'wall s':>8}{'CPU s':>8}")
        for turn in range(rounds):
            for checkout in (now, then) if turn % 2 == 0 else (then, now):
                runs[checkout].append(time_verify(checkout))
                print(
                    "{:34}{:8.2f}{:8.2f}".format(names[checkout], *runs[checkout][-1]), flush=True
                )
    old, new = (map(statistics.median, zip(*runs[each], strict=True)) for each in (then, now))
    ratios = (a / b for a, b in zip(old, new, strict=True))
    print("{:34}{:8.2f}{:8.2f}".format("times faster, by the medians", *ratios))


def alone() -> None:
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--against", nargs="?", const="8fa5e35", metavar="REV")
    parser.add_argument("--rounds", type=int, choices=range(1, 10), default=3, metavar="N")
    arguments = parser.parse_args()
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    if arguments.against:
        against(arguments.against, arguments.rounds)
    else:
        alone()


if __name__ == "__main__":
    main()

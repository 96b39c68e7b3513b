r"""Time `review` on made-up papers, beside `check` on the drafts that it writes of them.

python benchmarks/review.py [DISPLAYS ...]     by default 50 and 500

`check` is the least that the same verdicts could cost: its input is declared, with no reading to
choose. Each section has ten displays and numbers of its own, and one slip. The first section
ends with one more display, which is too hard to decide.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

COMMAND = [sys.executable, "-m", "ceofdm_sym"]
SECTION = r"""
\section{Pulse «c»}
We define
\[ s(t) = A e^{-«c» t^2/T^2} \]
whose energy is
\[ E = \int_{-\infty}^{\infty} s(t)^2 dt = A^2 T \sqrt{\frac{\pi}{«d»}} \]
The echo obeys
\[ P_r = \frac{P_t G^2 \lambda^2 \sigma}{(4\pi)^3 R^{«c»}} \]
Let
\[ D(\nu) = \sum_{n=0}^{N-1} e^{j «c» n\psi} \]
where $\psi = 2\pi\nu T_r$. Summing gives
\[ D(\nu) = \frac{1 - e^{j «c» N\psi}}{1 - e^{j «c» \psi}} \]
and a slip is in
\[ Q = \sum_{k=1}^{N} (k + «c») = \frac{N(N-1)}{2} + «c» N \]
A delay yields
\[ \mathcal{F}\{x(t - «c»\tau)\} = e^{-j «c» \omega\tau} X(j\omega) \]
The nulls must satisfy
\[ «c» d \sin\theta = m\lambda \]
and the weights are
\[ \mathbf{w} = «c» \mathbf{R}^{-1} \mathbf{a} \]
Hence
\[ \cos^2(«c» x) = \frac{1 + \cos(«d» x)}{2} \]
"""
HARD = r"""
Thus
\[ \int_0^1 \int_0^1 \int_0^1 \int_0^1 \sin(a e^{uvwy}) du\,dv\,dw\,dy
 = \int_0^1 \int_0^1 \int_0^1 \int_0^1 \sin(a e^{(1-u)vwy}) du\,dv\,dw\,dy \]
"""


def paper(displays: int) -> str:
    numbers = range(2, 2 + displays // 10)
    sections = [SECTION.replace("«c»", str(c)).replace("«d»", str(2 * c)) for c in numbers]
    return "".join([sections[0], HARD, *sections[1:]])


def timed(*words: object) -> tuple[str, dict[str, int]]:
    before, start = psutil.Process().cpu_times(), time.perf_counter()
    done = subprocess.run([*COMMAND, *map(str, words), "--json"], capture_output=True, text=True)
    seconds, after = time.perf_counter() - start, psutil.Process().cpu_times()
    cpu = sum(after[2:4]) - sum(before[2:4])
    return f"{seconds:.0f} s ({cpu:.0f} s of CPU)", json.loads(done.stdout)["counts"]


def main() -> None:
    parser = argparse.ArgumentParser(description="Time review on made-up papers.")
    parser.add_argument("displays", nargs="*", type=int, default=[50, 500])
    print("| Displays | `review` | `check` of its draft | Links |\n|---|---|---|---|")
    for displays in parser.parse_args().displays:
        with tempfile.TemporaryDirectory() as folder:
            source, draft = Path(folder, "paper.tex"), Path(folder, "draft.md")
            source.write_text(paper(displays), encoding="utf-8")
            reviewing, counts = timed("review", source, "--draft", draft)
            checking, _ = timed("check", draft, "--timeout", 20)
        verdicts = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
        print(f"| {displays + 1} | {reviewing} | {checking} | {verdicts} |", flush=True)


if __name__ == "__main__":
    main()

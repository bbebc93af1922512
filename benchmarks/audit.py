"""Time a whole audit beside Z3 alone on its obligations, and time notes of growing size.

python benchmarks/audit.py paper.tex
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import z3

from checks.api import check

LEMMA = r"""\begin{lemma}\label{lem:INDEX}
Let $n\ge LEAST$ be an integer, and let $0<x\le1/2$. Put $k=\lceil n/x\rceil$. Then $k\ge2\cdot LEAST$.
\end{lemma}
\begin{proof} We have $n/x\le k<n/x+1$ and $\sqrt{n/k}\le\sqrt x<1$. \end{proof}
"""


def seconds(*arguments: object) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "starchord", *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - start


def replay_seconds(paper: str) -> float:
    """The peer is handed the finished obligations: it reads no LaTeX, and searches for no proof."""
    obligations = {each for result in check(paper=paper).results for each in result.outcome.obligations}
    start = time.perf_counter()
    for obligation in obligations:
        solver = z3.SolverFor(obligation.logic)
        solver.set(timeout=2000)
        solver.from_string(obligation.body)
        solver.check()
    return time.perf_counter() - start


def note_seconds(lemmas: int) -> float:
    # No two lemmas are alike, so nothing that is remembered of one helps with the next.
    body = "".join(LEMMA.replace("INDEX", str(i)).replace("LEAST", f"{{{i + 2}}}") for i in range(lemmas))
    with tempfile.TemporaryDirectory() as folder:
        note, ledger = Path(folder, "note.tex"), Path(folder, "ledger.toml")
        note.write_text(f"\\begin{{document}}\n{body}\\end{{document}}\n")
        seconds("init", note, "--out", ledger)
        return seconds("check", ledger, "--paper", note, "--no-cache")


def main() -> None:
    paper = sys.argv[1]
    whole = sorted(seconds("check", "--paper", paper, "--no-cache") for _ in range(3))[1]
    largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
    print(f"check --paper: {whole:.1f} s (median of 3); the largest process took {largest} MiB")
    peer = replay_seconds(paper)
    print(f"Z3 on the obligations, one core: {peer:.1f} s; ratio {whole / peer:.2f}")
    small, large = note_seconds(100), note_seconds(1000)
    print(f"500 claims: {small:.1f} s; 5,000 claims: {large:.1f} s; ratio {large / small:.1f}")


if __name__ == "__main__":
    main()

"""One algebraic claim as a whole process: `starchord prove` against a hand-written Z3 script.

Run: python benchmarks/prove.py
"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time

REPEATS = 15
SCRIPT = """
from z3 import *
a, b, c = Reals("a b c")
solver = Solver()
solver.add({hypotheses})
solver.add(Not({claim}))
assert solver.check() == unsat
"""
CLAIMS = {
    "a^2 + b^2 + c^2 >= a*b + b*c + c*a": [],
    "a/b + b/a >= 2": ["a > 0", "b > 0"],
    "(a + b)*(b + c)*(c + a) >= 8*a*b*c": ["a >= 0", "b >= 0", "c >= 0"],
}


def seconds(arguments: list[str], environment: dict[str, str]) -> tuple[float, float]:
    """Wall and CPU time of one Python process with its workers."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True, env=environment)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.perf_counter() - start, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare(claim: str, hypotheses: list[str], environment: dict[str, str]) -> str:
    ours = ["-m", "starchord", "prove", claim, *(f"--given={each}" for each in hypotheses)]
    peer = ["-c", SCRIPT.format(claim=claim.replace("^", "**"), hypotheses=", ".join(hypotheses))]
    # The two alternate, so that other load falls on both. The first round writes the bytecode.
    rounds = [(*seconds(ours, environment), *seconds(peer, environment)) for _ in range(REPEATS + 1)][1:]
    wall, cpu, peer_wall, peer_cpu = map(statistics.median, zip(*rounds, strict=True))
    return (
        f"{claim:36}  wall {wall:.3f} s / {peer_wall:.3f} s = {wall / peer_wall:.1f}"
        f"  CPU {cpu:.3f} s / {peer_cpu:.3f} s = {cpu / peer_cpu:.1f}"
    )


def main() -> None:
    print(f"starchord prove / Z3 script, medians of {REPEATS} runs")
    with tempfile.TemporaryDirectory() as cache:
        # Both sides run from compiled bytecode, as they do once pip has installed them.
        environment = {**os.environ, "PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        for claim, hypotheses in CLAIMS.items():
            print(compare(claim, hypotheses, environment))


if __name__ == "__main__":
    main()

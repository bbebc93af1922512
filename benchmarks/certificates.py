"""How many proofs are certified, and what it costs to replay the paper's.

    python benchmarks/certificates.py [--paper paper.tex [--release CHECKOUT]] [--set FILE.jsonl]

With --release, the replay is timed beside `check --paper` of the checkout in that folder.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from checks import check, kernel, prove
from checks.ledger.results import Result
from constructions.errors import InputError
from constructions.files import read_text
from reports.proofs import proofs_text

RUNS = 3
# A process of its own starts each command, since a child's peak memory counts that of its parent.
METER = """import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(usage.ru_maxrss)
sys.exit(status != 0)"""


def tell(what: str, results: dict[str, Result]) -> None:
    proved = [name for name, result in results.items() if result.verdict == "proved"]
    rest = [name for name in proved if not results[name].certified]
    print(f"{what}: {len(proved) - len(rest)} of {len(proved)} proved claims are certified", flush=True)
    for name in rest:
        print(f"  {name}: {', '.join(results[name].doubts) or 'a step of its own'}")


def measured(command: Sequence[object], folder: Path) -> tuple[float, int]:
    """The median of the seconds, and the most MiB that one process took."""
    runs = []
    for _ in range(RUNS):
        start, environment = time.perf_counter(), os.environ | {"PYTHONPATH": str(folder)}
        metered = [sys.executable, "-S", "-c", METER, *map(str, command)]
        done = subprocess.run(metered, cwd=folder, env=environment, capture_output=True, check=True)
        runs.append((time.perf_counter() - start, int(done.stdout) // 1024))
    return statistics.median(seconds for seconds, _ in runs), max(size for _, size in runs)


def of_paper(paper: Path, release: Path | None, seconds: float | None) -> None:
    audit = check(paper=paper, timeout=seconds)
    tell(paper.name, {result.claim.id: result for result in audit.results})
    with tempfile.TemporaryDirectory() as folder:
        (proofs := Path(folder, "proofs.json")).write_text(proofs_text(audit))
        replay = [sys.executable, "-I", "-S", str(Path(kernel.__file__).parent), str(proofs), "--json"]
        checked = json.loads(subprocess.run(replay, capture_output=True, check=True).stdout)["claims"]
        assert all(each["certified"] == audit.by_id[each["id"]].certified for each in checked)
        print(f"The verifier agrees on all {len(checked)} verdicts, from {proofs.stat().st_size // 1024} KiB")
        if release:
            ours, size = measured(replay, Path(folder))
            theirs, _ = measured([sys.executable, "-m", "starchord", "check", "--paper", paper], release)
            print(f"Replay: {ours:.1f} s, {size} MiB. The release: {theirs:.1f} s. Ratio {ours / theirs:.2f}")


def of_set(path: Path, seconds: float) -> None:
    results = {}
    for row in map(json.loads, read_text(path, max_bytes=2**24).strip().splitlines()):
        try:
            if row["truth"]:
                results[row["id"]] = prove(
                    row["claim"], given=row["given"], integers=row["int"], timeout=seconds
                )
        except InputError as error:
            print(f"  {row['id']} is not read: {error}")
    tell(f"{path.name}, {len(results)} true statements", results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--paper", type=Path)
    parser.add_argument("--release", type=Path)
    parser.add_argument("--set", type=Path, action="append", default=[])
    parser.add_argument(
        "--timeout", type=float, help="for each claim; by default 10 for a set, and counted work"
    )
    options = parser.parse_args()
    if options.paper:
        of_paper(options.paper.resolve(), options.release and options.release.resolve(), options.timeout)
    for path in options.set:
        of_set(path, options.timeout or 10)


if __name__ == "__main__":
    main()

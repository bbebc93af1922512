"""`check --paper` with an empty cache, a full one and after an edit, beside a release in the same run.

    python benchmarks/speed.py paper.tex --release CHECKOUT

Each edit puts a number that no run has seen for the 64 of `D \\le K/64`. A larger one makes the step false.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import IO

RUNS = 3
HERE = Path(__file__).resolve().parents[1]
CONSTANT = "D\\le K/64,"


def started(checkout: Path, paper: Path, *options: str) -> subprocess.Popen[str]:
    # Both sides run from compiled bytecode, as they do once pip has installed them.
    environment = os.environ | {
        "PYTHONPATH": str(checkout),
        "PYTHONDONTWRITEBYTECODE": "",
        "STARCHORD_CACHE": str(paper.parent / "cache"),
    }
    command = [sys.executable, "-m", "starchord", "check", "--paper", str(paper), *options]
    output = subprocess.PIPE
    return subprocess.Popen(
        command, cwd=checkout, env=environment, text=True, stdout=output, stderr=subprocess.STDOUT
    )


def seconds(checkout: Path, paper: Path, *, expected: tuple[int, ...] = (0,)) -> float:
    start = time.perf_counter()
    said, _ = (process := started(checkout, paper)).communicate()
    assert process.returncode in expected, said
    return time.perf_counter() - start


def edited(text: str, number: int) -> str:
    return text.replace(CONSTANT, CONSTANT.replace("64", str(number)), 1)


def await_results(output: IO[str]) -> None:
    assert any(line.startswith("Watching for changes") for line in output)


@contextmanager
def watched(paper: Path) -> Iterator[IO[str]]:
    with started(HERE, paper, "--watch") as process:
        try:
            assert process.stdout is not None
            await_results(process.stdout)
            yield process.stdout
        finally:
            process.kill()


def one_round(paper: Path, text: str, release: Path, edits: dict[str, Iterator[int]]) -> dict[str, float]:
    shutil.rmtree(paper.parent / "cache", ignore_errors=True)
    paper.write_text(text, encoding="utf-8")
    found = {"release": seconds(release, paper)}
    found["Empty cache"] = seconds(HERE, paper)
    found["Nothing changed"] = seconds(HERE, paper)
    for kind, numbers in edits.items():
        paper.write_text(edited(text, next(numbers)), encoding="utf-8")
        found[f"One constant {kind}"] = seconds(HERE, paper, expected=(0, 1, 3))
    paper.write_text(text, encoding="utf-8")
    with watched(paper) as output:
        for kind, numbers in edits.items():
            start = time.perf_counter()
            paper.write_text(edited(text, next(numbers)), encoding="utf-8")
            await_results(output)
            found[f"One constant {kind}, under --watch"] = time.perf_counter() - start
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paper", type=Path)
    parser.add_argument("--release", type=Path, required=True)
    options = parser.parse_args()
    text = options.paper.read_text(encoding="utf-8")
    assert CONSTANT in text
    edits: dict[str, Iterator[int]] = {"loosened": count(63, -1), "made false": count(65)}
    with tempfile.TemporaryDirectory() as folder:
        paper = Path(folder, "paper.tex")
        rounds = [one_round(paper, text, options.release.resolve(), edits) for _ in range(RUNS)]
    medians = {work: statistics.median(each[work] for each in rounds) for work in rounds[0]}
    print(f"Medians of {RUNS}. The release takes {(theirs := medians.pop('release')):.1f} s.")
    for work, ours in medians.items():
        print(f"{work:40} {ours:5.2f} s  ratio {ours / theirs:.3f}")


if __name__ == "__main__":
    main()

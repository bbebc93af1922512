"""macOS and Windows start workers afresh, and Windows has no SIGALRM. Here those conditions are forced."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from checks import prove
from checks.provers import budget

ROOT = Path(__file__).resolve().parents[3]
# Python runs this at the start of every process, the workers included.
LIKE_WINDOWS = """
import multiprocessing, os, signal
del signal.SIGALRM, signal.alarm, os.sched_getaffinity
multiprocessing.set_start_method("spawn")
"""
IN_A_POOL = """
import multiprocessing
from checks import prove

def verdict(claim):
    return str(prove(claim).verdict)

if __name__ == "__main__":
    with multiprocessing.Pool(1) as pool:
        print(*pool.map(verdict, ["x^2 >= 0", "x^2 > 0"]))
"""
HANGS = """
import time
from checks.provers.workers import run_all
print(*run_all(time.sleep, [3600, 0], seconds=1, jobs=1))
"""
HARD = "sqrt(a/(b + c)) + sqrt(b/(c + a)) + sqrt(c/(a + b)) > 2", ["a > 0", "b > 0", "c > 0"]


@pytest.fixture
def output_of(tmp_path):
    def run(script, *, like_windows=True):
        (tmp_path / "sitecustomize.py").write_text(LIKE_WINDOWS if like_windows else "")
        (tmp_path / "script.py").write_text(script)
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT)))}
        ran = subprocess.run(
            [sys.executable, tmp_path / "script.py"], env=environment, capture_output=True, text=True
        )
        assert (ran.returncode, ran.stderr) == (0, "")
        return ran.stdout

    return run


def test_the_example_of_the_docs_needs_no_guard(output_of):
    example = re.search(r"```python\n(.*?)```", (ROOT / "docs" / "architecture.md").read_text(), re.DOTALL)[1]
    printed = output_of(example)
    assert " proved " in printed and "unknown" not in printed


@pytest.mark.parametrize("like_windows", [False, True])
def test_prove_works_inside_a_pool(like_windows, output_of):
    assert output_of(IN_A_POOL, like_windows=like_windows) == "proved refuted\n"


def test_a_hang_costs_one_task_without_an_alarm(output_of):
    assert "out of time" in (printed := output_of(HANGS)) and "(1, None)" in printed


def test_by_default_the_work_ends_a_search_and_the_clock_does_not(monkeypatch):
    monkeypatch.setattr(budget, "WORK", 1000)
    outcome = prove(HARD[0], given=HARD[1]).outcome
    assert (outcome.verdict, outcome.method, outcome.timed_out) == ("unknown", "out of work", False)


def test_the_output_says_when_the_backstop_strikes(monkeypatch, run, tmp_path):
    """No other test asks this claim, so that the workers inherit no answer to it."""
    monkeypatch.setattr(budget, "BACKSTOP_SECONDS", 0)
    (tmp_path / "a.toml").write_text(
        "format = 1\n[[scope]]\nlabel = 'a'\nreals = ['x']\nclaim = [{ id = 'c', formula = 'x^2 + 71 > x' }]"
    )
    assert "The clock cut the search short for c" in run("check", tmp_path / "a.toml").out
    monkeypatch.undo()
    assert run("check", tmp_path / "a.toml", "--no-cache").code == 0

import runpy
from pathlib import Path

import pytest

from checks.formulas.notation import Notation
from checks.formulas.parse import parse_statement
from checks.kernel.terms import INTEGER, Var
from checks.provers.decide import decide
from checks.provers.outcome import Problem

BENCHMARKS = Path(__file__).resolve().parents[3] / "benchmarks"


@pytest.fixture(scope="session")
def read():
    """Parse a statement. Unless told otherwise, j, k, m and n are integers."""
    return lambda text, integers="jkmn": parse_statement(
        text, Notation({name: Var(name, INTEGER) for name in integers})
    )


@pytest.fixture(scope="session")
def problem(read):
    """Hypotheses are separated by semicolons."""

    def build(claim, given="", integers="jkmn"):
        hypotheses = tuple(read(text, integers) for text in given.split(";") if text)
        return Problem(read(claim, integers), hypotheses)

    return build


@pytest.fixture(scope="session")
def ask(problem):
    return lambda *texts, seconds=60: decide(problem(*texts), seconds)


@pytest.fixture(scope="session")
def fuzzer():
    return runpy.run_path(str(BENCHMARKS / "fuzz_provers.py"))

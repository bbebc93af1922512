"""The search for certificates: what it reaches, and that the kernel accepts whatever it returns."""

import math
import os
import random
import subprocess
import sys

import pytest

from checks import prove
from checks.kernel.arithmetic import check_contradiction
from checks.kernel.terms import RELATIONS, Var, app, negation, num
from checks.provers.budget import Budget
from checks.provers.certificates.refutation import refute
from checks.provers.smt import encode
from checks.provers.solver import Limit, run_z3

BUDGET = Budget(0, 0, math.inf)


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("(x + y + z + 1)^55/(n - 1) > 0", "x > 0; y > x; z >= 0; n >= 2"),
        ("(x + y)*(y + z)*(z + x) >= 8*x*y*z", "x >= 0; y >= 0; z >= 0"),
        ("x^4 + y^4 + z^4 + w^4 >= 4*x*y*z*w", ""),
        ("n >= 4", "n > 0; 1/n <= x; x <= 1/4"),
        ("1/(x - 1) + 1/(x + 1) = 2*x/(x^2 - 1)", "x != 1; x != -1; x^2 - 1 != 0"),
        ("abs(x + y) <= abs(x) + abs(y) + max(0, min(x, y))", ""),
        ("floor(2*m/3) - ceil(m/3) + 1 >= m/4", "m >= 3"),
        ("ceil((x + y)/y) = ceil(x/y + 1)", "y > 0"),
        ("x*y + z*w <= sqrt((x^2 + z^2)*(y^2 + w^2))", ""),
        ("binomial(n - 1, 2)*(x - y^2) <= binomial(n - 1, 2)/4", "n >= 3; x <= y"),
        ("x + 1/(2*x) >= sqrt(2)", "x > 0"),
        ("x^(2/3) <= 4", "0 <= x; x <= 8"),
        ("x^6 - 3*x + 3 > 0", ""),
    ],
)
def test_a_certificate_is_found(read, claim, given):
    statements = [*(read(text) for text in given.split(";") if text), negation(read(claim))]
    steps = refute(statements, BUDGET)
    assert steps
    check_contradiction(statements, steps)


def test_a_false_claim_gets_none(read):
    for claim in ("x^2 > 0", "x/x = 1", "sqrt(x)^2 = x", "floor(2*x) = 2*floor(x)", "exp(x) > 0"):
        assert refute([negation(read(claim))], BUDGET) is None


def contradictions(seed, count):
    """Random small systems that Z3 finds contradictory."""
    generator, x, y = random.Random(seed), Var("x"), Var("y")

    def term(depth):
        if depth == 0:
            return generator.choice([x, x, y, num(generator.randint(0, 3))])
        op = generator.choice(["+", "-", "*", "*", "/", "min", "abs", "sqrt", "floor"])
        return app(op, *(term(generator.randrange(depth)) for _ in range(1 if op in "abs sqrt floor" else 2)))

    while count:
        statements = [app(generator.choice(RELATIONS), term(2), term(1)) for _ in range(4)]
        if run_z3(encode(statements, relaxed=True), Limit(20_000, 60)).status == "unsat":
            count -= 1
            yield statements


def test_most_random_contradictions_get_a_sound_certificate():
    found = [(statements, refute(statements, BUDGET)) for statements in contradictions(1, 30)]
    for statements, steps in found:
        if steps is not None:
            check_contradiction(statements, steps)
    assert sum(steps is not None for _, steps in found) >= 28


def test_the_file_is_the_same_in_every_process(tmp_path):
    command = [sys.executable, "-m", "starchord", "prove", "log(x*y) <= x + y - 2", "--timeout", "120"]
    for seed in "12":
        more = ["--given", "x > 0", "--given", "y > 0", "--certificate", tmp_path / seed]
        subprocess.run([*command, *more], env=os.environ | {"PYTHONHASHSEED": seed}, check=True)
    assert (tmp_path / "1").read_text() == (tmp_path / "2").read_text()


def test_a_certificate_proves_what_the_solver_does_not():
    result = prove("a^3 + b^3 + c^3 >= 3*a*b*c", given=["a >= 0", "b >= 0", "c >= 0"])
    assert (result.verdict, result.certified) == ("proved", True)

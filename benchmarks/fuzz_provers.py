"""Decide random claims, and look for a verdict that evaluation on a grid contradicts.

    python benchmarks/fuzz_provers.py [--claims N] [--seed S] [--timeout SECONDS]

Most claims are made to hold at the provers' own sample points, or their sweep would stop them before any
proof is tried. A witness is evaluated again by SymPy. It exits 1 on a wrong verdict or an internal error.
"""

import argparse
import itertools
import random
import sys
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import sympy

from checks.kernel.evaluate import UndefinedError, truth
from checks.kernel.terms import INTEGER, App, Expr, Var, app, negation, num, substitute, subterms, term, total
from checks.kernel.text import as_text
from checks.provers.decide import decide
from checks.provers.outcome import Outcome, Problem, Verdict, Witness
from checks.provers.sweep import sweep
from checks.provers.symbolic import UntranslatableError, to_sympy
from checks.provers.workers import Lost, run_all

NAMES = (Var("x"), Var("y"), Var("n", INTEGER))
NUMBERS = [Fraction(text) for text in ("0", "1", "2", "3", "-1", "-2", "1/2", "2/3", "-1/2", "3/2")]
REALS = sorted(
    {Fraction(top, bottom) for top in range(-7, 8) for bottom in (1, 2, 3)} | {Fraction(1, 997), Fraction(41)}
)
INTEGERS = [Fraction(whole) for whole in (*range(-3, 9), 17, 64)]
UNARY = ("neg", "abs", "sqrt", "floor", "ceil", "exp", "log")
BINARY = ("+", "+", "-", "*", "*", "/", "min", "max")
GRID_POINTS = 1500


def random_term(generator: random.Random, depth: int) -> Expr:
    if depth == 0 or generator.random() < 0.15:
        return generator.choice(NAMES) if generator.random() < 0.7 else num(generator.choice(NUMBERS))
    first, second = (random_term(generator, depth - 1) for _ in range(2))
    count = NAMES[2] + generator.randint(-1, 2)
    index = Var("j", INTEGER)
    rare = [
        first ** generator.choice(NUMBERS),
        first**count,
        num(generator.choice(NUMBERS)) ** first,
        first**second,
        app("logb", 2, first),
        app("factorial", count),
        app("binomial", generator.choice([first, 2 * NAMES[2]]), generator.choice([count, num(2)])),
        total(generator.choice([index, num(2) ** index, index * NAMES[0]]), index, 0, count),
    ]
    common = [app(generator.choice(BINARY), first, second)] * 2 + [app(generator.choice(UNARY), first)]
    return generator.choice([*common, generator.choice(rare)])


def _mutated(generator: random.Random, tree: Expr) -> Expr:
    """A neighbour of the term, so that the two are often comparable."""
    if not isinstance(tree, App) or tree.op == "sum" or generator.random() < 0.3:
        return generator.choice([tree + 1, 2 * tree, app("floor", tree), app("abs", tree), tree**2, tree / 2])
    place = generator.randrange(len(tree.args))
    return App(
        tree.op, tuple(_mutated(generator, arg) if k == place else arg for k, arg in enumerate(tree.args))
    )


def _hypotheses(generator: random.Random) -> Iterator[Expr]:
    for name in NAMES:
        if generator.random() < 0.8:
            yield app(generator.choice((">", ">=")), name, generator.choice((-1, 0, 0, 1, 1, 2)))
        if generator.random() < 0.3:
            yield app(generator.choice(("<", "<=")), name, generator.choice((1, 3, 5, *NAMES)))
    if generator.random() < 0.2:
        yield app(
            generator.choice(("<", "<=", "=", "!=")), random_term(generator, 1), random_term(generator, 1)
        )


def random_problem(seed: int) -> Problem:
    generator = random.Random(seed)
    while True:
        left = random_term(generator, generator.choice((2, 2, 3)))
        right = _mutated(generator, left) if generator.random() < 0.6 else random_term(generator, 2)
        claim = app(generator.choice(("<", "<=", "<=", ">=", ">=", ">", "=", "!=")), left, right)
        problem = Problem(claim, tuple(_hypotheses(generator)))
        swept = sweep(problem, shrink=False)
        if generator.random() < 0.03 or (
            swept.failure is None and (swept.points or generator.random() < 0.1)
        ):
            return problem


def _status(statement: Expr, point: Witness) -> bool | str | None:
    try:
        return truth(statement, point)
    except UndefinedError:
        return "undefined"


def _by_sympy(relation: Expr, point: Witness) -> bool | None:
    """None where SymPy has no word for the relation, or its sides are too close to tell."""
    closed = substitute(relation, {name: term(coordinate) for name, coordinate in point.items()})
    assert isinstance(closed, App)
    if any(isinstance(part, App) and part.op in ("sum", "binomial") for part in subterms(closed)):
        return None
    try:
        gap = to_sympy(closed.args[0] - closed.args[1]).evalf(60)
    except UntranslatableError:
        return None
    return None if 0 < abs(gap) < 1e-40 else bool(sympy.Rel(gap, 0, "==" if closed.op == "=" else closed.op))


def objection(problem: Problem, outcome: Outcome, seed: int) -> str:
    """Why the outcome is wrong, or nothing."""
    if outcome.verdict is Verdict.REFUTED and outcome.witness is not None:
        needed = (*problem.hypotheses, negation(problem.claim))
        if any(_by_sympy(each, outcome.witness) is False for each in needed):
            return "SymPy rejects the witness"
    if outcome.verdict in (Verdict.PROVED, Verdict.VACUOUS):
        grid = [*itertools.product(*(INTEGERS if name.integer else REALS for name in problem.variables))]
        for values in random.Random(seed).sample(grid, min(len(grid), GRID_POINTS)):
            point = dict(zip(problem.variables, values, strict=True))
            if all(_status(each, point) is True for each in problem.hypotheses) and (
                outcome.verdict is Verdict.VACUOUS or _status(problem.claim, point) in (False, "undefined")
            ):
                return f"{outcome.verdict}, but see {[(name.name, str(x)) for name, x in point.items()]}"
    return outcome.conflict


def trial(seed: int, seconds: float) -> tuple[str, str]:
    problem = random_problem(seed)
    outcome = decide(problem, seconds)
    return outcome.verdict.value, objection(problem, outcome, seed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--claims", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--timeout", type=float, default=1)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.claims)
    counts: Counter[str] = Counter()
    work = partial(trial, seconds=options.timeout)
    for place, result in run_all(work, seeds, seconds=options.timeout + 3, jobs=options.jobs):
        verdict, fault = ("lost", result.reason) if isinstance(result, Lost) else result
        counts[verdict] += 1
        if fault:
            counts["faults"] += fault != "out of time"
            problem = random_problem(seeds[place])
            given = ", ".join(map(as_text, problem.hypotheses))
            print(f"seed {seeds[place]}: {as_text(problem.claim)} given {given}: {fault}", flush=True)
    print(dict(counts))
    return int(counts["faults"] > 0)


if __name__ == "__main__":
    sys.exit(main())

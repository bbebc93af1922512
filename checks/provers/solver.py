"""Run Z3 on a script, in a context of its own: a reused solver has been seen to answer wrongly."""

import time
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import z3

from checks.kernel.terms import Expr, app, num
from checks.provers.smt import Script

MAX_MEBIBYTES = 800
# Z3's default for these logics switches between engines by the clock, so we name the engine.
# The first is complete for few real variables; the second copes with many, and with integers.
CELLS, CORE = "qfnra-nlsat", "smt"

# Freeing one large block makes the C allocator keep its pages from then on. Otherwise each new context
# maps them afresh, which triples the time of a small script.
bytes(30 * 2**20)
# The calls of this process that the clock ended, so that an outcome can say if it depends on one.
STOPPED_BY_CLOCK: list["Limit"] = []


@dataclass(frozen=True)
class Limit:
    """`steps` is Z3's `rlimit`, which does not depend on the machine. `seconds` is only a backstop."""

    steps: int
    seconds: float
    engine: str = CORE


@dataclass(frozen=True)
class Answer:
    """`model` is rational, by approximation if need be; `radicals` then has the exact value where it can."""

    status: str
    model: dict[Expr, Fraction] = field(default_factory=dict)
    radicals: dict[Expr, Expr] = field(default_factory=dict)


def run_z3(script: Script, limit: Limit) -> Answer:
    context = z3.Context()
    solver = z3.Then("simplify", "propagate-values", "solve-eqs", limit.engine, ctx=context).solver()
    milliseconds = min(max(1, int(1000 * limit.seconds)), 2**31)
    solver.set(rlimit=limit.steps, timeout=milliseconds, max_memory=MAX_MEBIBYTES, ctrl_c=False)
    solver.from_string(script.body)
    started = time.monotonic()
    try:
        status = str(solver.check())
    except z3.Z3Exception:
        status = "unknown"
    if status == "unknown" and time.monotonic() - started >= 0.95 * milliseconds / 1000:
        STOPPED_BY_CLOCK.append(limit)
    answer = Answer(status)
    if status == "sat":
        model = solver.model()
        found = {declaration.name(): model[declaration] for declaration in model.decls()}
        for tree, symbol in script.symbols.items():
            answer.model[tree] = exact_value(found[symbol]) if symbol in found else Fraction(0)
            if z3.is_algebraic_value(found.get(symbol)) and (exact := _radical(found[symbol])):
                answer.radicals[tree] = exact
    return answer


def exact_value(value: Any) -> Fraction:
    from decimal import Decimal

    text = (value.approx(30) if z3.is_algebraic_value(value) else value).as_string()
    top, _, bottom = text.partition("/")
    return Fraction(int(Decimal(top)), int(Decimal(bottom or 1)))


def _radical(value: Any) -> Expr | None:
    """A root of a quadratic or of a*x^k + c, written with radicals."""
    constant, *middle, leading = (exact_value(coefficient) for coefficient in value.poly())
    if len(middle) == 1:
        centre = -middle[0] / (2 * leading)
        size = app("sqrt", centre**2 - constant / leading)
    elif not any(middle):
        centre, size = Fraction(0), num(abs(constant / leading)) ** Fraction(1, len(middle) + 1)
    else:
        return None
    if exact_value(value) > centre:
        return centre + size if centre else size
    return centre - size if centre else -size

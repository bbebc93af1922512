"""What the search for one certificate asks of Z3: exact multipliers, and the few facts that matter."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import z3

from checks.kernel.polynomials import Monomial, Polynomial
from checks.provers.budget import Budget
from checks.provers.certificates.facts import NONZERO, POSITIVE, RELATION, ZERO, Fact, content
from checks.provers.solver import exact_value
from constructions.numbers import exact_text

SIMPLEX_STEPS = 100_000
CELL_STEPS = 40_000
# Z3 does not count its work on large polynomials, so it is not shown any.
MAX_SIZE = 400
# A call counts 1, and 1 more for each 20 unknown weights.
MAX_EFFORT = 1000


class GaveUpError(Exception):
    """One case stays open, so there is no certificate."""


def _number(value: int) -> str:
    return f"(- {exact_text(-value)}.0)" if value < 0 else f"{exact_text(value)}.0"


def _sum(parts: Iterable[str]) -> str:
    return f"(+ 0.0 {' '.join(parts)})"


def _declared(names: Iterable[str]) -> str:
    return "".join(f"(declare-const {name} Real)" for name in names)


class Oracle:
    """One context serves one certificate, so that no certificate depends on those before it."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.effort = 0
        self.parsed: dict[Fact, Any] = {}

    @cached_property
    def context(self) -> Any:
        return z3.Context()

    @cached_property
    def simplex(self) -> Any:
        return z3.SimpleSolver(ctx=self.context)

    @cached_property
    def cells(self) -> Any:
        return z3.Tactic("qfnra-nlsat", ctx=self.context).solver()

    def _check(self, solver: Any, steps: int) -> str:
        self.effort += 1
        if self.effort > MAX_EFFORT:
            raise GaveUpError
        solver.set(rlimit=steps, timeout=int(1000 * min(self.budget.seconds_left(), 10)) + 1, ctrl_c=False)
        try:
            return str(solver.check())
        except z3.Z3Exception:
            return "unknown"

    def multipliers(self, columns: Sequence[Fact]) -> dict[Fact, Fraction]:
        """Weights that cancel the polynomials, and use a strict one. Only equations get negative ones."""
        self.effort += len(columns) // 20
        rows: dict[Monomial, list[str]] = {}
        scales = [content(column.polynomial) for column in columns]
        for place, (column, scale) in enumerate(zip(columns, scales, strict=True)):
            for monomial, size in column.polynomial.items():
                whole = size.numerator if scale == 1 else int(size / scale)
                rows.setdefault(monomial, []).append(f"(* {_number(whole)} w{place})")
        strict = [f"w{place}" for place, column in enumerate(columns) if column.signs == POSITIVE]
        lines = [f"(>= w{place} 0.0)" for place, column in enumerate(columns) if column.signs != ZERO]
        lines += [f"(>= {_sum(strict)} 1.0)", *(f"(= {_sum(row)} 0.0)" for row in rows.values())]
        text = _declared(f"w{n}" for n in range(len(columns))) + f"(assert (and {' '.join(lines)}))"
        self.simplex.push()
        self.simplex.add(z3.parse_smt2_string(text, ctx=self.context))
        is_found = self._check(self.simplex, SIMPLEX_STEPS) == "sat"
        weights = sorted(_values(self.simplex.model()).items()) if is_found else []
        self.simplex.pop()
        return {
            columns[place]: weight / scales[place]
            for place, weight in weights
            if weight and place < len(columns)
        }

    def _assertion(self, fact: Fact) -> Any:
        if fact not in self.parsed:
            relation = RELATION[fact.signs].replace("!=", "distinct")
            text = f"(assert ({relation} {_polynomial_text(fact.polynomial)} 0.0))"
            names = _declared(f"x{atom}" for atom in sorted(fact.atoms))
            self.parsed[fact] = z3.parse_smt2_string(names + text, ctx=self.context)[0]
        return self.parsed[fact]

    def _asked(self, facts: Sequence[Fact], steps: int) -> tuple[str, Any]:
        solver = self.cells
        solver.reset()
        for fact in facts:
            if fact.size <= MAX_SIZE:
                z3.Z3_solver_assert(self.context.ref(), solver.solver, self._assertion(fact).as_ast())
        status = self._check(solver, steps)
        return "unknown" if status == "sat" and any(x.size > MAX_SIZE for x in facts) else status, solver

    def model(self, facts: Sequence[Fact]) -> dict[int, Fraction] | None:
        """Values of the atoms that meet the facts, if Z3 finds some."""
        status, solver = self._asked(facts, CELL_STEPS)
        return _values(solver.model()) if status == "sat" else None

    def is_contradictory(self, facts: Sequence[Fact]) -> bool:
        return self._asked(facts, CELL_STEPS // 4)[0] == "unsat"

    def core(self, facts: Sequence[Fact]) -> list[Fact]:
        """The facts, less those without which Z3 still finds a contradiction. Large ones go first."""
        kept = _binding(facts)
        waiting = sorted(kept, key=lambda fact: (fact.signs != NONZERO, -fact.size))
        count = 1 + len(waiting) // 4
        while waiting:
            others = _binding([fact for fact in kept if fact not in waiting[:count]])
            if others and self.is_contradictory(others):
                kept, waiting = others, [fact for fact in waiting if fact in others]
            elif count > 1:
                count //= 2
            else:
                waiting.pop(0)
        return kept


def _binding(facts: Sequence[Fact]) -> list[Fact]:
    """Drop each fact that can be met by an atom of its own, which stands alone in it."""
    for fact in facts:
        for atom in (m[0] for m in fact.polynomial if len(m) == 1):
            if sum(atom in m for other in facts if atom in other.atoms for m in other.polynomial) == 1:
                return _binding([other for other in facts if other is not fact])
    return list(facts)


def _polynomial_text(polynomial: Polynomial) -> str:
    scale = content(polynomial)
    return _sum(
        f"(* 1.0 {_number(int(size / scale))} {' '.join(f'x{atom}' for atom in monomial)})"
        for monomial, size in polynomial.items()
    )


def _values(model: Any) -> dict[int, Fraction]:
    named = ((each.name(), each) for each in model.decls())
    return {int(name[1:]): exact_value(model[each]) for name, each in named if name[0] in "wx"}

"""Find the few facts that give a claim by logic and linear arithmetic, whatever its other terms are."""

import operator
from collections.abc import Sequence
from functools import reduce
from typing import Any

import z3

from checks.kernel import rules
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import CONNECTIVES, INTEGER, REAL, RELATIONS, App, Expr, Var, is_integer
from checks.provers.budget import Budget
from checks.provers.goal import Goal
from checks.provers.tactics.direct import over_integers, over_reals

STEPS = 2_000_000
_OPERATIONS: dict[str, Any] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "neg": operator.neg},
    **dict(
        zip(
            RELATIONS,
            (operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt),
            strict=True,
        )
    ),
    **{"not": z3.Not, "implies": z3.Implies, "abs": lambda x: z3.If(x < 0, -x, x)},
    "min": lambda *args: reduce(lambda x, y: z3.If(x < y, x, y), args),
    "max": lambda *args: reduce(lambda x, y: z3.If(x > y, x, y), args),
}


def _is_linear(part: App) -> bool:
    if part.op in ("*", "/"):
        return any(constant(each) for each in part.args[part.op == "/" :])
    return part.op in (*_OPERATIONS, *CONNECTIVES)


class Linear:
    """Each term that is not linear gets a variable, the same in every question."""

    def __init__(self) -> None:
        self.context = z3.Context()
        self.names: dict[Expr, Var] = {}
        self.formulas: dict[Expr, Any] = {}

    def _general(self, tree: Expr) -> Expr:
        if not isinstance(tree, App) or constant(tree) is not None:
            return tree
        if _is_linear(tree):
            return App(tree.op, tuple(map(self._general, tree.args)))
        return self.names.setdefault(
            tree, Var(f"term{len(self.names)}'", INTEGER if is_integer(tree) else REAL)
        )

    def _z3(self, tree: Expr) -> Any:
        if tree not in self.formulas:
            if (number := constant(tree)) is not None:
                found = z3.RealVal(str(number), self.context)
            elif isinstance(tree, App) and tree.op in ("and", "or"):
                found = (z3.And if tree.op == "and" else z3.Or)(*map(self._z3, tree.args), self.context)
            elif isinstance(tree, App) and _is_linear(tree):
                found = _OPERATIONS[tree.op](*map(self._z3, tree.args))
            else:
                name, whole = f"x{len(self.formulas)}", is_integer(tree)
                found = z3.ToReal(z3.Int(name, self.context)) if whole else z3.Real(name, self.context)
            self.formulas[tree] = found
        return self.formulas[tree]

    def core(self, facts: Sequence[Expr], claim: Expr) -> list[Expr] | None:
        solver = z3.SimpleSolver(ctx=self.context)
        solver.set("rlimit", STEPS, "core.minimize", True)
        solver.add(z3.Not(self._z3(claim)))
        if solver.check(*map(self._z3, facts)) != z3.unsat:
            return None
        needed = {each.get_id() for each in solver.unsat_core()}
        return [each for each in facts if self._z3(each).get_id() in needed]

    def prove(self, facts: Sequence[Expr], claim: Expr, budget: Budget) -> Theorem | None:
        if claim in facts:
            return rules.assume(claim)
        if (core := self.core(facts, claim)) is None:
            return None
        goal, ample = (
            Goal(tuple(map(self._general, core)), self._general(claim)),
            Budget(STEPS, 0, budget.deadline),
        )
        found = over_reals(goal, (), ample)
        proof = found if isinstance(found, Theorem) else over_integers(goal, (), ample, found)
        meanings = {name: term for term, name in self.names.items() if name in goal.variables}
        return proof and rules.instantiate(proof, meanings)

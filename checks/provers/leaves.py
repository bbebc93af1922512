"""The leaves of a proof. Those that take a solver's word get their certificates once the proof is whole."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from weakref import WeakKeyDictionary

from checks.kernel import rules
from checks.kernel.domain import conditions, derivative, smoothness
from checks.kernel.errors import UnsoundStepError
from checks.kernel.evaluate import UndefinedError
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, Var, all_of, app, negation
from checks.kernel.text import as_text
from checks.provers.bernstein import Range, signs
from checks.provers.goal import cut, flat
from checks.provers.outcome import Obligation
from checks.provers.smt import encode
from checks.provers.solver import Answer, Limit, run_z3
from checks.provers.ties import truth_by_ties

# Whose word a leaf takes.
Z3, COEFFICIENTS, IDENTITY, TIE, SLOPE = "z3", "coefficients", "sympy", "sympy's tie", "sympy's derivative"
# What the kernel has no use for: the script that Z3 decided, and the order in which coefficients were read.
OBLIGATIONS = WeakKeyDictionary[Theorem, Obligation]()
RANGES = WeakKeyDictionary[Theorem, Sequence[Range]]()


def ask_z3(assumptions: Sequence[Expr], goal: Expr, limit: Limit, *, relaxed: bool) -> Obligation | Answer:
    """The script, if Z3 finds the goal's negation inconsistent with the assumptions; else Z3's answer."""
    script = encode([*assumptions, negation(goal)], relaxed=relaxed)
    answer = run_z3(script, limit)
    return (
        Obligation(as_text(goal), script.logic, script.body, "unsat") if answer.status == "unsat" else answer
    )


def on_z3s_word(
    assumptions: Sequence[Expr], goal: Expr, lemmas: Sequence[Theorem], unsat: Obligation
) -> Theorem:
    theorem = rules.on_trust(tuple(assumptions), goal, tuple(lemmas), Z3)
    OBLIGATIONS[theorem] = unsat
    return theorem


def coefficients(relation: App, spans: Sequence[Range] = ()) -> Theorem | None:
    """A relation between rational functions within the ranges, if the coefficients of their gap show it."""
    if relation.op == "!=" or not signs(relation.args[0] - relation.args[1], spans).issubset(relation.op):
        return None
    within = [statement for span in spans for statement in span.statements]
    given = flat([*conditions(relation, *within), *within])
    theorem = rules.on_trust(given, relation, (), COEFFICIENTS if spans else IDENTITY)
    RANGES[theorem] = spans
    return rules.discharge(theorem, given)


def enclose(statement: Expr, boxes: Sequence[Mapping[Var, tuple[Fraction, Fraction]]]) -> Theorem | None:
    """The statement throughout each box, if exact or interval arithmetic shows it."""
    try:
        return rules.enclose(statement, boxes)
    except UnsoundStepError:
        return None


def evaluated(statement: Expr) -> Theorem | None:
    """A statement without variables, if it is found to hold."""
    if theorem := enclose(statement, [{}]):
        return theorem
    try:
        return rules.on_trust((), statement, (), TIE) if truth_by_ties(statement, {}) else None
    except UndefinedError:
        return None


def slope_condition(function: Expr, variable: Var, sign: str) -> Expr:
    """What `mean_value` needs at each point: smoothness, and the sign of SymPy's form of the derivative."""
    from checks.provers.symbolic import tidy_derivative

    slope = tidy_derivative(function, variable)
    return all_of([smoothness(function, variable), *conditions(slope), app(sign, slope, 0)])


def mean_value(function: Expr, variable: Var, start: Expr, end: Expr, sign: str, slope: Theorem) -> Theorem:
    """The kernel's rule, from a proof of `slope_condition`."""
    from checks.provers.symbolic import tidy_derivative

    smooth = smoothness(function, variable)
    exact, tidy = derivative(function, variable), tidy_derivative(function, variable)
    signed = rules.conjoin(app(sign, tidy, 0), [slope])
    if exact != tidy:
        same = rules.on_trust(flat([smooth, *conditions(tidy)]), app("=", exact, tidy), (), SLOPE)
        signed = rules.rewrite(signed, cut(same, [slope]), app(sign, exact, 0))
    premise = rules.conjoin(all_of([smooth, signed.conclusion]), [slope, signed])
    return rules.mean_value(function, variable, start, end, sign, premise)

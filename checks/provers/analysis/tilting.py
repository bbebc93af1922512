"""Sums of binomial(n, k) r^k and r^k/k!: the binomial theorem, and Chernoff's bounds on their tails.

A tail's terms grow if r gives way to some x and they are scaled to agree at the tail's edge. The whole sum
in x is (1 + x)^n or exp(x).
"""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import combinations

from checks.kernel import rules
from checks.kernel.rules import Theorem
from checks.kernel.terms import INTEGER, App, Expr, Lambda, Var, app, is_integer, substitute, subterms, total
from checks.provers.algebra import ONE, ZERO, atoms
from checks.provers.analysis.gaps import Analyst, positive_product
from checks.provers.analysis.rational import linear, simplified
from checks.provers.analysis.sequences import added_up
from checks.provers.analysis.series import ratio
from checks.provers.analysis.steps import closed, met, side
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, names_in
from checks.provers.lemmas import instance
from checks.provers.tactics.direct import by_solver
from checks.provers.tactics.induction import induct

# A bound, and the way to its proof.
Offer = tuple[Expr, Callable[[], Theorem | None]]
_N, _D, _K, _X = *(Var(name, INTEGER) for name in ("row'", "end'", "index#")), Var("ratio'")
_BUDGET = Budget(2_000_000, 0, math.inf)


def _term(row: Expr | None, x: Expr) -> Expr:
    return x**_K / app("factorial", _K) if row is None else app("binomial", row, _K) * x**_K


def _row(n: Expr, last: Expr) -> App:
    return total(_term(n, _X), _K, 0, last)


def _from(*facts: Theorem) -> Prover:
    """The solver, with the facts, and told that equal arguments give equal values."""

    def prove(goal: Goal, budget: Budget) -> Theorem | None:
        trees = [goal.claim, *goal.assumptions, *(fact.conclusion for fact in facts)]
        parts = [p for p in subterms(*trees) if isinstance(p, App) and p.op in ("sum", "binomial", "^")]
        alike = [(a, b) for a, b in combinations(parts, 2) if (a.op, a.args[0]) == (b.op, b.args[0])]
        equal = [
            same for a, b in alike if (same := met(rules.congruence(a, b), Goal((), goal.claim), budget))
        ]
        return by_solver(goal, budget, [*facts, *equal])

    return prove


def _counted(claim: Expr, base: list[Theorem], step: list[Theorem]) -> Theorem:
    """For every end from 0 on."""
    started = app(">=", _D, 0)

    def prove(goal: Goal, budget: Budget) -> Theorem | None:
        is_step = goal.claim == substitute(claim, {_D: _D + 1})
        return _from(*(step if is_step else base if atoms(goal.claim) else []))(goal, budget)

    proof = induct(Goal((started,), claim), _D, ZERO, _BUDGET, prove)
    assert proof
    return rules.discharge(proof, [started])


@cache
def _binomial_theorem(sign: str) -> Theorem:
    """A part of a row is at most (1 + x)^n if x >= 0, and the whole row is equal to it."""

    def shortened(*rows: tuple[Expr, Expr]) -> list[Theorem]:
        return [rules.sum_recurrence(_row(*each)) for each in rows]

    def lemmas(*uses: tuple[str, Expr, Expr]) -> list[Theorem]:
        return [instance(*each).proof() for each in uses]

    before = ZERO - 1
    top = _counted(
        app("=", _row(ZERO, _D), 1),
        shortened((ZERO, ZERO), (ZERO, before)),
        [*shortened((ZERO, _D + 1)), *lemmas(("binomial-zero", ZERO, _D + 1))],
    )
    pascal = _counted(
        app("=", _row(_N + 1, _D), _row(_N, _D) + _X * _row(_N, _D - 1)),
        shortened(*((n, last) for n in (_N, _N + 1) for last in (ZERO, before))),
        [
            *shortened((_N + 1, _D + 1), (_N, _D + 1), (_N, _D)),
            *lemmas(("binomial-pascal", _N, _D + 1), ("power-step", _X, _D)),
        ],
    )
    facts = [top, pascal, *lemmas(("power-step", 1 + _X, _N))]
    if sign == "<=":
        empty = (rules.sum_recurrence(_row(n, _D)) for n in (ZERO, _N + 1))
        facts += [rules.conjoin(each.conclusion.args[0], [each]) for each in empty]  # type: ignore[union-attr]
        facts += lemmas(("power-positive", 1 + _X, _N + 1))
    given = (app(">=", _N, 0), app(">=", _X, 0) if sign == "<=" else app(">=", _D, _N))
    goal = Goal(given, app(sign, _row(_N, _D), (1 + _X) ** _N))
    proof = induct(goal, _N, ZERO, _BUDGET, _from(*facts), _D)
    assert proof
    return rules.discharge(proof, given)


def _whole(row: Expr | None, x: Expr, goal: Goal) -> App:
    return app("exp", x) if row is None else (positive_product(1 + x, goal) or 1 + x) ** row


def _bounded(
    atom: App, sign: str, row: Expr | None, x: Expr, scale: Expr, goal: Goal, budget: Budget, prove: Prover
) -> Theorem | None:
    _, first, last = atom.args
    part, whole = (total(_term(row, x), _K, start, last) for start in (first, ZERO))
    way = ONE if sign == "<=" else -ONE
    known = [added_up([(-way, atom), (way * scale, part)], (first, last), goal, budget)]
    if known[-1] and first != ZERO:
        head, n = total(_term(row, x), _K, 0, first - 1), Var("count'#", INTEGER)
        split = app("=", App("sum", (*whole.args[:2], n)), head + App("sum", (*part.args[:2], n)))
        started = app(">=", n, first - 1)
        found = induct(goal.given(started).asking(split), n, first - 1, budget, Analyst(may_induct=False))
        known += [
            found and met(rules.instantiate(rules.discharge(found, [started]), {n: last}), goal, budget)
        ]
        known += [known[-1] and added_up([(ONE, head)], head.args[1:], goal, budget)]
    if not all(known):
        return None
    value = _whole(row, x, goal)
    if row is None:
        known += [prove(goal.asking(app(sign, whole, value)), budget)]
    else:
        theorem = _binomial_theorem("<=" if sign == "<=" and last != row else "=")
        known += [met(rules.instantiate(theorem, {_N: row, _D: last, _X: x}), goal, budget)]
        known += [met(rules.congruence((1 + x) ** row, value), goal, budget)]
    known += [side(goal.asking(app(">=", scale, 0)), budget)]
    claim = Goal((), app(sign, atom, scale * value))
    return closed(claim, budget, [*filter(None, known)]) if all(known) else None


def tilted(atom: App, sign: str, goal: Goal, budget: Budget, prove: Prover) -> Iterator[Offer]:
    binder, first, last = atom.args
    assert isinstance(binder, Lambda)
    term = binder(_K)
    marks = [x for x in atoms(term) if x.op in ("binomial", "factorial") and x.args[-1] == _K]
    if len(marks) != 1 or not all(map(is_integer, (first, last, marks[0].args[0]))):
        return
    row = marks[0].args[0] if marks[0].op == "binomial" else None
    weight = simplified(term * marks[0]) if row is None else (linear(term, marks[0]) or [term])[0]
    if (r := ratio(weight, _K)) is None or _K in names_in(r) or (row and _K in names_in(row)):
        return
    r = positive_product(r, goal) or r
    edge, height = last if first == ZERO else first, substitute(weight, {_K: ZERO})
    plans: list[tuple[Expr, Expr]] = [(r, height)] * (
        row is not None or atom != total(_term(None, r), _K, 0, last)
    )
    is_whole_row = (first, last) == (ZERO, row)
    if sign == "<=" and not is_whole_row:
        tilts = [edge] if row is None else [edge / row, edge / (row - edge)]
        plans += [(x, height * (r / x) ** edge) for x in tilts if x != r]
    elif not is_whole_row:
        return
    for x, scale in plans:
        yield scale * _whole(row, x, goal), partial(_bounded, atom, sign, row, x, scale, goal, budget, prove)


def below_row(atom: App, goal: Goal, budget: Budget) -> Iterator[Offer]:
    """One term of a row is at most the whole row. At the best x, that is the entropy bound on a binomial."""
    row, k = atom.args
    x = k / (row - k)
    bound = (whole := _whole(row, x, goal)) / x**k

    def proof() -> Theorem | None:
        head, upto = (total(_term(row, x), _K, 0, last) for last in (k - 1, k))
        known = [
            met(rules.instantiate(_binomial_theorem("<="), {_N: row, _D: k, _X: x}), goal, budget),
            met(rules.congruence((1 + x) ** row, whole), goal, budget),
            met(instance("power-positive", x, k).proof(), goal, budget),
            side(goal.asking(app(">=", k, 0)), budget),
        ]
        known += [added_up([(ONE, head)], head.args[1:], goal, budget) if all(known) else None]
        facts = [*filter(None, known), rules.sum_recurrence(upto)]
        return closed(Goal((), app("<=", atom, bound)), budget, facts) if all(known) else None

    if is_integer(atom) and side(goal.asking(app(">", x, 0)), budget):
        yield bound, proof

"""How far the constant of each printed, proved inequality can be moved before the inequality fails."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from checks.kernel.evaluate import constant
from checks.kernel.terms import App, Expr, Var, variables
from checks.ledger.expansion import Expander
from checks.ledger.orders import has_order
from checks.ledger.results import Audit, Result
from checks.ledger.run import Progress
from checks.provers.outcome import Problem, Verdict
from checks.provers.workers import Lost, run_all
from checks.review.bisection import LADDER
from checks.review.tighten import Probe, Search, Tightness, load_libraries

TOLERANCE = Fraction(1, 1000)
SECONDS_EACH = 1.6
# No name in a ledger has a space, so this one is free.
CONSTANT = Var("the constant", tex=r"\mathbf{c}")


@dataclass(frozen=True)
class Constant:
    """`template` is the claim with CONSTANT in the place of the `printed` number."""

    result: Result
    template: Expr
    printed: Fraction
    largest: bool


@dataclass(frozen=True)
class Slack:
    """`best` is None where the search ran out of time."""

    constant: Constant
    best: Tightness | None


def constant_of(result: Result) -> Constant | None:
    """The leading numerical factor or divisor of an inequality's right side, or else of its left side."""
    relation = result.claim.relation
    if result.verdict is not Verdict.PROVED or relation is None or has_order(relation):
        return None
    if relation.op in ("=", "!=") or result.claim.silent or result.derived:
        return None
    for side in (1, 0):
        for printed, rewritten, multiplies in _factors(relation.args[side]):
            sides = (relation.args[0], rewritten) if side else (rewritten, relation.args[1])
            is_smaller_side = relation.op.startswith("<") != bool(side)
            return Constant(result, App(relation.op, sides), printed, is_smaller_side == multiplies)
    return None


def _factors(term: Expr) -> Iterator[tuple[Fraction, Expr, bool]]:
    """Each number that scales the term, the term with CONSTANT for it, and whether it multiplies."""
    if (number := constant(term)) is not None:
        if number > 0 and number != 1:
            yield number, CONSTANT, True
    elif isinstance(term, App) and term.op in ("*", "/"):
        left, right = term.args
        yield from ((x, App(term.op, (new, right)), up) for x, new, up in _factors(left))
        yield from ((x, App(term.op, (left, new)), up == (term.op == "*")) for x, new, up in _factors(right))


def slack_of(audit: Audit, *, jobs: int | None, progress: Progress) -> list[Slack]:
    load_libraries()
    constants = list(filter(None, map(constant_of, audit.results)))
    best: dict[int, Tightness | None] = {}
    for index, found in run_all(
        partial(_search, audit=audit), constants, seconds=1.5 * SECONDS_EACH, jobs=jobs
    ):
        best[index] = None if isinstance(found, Lost) else found
        progress(len(best), len(constants))
    return [Slack(each, best[index]) for index, each in enumerate(constants)]


def _search(asked: Constant, audit: Audit) -> Tightness:
    result = asked.result
    assert result.question is not None
    claim = Expander(audit.ledger, result.claim.scope)(asked.template)
    problem = Problem(claim, result.question.problem().hypotheses)
    factors = [x for x in LADDER if x > 1]
    rungs = [asked.printed * x if asked.largest else asked.printed / x for x in factors]
    search = Search(problem, CONSTANT, asked.largest, SECONDS_EACH, TOLERANCE)
    best = search.improve(Probe(asked.printed, result.outcome), rungs)
    if best.equality is None:
        return best
    return replace(best, equality={name: x for name, x in best.equality.items() if name in variables(claim)})

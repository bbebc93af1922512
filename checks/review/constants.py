"""How far the constant of each printed, proved inequality can be moved before the inequality fails."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from random import Random

from checks.kernel.enclosure import ends
from checks.kernel.evaluate import constant, value
from checks.kernel.terms import (
    App,
    Expr,
    Var,
    app,
    functions,
    is_quantified,
    links,
    num,
    substitute,
    variables,
)
from checks.ledger.expansion import Expander
from checks.ledger.orders import has_order
from checks.ledger.results import Audit, Result
from checks.ledger.run import Progress
from checks.provers.decide import attempt, decide
from checks.provers.outcome import Problem, Verdict
from checks.provers.workers import Lost, run_all
from checks.review.bisection import LADDER
from checks.review.tighten import Probe, Search, Tightness, load_libraries

TOLERANCE = Fraction(1, 1000)
SECONDS_EACH = 1.6
_INEQUALITIES = ("<", "<=", ">", ">=")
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
    """`best` is None where the search ran out of time, or the ledger proves a `sharper` claim."""

    constant: Constant
    best: Tightness | None
    sharper: Constant | None = None


def constant_of(result: Result) -> Constant | None:
    """The leading numerical factor or divisor of an inequality's right side, or else of its left side."""
    relation = result.claim.relation
    if result.verdict is not Verdict.PROVED or relation is None or has_order(relation):
        return None
    if relation.op in ("=", "!="):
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
    printed = [each for result in audit.results if not result.claim.silent and (each := constant_of(result))]
    sharpened = [Slack(each, None, sharper) for each in printed if (sharper := _sharper(each, audit))]
    done = {each.constant.result.claim.id for each in sharpened}
    constants = _telling([each for each in printed if each.result.claim.id not in done])
    slacks: dict[int, Slack | None] = {}
    for index, found in run_all(partial(_slack, audit=audit), constants, seconds=2 * SECONDS_EACH, jobs=jobs):
        slacks[index] = Slack(constants[index], None) if isinstance(found, Lost) else found
        progress(len(slacks), len(constants))
    return sharpened + [slack for index in sorted(slacks) if (slack := slacks[index])]


def _telling(constants: Sequence[Constant]) -> list[Constant]:
    """Each inequality once, and none that is only said again or lies between numbers.

    A derivation's steps are left out too: its lemmas were chosen to give just the printed constant.
    """
    kept: dict[Hashable, Constant] = {}
    for each in sorted(constants, key=lambda each: each.result.claim.part == "text"):
        claim, asked = each.result.claim, each.result.question
        is_own_step = not (each.result.derived or claim.repeats or claim.part == "sketch")
        if asked is not None and is_own_step and variables(asked.claim):
            kept.setdefault(_likeness(asked.claim), each)
    return [each for each in constants if any(each is other for other in kept.values())]


def _likeness(claim: Expr) -> Hashable:
    """The ratio of its sides at a few points, which an inequality shares with its multiples and inverses."""
    if not isinstance(claim, App) or claim.op not in _INEQUALITIES or functions(claim):
        return claim
    ratio = app("/", *claim.args[:: 1 if claim.op.startswith("<") else -1])
    points = (
        {name: Fraction(Random(f"{number} {name.name}").randint(3, 40)) for name in variables(claim)}
        for number in range(4)
    )
    try:
        return tuple(ends(value(ratio, point)) for point in points)
    except ArithmeticError:
        return claim


def _is_idle(result: Result) -> bool:
    """Whether it only gives a variable's range, or is an identity. That it is tight tells nobody anything."""
    assert result.question is not None
    claim, hypotheses = result.question.claim, result.question.problem().hypotheses
    if not isinstance(claim, App) or claim.op not in _INEQUALITIES:
        return False
    if claim in links(*hypotheses) or any(isinstance(side, Var) for side in claim.args):
        return True
    identity = Problem(app("=", *claim.args), hypotheses)
    return attempt(identity, 0, SECONDS_EACH / 2, refutes=False).verdict is Verdict.PROVED


def _slack(asked: Constant, audit: Audit) -> Slack | None:
    best = _search(asked, audit)
    has_room = best.proved is not None and best.proved.value != asked.printed
    return Slack(asked, best) if has_room or not _is_idle(asked.result) else None


def _assumed(result: Result) -> list[Expr]:
    assert result.question is not None
    return list(result.derived.assumed.values() if result.derived else result.question.given)


def _sharper(printed: Constant, audit: Audit) -> Constant | None:
    """A claim that the ledger sets at the same line, and proves with a better constant from no more."""

    def unscaled(each: Constant) -> App:
        tree = substitute(Expander(audit.ledger, each.result.claim.scope)(each.template), {CONSTANT: num(1)})
        assert isinstance(tree, App)
        return tree

    own = printed.result
    for other in filter(None, (constant_of(x) for x in audit.results if x.claim.at == own.claim.id)):
        is_better = other.printed > printed.printed if printed.largest else other.printed < printed.printed
        if not is_better or other.largest != printed.largest or {*_assumed(other.result)} - {*_assumed(own)}:
            continue
        old, new = unscaled(printed), unscaled(other)
        given = tuple(each for each in _assumed(own) if not functions(each) and not is_quantified(each))
        same = (
            Problem(app("=", *pair), given)
            for pair in zip(old.args, new.args, strict=True)
            if len({*pair}) > 1
        )
        if old.op == new.op and all(decide(each, SECONDS_EACH).verdict is Verdict.PROVED for each in same):
            return other
    return None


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

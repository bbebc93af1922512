"""Have the kernel check each proved claim against those that it assumes, and pass every doubt on."""

from collections.abc import Mapping
from dataclasses import replace

from checks.kernel.errors import UnsoundStepError
from checks.kernel.terms import App, Expr, Lambda, TermError, Var
from checks.kernel.verdicts import Premise, check_join
from checks.ledger.model import closure
from checks.ledger.problems import Question
from checks.ledger.results import Result
from checks.provers.outcome import Verdict

# A premise that is proved, but not in the form or under the hypotheses in which it is used.
UNJOINED = "unjoined"


def joined(results: Mapping[str, Result]) -> dict[str, Result]:
    """The results with their `premises` and `doubts`."""
    found = {name: replace(result, premises=_premises(result, results)) for name, result in results.items()}
    weak = {
        name
        for name, result in found.items()
        if result.verdict is Verdict.PROVED and not result.outcome.certified
    }
    gaps = {name: {x.id for x in result.premises if x.verdict == UNJOINED} for name, result in found.items()}
    for name, result in found.items() if weak or any(gaps.values()) else ():
        if result.verdict is Verdict.PROVED:
            under = reached(result, found)
            doubts = (weak & under).union(gaps[name], *(gaps[other] for other in under)) - {name}
            found[name] = replace(result, doubts=tuple(sorted(doubts)))
    return found


def reached(result: Result, results: Mapping[str, Result]) -> set[str]:
    """The claims that this one uses, through any depth."""
    return closure(result.uses, lambda name: results[name].uses)


def _premises(result: Result, results: Mapping[str, Result]) -> tuple[Premise, ...]:
    """A proof lists only the premises that it needs. A witness meets them all, and needs none to be true."""
    if derived := result.derived:
        return tuple(Premise(name, results[name].verdict, each, {}) for name, each in derived.facts.items())
    premises = result.question.premises if result.question and result.has_evidence else {}
    if result.verdict is not Verdict.PROVED:
        return tuple(Premise(name, "assumed", statement, {}) for name, statement in premises.items())
    needed = ((name, statement) for name, statement in premises.items() if statement in result.outcome.needed)
    return tuple(_premise(statement, result, results[name]) for name, statement in needed)


def _premise(statement: Expr, user: Result, source: Result) -> Premise:
    name = source.claim.id
    if source.verdict is not Verdict.PROVED or not source.question or not user.question:
        return Premise(name, source.verdict, statement, {})
    how = source.derived
    proved = Question(how.statement, how.assumed, {}, ()) if how else source.question
    # An inner scope may define a name that the source's scope leaves free.
    values: dict[Var, Expr] = {}
    is_conditional = isinstance(statement, App) and statement.op == "implies" and proved.implicit
    _match(
        proved.claim,
        statement.args[1] if isinstance(statement, App) and is_conditional else statement,
        values,
    )
    theirs, ours = ({**each.hypotheses, **each.premises} for each in (proved, user.question))
    for key in (key for key in theirs if key in ours):
        _match(theirs[key], ours[key], values)
    premise = Premise(
        name, Verdict.PROVED, statement, {old: new for old, new in values.items() if old != new}
    )
    try:
        check_join(premise, user.question.given, proved.claim, proved.given)
    except (UnsoundStepError, TermError):
        return Premise(name, UNJOINED, statement, {})
    return premise


def _match(pattern: Expr, tree: Expr, values: dict[Var, Expr]) -> None:
    """Guess what stands in the tree for each variable of the pattern."""
    if isinstance(pattern, Var):
        values.setdefault(pattern, tree)
    elif isinstance(pattern, Lambda) and isinstance(tree, Lambda):
        _match(pattern.body, tree.body, values)
    elif isinstance(pattern, App) and isinstance(tree, App) and pattern.op == tree.op:
        for pair in zip(pattern.args, tree.args, strict=False):
            _match(*pair, values)

"""Whether a claim that fails is an error. One false alarm costs more than ten misses, so most are not."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from checks.formulas.notation import every_part
from checks.kernel.enclosure import ends
from checks.kernel.evaluate import value
from checks.kernel.terms import (
    App,
    Expr,
    Num,
    Var,
    app,
    subterms,
    variables,
)
from checks.lint import repairs
from checks.lint.closed import against_closed
from checks.lint.facts import Fact, Question, reaching
from checks.lint.problems import COUNTS, TOLERANCES, Posed, pose
from checks.lint.proving import prove, repaired
from checks.lint.roles import Role
from checks.lint.sampling import Point, as_floats, points, verdict_at
from checks.lint.terms import IMAGINARY, NATURAL_LOG
from checks.lint.witnesses import (
    SAMPLES,
    Evidence,
    counts,
    failing_point,
    fails_beyond_cases,
    fails_in_every_base,
    modest,
    repair_tex,
    respected,
    witness_at,
)
from checks.provers.outcome import Problem

NEAR, LONG = Fraction(1, 5), 10
_PIECEWISE = ("abs", "min", "max", "floor", "ceil", "sqrt")


@dataclass(frozen=True)
class _Case:
    """What the text assumes of a claim's symbols. `own` are the conditions of its sentence."""

    assumed: Sequence[Fact]
    own: Sequence[Fact]
    has_ranges: bool
    is_calculation: bool
    is_described: bool  # The text says more of them than was read.
    is_quantified: bool  # Its own sentence gives all of their ranges.

    @property
    def is_ranged(self) -> bool:
        return self.has_ranges and not self.is_described


Blame = tuple[Expr | None, str] | None  # A repair, if one was found, and the reason.


def evidence_against(question: Question) -> Evidence | None:
    relation, claim = question.relation, question.claim
    if question.excuse or relation.is_doubtful:
        return None
    if not set(variables(question.claim)) - {IMAGINARY}:
        return None if NATURAL_LOG in relation.conventions else against_closed(question)
    if question.mild_excuse or relation.digits or not isinstance(claim, App):
        return None
    if any(each.is_doubtful for fact in question.facts for each in fact.relations if fact.is_assumed):
        question = replace(question, is_hedged=True)
    return _with_symbols(question, claim) if claim.op[0] in "<=>" else None


def _with_symbols(question: Question, claim: App) -> Evidence | None:
    names = {each.name for each in variables(claim, *question.relation.known)} - {IMAGINARY.name}
    assumed = reaching([fact for fact in reversed(question.facts) if fact.is_assumed and fact.firm], names)
    own = [
        fact
        for fact in assumed
        if fact.sentence == question.sentence and fact.role is Role.CONDITION and fact.plain
    ]
    is_covered = _has_ranges(question, names, assumed)
    case = _Case(
        assumed,
        own,
        has_ranges=is_covered and not question.is_hedged,
        is_calculation=is_covered and question.is_calculation,
        is_described=bool(
            question.described & question.relation.letters.union(*(each.letters for each in assumed))
        ),
        is_quantified=not question.is_hedged and _has_ranges(question, names, own),
    )
    is_bare = _says_something_new(question, claim, assumed)
    is_link = len(question.chain) > 1 or claim.op == "="
    is_ranged = (
        case.has_ranges or case.is_quantified or case.is_calculation or _is_by_convention(question, names)
    )
    if not question.named and (is_bare or not (is_ranged or is_link)):
        return None
    whole = question
    question = replace(question, facts=tuple(respected(question, list(modest(question, assumed, names)))))
    facts = [*question.facts, *counts(question)]
    posed = pose(question, claim, facts, modest(question, assumed, names))
    failing = failing_point(question, posed, asks_solver=case.has_ranges)
    if failing is None or not _fails_whatever_the_base(question, posed, failing):
        return None
    if not fails_beyond_cases(whole):
        return None
    point = as_floats(failing) | {
        name: float(ends(value(term, failing))[0]) for name, term in posed.values.items()
    }
    point |= {Var(name.name): number for name, number in point.items()}
    in_terms = [
        each
        for each in islice(repairs.in_terms(claim, point), repairs.MAX_REPAIRS)
        if (case.is_ranged and claim.op == "=") or not repairs.flattens(claim, each)
    ]
    candidates = [*in_terms, *repairs.in_sign(claim)]
    if question.named and (
        repair := repaired(question, candidates, lambda each: _is_equivalent(question, each))
    ):
        found: Blame = (repair, "it does not follow from the step that it rearranges")
    else:
        found = (
            None
            if is_bare
            else (_equation if claim.op == "=" else _inequality)(question, claim, case, in_terms)
        )
    if found is None:
        return None
    problem = Problem(posed.claim, tuple(posed.hypotheses))
    return Evidence(
        witness_at(question, posed, failing), repair_tex(question, found[0]), found[1], problem, found[0]
    )


def _is_by_convention(question: Question, names: set[str]) -> bool:
    """A convention is range enough for a bound that fails throughout it, such as 1/n < 1/(n + 1)."""
    if len(names) != 1 or not names <= COUNTS | TOLERANCES or question.is_hedged:
        return False
    posed = pose(question, question.claim, ())
    sample = map(as_floats, points(tuple(posed.hypotheses), posed.claim, SAMPLES))
    # Far out, floats take near sides for equal.
    return not any(verdict_at(posed.claim, each) for each in sample if max(each.values(), default=0) <= 100)


def _fails_whatever_the_base(question: Question, posed: Posed, failing: Point) -> bool:
    relations = [question.relation, *(each for fact in question.facts for each in fact.relations)]
    if not any(NATURAL_LOG in each.conventions for each in relations):
        return True
    # A term does not tell \log from \ln.
    return not any(r"\ln" in each.tex for each in relations) and fails_in_every_base(posed, failing)


def _turns_on_a_residue(part: Expr) -> bool:
    match part:
        case App("floor" | "ceil", _) | App("^", (App("neg", _), _)):
            return True
    return False


def _equation(question: Question, claim: App, case: _Case, in_terms: Sequence[Expr]) -> Blame:
    """An equation that holds for a reason in the words is seldom one slip away from an identity."""
    if question.is_hedged and any(map(_turns_on_a_residue, every_part(claim))):
        return None  # "For even n" is not read.
    is_general = case.is_quantified and case.is_ranged and Num(0) not in claim.args
    facts = tuple(each for each in case.assumed if case.is_ranged or _is_definition(each) or each.plain)
    repair = repaired(replace(question, facts=facts), in_terms) or repaired(
        question, repairs.in_sign(claim), lambda each: is_general or _is_harmless_bound(question, each)
    )
    return (repair, "the two sides differ") if repair or (is_general and question.is_universal) else None


def _inequality(question: Question, claim: App, case: _Case, in_terms: Sequence[Expr]) -> Blame:
    is_link, numbers = len(question.chain) > 1, repairs.in_numbers(claim)
    in_sign = list(repairs.in_sign(claim))
    weaker = in_sign[:1] if claim.op in ("<", ">") else []
    candidates = list(
        dict.fromkeys([*weaker, *(each for each, _ in numbers if each in in_terms), *in_sign, *in_terms])
    )
    if case.is_ranged:
        repair = repaired(question, candidates)
        return (
            (repair, "it fails inside the range that the text gives")
            if repair or case.is_quantified or question.is_stated or (case.is_calculation and is_link)
            else None
        )
    if question.relation.opaque and not is_link:
        return None
    sure = replace(question, facts=tuple(case.own if case.is_quantified and not is_link else case.assumed))
    if (
        not _is_indirect(question, case)
        and _fails_everywhere(sure)
        and (repair := repaired(sure, candidates))
    ):
        return repair, "it fails throughout the range that the text gives"
    # The words may turn m >= n into 2m >= 3n. But in a calculation, a long formula or a large number, a
    # neighbour that is both provable and sharp is no accident.
    near = [
        each
        for each, share in numbers
        if (share <= NEAR or claim.size >= LONG or case.is_calculation) and not repairs.flattens(claim, each)
    ]
    if (case.has_ranges or case.is_calculation) and (
        repair := repaired(question, near, lambda each: _is_sharp(question, each))
    ):
        return repair, "it fails inside the range that the text gives, and the repair is sharp"
    return None


def _is_indirect(question: Question, case: _Case) -> bool:
    """Under a supposition, a bound that cannot hold may be the very point."""
    return question.is_hedged and any(fact.role in (Role.SUPPOSE, Role.CONDITION) for fact in case.assumed)


def _is_sharp(question: Question, repair: App) -> bool:
    left, right = repair.args if "<" in repair.op else repair.args[::-1]
    # It would be false if its sides were a little closer.
    closer = app("<=", left + app("abs", left) / 8, right)
    posed = pose(question, closer, [fact for fact in question.facts if fact.firm])
    return failing_point(question, posed, asks_solver=True) is not None


def _is_definition(fact: Fact) -> bool:
    return bool(fact.kinds) or (
        fact.role is Role.LET and isinstance(fact.statement, App) and fact.statement.op == "="
    )


def _has_ranges(question: Question, names: set[str], assumed: Sequence[Fact]) -> bool:
    # A definition gives a range only to what it defines, and only from the ranges of the rest.
    definitions = [fact for fact in assumed if _is_definition(fact) and not fact.kinds]
    ranged = {name for fact in assumed if fact not in definitions for name in fact.names}
    for fact in sorted(definitions, key=lambda each: each.sentence):
        assert isinstance(fact.statement, App)
        left, right = ({each.name for each in variables(side)} for side in fact.statement.args)
        ranged |= left if right - COUNTS - TOLERANCES <= ranged else set()
    ranged |= {
        variables(known)[0].name for known, step in question.relation.known.items() if step is not None
    }
    # A bound such as n >= n_0, by a letter of which nothing else is known, gives no range.
    mentions = Counter(name for fact in assumed for name in fact.names)
    has_threshold = any(
        isinstance(side, Var)
        and side.name not in names
        and side.name in fact.letters
        and mentions[side.name] == 1
        for fact in assumed
        if isinstance(fact.statement, App) and fact.statement.op[0] in "<>" and fact.names & names
        for side in fact.statement.args
    )
    return not question.relation.opaque and not has_threshold and names <= ranged


def _says_something_new(question: Question, claim: App, assumed: Sequence[Fact]) -> bool:
    """A bound on a lone free symbol is no calculation, but news that is drawn from what was not read."""
    equations = [fact.statement for fact in assumed if _is_definition(fact)]
    equations += [known for known, step in question.relation.known.items() if step is not None]
    defined = {each.args[0] for each in equations if isinstance(each, App) and each.op == "="}
    return any(
        isinstance(side, Var) and side not in defined and side not in variables(other)
        for side, other in (claim.args, reversed(claim.args))
    )


def _fails_everywhere(question: Question) -> bool:
    """Then no hypothesis that we missed could save it. Ties are allowed."""
    posed = pose(question, question.claim, question.facts)
    verdicts = [
        verdict_at(posed.claim, as_floats(point))
        for point in points(tuple(posed.hypotheses), posed.claim, 2 * SAMPLES)
    ]
    if verdicts.count(False) < max(SAMPLES // 3, 0.4 * len(verdicts)) and variables(posed.claim):
        return False
    assert isinstance(question.claim, App)
    opposite = app(">=" if "<" in question.claim.op else "<=", *question.claim.args)
    return prove(question, opposite, effort=1) is not None


def _is_equivalent(question: Question, repair: App) -> bool:
    """Whether the repair says just what the named step does."""
    if len(question.named) != 1 or set(variables(repair)) != set(variables(question.named[0].statement)):
        return False
    named = question.named[0]
    others = tuple(fact for fact in question.facts if fact.is_assumed and fact.step != named.step)
    supposed = Fact(repair, named.letters, Role.LET, question.sentence)
    return prove(replace(question, facts=(supposed, *others)), named.statement, effort=0) is not None


def _is_harmless_bound(question: Question, repair: App) -> bool:
    """An = for a bound, in a chain that bounds in that direction, where no case could make it an equation."""
    direction = {"<=": ("<", r"\le"), ">=": (">", r"\ge")}[repair.op]
    if question.relation.opaque or not set(question.chain) & set(direction) or question.is_hedged:
        return False
    if any(isinstance(part, App) and part.op in _PIECEWISE for part in subterms(repair)):
        return False
    left, right = (set(variables(side)) for side in repair.args)
    listed = {
        name
        for fact in question.facts
        if isinstance(fact.statement, App) and fact.statement.op == "or"
        for name in variables(fact.statement)
    }
    return bool(left & right) and left ^ right <= listed

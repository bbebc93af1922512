"""What it takes to say proved, refuted, vacuous or undefined, and to assume one claim in another."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from . import terms
from .domain import ANYWHERE, conditions
from .errors import demand
from .evaluate import Point, status, value
from .rules import Theorem
from .tables import Table, description, parameters
from .terms import INTEGER, Expr, Function, Var, all_of, conjuncts, functions, links, substitute, variables
from .text import as_text


class Evidence(NamedTuple):
    """`theorems` show the domain conditions and then the claim. `shown` is what evaluation cannot tell.

    `point` is the witness or a model of the hypotheses. Without one, a model exists on a solver's word.
    """

    verdict: str
    theorems: Sequence[Theorem]
    point: Mapping[Var | Function, Fraction | Expr | Table] | None
    shown: Sequence[Theorem]


class Premise(NamedTuple):
    """Another claim that is assumed. If it is `proved`, it is that claim with `values` for its variables."""

    id: str
    verdict: str
    statement: Expr
    values: Mapping[Var, Expr]


def _is_constant(given: object, *, whole: bool = False) -> bool:
    """An exact, defined value, and an integer where it must be one."""
    try:
        number = value(given, {}) if isinstance(given, Expr) else given
    except (KeyError, ArithmeticError):
        return False
    is_whole = isinstance(number, Fraction) and number.denominator == 1
    return isinstance(given, Fraction | Expr) and (is_whole or not whole)


def _is_table(function: Function, table: object) -> bool:
    whole, names = function.sort is INTEGER, parameters(function)
    return (
        isinstance(table, Table)
        and all(len(key) == len(names) and all(map(_is_constant, key)) for key, _ in table.entries)
        and all(_is_constant(result, whole=whole) for _, result in table.entries)
        and terms.has_sort(table.default, INTEGER if whole else terms.REAL)
        and {*names}.issuperset(terms.symbols(table.default))
    )


def is_point(point: Point, *statements: Expr) -> bool:
    has_values = all(_is_constant(point.get(name), whole=name.integer) for name in variables(*statements))
    return has_values and all(_is_table(function, point.get(function)) for function in functions(*statements))


def described(point: Point, *statements: Expr) -> list[Expr]:
    """What the point makes true of the symbols of the statements."""
    return [description(x, point[x]) for x in terms.symbols(*statements) if x.sort in terms.NUMERIC]


def judged(statement: Expr, point: Point, shown: Sequence[Theorem]) -> bool | str | None:
    """No evaluation settles a `for all` or a tie. A theorem may, if it assumes only what the point gives."""
    found, needs = status(statement, point), conditions(statement)
    # One part can decide an `or` while another is undefined, so each condition must be seen to hold.
    is_plain = getattr(statement, "op", "") in terms.RELATIONS or all(
        status(need, point) for need in needs if is_point(point, need)
    )
    if isinstance(found, str) or (found is not None and is_plain and not terms.is_quantified(statement)):
        return found
    given = set(described(point, statement))
    facts = {theorem.conclusion for theorem in shown if given.issuperset(theorem.assumptions)}
    if facts.issuperset(needs):
        return True if statement in facts else False if terms.negation(statement) in facts else found
    # Intervals miss a zero such as sqrt(2)^2 - 2, and a fault under a binder. A condition shows both.
    for need in (each for each in needs if is_point(point, each)):
        if terms.negation(need) in facts or status(need, point) is False:
            return f"{as_text(need)} fails"
    return None


def verdict_at(
    claim: Expr, hypotheses: Sequence[Expr], point: Point, shown: Sequence[Theorem]
) -> bool | str | None:
    """The claim's truth at a point that no hypothesis rules out, or the first fault there. Otherwise None."""
    if not is_point(point, claim, *hypotheses):
        return None
    # Link by link: the first link of 0 < x < 1/x rules out the point at which the second is undefined.
    faults = []
    for link in conjuncts(all_of(hypotheses)):
        if not (found := judged(link, point, shown)):
            return None
        faults += [found] if isinstance(found, str) else []
    return faults[0] if faults else judged(claim, point, shown)


def check_verdict(
    claim: Expr, hypotheses: Sequence[Expr], evidence: Evidence, lemmas: Sequence[Expr] = ()
) -> bool:
    """Demand that the evidence gives its verdict. Returns whether it does so with no solver's word."""
    verdict, theorems, point, shown = evidence
    demand(not any(x.name.startswith(ANYWHERE) for x in variables(claim, *hypotheses)), "a reserved name")
    if verdict == "proved":
        # Each theorem may assume the conditions before it, and the hypotheses that those make meaningful.
        known: set[Expr] = set()
        for theorem in theorems:
            meaningful = [each for each in links(*hypotheses) if known.issuperset(conditions(each))]
            demand(
                links(*known, *meaningful, *lemmas) >= {*theorem.assumptions}, "a theorem assumes too much"
            )
            known.add(theorem.conclusion)
        demand(known.issuperset(conditions(*hypotheses, claim)), "a domain condition is open")
        demand(claim in known, "the proof is of another claim")
        demand(point is None or verdict_at(terms.TRUE, hypotheses, point, shown) is True, "the model fails")
    elif verdict == "vacuous":
        allowed = links(*hypotheses, *conditions(*hypotheses))
        fitting = (each.conclusion for each in theorems if allowed.issuperset(each.assumptions))
        demand(terms.FALSE in fitting, "the hypotheses are not shown to contradict each other")
    else:
        found = verdict_at(claim, hypotheses, point or {}, shown)
        gives = {"refuted": found is False, "undefined": isinstance(found, str)}
        demand(gives.get(verdict), "the witness fails")
    return all(each.certified for each in (*theorems, *shown)) and (point is not None or verdict == "vacuous")


def check_join(premise: Premise, given: Sequence[Expr], claim: Expr, hypotheses: Sequence[Expr]) -> None:
    """The premise is a case of a proved claim, and that case of the claim's hypotheses is given."""
    demand(all(terms.has_sort(x, old.sort) for old, x in premise.values.items()), "a term has the wrong sort")
    statement, case = premise.statement, substitute(claim, premise.values)
    if statement != case and isinstance(statement, terms.App) and statement.op == "implies":
        given, statement = [*given, statement.args[0]], statement.args[1]
    demand(case == statement, "a premise is not the claim that it names")
    needed = links(*(substitute(each, premise.values) for each in hypotheses))
    demand(needed <= links(*given), "a premise was proved under other hypotheses")

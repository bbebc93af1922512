"""Points at which a claim fails, and which meet all that the text says of its symbols."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from checks.formulas.printing import as_latex
from checks.kernel.enclosure import ends
from checks.kernel.evaluate import constant, truth, value
from checks.kernel.terms import (
    TRUE,
    App,
    Expr,
    Num,
    Var,
    all_of,
    app,
    conjuncts,
    negation,
    num,
    substitute,
    transformed,
    variables,
)
from checks.latex.links import SIGNS
from checks.lint.facts import Fact, Question
from checks.lint.problems import Posed, pose
from checks.lint.proving import has_binder, seems_to_hold
from checks.lint.roles import Role
from checks.lint.sampling import Point, as_floats, points, verdict_at
from checks.lint.searching import search
from checks.lint.statements import INTEGERS, REALS
from checks.lint.terms import IMAGINARY, tex_of
from checks.provers.outcome import Problem, Verdict

SAMPLES, MAX_CASES = 60, 16
_SMALL = re.compile(r"(eps|epsilon|delta|eta)(_\w+)?")
_LARGE = re.compile(r"[nmN]")


@dataclass(frozen=True)
class Evidence:
    """`mended` is the claim with one small change, and `repair` its LaTeX. Wrong digits have only that."""

    witness: dict[str, str]
    repair: str
    reason: str
    problem: Problem | None = None  # What the witness refutes.
    mended: Expr | None = None


def repair_tex(question: Question, mended: Expr | None) -> str:
    """A side that stays is spelt as the author spelt it."""
    claim, link = question.claim, question.relation.link
    if not isinstance(mended, App) or not isinstance(claim, App):
        return ""
    left, right = (
        tex_of(items) if before == after else as_latex(transformed(after, _tidied))
        for items, before, after in zip((link.left, link.right), claim.args, mended.args, strict=True)
    )
    return f"{left} {next(tex for tex, sign in SIGNS.items() if sign == mended.op)} {right}"


def _tidied(part: Expr) -> Expr:
    match part:
        case App("*", (Num(1), rest)) | App("*" | "/" | "^", (rest, Num(1))) | App("+" | "-", (rest, Num(0))):
            return rest
    return part


def shown(term: Expr) -> str:
    try:
        low, high = ends(value(term, {}))
        if low < 0 < high < Fraction(1, 10**20):
            return "about 0"
        return str(low) if low == high and len(str(low)) < 24 else f"about {float(low):.8g}"
    except (ArithmeticError, ValueError, KeyError):
        return ""


def respected(question: Question, modesty: Sequence[Expr]) -> list[Fact]:
    """The facts that a witness must meet: all of them, unless no sample does.

    Then the claim's own chain goes, which the slip may have spoilt, with the claims that no sample can test.
    Last go the cases that have ended, if they speak of other symbols too or cannot hold now.
    """

    def can_hold(facts: Sequence[Fact], extra: Sequence[Expr] = ()) -> bool:
        posed = pose(question, question.claim if extra else TRUE, facts, extra)
        return any(True for _ in points(tuple(posed.hypotheses), posed.claim, SAMPLES // 2, counters=True))

    def leaves_room(facts: Sequence[Fact], case: Fact) -> bool:
        """Two cases that meet at one end exclude each other too."""
        posed = pose(question, TRUE, [*facts, case])
        found = points(tuple(posed.hypotheses), TRUE, SAMPLES // 2)
        seen = {tuple(number for name, number in point.items() if name.name in case.names) for point in found}
        return len(seen) > 1 or seen == {()}

    def is_dispensable(fact: Fact) -> bool:
        is_guarded = isinstance(fact.statement, App) and fact.statement.op == "implies"
        is_elsewhere = is_guarded and not fact.names <= own
        return fact.step in question.chain_steps or (
            not fact.is_assumed and (is_elsewhere or has_binder(fact.statement))
        )

    own = {each.name for each in variables(question.claim)}
    if can_hold(question.facts, modesty):
        return list(question.facts)
    left = [fact for fact in question.facts if not is_dispensable(fact)]
    if all(fact.firm for fact in left) or can_hold(left, modesty):
        return left
    left = [fact for fact in left if fact.firm or fact.names <= own or fact.sentence == question.sentence]
    ended = [
        fact for fact in left if not fact.firm and fact.is_assumed and fact.sentence != question.sentence
    ]
    kept = [fact for fact in left if fact.firm]
    for case in sorted(ended, key=lambda fact: -fact.sentence)[:MAX_CASES]:
        # Samples miss the solutions of an equation such as abc = 1, so that alone rules nothing out.
        near = [fact for fact in kept if fact.names & case.names]
        if not near or leaves_room(near, case) or not can_hold([case]) or not can_hold(near):
            kept.append(case)
            continue
        left = [
            fact
            for fact in left
            if fact is not case
            and (fact.firm or fact.is_assumed or fact.sentence < case.sentence or not fact.names & case.names)
        ]
    return left


def counts(question: Question) -> Iterator[Fact]:
    """A letter that the words describe may count something, so a witness makes it whole if it can."""
    stated = [part for fact in question.facts for part in conjuncts(fact.statement) if isinstance(part, App)]
    pairs = [part.args if "<" in part.op else part.args[::-1] for part in stated if part.op[0] in "<>"]
    fixed = {low for low, high in pairs if (end := constant(high)) is not None and end <= 1}
    fixed |= {side for part in stated if part.op == "=" for side in part.args}
    for name in sorted(question.described):
        if re.fullmatch(r"[a-wA-Z](_\w+)?", name) and Var(name) not in fixed:
            yield Fact(TRUE, frozenset([name]), Role.MENTION, 0, kinds={name: INTEGERS}, firm=False)


def modest(question: Question, assumed: Sequence[Fact], names: set[str]) -> Iterator[Expr]:
    """Where the text leaves a range open, a witness keeps to values that the author has in mind."""
    every = sorted(names.union(*(fact.names for fact in assumed)))
    opaque = question.relation.opaque.union(*(each.opaque for fact in assumed for each in fact.relations))
    defined = {
        part.args[0]
        for fact in question.facts
        for part in conjuncts(fact.statement)
        if isinstance(part, App) and part.op == "="
    }
    stated = [
        part
        for fact in assumed
        for part in conjuncts(fact.statement)
        if isinstance(part, App) and part.op[0] in "<>o"
    ]
    any_real = {
        name
        for fact in assumed
        if fact.plain and fact.statement == TRUE and fact.sentence == question.sentence
        for name, kind in fact.kinds.items()
        if kind == REALS
    }
    equations = (fact for fact in assumed if isinstance(fact.statement, App) and fact.statement.op == "=")
    telling = names.union(*(fact.names for fact in equations))
    bounds = [part for fact in question.facts for part in conjuncts(fact.statement) if isinstance(part, App)]
    ordered = [part.args if "<" in part.op else part.args[::-1] for part in bounds if part.op[0] in "<>"]
    negative = {low for low, high in ordered if not variables(high) and (constant(high) or 0) <= 0}
    for name in (
        Var(each)
        for each in every
        if Var(each) not in defined and each not in opaque | any_real and each != IMAGINARY.name
    ):
        if any(part.op == "or" and name in variables(part) for part in stated):
            continue
        pairs = [part.args if "<" in part.op else part.args[::-1] for part in stated if part.op != "or"]
        usual = [each for each in question.usual.get(name.name, ()) if isinstance(each, App)]
        lows, highs = (
            [constant(each.args[1]) or Fraction(0) for each in usual if mark in each.op] for mark in "><"
        )
        if any(high == name and low == Num(0) for low, high in pairs):
            yield app(">", name, 0)
        if name not in negative and not any(high == name and not variables(low) for low, high in pairs):
            yield app(">", name, max(min(lows, default=0), 3 if _LARGE.fullmatch(name.name) else 0))
        if not any(low == name and not variables(high) for low, high in pairs):
            if _SMALL.fullmatch(name.name):
                yield app("<=", name, Fraction(1, 10))
            elif (
                highs
                and name.name in telling
                and not _LARGE.fullmatch(name.name)
                and not any(high == name and (constant(low) or 0) >= max(highs) for low, high in pairs)
            ):
                yield app("<", name, max(highs))


def failing_point(question: Question, posed: Posed, *, asks_solver: bool) -> Point | None:
    """A point that meets every hypothesis and fails the claim, in exact arithmetic."""
    hypotheses = tuple(posed.hypotheses)
    for point in points(hypotheses, posed.claim, SAMPLES, counters=True):
        if verdict_at(posed.claim, as_floats(point)) is False and _confirms(posed, point):
            return dict.fromkeys(variables(*posed.values.values()), Fraction(1)) | point
    # Samples test a finite sum as well as the solver does.
    if asks_solver and (not has_binder(posed.claim) or not seems_to_hold(posed.claim, hypotheses)):
        outcome = search(question, Problem(posed.claim, hypotheses), 0)
        found = {
            name: number for name, number in (outcome.witness or {}).items() if isinstance(number, Fraction)
        }
        is_whole = all(
            number.denominator == 1 for name, number in found.items() if re.fullmatch("[ijklmnNM]", name.name)
        )
        if outcome.verdict is Verdict.REFUTED and len(found) == len(outcome.witness or {}) and is_whole:
            return dict.fromkeys(variables(*posed.values.values()), Fraction(1)) | found
    return None


def _confirms(posed: Posed, point: Point) -> bool:
    def holds(statement: Expr) -> bool:
        # No enclosure shows that two irrational sides are equal, only that they agree to all its digits.
        found = truth(statement, point, thorough=True)
        return bool(found) or (found is None and isinstance(statement, App) and statement.op == "=")

    try:
        return truth(posed.claim, point) is False and all(map(holds, posed.hypotheses))
    except (ArithmeticError, ValueError):
        return False


def fails_beyond_cases(question: Question) -> bool:
    """After "the case t < 3 is trivial" the text may be in the other case, so a claim must fail there too."""
    firm = [fact for fact in question.facts if fact.firm and fact.step not in question.chain_steps]
    assumed = [fact for fact in firm if fact.is_assumed]
    own = {each.name for each in variables(question.claim)}.union(*(fact.names for fact in assumed))
    cases: dict[int, list[Expr]] = {}
    for fact in question.facts:
        is_case = fact.role in (Role.SUPPOSE, Role.CONDITION) and not fact.firm and not fact.in_statement
        if is_case and fact.statement != TRUE and fact.names <= own:
            cases.setdefault(fact.sentence, []).append(fact.statement)
    for sentence in sorted(cases)[-MAX_CASES // 4 :]:
        posed = pose(question, question.claim, assumed, [negation(all_of(cases[sentence]))])
        sample = points(tuple(posed.hypotheses), posed.claim, 2 * SAMPLES, counters=True)
        verdicts = {
            verdict_at(posed.claim, as_floats(point))
            for point in sample
            if min(point.values(), default=0) >= 0
        }
        if verdicts and False not in verdicts:
            return False
    return True


def fails_in_every_base(posed: Posed, point: Point) -> bool:
    r"""For a \log whose base is not stated."""

    def verdicts(base: int) -> Iterator[bool | None]:
        def rebased(part: Expr) -> Expr:
            return app("logb", base, *part.args) if isinstance(part, App) and part.op == "log" else part

        return (verdict_at(transformed(each, rebased), as_floats(point)) for each in statements)

    statements = (negation(posed.claim), *posed.hypotheses)
    return all(all(verdicts(base)) for base in (2, 10))


def witness_at(question: Question, posed: Posed, point: Point) -> dict[str, str]:
    printed = {
        each.name: each for each in variables(question.claim, *(fact.statement for fact in question.named))
    }
    numerals = {name: num(number) for name, number in point.items()}
    values = {name: substitute(term, numerals) for name, term in posed.values.items() if name.name in printed}
    wanted = {*variables(posed.claim), *(each for each in point if each.name in printed)}
    values |= {name: numerals[name] for name in point if name in wanted}
    return {printed.get(name.name, name).tex or name.name: shown(term) for name, term in values.items()}

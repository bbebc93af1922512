"""Whether a claim that fails is an error. One false alarm costs more than ten misses, so most are not."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from checks.formulas.printing import as_latex
from checks.kernel.enclosure import ends
from checks.kernel.evaluate import constant, truth, value
from checks.kernel.terms import (
    TRUE,
    App,
    Expr,
    Num,
    Var,
    app,
    conjuncts,
    num,
    substitute,
    subterms,
    variables,
)
from checks.latex.items import spelled
from checks.lint import repairs
from checks.lint.facts import Fact, Question, reaching
from checks.lint.problems import Posed, form_of, pose
from checks.lint.proving import prove
from checks.lint.roles import Role
from checks.lint.sampling import Point, as_floats, points, verdict_at
from checks.lint.searching import search
from checks.lint.statements import INTEGERS, Digits
from checks.lint.terms import IMAGINARY, NATURAL_LOG, tex_of
from checks.provers.outcome import Problem, Verdict

SAMPLES = 60
MAX_REPAIRS, MAX_PROOFS = 400, 3
NEAR, LONG = Fraction(1, 8), 10
_SMALL = re.compile(r"(eps|epsilon|delta|eta)(_\w+)?")
_LARGE = re.compile(r"[nmN]")
_PIECEWISE = ("abs", "min", "max", "floor", "ceil", "sqrt")


@dataclass(frozen=True)
class Evidence:
    witness: dict[str, str]
    repair: str
    reason: str
    problem: Problem | None = None  # What the witness refutes.


@dataclass(frozen=True)
class _Case:
    """What the text assumes of a claim's symbols. `own` are the conditions of its sentence."""

    assumed: Sequence[Fact]
    own: Sequence[Fact]
    has_ranges: bool
    is_described: bool  # The text says more of them than was read.
    is_quantified: bool  # Its own sentence gives all of their ranges.

    @property
    def is_ranged(self) -> bool:
        return self.has_ranges and not self.is_described


Blame = tuple[Expr | None, str] | None  # A repair, if one was found, and the reason.


def evidence_against(question: Question) -> Evidence | None:
    relation, claim = question.relation, question.claim
    if question.excuse or relation.is_doubtful or NATURAL_LOG in relation.conventions:
        return None
    if not set(variables(question.claim)) - {IMAGINARY}:
        found = _closed(question)
        return found and replace(found, problem=Problem(pose(question, claim, ()).claim))
    if question.mild_excuse or relation.digits or not isinstance(claim, App):
        return None
    if any(
        each.is_doubtful or NATURAL_LOG in each.conventions
        for fact in question.facts
        for each in fact.relations
        if fact.is_assumed
    ):
        question = replace(question, is_hedged=True)
    return _with_symbols(question, claim) if claim.op[0] in "<=>" else None


# No free symbol.


def _closed(question: Question) -> Evidence | None:
    relation, link = question.relation, question.relation.link
    # Nobody believes 1 = 0, so it stands for a contradiction or for something that is no number.
    if all(re.fullmatch(r"-?[\d.]+", spelled(side)) for side in (link.left, link.right)):
        return None
    posed = pose(question, question.claim, ())
    if search(question, Problem(posed.claim), 1).verdict is not Verdict.REFUTED:
        return None
    if relation.digits:
        return _wrong_digits(question, relation.digits)
    assert isinstance(question.claim, App)
    if question.is_hedged and question.claim.op != "=" and question.chain[1:] == ():
        return None
    sides = {
        tex_of(items): _shown(side)
        for items, side in zip((link.left, link.right), question.claim.args, strict=False)
    }
    repair = _repair(
        question,
        [*repairs.in_terms(question.claim, {}), *repairs.in_sign(question.claim)][:MAX_REPAIRS],
        lambda _: True,
    )
    is_weaker = isinstance(repair, App) and question.claim.op == "=" != repair.op
    witness = {tex: shown for tex, shown in sides.items() if shown and shown != tex}
    return Evidence(
        witness, as_latex(repair) if repair and not is_weaker else "", "it is false, and has no free symbol"
    )


def _wrong_digits(question: Question, digits: Digits) -> Evidence | None:
    link = question.relation.link
    try:
        exact = ends(value(digits.term, {}))[0]
    except (ArithmeticError, ValueError):
        return None
    gap = abs(exact - digits.printed)
    if gap <= digits.unit or (digits.kind == "about" and (gap <= 3 * digits.unit or gap <= abs(exact) / 50)):
        return None
    side = tex_of(link.right if re.fullmatch(r"[-\d.]+(\\ldots)?", spelled(link.left)) else link.left)
    unit = digits.unit
    while digits.kind == "plain" and (exact / unit).denominator > 1 and unit > digits.unit / 1000:
        unit /= 10
    is_exact = (exact / unit).denominator == 1
    number = repairs.decimal(exact, unit if is_exact else digits.unit, cut=digits.kind != "about")
    sign, dots = (r"\approx ", "") if digits.kind == "about" else ("=", "" if is_exact else r"\ldots")
    return Evidence({side: _shown(digits.term)}, f"{side}{sign}{number}{dots}", "the digits are wrong")


def _shown(term: Expr) -> str:
    try:
        low, high = ends(value(term, {}))
        return str(low) if low == high and len(str(low)) < 24 else f"about {float(low):.8g}"
    except (ArithmeticError, ValueError, KeyError):
        return ""


# Free symbols.


def _with_symbols(question: Question, claim: App) -> Evidence | None:
    names = {each.name for each in variables(claim, *question.relation.known)} - {IMAGINARY.name}
    assumed = reaching([fact for fact in reversed(question.facts) if fact.is_assumed and fact.firm], names)
    own = [
        fact
        for fact in assumed
        if fact.sentence == question.sentence and fact.role is Role.CONDITION and fact.plain
    ]
    case = _Case(
        assumed,
        own,
        has_ranges=_has_ranges(question, names, assumed),
        is_described=bool(
            question.described & question.relation.letters.union(*(each.letters for each in assumed))
        ),
        is_quantified=not question.is_hedged and names <= {name for fact in own for name in fact.names},
    )
    is_bare = _says_something_new(question, claim, assumed)
    is_link = len(question.chain) > 1 or claim.op == "="
    if not question.named and (is_bare or not (case.has_ranges or is_link or case.is_quantified)):
        return None
    facts = [*question.facts, *_counts(question)]
    posed = pose(question, claim, facts, _modest(question, assumed, names))
    failing = _failing(question, posed, asks_solver=case.has_ranges and claim.op != "=")
    if failing is None:
        return None
    point = as_floats(failing) | {
        name: float(ends(value(term, failing))[0]) for name, term in posed.values.items()
    }
    point |= {Var(name.name): number for name, number in point.items()}
    in_terms = list(islice(repairs.in_terms(claim, point), MAX_REPAIRS))
    candidates = [*in_terms, *repairs.in_sign(claim)]
    if question.named and (
        repair := _repair(question, candidates, lambda each: _is_equivalent(question, each))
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
        _witness(question, posed, failing), as_latex(found[0]) if found[0] else "", found[1], problem
    )


def _equation(question: Question, claim: App, case: _Case, in_terms: Sequence[Expr]) -> Blame:
    """An equation that holds for a reason in the words is seldom one slip away from an identity."""
    is_general = case.is_quantified and case.is_ranged and Num(0) not in claim.args
    facts = tuple(each for each in case.assumed if case.is_ranged or _is_definition(each) or each.plain)
    repair = _repair(replace(question, facts=facts), in_terms, lambda _: True) or _repair(
        question, repairs.in_sign(claim), lambda each: is_general or _is_harmless_bound(question, each)
    )
    return (repair, "the two sides differ") if repair else None


def _inequality(question: Question, claim: App, case: _Case, in_terms: Sequence[Expr]) -> Blame:
    is_link, numbers = len(question.chain) > 1, repairs.in_numbers(claim)
    in_sign = list(repairs.in_sign(claim))
    weaker = in_sign[:1] if claim.op in ("<", ">") else []
    candidates = list(dict.fromkeys([*weaker, *(each for each, _ in numbers), *in_sign, *in_terms]))
    if case.is_ranged:
        repair = _repair(question, candidates, lambda _: True)
        return (
            (repair, "it fails inside the range that the text gives")
            if repair or case.is_quantified
            else None
        )
    if question.relation.opaque and not is_link:
        return None
    sure = replace(question, facts=tuple(case.own if case.is_quantified and not is_link else case.assumed))
    if (
        not _is_indirect(question, case)
        and _fails_everywhere(sure)
        and (repair := _repair(sure, candidates, lambda _: True))
    ):
        return repair, "it fails throughout the range that the text gives"
    # The words may turn m >= n into 2m >= 3n. But in a long formula or a large number, a neighbour that is
    # both provable and sharp is no accident.
    near = [each for each, share in numbers if share <= NEAR or claim.size >= LONG]
    if case.has_ranges and (repair := _repair(question, near, lambda each: _is_sharp(question, each))):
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
    return _failing(question, posed, asks_solver=True) is not None


def _is_definition(fact: Fact) -> bool:
    return bool(fact.kinds) or (
        fact.role is Role.LET and isinstance(fact.statement, App) and fact.statement.op == "="
    )


def _has_ranges(question: Question, names: set[str], assumed: Sequence[Fact]) -> bool:
    ranged = {name for fact in assumed for name in fact.names}
    ranged |= {
        variables(known)[0].name for known, step in question.relation.known.items() if step is not None
    }
    return not question.relation.opaque and not question.is_hedged and names <= ranged


def _says_something_new(question: Question, claim: App, assumed: Sequence[Fact]) -> bool:
    """A bound on a lone free symbol is no calculation, but news that is drawn from what was not read."""
    equations = [fact.statement for fact in assumed if _is_definition(fact)]
    equations += [known for known, step in question.relation.known.items() if step is not None]
    defined = {each.args[0] for each in equations if isinstance(each, App) and each.op == "="}
    return any(
        isinstance(side, Var) and side not in defined and side not in variables(other)
        for side, other in (claim.args, reversed(claim.args))
    )


def _counts(question: Question) -> Iterator[Fact]:
    """A letter that the words describe may count something, so a witness makes it whole if it can."""
    stated = [part for fact in question.facts for part in conjuncts(fact.statement) if isinstance(part, App)]
    pairs = [part.args if "<" in part.op else part.args[::-1] for part in stated if part.op[0] in "<>"]
    fixed = {low for low, high in pairs if (end := constant(high)) is not None and end <= 1}
    fixed |= {side for part in stated if part.op == "=" for side in part.args}
    for name in sorted(question.described):
        if re.fullmatch(r"[a-wA-Z](_\w+)?", name) and Var(name) not in fixed:
            yield Fact(TRUE, frozenset([name]), Role.MENTION, 0, kinds={name: INTEGERS}, firm=False)


def _modest(question: Question, assumed: Sequence[Fact], names: set[str]) -> Iterator[Expr]:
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
    for name in (
        Var(each)
        for each in every
        if Var(each) not in defined and each not in opaque and each != IMAGINARY.name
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
        if not any(high == name and not variables(low) for low, high in pairs):
            is_negative = any(
                low == name and (constant(high) or 0) <= 0 and not variables(high) for low, high in pairs
            )
            if not is_negative:
                yield app(">", name, max(min(lows, default=0), 3 if _LARGE.fullmatch(name.name) else 0))
        if not any(low == name and not variables(high) for low, high in pairs):
            if _SMALL.fullmatch(name.name):
                yield app("<=", name, Fraction(1, 10))
            elif (
                highs
                and not _LARGE.fullmatch(name.name)
                and not any(high == name and (constant(low) or 0) >= max(highs) for low, high in pairs)
            ):
                yield app("<", name, max(highs))


def _failing(question: Question, posed: Posed, *, asks_solver: bool) -> Point | None:
    """A point that meets every hypothesis and fails the claim, in exact arithmetic."""
    hypotheses = tuple(posed.hypotheses)
    for point in points(hypotheses, posed.claim, SAMPLES, counters=True):
        if verdict_at(posed.claim, as_floats(point)) is False and _confirms(posed, point):
            return dict.fromkeys(variables(*posed.values.values()), Fraction(1)) | point
    if asks_solver:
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
    try:
        return truth(posed.claim, point) is False and all(
            truth(each, point, thorough=True) for each in posed.hypotheses
        )
    except (ArithmeticError, ValueError):
        return False


def _witness(question: Question, posed: Posed, point: Point) -> dict[str, str]:
    printed = {
        each.name: each for each in variables(question.claim, *(fact.statement for fact in question.named))
    }
    numerals = {name: num(number) for name, number in point.items()}
    values = {name: substitute(term, numerals) for name, term in posed.values.items() if name.name in printed}
    wanted = {*variables(posed.claim), *(each for each in point if each.name in printed)}
    values |= {name: numerals[name] for name in point if name in wanted}
    return {printed.get(name.name, name).tex or name.name: _shown(term) for name, term in values.items()}


def _fails_everywhere(question: Question) -> bool:
    """Then no hypothesis that we missed could save it. A few ties are allowed."""
    posed = pose(question, question.claim, question.facts)
    verdicts = [
        verdict_at(posed.claim, as_floats(point))
        for point in points(tuple(posed.hypotheses), posed.claim, 2 * SAMPLES)
    ]
    if verdicts.count(False) < max(SAMPLES // 2, 0.6 * len(verdicts)) and variables(posed.claim):
        return False
    assert isinstance(question.claim, App)
    opposite = app(">=" if "<" in question.claim.op else "<=", *question.claim.args)
    return prove(question, opposite, effort=1) is not None


def _repair(question: Question, candidates: Iterable[Expr], accepts: Callable[[App], bool]) -> Expr | None:
    """The first candidate that is provable, and says more than a known fact or than a = a."""
    known = {form_of(part) for fact in question.facts for part in conjuncts(fact.statement)}
    known |= set(map(form_of, question.relation.known))
    firm = [fact for fact in question.facts if fact.firm]
    posed = pose(question, question.claim, firm)
    sample = [as_floats(each) for each in islice(points(tuple(posed.hypotheses), posed.claim, SAMPLES), 12)]
    proofs = 0
    for candidate in candidates:
        assert isinstance(candidate, App)
        form = form_of(candidate)
        if form in known or (isinstance(form, tuple) and form[1] == form[2] and variables(candidate)):
            continue
        placed = posed.placed(candidate)
        if (
            placed is None
            or any(verdict_at(placed, point) is False for point in sample)
            or not accepts(candidate)
        ):
            continue
        if prove(question, candidate) is not None:
            return candidate
        if (proofs := proofs + 1) == MAX_PROOFS:
            break
    return None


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

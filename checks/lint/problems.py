"""A question as a problem for the provers: with sorts and conventions, and with its definitions put in."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from checks.formulas.keys import key_of
from checks.kernel.domain import ANYWHERE, conditions
from checks.kernel.evaluate import truth
from checks.kernel.rules import replaced
from checks.kernel.terms import (
    INTEGER,
    MIRRORED,
    REAL,
    RELATIONS,
    TRUE,
    App,
    Expr,
    TermError,
    Var,
    app,
    conjuncts,
    substitute,
    subterms,
    variables,
)
from checks.kernel.text import as_text
from checks.lint.complexes import NotRealError, in_parts
from checks.lint.facts import Fact, Question
from checks.lint.statements import COMPLEX, INTEGERS, NATURALS, REALS
from checks.lint.terms import IMAGINARY

SO_DEFINED = ", so that the terms are defined"
MAX_SIZE = 400
COUNTS = frozenset("nmN")
TOLERANCES = frozenset(("eps", "epsilon"))
_USUALLY_COMPLEX = re.compile(r"(z|w|s|zeta|xi|omega|lambda|alpha|a|b|c)(bar)?(_\w+)?")


@dataclass(frozen=True)
class Support:
    """The steps and the conventions that a statement rests on."""

    steps: frozenset[int] = frozenset()
    conventions: frozenset[str] = frozenset()

    def __or__(self, other: "Support") -> "Support":
        return Support(self.steps | other.steps, self.conventions | other.conventions)


@dataclass
class Posed:
    """`values` has the variables that an equation gives, in terms of those that remain."""

    claim: Expr
    support: Support
    hypotheses: dict[Expr, Support] = field(default_factory=dict)
    values: dict[Var, Expr] = field(default_factory=dict)
    sorts: dict[Var, Var] = field(default_factory=dict)
    complex_names: set[str] | None = None

    def placed(self, other: Expr) -> Expr | None:
        """Another claim in the same symbols, as this one was posed."""
        try:
            other = other if self.complex_names is None else in_parts(other, self.complex_names)
            return substitute(substitute(other, self.sorts), self.values)
        except (NotRealError, TermError):
            return None


def pose(question: Question, claim: Expr, facts: Sequence[Fact], extra: Iterable[Expr] = ()) -> Posed:
    """Raises NotRealError. `extra` are further hypotheses."""
    relation = question.relation
    stated: dict[Expr, Support] = dict.fromkeys(extra, Support())
    for fact in sorted(facts, key=lambda each: (not each.is_assumed, each.sentence)):
        conventions = frozenset(name for each in fact.relations for name in each.conventions)
        support = Support(frozenset([] if fact.step is None else [fact.step]), conventions)
        for part in conjuncts(fact.statement):
            stated.setdefault(part, support)
    for each in (relation, *(each for fact in facts for each in fact.relations)):
        for known, step in each.known.items():
            stated.setdefault(known, Support(frozenset([] if step is None else [step])))
    kinds = {name: kind for fact in reversed(facts) for name, kind in fact.kinds.items() if kind}
    names = variables(claim, *stated)
    for name, convention, shown in _conventions(question, names):
        stated.setdefault(convention, Support(conventions=frozenset([shown])))
        kinds |= {name.name: INTEGERS} if name.name in COUNTS else {}
    kinds |= dict.fromkeys(_tops(question.claim), INTEGERS)
    claim, stated, complex_names = _made_real(question, claim, stated, kinds)
    sorts = {
        each: Var(each.name, INTEGER if kinds.get(each.name) in (INTEGERS, NATURALS) else REAL, each.tex)
        for each in names
    }
    posed = Posed(
        substitute(claim, sorts),
        Support(conventions=relation.conventions),
        sorts=sorts,
        complex_names=complex_names,
    )
    posed.hypotheses = {substitute(each, sorts): support for each, support in stated.items()}
    for condition in map(_simplified, conditions(posed.claim, *posed.hypotheses)):
        free = variables(condition)
        if free and not any(each.name.startswith(ANYWHERE) for each in free) and _is_about_values(condition):
            shown = f"{as_text(condition)}{SO_DEFINED}"
            posed.hypotheses.setdefault(condition, Support(conventions=frozenset([shown])))
    _eliminate(posed)
    return posed


def _simplified(condition: Expr) -> Expr:
    """The condition of a power whose base is a positive numeral needs no mention."""
    is_or = isinstance(condition, App) and condition.op == "or"
    closed = (
        [each for each in condition.args if not variables(each)]
        if isinstance(condition, App) and is_or
        else []
    )
    return TRUE if any(truth(each, {}) for each in closed[:1]) else condition


def _conventions(question: Question, names: Sequence[Var]) -> Iterator[tuple[Var, Expr, str]]:
    """What everyone assumes of a letter, unless the text says otherwise, and how to show that."""
    assumed = [fact for fact in question.facts if fact.is_assumed]
    kinds = {name: kind for fact in reversed(question.facts) for name, kind in fact.kinds.items()}
    said = {
        side.name
        for fact in assumed
        if NATURALS not in fact.kinds.values()
        for side in _bounded_below(fact.statement)
    }
    for name in (each for each in names if each.name not in said):
        tex, kind = name.tex or name.name, kinds.get(name.name)
        if kind == NATURALS or (name.name in COUNTS | _tops(question.claim) and kind not in (REALS, COMPLEX)):
            yield name, app(">=", name, 1), f"{tex} is a positive integer"
        elif name.name in TOLERANCES and kind != COMPLEX:
            yield name, app(">", name, 0), f"{tex} > 0"


def _tops(claim: Expr) -> set[str]:
    """The letters that a sum or a product runs up to. It is defined only where they are whole."""
    ends = (part.args[-1] for part in subterms(claim) if isinstance(part, App) and part.op in ("sum", "prod"))
    return {end.name for end in ends if isinstance(end, Var)}


def is_conventional(question: Question) -> bool:
    """Whether the claim only repeats a convention."""
    conventions = _conventions(question, variables(question.claim))
    forms = {form_of(each) for name, convention, _ in conventions for each in (convention, app(">", name, 0))}
    return form_of(question.claim) in forms


def _is_about_values(condition: Expr) -> bool:
    """That a series converges is a claim, and no convention."""
    return not any(
        isinstance(part, App) and part.op in ("converges", "integrable", "limit")
        for part in subterms(condition)
    )


def _bounded_below(statement: Expr) -> list[Var]:
    found = []
    for part in conjuncts(statement):
        if isinstance(part, App) and part.op in RELATIONS and part.op != "!=":
            low, high = part.args if "<" in part.op else reversed(part.args)
            found += [
                each
                for each in ([low, high] if part.op == "=" else [high])
                if isinstance(each, Var) and (part.op == "=" or not variables(low))
            ]
            found += (
                [low] if isinstance(low, Var) and not variables(high) and as_text(high)[0] in "0-" else []
            )
    return found


def _made_real(
    question: Question, claim: Expr, stated: dict[Expr, Support], kinds: dict[str, str]
) -> tuple[Expr, dict[Expr, Support], set[str] | None]:
    """Identities of real polynomials hold for complex numbers too, so only other claims are taken apart."""
    needs_parts = any(
        part == IMAGINARY or (isinstance(part, App) and part.op in ("abs", "sqrt", "log"))
        for part in subterms(claim)
    )
    if not question.is_complex or not needs_parts:
        return (
            claim,
            {each: support for each, support in stated.items() if IMAGINARY not in variables(each)},
            None,
        )
    ordered = {
        side
        for each in (claim, *stated)
        if isinstance(each, App) and each.op[0] in "<>"
        for side in each.args
    }
    has_unit = IMAGINARY in variables(claim)
    opaque = question.relation.opaque.union(
        *(each.opaque for fact in question.facts for each in fact.relations)
    )
    names = {
        each.name
        for each in variables(claim, *stated)
        if kinds.get(each.name) == COMPLEX
        or (
            each not in ordered
            and each.name not in kinds
            and (
                each.name in opaque
                or (_USUALLY_COMPLEX.fullmatch(each.name) and not (has_unit and each.name in "abcs"))
            )
        )
    }
    kept: dict[Expr, Support] = {}
    for each, support in stated.items():
        try:
            kept |= dict.fromkeys(conjuncts(in_parts(each, names)), support)
        except NotRealError:
            continue
    return in_parts(claim, names), kept, names


def _solved(statement: Expr) -> tuple[Var, Expr] | None:
    if isinstance(statement, App) and statement.op == "=":
        for name, value in (statement.args, reversed(statement.args)):
            if isinstance(name, Var) and not name.integer and name not in variables(value):
                return name, value
    return None


def _eliminate(posed: Posed) -> None:
    while found := next(((each, pair) for each in posed.hypotheses if (pair := _solved(each))), None):
        equation, (name, value) = found
        support = posed.hypotheses.pop(equation)
        if name in variables(posed.claim):
            if (
                isinstance(value, App) and value.op == "sqrt"
            ):  # The provers seldom undo a root in an exponent.
                posed.claim = replaced(posed.claim, name**2, value.args[0])
            posed.claim, posed.support = substitute(posed.claim, {name: value}), posed.support | support
        kept: dict[Expr, Support] = {}
        for each, own in posed.hypotheses.items():
            if name in variables(each):
                each, own = substitute(each, {name: value}), own | support
            kept.setdefault(each, own)
        posed.hypotheses = kept
        posed.values = {each: substitute(term, {name: value}) for each, term in posed.values.items()} | {
            name: value
        }
    posed.hypotheses = {
        each: support
        for each, support in posed.hypotheses.items()
        if each != TRUE
        and not (isinstance(each, App) and each.op in ("=", "<=", ">=") and each.args[0] == each.args[1])
    }


def form_of(statement: Expr) -> object:
    """Equal for two spellings of one relation."""
    if not isinstance(statement, App) or statement.op not in RELATIONS:
        return statement
    try:
        left, right = (key_of(side).exact for side in statement.args)
    except ArithmeticError:
        return statement
    return min((statement.op, left, right), (MIRRORED[statement.op], right, left))

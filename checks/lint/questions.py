"""The question that a claim makes where it stands, and why it may be false and yet no error."""

import re
from collections.abc import Sequence

from checks.kernel.terms import TRUE, App, subterms, variables
from checks.lint import wording
from checks.lint.clauses import IFF
from checks.lint.facts import EVERY_LETTER, Fact, Question, reaching
from checks.lint.roles import DENIES, Part, Role
from checks.lint.setting import Setting, is_foreign
from checks.lint.statements import Relation

_MAY_BE_A_MATRIX = re.compile(r"([A-Z]|bf\w+?)(_\w+)?")
NOT_ASSERTED = "the text may not assert it"


def question_for(
    step: int,
    relation: Relation,
    role: Role,
    part: Part,
    setting: Setting,
    given: Sequence[Fact],
    cited: Sequence[Fact],
) -> Question:
    """`given` are the claim's own conditions, and `cited` the steps that its sentence names."""
    scope, text, claim = setting.scope, setting.sentence.text, relation.statement or TRUE
    # The sentence's other conditions govern other claims.
    facts = [
        fact
        for fact in scope.facts
        if not (fact.sentence == setting.number and fact.role is Role.CONDITION and (fact.plain or fact.firm))
    ]
    known = {fact.step for fact in facts if fact.firm}
    facts += [*(fact for fact in cited if fact.step not in known), *given]
    described = frozenset(name for fact in facts if not fact.plain for name in fact.letters)
    named = given if part.clause.words == IFF else cited or scope.latest
    is_indirect = setting.unit.is_indirect and not setting.is_statement and scope.case is not None
    near = reaching(facts, (each.name for each in variables(claim, *relation.known)))
    letters = relation.letters.union(*(fact.letters for fact in near if fact.is_assumed))
    is_hedged = any(fact.is_hedged and fact.letters & letters for fact in facts) or EVERY_LETTER in described
    return Question(
        step,
        relation,
        claim,
        setting.number,
        tuple(near),
        described,
        named=tuple(named) if part.clause.words == IFF or wording.REARRANGES.search(text) else (),
        excuse=_excuse(relation, part, setting),
        mild_excuse=_mild_excuse(relation, role, setting),
        is_hedged=scope.case_in_words or is_indirect or is_hedged or bool(wording.HEDGES.search(text)),
        is_complex=setting.unit.is_complex,
        is_foreign=(_is_equation(relation) and is_foreign(setting.sentence))
        or (setting.unit.has_matrices and _multiplies_capitals(relation)),
    )


def _is_equation(relation: Relation) -> bool:
    """Other arithmetics have equations, but hardly an order or decimals."""
    return relation.link.sign.text in ("=", r"\ne") and relation.digits is None


def _multiplies_capitals(relation: Relation) -> bool:
    def is_capital(part: App, position: int) -> bool:
        return any(_MAY_BE_A_MATRIX.fullmatch(each.name) for each in variables(part.args[position]))

    return any(
        isinstance(part, App)
        and part.op in ("*", "^")
        and is_capital(part, 0)
        and (part.op == "^" or is_capital(part, 1))
        for part in subterms(relation.statement or TRUE)
    )


def _excuse(relation: Relation, part: Part, setting: Setting) -> str:
    nearby = " ".join(each.text for each in setting.around)
    if setting.unit.is_foreign and (_is_equation(relation) or "tropical" in nearby):
        return "it may hold in another arithmetic"
    if wording.ABSURD.search(nearby):
        return "it may be meant to be false"
    if wording.DISOWNS.search(nearby) or DENIES.search(setting.sentence.text) or part.role is Role.SUPPOSE:
        return NOT_ASSERTED
    return "a unit follows it" if wording.UNITS.match(part.after) else ""


def _mild_excuse(relation: Relation, role: Role, setting: Setting) -> str:
    if role is Role.ASIDE or setting.is_defining:
        return NOT_ASSERTED
    if wording.SOLVES.search(setting.sentence.text):
        return "it may be an equation to solve"
    has_capital = any(map(_MAY_BE_A_MATRIX.fullmatch, relation.letters))
    return (
        "its symbols may be no numbers"
        if setting.unit.has_matrices and has_capital and not relation.opaque
        else ""
    )

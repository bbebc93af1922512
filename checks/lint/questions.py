"""The question that a claim makes where it stands, and why it may be false and yet no error."""

import re
from collections.abc import Sequence
from dataclasses import replace

from checks.kernel.terms import TRUE, App, Var, subterms, variables
from checks.latex.links import sides_and_signs
from checks.lint import wording
from checks.lint.clauses import IFF
from checks.lint.facts import EVERY_LETTER, Fact, Question, reaching
from checks.lint.roles import DENIES, Part, Role
from checks.lint.setting import Setting, is_foreign
from checks.lint.statements import Relation, nested_links
from checks.lint.usage import letters_in

VALUE_REACH = 3  # In sentences.
_MAY_BE_A_MATRIX = re.compile(r"([A-Z]|bf\w+?)(_\w+)?")
_SUPPOSING = ("if", "unless", "whether", "until", "say", "called")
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
    is_alone = len(sides_and_signs(part.clause.items)[1]) == 1
    is_drawn = part.cue or part.clause.display or not is_alone
    lapsed = setting.number - (VALUE_REACH if is_drawn else part.clause.words.endswith(" is"))
    facts = [
        replace(fact, firm=False)
        if _sets_a_number(fact) and 0 < fact.sentence < lapsed and not fact.is_standing
        else fact
        for fact in facts
    ]
    described = frozenset(name for fact in facts if not fact.plain for name in fact.letters)
    described |= _told_elsewhere(relation, setting, facts)
    is_explained = _is_explained(part, setting, cited)
    described |= relation.letters if is_explained and not _is_equation(relation) else frozenset()
    named = given if part.clause.words == IFF else cited or _latest(setting)
    has_one_source = len(cited) == 1 == len(setting.sentence.references) and wording.only_connects(
        text.replace("ref", "")
    )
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
        named=tuple(named)
        if part.clause.words == IFF or wording.REARRANGES.search(text) or has_one_source
        else (),
        excuse=_excuse(relation, part, setting),
        mild_excuse=_mild_excuse(relation, role, part, setting),
        is_hedged=scope.case_in_words or is_indirect or is_hedged or bool(wording.HEDGES.search(text)),
        is_calculation=not is_explained
        and not is_hedged
        and not scope.case_in_words
        and not is_indirect
        and _is_calculation(part, setting),
        is_universal=any(each.cue == "for all" for each in part.conditions),
        is_stated=setting.is_statement and all(wording.only_connects(each.text) for each in setting.around),
        is_complex=setting.unit.is_complex,
        is_foreign=((_is_equation(relation) or "symbol" in text) and is_foreign(setting.sentence))
        or (setting.unit.has_matrices and _multiplies_capitals(relation))
        or _may_not_commute(relation, setting),
    )


def _latest(setting: Setting) -> list[Fact]:
    """What "rearranging" refers to: the last step of this sentence, or else of the one before."""
    own = [fact for fact in setting.scope.facts if fact.sentence == setting.number and fact.relations]
    return [fact for fact in own if fact.role is not Role.CONDITION][-1:] or setting.scope.latest


def _told_elsewhere(relation: Relation, setting: Setting, facts: Sequence[Fact]) -> frozenset[str]:
    """A result speaks of the paper's own objects, unless it introduces them with "let"."""
    own = {name for fact in facts if fact.role is Role.LET for name in fact.letters}
    known = (name for name in relation.letters - own if name in setting.told or "_" in name)
    return frozenset(known if setting.is_statement else ())


def _is_explained(part: Part, setting: Setting, cited: Sequence[Fact]) -> bool:
    """Whether it has a reason that was not read: in words, over its sign, or in the sentence after it."""
    text = setting.sentence.text.replace("ref", "") if cited else setting.sentence.text
    later = [each for each in setting.sentence.clauses if each.place > part.clause.place]
    return (
        any("(" in each.words or (len(each.items) == 1 and any(nested_links(each.items))) for each in later)
        or part.clause.is_annotated
        or any(wording.LOOKS_BACK.search(each.text) for each in setting.after[:1])
        or (bool(wording.GIVES_A_REASON.search(text)) and not wording.only_connects(text))
    )


def _is_calculation(part: Part, setting: Setting) -> bool:
    """Its sentence and the one before hold formulas, and no words that could tell more."""
    is_linked = len(sides_and_signs(part.clause.items)[1]) > 1
    told = [setting.sentence] if is_linked else [*setting.before, setting.sentence]
    return (
        not setting.is_statement
        and (is_linked or bool(setting.before))
        and all(
            wording.only_connects(each.text) and any(clause.is_relation for clause in each.clauses)
            for each in told
        )
    )


def _sets_a_number(fact: Fact) -> bool:
    """The value of an example ends unannounced, and at one value any equation is a slip from a true one."""
    match fact.statement:
        case App("=", (Var(), number)) if fact.is_assumed and not fact.in_statement:
            return not variables(number)
    return False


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


def _may_not_commute(relation: Relation, setting: Setting) -> bool:
    """Whether it multiplies two things that were brought in as vectors, matrices or the like."""
    products = (x for x in subterms(relation.statement or TRUE) if isinstance(x, App) and x.op == "*")
    things = setting.unit.usage.things
    return any(all(things & {x.name for x in variables(side)} for side in each.args) for each in products)


def _excuse(relation: Relation, part: Part, setting: Setting) -> str:
    nearby = " ".join(each.text for each in setting.around)
    if setting.unit.is_foreign and (_is_equation(relation) or "tropical" in nearby):
        return "it may hold in another arithmetic"
    if _may_not_commute(relation, setting):
        return "its symbols may be no numbers"
    signs, text = sides_and_signs(part.clause.items)[1], setting.sentence.text
    # What is absurd is a whole chain, or a bound in it. Its equations with symbols are meant to hold.
    is_working = len(signs) > 2 and _is_equation(relation) and bool(relation.letters)
    # Digits that are cut off or rounded were computed, whatever the sentence then does with them.
    is_cut = (
        relation.digits is not None and relation.digits.kind == "cut" and not wording.DISOWNS.search(text)
    )
    is_computed = is_cut or (relation.digits is not None and len(signs) > 1)
    if wording.ABSURD.search(nearby) and not (is_working or is_computed):
        return "it may be meant to be false"
    if (wording.DISOWNS.search(nearby) or wording.QUALIFIES.search(text)) and not is_cut:
        return NOT_ASSERTED
    is_aside = len(signs) > 1 and not relation.letters and bool(letters_in(part.clause.items))
    if (DENIES.search(text) or part.role is Role.SUPPOSE) and not (is_computed or is_aside):
        return NOT_ASSERTED
    if setting.scope.is_quiz and setting.scope.item is not None and setting.passage.kind != "proof":
        return NOT_ASSERTED
    is_supposed = part.role in (Role.CONDITION, Role.MENTION) and part.cue in _SUPPOSING
    if (len(signs) == 1 and is_supposed) or part.clause.words.endswith(("``", "`", '"', "“")):
        return NOT_ASSERTED
    return "a unit follows it" if wording.UNITS.match(part.after) else ""


def _mild_excuse(relation: Relation, role: Role, part: Part, setting: Setting) -> str:
    text, is_alone = setting.sentence.text, len(sides_and_signs(part.clause.items)[1]) == 1
    is_named = is_alone and not _is_equation(relation) and part.clause.words.endswith((" is", " are"))
    if role is Role.ASIDE or setting.is_defining or (is_named and not part.clause.words.endswith("that is")):
        return NOT_ASSERTED
    if (_is_equation(relation) or not setting.sentence.references) and wording.SOLVES.search(text):
        return "it may be an equation to solve"
    if _is_equation(relation) and wording.FORCES.search(text):
        return "it may be an equation to solve"
    is_on_both_sides = all("C" in letters_in(side) for side in (relation.link.left, relation.link.right))
    if is_on_both_sides and "C" not in setting.unit.values:
        return "a constant may change from line to line"
    has_capital = any(map(_MAY_BE_A_MATRIX.fullmatch, relation.letters))
    return (
        "its symbols may be no numbers"
        if setting.unit.has_matrices and has_capital and not relation.opaque
        else ""
    )

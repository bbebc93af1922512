"""Read a document with no ledger: the role of each relation, and a question for each claim."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from checks.kernel.evaluate import constant
from checks.kernel.terms import MIRRORED, TRUE, App, Expr, Var, all_of, app, implies
from checks.latex.document import Document, Passage
from checks.latex.items import Items, spelled
from checks.latex.links import Link
from checks.latex.symbols import leading_name, whole_name
from checks.latex.tokens import Token
from checks.lint import wording
from checks.lint.clauses import DEFINES, IFF, LOG, Clause, Sentence, sentences_of
from checks.lint.facts import EVERY_LETTER, Fact, Question, description
from checks.lint.introductions import (
    kinds_said,
    link_role,
    parameters_of,
    rebind,
    sets_a_new_name,
    subjects_of,
)
from checks.lint.questions import question_for
from checks.lint.results import Spot
from checks.lint.roles import ASSUMED, CLAIMED, Part, Role, in_logical_order, parts_of
from checks.lint.scopes import Scope
from checks.lint.setting import Setting, Unit, is_foreign, unit_of, values_in
from checks.lint.sources import lines_of_code
from checks.lint.statements import INTEGERS, NATURALS, Relation, nested_links, relations_of
from checks.lint.terms import Definition, Vocabulary, can_define
from checks.lint.usage import letters_in, usage_of
from constructions.errors import InputError
from constructions.files import Place

MAX_FACTS = 200  # A very long passage keeps its latest, so that the work stays linear.


@dataclass(frozen=True)
class Found:
    """A relation in its place. `holding` are the assumptions in force, and `integers` its whole names."""

    spot: Spot
    place: Place
    relation: Relation
    role: Role
    holding: frozenset[int] = frozenset()
    integers: frozenset[str] = frozenset()
    defines: bool = False
    question: Question | None = None


def read_document(document: Document, stated: Mapping[Place, Sequence[Items]] | None = None) -> list[Found]:
    """Each relation after those that it may rest on. `stated` has the hypotheses of comments, by line."""
    return _Walk(document, stated or {}).run()


def by_print(found: Sequence[Found]) -> dict[object, list[int]]:
    """The steps by their line and their TeX, as `latex.relations` spells it."""
    steps: dict[object, list[int]] = {}
    for step, each in enumerate(found):
        link = each.relation.link
        sign = Token("=") if link.sign.text == DEFINES else link.sign
        steps.setdefault(
            (each.place, Link(link.left, sign, link.right).tex.replace(LOG, r"\log")), []
        ).append(step)
    return steps


class _Walk:
    setting: Setting
    vocabulary: Vocabulary

    def __init__(self, document: Document, stated: Mapping[Place, Sequence[Items]]) -> None:
        self.document, self.stated = document, dict(stated)
        self.spots: list[Spot] = []
        self.found: list[Found] = []
        self.labelled: dict[str, list[tuple[str, Fact]]] = {}  # With the result that each concludes.
        self.standing: list[tuple[str, Fact]] = []  # With the section that each is confined to.
        self.usual: dict[str, list[Expr]] = {}
        self.made: dict[int, list[Fact]] = {}  # By the id of each part of this sentence.
        self.number, self.start, self.log_base = 0, 0, ""
        self.told: set[str] = set()
        self.things: set[str] = set()
        self.is_foreign = False
        self.code = lines_of_code(document)
        self.texts = [sentences_of(document, at, self.spots) for at in range(len(document.passages))]
        everything = [each for text in self.texts for each in text]
        self.anywhere = usage_of(everything)
        self.values = values_in(everything)
        self.results: dict[str, Scope] = {}

    def run(self) -> list[Found]:
        passages = self.document.passages
        keys = [
            at if each.kind == "text" or not each.label else each.label for at, each in enumerate(passages)
        ]
        joined: dict[object, list[Sentence]] = {}
        for key, text in zip(keys, self.texts, strict=True):
            joined.setdefault(key, []).extend(text)
        units = {key: unit_of(text) for key, text in joined.items()}
        for key, passage, text in zip(keys, passages, self.texts, strict=True):
            self._passage(passage, units[key], text)
        return self.found

    def _passage(self, passage: Passage, unit: Unit, text: list[Sentence]) -> None:
        standing = [
            fact for section, fact in self.standing[-MAX_FACTS // 2 :] if section in ("", passage.section)
        ]
        scope = unit.scope.copy() if unit.scope and passage.kind == "proof" else Scope()
        known = {fact.statement for fact in scope.facts}
        scope.facts[:0] = [
            fact
            for fact in standing
            if not fact.letters & scope.rebound and (fact.statement == TRUE or fact.statement not in known)
        ]
        scope.seen.update(name for fact in standing if fact.names for name in fact.letters)
        self.start = self.number
        unit.is_foreign |= self.is_foreign
        # The text before a result may be what brings in its vectors.
        self.things = unit.usage.things if passage.kind == "text" else self.things
        unit.usage.things |= self.things
        for position, sentence in enumerate(text):
            self.number += 1
            scope.enter(sentence, self.number, passage.kind)
            around = text[max(0, position - 1) : position + 3]
            self.setting = Setting(
                passage, unit, scope, sentence, self.number, around, frozenset(scope.seen), self.told
            )
            try:
                self._sentence(sentence, scope)
            except InputError:  # A formula past the limits on size costs the rest of its sentence.
                scope.facts.append(description([EVERY_LETTER], self.number))
            scope.leave(sentence, self.number)
            del scope.facts[:-MAX_FACTS]
        if passage.kind == "text":
            self.told.update(name for fact in scope.facts if not fact.plain for name in fact.letters)
        if passage.kind == "statement":
            unit.scope = self.results[passage.label] = scope.for_proof(text)

    def _sentence(self, sentence: Sentence, scope: Scope) -> None:
        setting, text = self.setting, sentence.text
        formulas = [spelled(each.items) for each in sentence.clauses]
        self.log_base = wording.log_base_said(text, formulas) or self.log_base
        unit = setting.unit
        self.vocabulary = Vocabulary(
            unit.usage, self.anywhere, self.log_base, unit.is_complex, scope.definitions
        )
        parts, self.made = parts_of(sentence, lambda part: sets_a_new_name(part, setting)), {}
        for part in (each for each in parts if self._place(each.clause.place) in self.code):
            for relation in relations_of(part.clause, self.vocabulary):
                self._record(relation, Role.MENTION)
        parts = [part for part in parts if self._place(part.clause.place) not in self.code]
        for part in parts:
            rebind(part, setting)
        if parts and self.stated:
            self._comments(
                self._place((parts[-1].clause.items or [Token("", parts[-1].clause.place)])[-1].place)
            )
        if setting.is_statement and wording.BORROWS.search(text):
            self._borrow(sentence, scope)
        if scope.case == self.number and not any(
            each.clause.is_relation and each.role not in CLAIMED for each in parts
        ):
            scope.case_in_words = True
        if (wording.FOR_GOOD.search(text) or wording.REDUCES.search(text)) and not any(
            each.clause.is_relation for each in parts
        ):
            scope.facts.append(description(scope.seen, self.number))
        for part in in_logical_order(parts):
            self._part(part, parts)
        if setting.passage.kind == "text":
            self._note_standing(sentence)
        read = [fact for facts in self.made.values() for fact in facts if fact.statement != TRUE]
        scope.latest = read[-1:] or scope.latest

    def _note_standing(self, sentence: Sentence) -> None:
        """What is said for good, but in words: another arithmetic, or more about a letter."""
        is_standing = bool(wording.STANDING.search(sentence.text))
        self.is_foreign |= is_foreign(sentence) and (
            is_standing or bool(wording.WORKS_IN.search(sentence.text))
        )
        is_bounded = is_standing and bool(wording.BOUNDS.search(sentence.text))
        told = (
            fact for facts in self.made.values() for fact in facts if not fact.relations and not fact.plain
        )
        self.standing += [("", description(fact.letters, self.number)) for fact in told if is_bounded]

    def _borrow(self, sentence: Sentence, scope: Scope) -> None:
        """A statement may take its hypotheses from another, or from somewhere that is not known."""
        other = self.results.get(sentence.references[0]) if len(sentence.references) == 1 else None
        if other and wording.SAME_HYPOTHESES.match(sentence.text):
            scope.facts += [replace(fact, sentence=0) for fact in other.facts]
            scope.seen |= other.seen
        else:
            scope.facts.append(description([EVERY_LETTER], self.number))

    def _place(self, token: int) -> Place:
        spot = self.spots[token]
        return self.document.places[
            self.document.passages[spot.passage].maths[spot.math].tokens[spot.token].place
        ]

    def _comments(self, here: Place) -> None:
        """A comment's hypothesis lasts to the end of its result, or in running text for good."""
        passage = self.setting.passage
        for place in [each for each in self.stated if each.file == here.file and each.line <= here.line]:
            chains = self.stated.pop(place)
            for relation in (
                each for chain in chains for each in relations_of(Clause(chain, "", 0), self.vocabulary)
            ):
                shown = replace(
                    relation, conventions=relation.conventions | {f"{relation.tex}, by a comment"}
                )
                fact = Fact(
                    relation.statement or TRUE,
                    relation.letters,
                    Role.LET,
                    0,
                    None,
                    (shown,),
                    relation.kinds,
                    plain=not relation.fault,
                )
                self.setting.scope.facts.append(fact)
                if passage.kind == "text" or place.line < passage.place.line:
                    self.standing.append(("", fact))

    def _part(self, part: Part, parts: Sequence[Part]) -> None:
        clause, scope = part.clause, self.setting.scope
        plain = wording.is_plain(clause.words, part.after) and not part.is_partial
        made = self.made[id(part)] = list(kinds_said(part, parts, self.setting, plain=plain))
        scope.facts += made
        if clause.is_relation:
            self._chain(part, plain=plain)
        elif clause.fault and not clause.items:
            self._record(
                Relation(Link((), Token("", clause.place), ()), frozenset(), fault=clause.fault), Role.CLAIM
            )
        elif not plain and (part.role not in CLAIMED or whole_name(clause.items)):
            made.append(description(letters_in(clause.items), self.number))
            scope.facts.append(made[-1])
        if part.role not in CLAIMED and wording.is_narrowed(clause.words, part.after):
            scope.facts.append(description(subjects_of(clause.items), self.number, is_hedged=True))
        scope.seen |= letters_in(clause.items)
        for link in nested_links(clause.items):
            self._record(Relation(link, frozenset(), TRUE), Role.MENTION)

    def _chain(self, part: Part, *, plain: bool) -> None:
        clause, setting = part.clause, self.setting
        rows = [each for chain in clause.when for each in relations_of(Clause(chain, "", 0), self.vocabulary)]
        given = [
            replace(fact, role=Role.CONDITION, firm=fact.firm and not each.is_partial)
            for each in part.conditions
            for fact in self.made.get(id(each), [])
        ]
        given += [self._fact(each, Role.CONDITION, self._record(each, Role.CONDITION)) for each in rows]
        is_unsaid = (bool(clause.when) and not rows) or any(
            not self.made.get(id(each)) for each in part.conditions
        )
        is_partial = part.is_partial or is_unsaid or not all(each.firm and each.plain for each in given)
        chain, first = relations_of(clause, self.vocabulary), len(self.found)
        own_result = setting.passage.label if setting.passage.kind == "proof" else None
        cited = [
            fact
            for label in setting.sentence.references
            for result, fact in self.labelled.get(label, [])
            # Naming a supposition does not make it hold in another passage.
            if (not result or result != own_result)
            and (fact.role is not Role.SUPPOSE or fact.sentence > self.start)
        ]
        for relation in chain:
            role, defines = link_role(part, relation, chain, setting)
            step = self._record(relation, role, given, defines=defines)
            if role in CLAIMED and relation.statement is not None:
                question = question_for(step, relation, role, part, setting, given, cited)
                question = replace(
                    question,
                    chain=tuple(each.link.sign.text for each in chain),
                    chain_steps=tuple(range(first, first + len(chain))),
                    is_hedged=question.is_hedged or is_partial,
                    usual=self.usual,
                )
                self.found[step] = replace(self.found[step], question=question)
            fact = self._fact(relation, role, step, plain=plain and role is part.role)
            self.made[id(part)].append(fact)
            if role is Role.ASIDE and _is_range(relation.statement):  # "The cases k < 5 are easy."
                setting.scope.facts.append(description(relation.letters, self.number, is_hedged=True))
            if role not in (Role.ANNOUNCED, Role.ASIDE):
                is_lost = (
                    part.is_partial or is_unsaid or any(each.relations and not each.firm for each in given)
                )
                self._learn(_guarded(fact, given), part, is_lost=is_lost, defines=defines)

    def _record(
        self, relation: Relation, role: Role, given: Sequence[Fact] = (), *, defines: bool = False
    ) -> int:
        token = relation.link.sign.place
        facts = [each for each in (*self.setting.scope.facts, *given) if each.firm and each.is_assumed]
        facts = [] if role is Role.MENTION else facts
        holding = frozenset(each.step for each in facts if each.step is not None)
        kinds = {name: kind for each in facts for name, kind in each.kinds.items()} | dict(relation.kinds)
        integers = frozenset(name for name in relation.letters if kinds.get(name) in (INTEGERS, NATURALS))
        self.found.append(
            Found(self.spots[token], self._place(token), relation, role, holding, integers, defines)
        )
        return len(self.found) - 1

    def _fact(self, relation: Relation, role: Role, step: int, *, plain: bool = True) -> Fact:
        is_read = relation.statement is not None
        plain = is_read and plain and role not in (Role.CHOSEN, Role.MENTION) and not relation.opaque
        statement, letters = relation.statement or TRUE, relation.letters
        return Fact(
            statement,
            letters,
            role,
            self.number,
            step,
            (relation,),
            relation.kinds,
            is_read,
            plain or role in CLAIMED,
        )

    def _learn(self, fact: Fact, part: Part, *, is_lost: bool, defines: bool) -> None:
        """`is_lost` says that one of its conditions was not read, so it serves its own sentence at most."""
        setting, relation = self.setting, fact.relations[0]
        scope, link, name = setting.scope, relation.link, whole_name(relation.link.left)
        is_bare = len(fact.relations) == 1
        if fact.role is Role.MENTION or part.clause.words == IFF or (is_lost and fact.role is Role.CONDITION):
            fact = replace(fact, firm=False)
        elif (
            defines
            and is_bare
            and name
            and len(setting.unit.values.get(name, ())) <= 1
            and not part.clause.when
        ):
            # A name that has only this value says nothing of other symbols, under whatever condition.
            fact, is_lost = replace(fact, is_notation=True), False
        elif is_lost:
            fact = replace(fact, is_passing=True, plain=fact.role in CLAIMED)
        scope.facts.append(replace(fact, governs_all=part.governs_all and not is_lost and fact.firm))
        if fact.role not in CLAIMED:
            self._note_bound(relation.statement)
        if setting.is_assumption:  # Any result may rest on it, so no witness may break it.
            self.standing.append(("", replace(fact, role=Role.LET, firm=False, plain=False)))
        if not fact.firm or is_lost or fact.role is Role.CONDITION:
            return
        concludes = setting.passage.label if setting.is_statement and fact.role in CLAIMED else ""
        for label in part.clause.labels:
            self.labelled.setdefault(label, []).append((concludes, fact))
        is_said = part.role is Role.LET or link.sign.text == DEFINES
        if (
            defines
            and is_said
            and is_bare
            and (parameters := parameters_of(link.left))
            and can_define(link.right)
        ):
            letters = letters_in(link.right) - set(parameters)
            definition = Definition(parameters, link.right, fact.step or 0, letters)
            scope.definitions[(leading_name(link.left) or ("",))[0]] = definition
        is_general = setting.passage.kind == "text" or setting.is_defining
        if is_general and fact.role in ASSUMED and wording.STANDING.search(setting.sentence.text):
            self.standing.append(
                (
                    setting.passage.section * ("section" in setting.sentence.text),
                    replace(fact, is_standing=True),
                )
            )
        elif is_general and fact.is_notation and is_said and name and self._is_for_good(name, link.right):
            self.standing.append(("", replace(fact, plain=False)))

    def _is_for_good(self, name: str, value: Items) -> bool:
        """Whether a definition in running text is the document's notation, and not that of one example."""
        is_example = any(wording.EXAMPLE.search(each.text) for each in self.setting.around)
        is_alone = len(self.values.get(name, ())) == 1 and name not in self.anywhere.introduced_freely
        return is_alone and bool(letters_in(value)) and not is_example and self.setting.scope.case is None

    def _note_bound(self, bound: Expr | None) -> None:
        if isinstance(bound, App) and bound.op[0] in "<>":
            for sign, (symbol, end) in ((bound.op, bound.args), (MIRRORED[bound.op], bound.args[::-1])):
                if isinstance(symbol, Var) and constant(end) is not None:
                    known = self.usual.setdefault(symbol.name, [])
                    known += [app(sign, symbol, end)] * (app(sign, symbol, end) not in known)


def _is_range(statement: Expr | None) -> bool:
    sides = statement.args if isinstance(statement, App) and statement.op in MIRRORED else ()
    return any(isinstance(side, Var) for side in sides) and any(constant(side) is not None for side in sides)


def _guarded(fact: Fact, given: Sequence[Fact]) -> Fact:
    """The fact as it holds beyond its sentence: under its conditions."""
    guards = [each for each in given if each.statement != TRUE and each.firm]
    if fact.role is Role.CONDITION or not guards or fact.statement == TRUE:
        return fact
    return replace(
        fact,
        statement=implies(all_of(each.statement for each in guards), fact.statement),
        relations=(*fact.relations, *(each for guard in guards for each in guard.relations)),
        letters=fact.letters.union(*(each.letters for each in guards)),
    )

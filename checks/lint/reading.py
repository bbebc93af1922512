"""Read a document with no ledger: the role of each relation, and a question for each claim."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from checks.kernel.evaluate import constant
from checks.kernel.terms import MIRRORED, TRUE, App, Expr, Var, all_of, app, implies, subterms, variables
from checks.latex.document import Document, Passage
from checks.latex.items import Group, Items, spelled, split_at
from checks.latex.links import Link, sides_and_signs
from checks.latex.symbols import leading_name, whole_name
from checks.latex.tokens import Token
from checks.lint import wording
from checks.lint.clauses import DEFINES, IFF, Clause, Sentence, sentences_of
from checks.lint.facts import Fact, Question, description, reaching
from checks.lint.results import Spot
from checks.lint.roles import ASSUMED, CLAIMED, DENIES, Part, Role, comparison, parts_of, starts_clause
from checks.lint.scopes import Scope
from checks.lint.statements import Relation, nested_links, relations_of
from checks.lint.terms import Definition, Vocabulary, can_define
from checks.lint.usage import Usage, letters_in, usage_of
from constructions.files import Place

MAX_FACTS = 300  # A very long passage keeps its latest, so that the work stays linear.
_DEFINING = (
    "def",
    "notation",
    "assum",
    "hypoth",
    "convention",
    "condition",
    "axiom",
    "conj",
    "question",
    "problem",
    "heur",
)


@dataclass(frozen=True)
class Found:
    """A relation in its place. `conditions` are the steps that govern it in its own sentence."""

    spot: Spot
    place: Place
    relation: Relation
    role: Role
    sentence: int = -1
    conditions: tuple[int, ...] = ()
    defines: bool = False
    question: Question | None = None


@dataclass
class _Unit:
    """A result with its proofs, or one passage of running text."""

    sentences: list[Sentence] = field(default_factory=list)
    scope: Scope | None = None

    def survey(self) -> None:
        self.usage = usage_of(self.sentences)
        text = " ".join(each.text for each in self.sentences)
        formulas = " ".join(spelled(clause.items) for each in self.sentences for clause in each.clauses)
        self.is_foreign = bool(
            wording.OTHER_ARITHMETIC.search(text) or wording.OTHER_NUMBERS.search(formulas)
        )
        self.has_matrices = bool(wording.MATRICES.search(text))
        self.is_complex = (
            bool(wording.COMPLEX_NUMBERS.search(text)) or r"\mathbbC" in formulas or self.usage.has_phase
        )
        self.is_indirect = bool(wording.ABSURD.search(text))


def read_document(document: Document, stated: Mapping[Place, Sequence[Items]] | None = None) -> list[Found]:
    """`stated` has the hypotheses that comments state, by their lines."""
    return _Walk(document, stated or {}).run()


class _Walk:
    def __init__(self, document: Document, stated: Mapping[Place, Sequence[Items]]) -> None:
        self.document, self.stated = document, dict(stated)
        self.spots: list[Spot] = []
        self.found: list[Found] = []
        self.labelled: dict[str, list[Fact]] = {}
        self.standing: list[tuple[str, Fact]] = []  # With the section that each is confined to.
        self.usual: dict[str, list[Expr]] = {}
        self.number, self.log_base = 0, ""
        self.texts = [sentences_of(document, at, self.spots) for at in range(len(document.passages))]
        everything = [each for text in self.texts for each in text]
        self.anywhere: Usage = usage_of(everything)
        self.times_set = Counter(
            whole_name(sides[0])
            for each in everything
            for clause in each.clauses
            if (sides := sides_and_signs(clause.items)[0])[1:]
            and clause.items[len(sides[0])].text in ("=", DEFINES)
        )

    def run(self) -> list[Found]:
        units: dict[object, _Unit] = {}
        keys = [
            at if each.kind == "text" or not each.label else each.label
            for at, each in enumerate(self.document.passages)
        ]
        for key, text in zip(keys, self.texts, strict=True):
            units.setdefault(key, _Unit()).sentences += text
        for unit in units.values():
            unit.survey()
        for key, passage, text in zip(keys, self.document.passages, self.texts, strict=True):
            self._passage(passage, units[key], text)
        return self.found

    def _passage(self, passage: Passage, unit: _Unit, text: list[Sentence]) -> None:
        self.passage, self.unit = passage, unit
        standing = [fact for section, fact in self.standing[-MAX_FACTS:] if section in ("", passage.section)]
        fresh = Scope(standing, seen={name for fact in standing for name in fact.letters})
        self.scope = unit.scope.copy() if unit.scope and passage.kind == "proof" else fresh
        self.is_defining = passage.kind == "statement" and (
            passage.name.lower().startswith(_DEFINING) or passage.environment.startswith(_DEFINING)
        )
        self.previous: list[Fact] = []
        for position, sentence in enumerate(text):
            self.number += 1
            self.scope.enter(sentence, self.number, passage.kind)
            self._sentence(sentence, text[max(0, position - 1) : position + 3])
            self.scope.leave(sentence, self.number)
            del self.scope.facts[:-MAX_FACTS]
        if passage.kind == "statement":
            self.scope.end_cases()
            self._state(passage, unit, text)

    def _state(self, passage: Passage, unit: _Unit, text: list[Sentence]) -> None:
        """A proof gets its statement's hypotheses, and never its conclusions."""
        facts = self.scope.facts
        assumed = [fact for fact in facts if fact.role not in CLAIMED]
        # "If A, then B" makes A a hypothesis of the proof, unless the statement has several parts.
        stating = {fact.sentence for fact in facts if fact.role in CLAIMED}
        conditions = {fact.sentence for fact in assumed if fact.role is Role.CONDITION}
        is_one = (
            len(conditions) == 1
            and stating <= conditions
            and not any("only if" in each.text or "equivalent" in each.text for each in text)
        )
        unit.scope = self.scope.copy()
        unit.scope.facts = [
            replace(fact, role=Role.LET, firm=True, in_statement=True)
            if is_one and fact.role is Role.CONDITION and fact.plain
            else replace(fact, in_statement=True)
            for fact in assumed
        ]

    def _sentence(self, sentence: Sentence, around: Sequence[Sentence]) -> None:
        text, scope = sentence.text, self.scope
        self.log_base = (
            wording.log_base_said(text, [spelled(each.items) for each in sentence.clauses]) or self.log_base
        )
        self.vocabulary = Vocabulary(
            self.unit.usage, self.anywhere, self.log_base, self.unit.is_complex, scope.definitions
        )
        if sentence.clauses:
            self._comments(
                self._place(
                    sentence.clauses[-1].items[-1].place
                    if sentence.clauses[-1].items
                    else sentence.clauses[-1].place
                )
            )
        parts = parts_of(_with_comparisons(sentence))
        self.around, self.sentence, self.own = around, sentence, dict[int, list[Fact]]()
        for part in parts:
            self._rebind(part)
        if self.passage.kind == "statement" and wording.BORROWS.search(text):
            scope.facts.append(description(["*"], self.number))
        if scope.case == self.number and not any(
            each.clause.is_relation and each.role not in CLAIMED for each in parts
        ):
            scope.case_in_words = True
        # "..., where c = 2" and "... for x > 0" govern what stands before them.
        for part in sorted(
            parts,
            key=lambda each: (
                each.role is not Role.CONDITION,
                each.role in CLAIMED and not self._may_define(each),
            ),
        ):
            self._part(part)
        made = [fact for facts in self.own.values() for fact in facts]
        self.previous = [fact for fact in made if fact.statement != TRUE][-1:] or self.previous

    def _place(self, token: int) -> Place:
        spot = self.spots[token]
        return self.document.places[
            self.document.passages[spot.passage].maths[spot.math].tokens[spot.token].place
        ]

    def _comments(self, here: Place) -> None:
        start = self.passage.place
        for place in [each for each in self.stated if each.file == here.file and each.line <= here.line]:
            for chain in self.stated.pop(place):
                for relation in relations_of(Clause(chain, "", 0), self.vocabulary):
                    shown = replace(
                        relation, conventions=relation.conventions | {f"{relation.tex} (stated in a comment)"}
                    )
                    fact = Fact(
                        relation.statement or TRUE,
                        relation.letters,
                        Role.LET,
                        0,
                        None,
                        (shown,),
                        relation.kinds,
                    )
                    self.scope.facts.append(fact)
                    if self.passage.kind == "text" or (place.file == start.file and place.line < start.line):
                        self.standing.append(("", fact))

    def _may_define(self, part: Part) -> bool:
        signs = sides_and_signs(part.clause.items)[1]
        return bool(signs) and signs[0].text == DEFINES

    def _rebind(self, part: Part) -> None:
        sides, signs = sides_and_signs(part.clause.items)
        is_all = part.role is Role.CONDITION and part.cue.startswith("for")
        is_new = part.role in (Role.LET, Role.CHOSEN) and part.cue not in (
            "where",
            "with",
            "such that",
            "so that",
            "satisfying",
        )
        defines = (
            bool(signs)
            and signs[0].text in ("=", DEFINES)
            and (part.role is Role.LET or signs[0].text == DEFINES)
        )
        if not (
            is_all
            or is_new
            or defines
            or (part.role is Role.CONDITION and len(signs) == 1 and signs[0].text == "=")
        ):
            return
        subjects = sides[1:-1] if len(signs) > 1 and not defines and signs[0].text != r"\in" else sides[:1]
        if len(signs) == 1 and not letters_in(sides[0]):
            subjects = sides[1:]
        if not signs and not _is_introduced(part):
            return
        for name in filter(None, map(whole_name, subjects)):
            narrows = (
                not defines
                and not part.cue.endswith(" all")
                and part.role is not Role.CHOSEN
                and (is_all or self.passage.kind == "statement")
            )
            if narrows and self.passage.kind == "statement":
                self.scope.facts = [
                    each
                    for each in self.scope.facts
                    if each.firm or each.role is not Role.CONDITION or name not in each.letters
                ]
                continue
            kept = [
                each
                for each in self.scope.facts
                if name in each.letters
                and (each.kinds or not each.plain)
                and (each.in_statement or not is_all)
            ]
            self.scope.rebind(
                name, self.number, keep_statement=narrows and not (signs and signs[0].text == "=")
            )
            # It may be the old symbol after all, so a witness must still respect what was said of that.
            self.scope.facts += [
                replace(each, firm=False)
                for each in kept
                if not defines and not part.cue.endswith(" all") and each not in self.scope.facts
            ]

    def _part(self, part: Part) -> None:
        clause, scope = part.clause, self.scope
        made = self.own.setdefault(id(part), [])
        plain = wording.is_plain(clause.words, part.after) and not part.is_partial
        if clause.fault and not clause.is_relation:
            self._record(
                Relation(Link((), Token("", clause.place), ()), frozenset(), fault=clause.fault), Role.CLAIM
            )
        relations = relations_of(clause, self.vocabulary)
        made += self._kinds(part, plain=plain)
        rows = [each for chain in clause.when for each in relations_of(Clause(chain, "", 0), self.vocabulary)]
        given = [fact for each in part.conditions for fact in self.own.get(id(each), [])]
        given += [self._fact(each, Role.CONDITION, self._record(each, Role.CONDITION)) for each in rows]
        is_partial = (
            part.is_partial
            or (bool(clause.when) and not rows)
            or any(not each.plain for each in given)
            or any(not self.own.get(id(each)) for each in part.conditions)
        )
        first = len(self.found)
        for position, relation in enumerate(relations):
            role, defines = self._role(part, relation, position, relations)
            step = self._record(
                relation, role, tuple(each.step for each in given if each.step is not None), defines=defines
            )
            fact = self._fact(relation, role, step, plain=plain and role is part.role)
            if role in CLAIMED and relation.statement is not None:
                question = self._question(step, part, role, given, relations, is_partial=is_partial)
                self.found[step] = replace(
                    self.found[step],
                    question=replace(question, chain_steps=tuple(range(first, first + len(relations)))),
                )
            made.append(fact)
            scope.seen |= relation.letters
            if role in (Role.ASIDE, Role.MENTION) and part.role is not role:
                fact = replace(fact, firm=False)
            self._learn(
                fact,
                part,
                [each for each in given if each.statement != TRUE],
                is_partial=is_partial,
                defines=defines,
            )
        if not relations and clause.items:
            letters = letters_in(clause.items)
            if not plain and (part.role not in CLAIMED or whole_name(clause.items)):
                made.append(description(letters, self.number))
                scope.facts.append(made[-1])
            scope.seen |= letters
        for link in nested_links(clause.items):
            self._record(Relation(link, frozenset(), TRUE), Role.MENTION)

    def _record(
        self, relation: Relation, role: Role, conditions: tuple[int, ...] = (), *, defines: bool = False
    ) -> int:
        token = relation.link.sign.place
        self.found.append(
            Found(self.spots[token], self._place(token), relation, role, self.number, conditions, defines)
        )
        return len(self.found) - 1

    def _fact(self, relation: Relation, role: Role, step: int, *, plain: bool = True) -> Fact:
        is_read = relation.statement is not None
        plain = is_read and (
            (plain and role not in (Role.CHOSEN, Role.MENTION) and not relation.opaque) or role in CLAIMED
        )
        statement = relation.statement or TRUE
        return Fact(
            statement,
            relation.letters,
            role,
            self.number,
            step,
            (relation,),
            relation.kinds,
            is_read,
            plain or role in CLAIMED,
        )

    def _kinds(self, part: Part, *, plain: bool) -> Iterator[Fact]:
        """ "Let n be a positive integer", "for integers 1 <= j <= n"."""
        clauses = self.sentence.clauses
        at = next((at for at, each in enumerate(clauses) if each.place == part.clause.place), None)
        if at is None or part.role is Role.MENTION:
            return
        first = last = at
        while first and clauses[first].words in (",", "and", ", and"):
            first -= 1
        while self.sentence.after(last) in (",", "and", ", and") and last + 1 < len(clauses):
            last += 1
        before, after = clauses[first].words, self.sentence.after(last)
        is_list = all(whole_name(sides_and_signs(each.items)[0][0]) for each in clauses[first : last + 1])
        said = wording.kind_said(part.clause.words, "")
        said = said or wording.kind_said(
            before if is_list and _is_plural(before) else "",
            after if last == at or (is_list and _is_plural(after)) else "",
        )
        sides = sides_and_signs(part.clause.items)[0]
        subjects = sides[1:-1] or ([sides[0]] if letters_in(sides[0]) else sides[1:])
        for name in filter(None, map(whole_name, subjects)) if said else ():
            assert said is not None
            statement = app(said[1], Var(name), 0) if said[1] else TRUE
            role = part.role if part.role not in CLAIMED else Role.LET
            is_firm = not part.is_partial and not wording.ABSURD.search(self.sentence.text)
            fact = Fact(
                statement,
                frozenset([name]),
                role,
                self.number,
                kinds={name: said[0]},
                firm=is_firm,
                plain=plain,
            )
            self.scope.facts.append(fact)
            yield fact

    def _role(
        self, part: Part, relation: Relation, position: int, chain: Sequence[Relation]
    ) -> tuple[Role, bool]:
        """The link's own role, and whether it defines its left side."""
        link, role, statement = relation.link, part.role, relation.statement
        is_equation = link.sign.text in ("=", DEFINES) and not part.clause.others
        name = (leading_name(link.left) or ("",))[0]
        is_name = bool(whole_name(link.left)) or bool(_parameters(link.left))
        if link.sign.text == DEFINES:
            return Role.LET if role in CLAIMED else role, is_name
        if statement is not None and statement != TRUE and not variables(statement):
            return role if role in (
                Role.CLAIM,
                Role.ANNOUNCED,
                Role.ASIDE,
            ) else Role.ASIDE if role is not Role.SUPPOSE else role, False
        first = chain[0].link
        if (
            position
            and role is Role.LET
            and first.sign.text in ("=", DEFINES)
            and whole_name(first.left)
            and link.left != first.left
        ):
            return Role.CLAIM, False
        if is_equation and is_name and not position and name not in letters_in(link.right):
            if role is Role.LET or (role in (Role.CLAIM, Role.ASIDE) and name not in self.scope.seen):
                return Role.LET if role is not Role.ASIDE else Role.MENTION, True
        if self.is_defining and role in CLAIMED and not position:
            return Role.MENTION, False
        if role is Role.ASIDE and len(chain) == 1 and is_equation and is_name and not letters_in(link.right):
            return Role.MENTION, False
        return role, False

    def _learn(
        self, fact: Fact, part: Part, given: Sequence[Fact], *, is_partial: bool, defines: bool
    ) -> None:
        relation, scope = fact.relations[0], self.scope
        if fact.role is not Role.CONDITION and given:
            relations = (relation, *(each for other in given for each in other.relations))
            condition = all_of(each.statement for each in given)
            fact = replace(
                fact,
                statement=implies(condition, fact.statement),
                relations=relations,
                letters=fact.letters.union(*(each.letters for each in given)),
            )
        if fact.role in (Role.ANNOUNCED, Role.ASIDE):
            return
        if (
            fact.role is Role.MENTION
            or part.clause.words == IFF
            or (fact.role is Role.CONDITION and part.is_partial)
        ):
            fact = replace(fact, firm=False)
        elif is_partial and fact.role is not Role.CONDITION:
            fact = (
                replace(fact, role=Role.CONDITION, plain=False)
                if fact.role not in CLAIMED
                else replace(fact, firm=False)
            )
        scope.facts.append(fact)
        if (
            fact.role not in CLAIMED
            and isinstance(bound := relation.statement, App)
            and bound.op in ("<", "<=", ">", ">=")
        ):
            for sign, (symbol, end) in ((bound.op, bound.args), (MIRRORED[bound.op], bound.args[::-1])):
                if (
                    isinstance(symbol, Var)
                    and constant(end) is not None
                    and len(self.usual.setdefault(symbol.name, [])) < 50
                ):
                    self.usual[symbol.name].append(app(sign, symbol, end))
        if not fact.firm or fact.role is Role.CONDITION:
            return
        for label in part.clause.labels:
            self.labelled.setdefault(label, []).append(fact)
        link = relation.link
        parameters = _parameters(link.left)
        if (
            defines
            and parameters
            and not given
            and part.role is Role.LET
            and can_define(link.right)
            and fact.step is not None
            and relation.statement
        ):
            letters = letters_in(link.right) - set(parameters)
            scope.definitions[(leading_name(link.left) or ("",))[0]] = Definition(
                parameters, link.right, fact.step, letters
            )
        is_general = self.passage.kind == "text" or self.is_defining
        name = whole_name(link.left)
        is_notation = (
            defines
            and name
            and self.times_set[name] == 1
            and letters_in(link.right)
            and not given
            and scope.case is None
        )
        if is_general and fact.role in ASSUMED and wording.STANDING.search(self.sentence.text):
            self.standing.append((self.passage.section * ("section" in self.sentence.text), fact))
        elif is_general and is_notation and (part.role is Role.LET or link.sign.text == DEFINES):
            self.standing.append(("", replace(fact, plain=False)))

    def _question(
        self,
        step: int,
        part: Part,
        role: Role,
        given: Sequence[Fact],
        chain: Sequence[Relation],
        *,
        is_partial: bool,
    ) -> Question:
        relation, text, scope = self.found[step].relation, self.sentence.text, self.scope
        claim = relation.statement or TRUE
        cited = [fact for label in self.sentence.references for fact in self.labelled.get(label, [])]
        own = {each.step for each in given} | {id(each) for each in given}
        # Of this sentence's conditions, only its own govern the claim.
        facts = [
            fact
            for fact in scope.facts
            if not (
                fact.sentence == self.number
                and fact.role is Role.CONDITION
                and fact.firm
                and fact.plain
                and (fact.step or id(fact)) not in own
            )
            and not (fact.step is not None and fact.step in own)
        ]
        stated = {fact.step for fact in facts if fact.firm}
        is_own = self.passage.kind == "proof" and self.passage.label
        facts += [
            each
            for each in cited
            if each.step not in stated
            and not (each.role in CLAIMED and is_own and self._label_of(each) == self.passage.label)
            and self._is_general(each)
        ]
        facts += [
            replace(each, role=Role.CONDITION, firm=each.firm and not (other.is_partial))
            for other in part.conditions
            for each in self.own.get(id(other), [])
            if each.step is not None
        ]
        facts += [
            each
            for each in given
            if each.step is not None
            and not any(each in self.own.get(id(other), []) for other in part.conditions)
        ]
        names = {each.name for each in variables(claim, *relation.known)}
        near = reaching(facts, names)
        described = frozenset(name for fact in facts if not fact.plain for name in fact.letters)
        named = cited or (list(given) if part.clause.words == IFF else self.previous)
        is_rearranged = bool(wording.REARRANGES.search(text)) or part.clause.words == IFF
        return Question(
            step,
            relation,
            claim,
            self.number,
            tuple(near),
            described,
            tuple(each.link.sign.text for each in chain),
            named=tuple(named) if is_rearranged else (),
            excuse=self._excuse(part),
            mild_excuse=self._mild_excuse(role, relation),
            is_hedged=is_partial
            or scope.case_in_words
            or "*" in described
            or bool(wording.HEDGES.search(text))
            or (self.unit.is_indirect and self.passage.kind != "statement" and scope.case is not None),
            is_complex=self.unit.is_complex,
            is_foreign=self._is_foreign(relation),
            usual=self.usual,
        )

    def _is_foreign(self, relation: Relation) -> bool:
        formulas = " ".join(spelled(each.items) for each in self.sentence.clauses)
        if wording.OTHER_ARITHMETIC.search(self.sentence.text) or wording.OTHER_NUMBERS.search(formulas):
            return True
        products = (
            part
            for part in subterms(relation.statement or TRUE)
            if isinstance(part, App) and part.op in ("*", "^")
        )
        return self.unit.has_matrices and any(
            sum(
                any(re.fullmatch(r"([A-Z]|bf\w+?)(_\w+)?", name.name) for name in variables(each))
                for each in (part.args if part.op == "*" else part.args[:1] * 2)
            )
            > 1
            for part in products
        )

    def _label_of(self, fact: Fact) -> str:
        passage = self.document.passages[self.found[fact.step or 0].spot.passage]
        return passage.label if passage.kind == "statement" else ""

    def _is_general(self, fact: Fact) -> bool:
        """A case's supposition does not hold again because its label is named."""
        return fact.role is not Role.SUPPOSE or bool(self._label_of(fact))

    def _excuse(self, part: Part) -> str:
        text, nearby = self.sentence.text, " ".join(each.text for each in self.around)
        if self.unit.is_foreign:
            return "it may hold in another arithmetic"
        if wording.ABSURD.search(nearby):
            return "it may be meant to be false"
        if wording.DISOWNS.search(nearby) or DENIES.search(text) or part.role is Role.SUPPOSE:
            return "the text may not assert it"
        return "a unit follows it" if wording.UNITS.match(part.after) else ""

    def _mild_excuse(self, role: Role, relation: Relation) -> str:
        if role is Role.ASIDE or self.is_defining:
            return "the text may not assert it"
        if wording.SOLVES.search(self.sentence.text):
            return "it may be an equation to solve"
        has_capital = any(name[0].isupper() or name.startswith("bf") for name in relation.letters)
        return (
            "its symbols may be no numbers"
            if self.unit.has_matrices and has_capital and not relation.opaque
            else ""
        )


def _is_plural(words: str) -> bool:
    return any(word in words for word in ("integers", "numbers", "reals", "constants", "positive"))


def _is_introduced(part: Part) -> bool:
    """Whether a lone symbol is what the sentence introduces, unlike the G of "let v be a vertex of G"."""
    words = part.clause.words.split()
    return part.after.startswith(("be ", "denote")) or (
        not {"of", "in", "on", "to", "from", "with", "at", "by"} & set(words[-3:])
        and part.cue.split()[0] in words
    )


def _parameters(left: Items) -> tuple[str, ...]:
    """The x and y of f(x, y)."""
    name, length = leading_name(left) or ("", 0)
    match left[length:]:
        case (Group("(", inside, ")"),) if name:
            names = tuple(whole_name(each) or "" for each in split_at(inside, ",") if len(each) == 1)
            if all(names) and len(set(names)) == len(split_at(inside, ",")):
                return names
    return ()


def _with_comparisons(sentence: Sentence) -> Sentence:
    """ "$a$ is at most $b$" as one chain."""
    kept: list[Clause] = []
    for position, clause in enumerate(sentence.clauses):
        sign, after = comparison(clause.words), sentence.after(position)
        last = kept[-1] if kept and kept[-1].items and clause.items and not kept[-1].when else None
        is_whole = (
            not after
            or after[0] in ",;:"
            or after.startswith(("and ", "for ", "by ", "since", "when", "because"))
        )
        if (
            sign
            and last
            and is_whole
            and (starts_clause(last.words) or (last.is_relation and "which" in clause.words))
        ):
            kept[-1] = replace(last, items=(*last.items, Token(sign, clause.place), *clause.items))
        else:
            kept.append(clause)
    return replace(sentence, clauses=kept)

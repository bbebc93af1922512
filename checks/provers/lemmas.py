"""Use a lemma of the library at some terms. The kernel proves each when it is first needed."""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations

from checks.formulas.notation import Notation
from checks.formulas.parse import parse_statement, parse_term
from checks.kernel import rules
from checks.kernel.axioms import AXIOMS
from checks.kernel.rules import Theorem
from checks.kernel.terms import (
    INTEGER,
    REAL,
    TRUE,
    App,
    Expr,
    Operand,
    Var,
    app,
    implies,
    is_integer,
    num,
    substitute,
    subterms,
    term,
    variables,
)
from checks.provers import library
from checks.provers.algebra import atoms
from checks.provers.budget import Budget
from checks.provers.goal import Goal, flat
from checks.provers.smt import is_opaque
from checks.provers.tactics.calculus import from_anchor
from checks.provers.tactics.direct import by_solver
from checks.provers.tactics.induction import induct

LETTERS = {letter: Var(letter, INTEGER if letter in "nk" else REAL) for letter in "xyzwnk"}
# A lemma's proof is the same whichever claim first needs it, so it has a budget of its own.
_BUDGET = Budget(2_000_000, 0, math.inf)


def _lemma(name: str) -> library.Lemma:
    if name in library.LEMMAS:
        return library.LEMMAS[name]
    from checks.provers.analysis.library import LEMMAS  # Most claims need none of these.

    return LEMMAS[name]


@cache
def _statement(name: str) -> Expr:
    if name in AXIOMS:
        return AXIOMS[name]
    lemma, notation = _lemma(name), Notation(LETTERS, open=False)
    condition = parse_statement(lemma.condition, notation) if lemma.condition else TRUE
    return implies(condition, parse_statement(lemma.fact, notation))


@cache
def _letters(name: str) -> list[Var]:
    return [letter for letter in LETTERS.values() if letter in variables(_statement(name))]


@dataclass(frozen=True)
class Instance:
    """A lemma or an axiom at some terms. Stating it is cheap; only `proof` has the lemma proved."""

    name: str
    terms: tuple[Expr, ...]

    @property
    def _values(self) -> dict[Var, Expr]:
        return dict(zip(_letters(self.name), self.terms, strict=True))

    @property
    def is_well_sorted(self) -> bool:
        return all(is_integer(new) for old, new in self._values.items() if old.integer)

    @cached_property
    def conclusion(self) -> Expr:
        return substitute(_statement(self.name), self._values)

    def proof(self) -> Theorem:
        return rules.instantiate(theorem(self.name), self._values)


def instance(name: str, *terms: Operand) -> Instance:
    return Instance(name, tuple(map(term, terms)))


@cache
def theorem(name: str) -> Theorem:
    if name in AXIOMS:
        return rules.axiom(name)
    lemma = _lemma(name)
    uses = [use.strip().partition(" ")[::2] for use in lemma.uses.split(";") if use]
    facts = [Instance(used, _read_terms(terms) if terms else ()).proof() for used, terms in uses]

    def from_facts(goal: Goal, budget: Budget) -> Theorem | None:
        # The derivative speaks of x', and so must the facts.
        primed = {LETTERS["x"]: Var("x'")} if Var("x'") in goal.variables else {}
        known = [rules.instantiate(fact, primed) for fact in facts]
        trees = [goal.claim, *goal.assumptions, *(fact.conclusion for fact in known)]
        return by_solver(goal, budget, [*known, *_congruences(trees)])

    match _statement(name):
        case App("implies", (condition, fact)):
            goal = Goal(flat([condition]), fact)
        case fact:
            goal = Goal((), fact)
    if name.startswith("robbins"):
        from checks.provers.analysis.stirling import robbins

        proof = robbins(goal, LETTERS["n"])
    elif lemma.induction is not None:
        proof = induct(goal, LETTERS["n"], num(lemma.induction), _BUDGET, from_facts)
    elif lemma.anchor is not None:
        assert isinstance(fact, App)
        gap = goal.asking(app("<=", 0, fact.args[1] - fact.args[0]))
        proof = from_anchor(gap, LETTERS["x"], num(lemma.anchor), _BUDGET, from_facts)
        proof = proof and by_solver(goal, _BUDGET, [proof])
    else:
        proof = from_facts(goal, _BUDGET)
    if proof is None:
        raise UnprovedLemmaError(name)
    return rules.discharge(proof, goal.assumptions)


class UnprovedLemmaError(Exception):
    """The solver did not finish a lemma of the library."""


def _congruences(trees: list[Expr]) -> list[Theorem]:
    functions = ("exp", "log", "^", "factorial", "binomial", "sin", "cos")
    parts = [*atoms(*trees), *(p for p in subterms(*trees) if isinstance(p, App) and p.op in functions)]
    parts += [app("log", 1), app("exp", 0), app("sin", 0), app("cos", 0)]
    pairs = combinations(dict.fromkeys(parts), 2)
    return [rules.congruence(a, b) for a, b in pairs if a.op == b.op and (is_opaque(a) or is_opaque(b))]


def _read_terms(text: str) -> tuple[Expr, ...]:
    listed = parse_term(f"max({text})", Notation(LETTERS, open=False))
    assert isinstance(listed, App)
    return listed.args

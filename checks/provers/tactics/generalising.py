"""Put a new variable for each large subterm, and keep only simple facts about it."""

from collections import Counter
from collections.abc import Iterator
from itertools import permutations

from checks.kernel import rules
from checks.kernel.rules import Theorem
from checks.kernel.terms import CONNECTIVES, RELATIONS, App, Expr, Var, app, is_integer, operands, subterms
from checks.provers.algebra import size
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, cut, flat, fresh, names_in, ordered
from checks.provers.samples import least, plausible
from checks.provers.tactics.direct import connected

MAX_NEW_VARIABLES = 6
MIN_SHARED_SIZE = 4
MIN_HIDDEN_SIZE = 12


def by_generalising(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """At depth 0, only a claim that would shrink by a third is generalised."""
    choices = (_shared(goal.claim, *goal.assumptions), _shared(goal.claim), _roundings(goal.claim))
    for terms in dict.fromkeys(choices):
        if not 0 < len(terms) <= MAX_NEW_VARIABLES or (budget.depth == 0 and not _shrinks(goal.claim, terms)):
            continue
        if proof := _generalised(goal, terms, budget.at_depth(max(budget.depth - 1, 0)), prove):
            return rules.conjoin(goal.claim, [proof], "generalising")
    return None


def _shrinks(claim: Expr, terms: tuple[Expr, ...]) -> bool:
    hidden = sum(size(part) for part in _outermost(claim, {*terms}))
    return hidden >= max(MIN_HIDDEN_SIZE, size(claim) / 3)


def _outermost(tree: Expr, chosen: set[Expr]) -> Iterator[Expr]:
    if tree in chosen:
        yield tree
    elif isinstance(tree, App):
        for arg in operands(tree):
            yield from _outermost(arg, chosen)


def _compound(claim: Expr) -> list[App]:
    parts = (part for part in subterms(claim) if isinstance(part, App))
    return [part for part in parts if part.op not in (*RELATIONS, *CONNECTIVES) and names_in(part)]


def _roundings(claim: Expr) -> tuple[Expr, ...]:
    chosen = {part for part in _compound(claim) if part.op in ("floor", "ceil")}
    return tuple(dict.fromkeys(_outermost(claim, {*chosen})))


def _shared(claim: Expr, *others: Expr) -> tuple[Expr, ...]:
    """The largest parts of the claim that stand in two places, there or in the other statements."""
    uses = Counter(arg for part in subterms(claim, *others) if isinstance(part, App) for arg in part.args)
    parts = _compound(claim)
    chosen = {p for p in parts if p.op in ("floor", "ceil") or (uses[p] > 1 and p.size >= MIN_SHARED_SIZE)}
    # A variable for 1 - u beside one for u would lose what links them.
    chosen -= {
        p for p in chosen if p.op in ("+", "-") and all(a in chosen or not names_in(a) for a in p.args)
    }
    return tuple(dict.fromkeys(_outermost(claim, {*chosen})))


def _generalised(goal: Goal, terms: tuple[Expr, ...], budget: Budget, prove: Prover) -> Theorem | None:
    names: dict[Var, Expr] = {}
    for place, term in enumerate(terms):
        names[fresh(f"part{place}", goal, integer=is_integer(term))] = term

    def general(tree: Expr) -> Expr:
        for name, term in sorted(names.items(), key=lambda pair: -size(pair[1])):
            tree = rules.replaced(tree, term, name)
        return tree

    # Guesses are proved only once the general goal has turned out to need them.
    guesses = [guess for term in terms for guess in _bounds(goal, term)]
    guesses += [g for pair in permutations(terms, 2) if plausible(goal.asking(g := app("<=", *pair)))]
    stated = {(low, "<=", high) for low, _, high in filter(None, map(ordered, goal.assumptions))}
    stated |= {*filter(None, map(ordered, goal.assumptions))}
    guesses = [guess for guess in guesses if ordered(guess) not in stated]
    claim = general(goal.claim)
    while True:
        wider = Goal(connected(flat(map(general, [*goal.assumptions, *guesses])), claim), claim)
        if not plausible(wider) or (proof := prove(wider, budget)) is None:
            return None
        proof = rules.instantiate(proof, names)
        used = [guess for guess in guesses if guess in proof.assumptions]
        # Only a smaller guess may be generalised in its turn, or the search would go in a circle.
        efforts = [budget.at_depth(0) if size(guess) < size(goal.claim) else budget.aside() for guess in used]
        facts = [prove(goal.asking(guess), effort) for guess, effort in zip(used, efforts, strict=True)]
        if all(facts):
            return cut(proof, [*filter(None, facts)])
        guesses = [guess for guess in guesses if guess not in used or facts[used.index(guess)]]


def _bounds(goal: Goal, term: Expr) -> Iterator[Expr]:
    options = [app(">=", term, bound) for bound in least(goal, term) if bound.denominator == 1]
    options += [app(">=", term, 1), app(">", term, 0), app(">=", term, 0)]
    yield from [option for option in dict.fromkeys(options) if plausible(goal.asking(option))][:2]
    yield from [
        option for option in (app("<", term, 1), app("<=", term, 1)) if plausible(goal.asking(option))
    ][:1]

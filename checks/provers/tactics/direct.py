"""Hand a goal to the solver, with few assumptions first: each needless variable slows it."""

from collections.abc import Sequence

from checks.kernel import rules
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, Var, is_integer, subterms, variables
from checks.provers import leaves
from checks.provers.budget import STEPS_OF_A_GOAL, Budget
from checks.provers.goal import Goal, cut, flat, fresh, names_in
from checks.provers.outcome import Obligation
from checks.provers.solver import CELLS, CORE, STOPPED_BY_CLOCK, Answer

MAX_REMEMBERED = 4000
THOROUGH_STEPS = 50_000
_answers: dict[object, tuple[int, Obligation | Answer]] = {}


def connected(assumptions: Sequence[Expr], *trees: Expr) -> tuple[Expr, ...]:
    """The assumptions that share a variable with the trees, directly or through one another."""
    reached = {name for tree in trees for name in names_in(tree)}
    mentions = {assumption: set(names_in(assumption)) for assumption in assumptions}
    while more := set().union(*(names for names in mentions.values() if names & reached)) - reached:
        reached |= more
    return tuple(each for each, names in mentions.items() if names & reached or not names or not reached)


def within(assumptions: Sequence[Expr], *trees: Expr) -> tuple[Expr, ...]:
    """The assumptions that have no variable besides those of the trees."""
    wanted = {name for tree in trees for name in names_in(tree)}
    return tuple(each for each in assumptions if wanted.issuperset(names_in(each)))


def selections(assumptions: Sequence[Expr], *trees: Expr) -> list[tuple[Expr, ...]]:
    wanted = {name for tree in trees for name in names_in(tree)}
    touching = [each for each in assumptions if wanted.intersection(names_in(each))]
    wider = within(assumptions, *trees, *touching)
    return list(dict.fromkeys([within(assumptions, *trees), wider, connected(assumptions, *trees)]))


def _solve(
    goal: Goal, lemmas: Sequence[Theorem], budget: Budget, engine: str, relaxed: bool
) -> Theorem | Answer:
    statements = (*goal.assumptions, *(lemma.conclusion for lemma in lemmas))
    found = _asked(Goal(statements, goal.claim), budget, engine, relaxed)
    # The charge is the same whether or not the answer was remembered.
    budget.charge(
        budget.steps if isinstance(found, Answer) and found.status == "unknown" else STEPS_OF_A_GOAL
    )
    return (
        found
        if isinstance(found, Answer)
        else leaves.on_z3s_word(goal.assumptions, goal.claim, lemmas, found)
    )


def _asked(goal: Goal, budget: Budget, engine: str, relaxed: bool) -> Obligation | Answer:
    """Z3 is deterministic: what it decided it decides in more steps, and what it did not, not in fewer."""
    key = (goal, engine, relaxed)
    if key in _answers:
        steps, found = _answers[key]
        gave_up = isinstance(found, Answer) and found.status != "sat"
        if steps == budget.steps or (steps > budget.steps) == gave_up:
            return found
    stops = len(STOPPED_BY_CLOCK)
    found = leaves.ask_z3(goal.assumptions, goal.claim, budget.limit(engine), relaxed=relaxed)
    if isinstance(found, Answer):
        budget.seconds_left()
    if len(STOPPED_BY_CLOCK) > stops:
        return found  # A failure that the clock caused must not be remembered.
    if len(_answers) > MAX_REMEMBERED:
        _answers.clear()
    _answers[key] = budget.steps, found
    return found


def over_reals(goal: Goal, lemmas: Sequence[Theorem], budget: Budget) -> Theorem | Answer:
    """Each engine in turn, until one decides. The second seldom does with few steps."""
    for engine in (CELLS, CORE) if budget.steps >= THOROUGH_STEPS else (CELLS,):
        found = _solve(goal, lemmas, budget, engine, True)
        if isinstance(found, Theorem) or found.status == "sat":
            break
    return found


def over_integers(goal: Goal, lemmas: Sequence[Theorem], budget: Budget, relaxed: Answer) -> Theorem | None:
    """Tried only where the answer over the reals leaves hope."""
    if relaxed.status == "sat":
        hope = any(is_integer(term) and size.denominator != 1 for term, size in relaxed.model.items())
    else:
        parts = subterms(goal.claim, *goal.assumptions, *(lemma.conclusion for lemma in lemmas))
        hope = budget.steps >= THOROUGH_STEPS and any(is_integer(part) and variables(part) for part in parts)
    found = _solve(goal, lemmas, budget, CORE, False) if hope else None
    return found if isinstance(found, Theorem) else None


def by_solver(goal: Goal, budget: Budget, lemmas: Sequence[Theorem] = ()) -> Theorem | None:
    for chosen in selections(goal.assumptions, goal.claim, *(lemma.conclusion for lemma in lemmas)):
        smaller = Goal(chosen, goal.claim)
        found = over_reals(smaller, lemmas, budget)
        if proof := found if isinstance(found, Theorem) else over_integers(smaller, lemmas, budget, found):
            return proof
    return None


def by_order(goal: Goal, budget: Budget, lemmas: Sequence[Theorem], terms: Sequence[Expr]) -> Theorem | None:
    """For a step that only chains comparisons of the terms: the solver gets a new variable for each."""
    large = sorted({term: None for term in terms if isinstance(term, App)}, key=lambda term: -term.size)
    names: dict[Var, Expr] = {fresh(f"value{place}", goal): term for place, term in enumerate(large)}

    def general(tree: Expr) -> Expr:
        for name, term in names.items():
            tree = rules.replaced(tree, term, name)
        return tree

    given = flat(general(lemma.conclusion) for lemma in lemmas)
    proof = over_reals(Goal(given, general(goal.claim)), (), budget)
    return cut(rules.instantiate(proof, names), lemmas) if isinstance(proof, Theorem) else None

"""What a tactic is given, and the small steps that all tactics share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product

from checks.kernel import rules
from checks.kernel.rules import Theorem
from checks.kernel.terms import INTEGER, MIRRORED, REAL, App, Expr, Var, conjuncts, variables
from checks.provers.budget import Budget

CHAIN_LINKS = 2


@lru_cache(maxsize=2**14)
def names_in(tree: Expr) -> tuple[Var, ...]:
    """The tree's variables, remembered: the same assumptions are asked about at every step."""
    return tuple(variables(tree))


@dataclass(frozen=True)
class Goal:
    """Find a theorem with this claim as its conclusion that assumes no more than these assumptions."""

    assumptions: tuple[Expr, ...]
    claim: Expr

    @cached_property
    def variables(self) -> tuple[Var, ...]:
        return tuple(
            dict.fromkeys(name for each in (*self.assumptions, self.claim) for name in names_in(each))
        )

    def asking(self, claim: Expr) -> "Goal":
        return Goal(self.assumptions, claim)

    def given(self, *more: Expr) -> "Goal":
        return Goal(flat([*self.assumptions, *more]), self.claim)


Inequality = tuple[Expr, str, Expr]
Prover = Callable[[Goal, Budget], Theorem | None]


def flat(statements: Iterable[Expr]) -> tuple[Expr, ...]:
    return tuple(dict.fromkeys(part for statement in statements for part in conjuncts(statement)))


def ordered(statement: Expr) -> Inequality | None:
    """An inequality as (smaller side, `<` or `<=`, larger side)."""
    match statement:
        case App("<" | "<=" as sign, (left, right)):
            return left, sign, right
        case App(">" | ">=" as sign, (left, right)):
            return right, MIRRORED[sign], left
    return None


@lru_cache(maxsize=256)
def consequences(assumptions: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """Bounds that the assumptions imply: both sides of an absolute value, and chains through a variable."""
    found: dict[Inequality, None] = {}
    stated = [*filter(None, map(ordered, assumptions))]
    for low, sign, high in stated:
        if isinstance(low, App) and low.op == "abs":
            found |= dict.fromkeys([(low.args[0], sign, high), (-high, sign, low.args[0])])
    for _ in range(CHAIN_LINKS):
        for (low, first, middle), (same, second, high) in product([*stated, *found], repeat=2):
            if isinstance(middle, Var) and middle == same and len({*names_in(low), *names_in(high)}) == 1:
                found[low, min(first, second), high] = None
    return tuple(App(sign, (low, high)) for low, sign, high in found)


def condition_of(statement: Expr) -> list[Expr]:
    return conjuncts(statement.args[0]) if isinstance(statement, App) and statement.op == "implies" else []


def fact_of(statement: Expr) -> App:
    """The statement without its condition."""
    fact = statement.args[1] if isinstance(statement, App) and statement.op == "implies" else statement
    assert isinstance(fact, App)
    return fact


def fresh(stem: str, goal: Goal, *, integer: bool = False) -> Var:
    """A new variable. No user can type its name."""
    name, taken = f"{stem}'", {each.name for each in goal.variables}
    while name in taken:
        name += "'"
    return Var(name, INTEGER if integer else REAL)


def prove_each(goal: Goal, claims: Iterable[Expr], budget: Budget, prove: Prover) -> list[Theorem] | None:
    proofs = []
    for claim in claims:
        if (proof := prove(goal.asking(claim), budget)) is None:
            return None
        proofs.append(proof)
    return proofs


def cut(theorem: Theorem, facts: Sequence[Theorem]) -> Theorem:
    """Replace those assumptions of the theorem that the facts prove by the facts' own assumptions."""
    used = [fact for fact in facts if set(conjuncts(fact.conclusion)) & set(theorem.assumptions)]
    if not used:
        return theorem
    return rules.detach(rules.discharge(theorem, flat(fact.conclusion for fact in used)), used)

"""A step that follows from cases of other statements, by arithmetic alone.

The kernel makes each case. What is left to prove is arithmetic, in which a variable stands for each
term that arithmetic need not look into. It holds for all values of those variables, and so for the terms'.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from . import terms
from .errors import demand
from .terms import App, Expr, Function, Lambda, Var, all_of, conjuncts, implies, variables


class Leaf(NamedTuple):
    """Taken on trust, for all values of its variables and all meanings of its `arbitrary` symbols."""

    id: str
    kind: str
    statement: Expr
    arbitrary: Sequence[Function]


class Case(NamedTuple):
    """The claim or leaf `id` at these terms. `worst` has new variables for each `for all` condition."""

    id: str
    values: Mapping[Var, Expr]
    meanings: Mapping[Function, Lambda]
    worst: Sequence[Sequence[Var]]


class Derivation(NamedTuple):
    """`instances` are `for all` hypotheses, each with terms for its variables."""

    cases: Sequence[Case]
    instances: Sequence[tuple[Expr, Sequence[Expr]]]
    opaque: Mapping[Expr, Var]


def split(statement: Expr) -> tuple[list[Expr], Expr]:
    """The conditions of a statement, and what it says under them."""
    if not isinstance(statement, App) or statement.op != "implies":
        return [], statement
    more, conclusion = split(statement.args[1])
    return [*conjuncts(statement.args[0]), *more], conclusion


def at(statement: Expr, arguments: Sequence[Expr]) -> Expr:
    for argument in arguments:
        demand(isinstance(statement, App) and statement.op == "all", "only a `for all` takes a term")
        statement = statement.args[0](argument)  # type: ignore[union-attr, operator]
    return statement


def case_of(source: Expr, case: Case, given: Collection[Expr]) -> tuple[list[Expr], Expr]:
    """The conditions that are not given, and the conclusion."""
    demand(
        all(terms.has_sort(new, old.sort) for old, new in case.values.items()), "a term has the wrong sort"
    )
    needs, conclusion = split(terms.interpreted(terms.substitute(source, case.values), case.meanings))
    return [each for each in needs if each not in given], conclusion


def premises(claim: Expr, assumed: Sequence[Expr], how: Derivation, sources: Sequence[Expr]) -> list[Expr]:
    """`(for all x: A) implies B` gives `A implies B` at a new x: one at which A fails, if there is any."""
    given, taken, found = terms.links(*assumed), {*variables(claim, *assumed)}, []
    for case, source in zip(how.cases, sources, strict=True):
        needs, conclusion = case_of(source, case, given)
        if general := [each for each in needs if terms.is_quantified(each)]:
            taken.update(variables(conclusion, *needs))
            worst = dict(zip(general, case.worst, strict=True))
            for names in worst.values():
                demand(len({*names} - taken) == len(names), "a condition is not shown for a new variable")
            needs = [at(each, worst.get(each, ())) for each in needs]
            taken.update(name for names in case.worst for name in names)
        found.append(implies(all_of(needs), conclusion))
    demand(all(each in given for each, _ in how.instances), "an instance is of no hypothesis")
    return [*(at(*each) for each in how.instances), *found]


def obligation(
    claim: Expr, assumed: Sequence[Expr], how: Derivation, sources: Sequence[Expr]
) -> tuple[Expr, list[Expr], list[Expr]]:
    """What is left to prove, its hypotheses, and the lemmas that its proof may assume."""
    conditions, goal = split(claim)
    known = premises(goal, [*assumed, *conditions], how, sources)
    ground = [each for each in (*assumed, *conditions) if not terms.is_quantified(each)]
    new = {*how.opaque.values()}.difference(variables(goal, *known, *ground))
    demand(len(new) == len(how.opaque), "a variable stands for two things")
    demand(
        all(terms.has_sort(old, name.sort) for old, name in how.opaque.items()), "a term has the wrong sort"
    )

    def plain(tree: Expr) -> Expr:
        is_leaf = tree in how.opaque or not isinstance(tree, App) or tree.op in terms.HEADED
        return how.opaque.get(tree, tree) if is_leaf else App(tree.op, tuple(map(plain, tree.args)))  # type: ignore[union-attr]

    return plain(goal), [*map(plain, ground)], [*map(plain, known)]

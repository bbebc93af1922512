"""A step that follows from cases of other statements. The kernel makes each case, and arithmetic is left."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from . import domain, terms
from .errors import demand
from .terms import App, Expr, Function, Lambda, Var, all_of, has_sort, implies, is_quantified, variables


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
    cases: Sequence[Case]
    instances: Sequence[tuple[Expr, Sequence[Expr]]]  # A `for all` hypothesis, and terms for its variables.
    opaque: Mapping[Expr, Var]  # What holds for all values of the variable holds for the term's.


def split(statement: Expr) -> tuple[list[Expr], Expr]:
    """The conditions of a statement, and what it says under them."""
    if not isinstance(statement, App) or statement.op != "implies":
        return [], statement
    more, conclusion = split(statement.args[1])
    return [*terms.conjuncts(statement.args[0]), *more], conclusion


def _at(statement: Expr, arguments: Sequence[Any], *, are_new: bool = False) -> Expr:
    """A new variable must have the binder's own sort: what fails at some real may hold at every integer."""
    for each in arguments:
        binder: Any = statement.args[0] if isinstance(statement, App) and statement.op == "all" else None
        demand(binder and (not are_new or each.sort is binder.sort), "no such `for all`")
        statement = binder(each)
    return statement


def case_of(source: Expr, case: Case, given: Collection[Expr]) -> tuple[list[Expr], Expr]:
    """The conditions that are not given, and the conclusion."""
    demand(all(has_sort(new, old.sort) for old, new in case.values.items()), "a term has the wrong sort")
    needs, conclusion = split(terms.interpreted(terms.substitute(source, case.values), case.meanings))
    return [each for each in needs if each not in given], conclusion


def premises(claim: Expr, assumed: Sequence[Expr], how: Derivation, sources: Sequence[Expr]) -> list[Expr]:
    """`(for all x: A) implies B` gives `A implies B` at a new x: one at which A fails, if there is any."""
    given, taken = terms.links(*assumed), {*variables(claim, *assumed)}
    demand(all(each in given for each, _ in how.instances), "an instance is of no hypothesis")
    found = [_at(*each) for each in how.instances]
    for case, source in zip(how.cases, sources, strict=True):
        needs, conclusion = case_of(source, case, given)
        if worst := dict(zip(filter(is_quantified, needs), case.worst, strict=True)):
            # A domain condition must hold at every index, and not just at the worst.
            taken.update(variables(conclusion, *needs, *domain.conditions(claim)))
            demand(all(len({*new} - taken) == len(new) for new in case.worst), "a variable is not new")
            taken.update(*case.worst)
        found.append(implies(all_of([_at(x, worst.get(x, ()), are_new=True) for x in needs]), conclusion))
    return found


def obligation(
    claim: Expr, assumed: Sequence[Expr], how: Derivation, sources: Sequence[Expr]
) -> tuple[Expr, list[Expr], list[Expr]]:
    """What is left to prove, with the domains of the opaque terms; its hypotheses; and its lemmas."""
    guards, goal = split(claim)
    known = premises(goal, [*assumed, *guards], how, sources)
    ground = [each for each in (*assumed, *guards) if not is_quantified(each)]
    new = {*how.opaque.values()}.difference(variables(goal, *known, *ground))
    demand(len(new) == len(how.opaque), "a variable stands for two things")
    demand(all(has_sort(old, name.sort) for old, name in how.opaque.items()), "a term has the wrong sort")

    def plain(tree: Expr) -> Expr:
        if tree in how.opaque or not isinstance(tree, App) or tree.op in terms.HEADED:
            return how.opaque.get(tree, tree)
        return App(tree.op, tuple(map(plain, tree.args)))

    hidden = [x for x in map(plain, domain.conditions(goal)) if x not in domain.conditions(plain(goal))]
    return all_of([*hidden, plain(goal)]), [*map(plain, ground)], [*map(plain, known)]

"""The rules of inference. Nothing else can make a Theorem, whether a prover asks or a file is replayed.

A Theorem says: for all values of the variables and function symbols, its assumptions imply its conclusion.
Inside theorems an undefined operation counts as 0, so every term is a total function of its variables.
That never reaches a verdict, since `proved` demands that none occurs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import InitVar, dataclass, field
from fractions import Fraction
from functools import partial, wraps
from typing import Any, ParamSpec

from . import terms
from .arithmetic import Step, check_contradiction
from .axioms import AXIOMS, tends
from .domain import derivative, smoothness
from .enclosure import between
from .errors import UnsoundStepError, demand
from .evaluate import status
from .terms import App, Expr, Function, Lambda, Var, all_of, app, implies, is_integer, substitute, variables

Arguments = ParamSpec("Arguments")
# What a rule gives: the assumptions and the conclusion.
Sequent = tuple[Iterable[Expr], Expr]
RULES: dict[str, Callable[..., Theorem]] = {}
_SEAL = object()


@dataclass(frozen=True, eq=False)
class Theorem:
    """`rule` gave it from `arguments`, which hold the `premises`. If `certified`, no solver is trusted."""

    seal: InitVar[object]
    assumptions: tuple[Expr, ...]
    conclusion: Expr
    rule: str
    arguments: tuple[Any, ...] = field(repr=False)
    premises: tuple[Theorem, ...] = field(repr=False)
    axioms: frozenset[str]
    certified: bool

    def __post_init__(self, seal: object) -> None:
        demand(seal is _SEAL, "only the kernel makes theorems")


# Any other argument is a collection. It is copied, so that no premise in it goes unseen.
_WHOLE = (str, Mapping, Expr, Theorem)


def _rule(infer: Callable[Arguments, Sequent]) -> Callable[Arguments, Theorem]:
    name = infer.__name__

    @wraps(infer)
    def record(*given: Any) -> Theorem:
        arguments: Any = tuple(x if isinstance(x, _WHOLE) else tuple(x) for x in given)
        assumptions, conclusion = infer(*arguments)  # type: ignore[call-arg]
        assumed = tuple(dict.fromkeys(assumptions))
        demand(all(map(terms.is_statement, (*assumed, conclusion))), "a number is neither true nor false")
        listed = (each for one in arguments for each in (one if isinstance(one, tuple) else [one]))
        premises = tuple(each for each in listed if isinstance(each, Theorem))
        axioms = frozenset(arguments if name == "axiom" else ()).union(*(each.axioms for each in premises))
        certified = name != "on_trust" and all(each.certified for each in premises)
        return Theorem(_SEAL, assumed, conclusion, name, arguments, premises, axioms, certified)

    RULES[name] = record
    return record  # type: ignore[return-value]


def _assumed(*premises: Theorem) -> list[Expr]:
    return [assumption for premise in premises for assumption in premise.assumptions]


@_rule
def on_trust(assumptions: Sequence[Expr], goal: Expr, lemmas: Sequence[Theorem], solver: str) -> Sequent:
    """The goal, on a solver's word. This checks nothing, so nothing that rests on it is certified."""
    return [*assumptions, *_assumed(*lemmas)], goal


@_rule
def arithmetic(
    given: Sequence[Expr], goal: Expr, lemmas: Sequence[Theorem], steps: Sequence[Step]
) -> Sequent:
    """The goal, if the steps show that its negation contradicts the lemmas and what is given."""
    check_contradiction({*given, *(lemma.conclusion for lemma in lemmas), terms.negation(goal)}, steps)
    return [*given, *_assumed(*lemmas)], goal


@_rule
def axiom(name: str) -> Sequent:
    return (), AXIOMS[name]


@_rule
def assume(statement: Expr) -> Sequent:
    return [statement], statement


@_rule
def conjoin(statement: Expr, parts: Sequence[Theorem], method: str = "") -> Sequent:
    """A statement whose conjuncts are all proved. `method` is only a name for the report."""
    demand(terms.links(statement) <= terms.links(*(part.conclusion for part in parts)), "a part is missing")
    return _assumed(*parts), statement


@_rule
def detach(implication: Theorem, parts: Sequence[Theorem]) -> Sequent:
    """From `condition implies consequence` and each conjunct of the condition, the consequence."""
    condition, consequence = _taken_apart(implication.conclusion, "implies")
    return _assumed(implication, conjoin(condition, parts)), consequence


def _taken_apart(tree: Expr, op: str) -> tuple[Any, ...]:
    if not isinstance(tree, App) or tree.op != op:
        raise UnsoundStepError(f"the outermost operation is not `{op}`")
    return tree.args


@_rule
def discharge(theorem: Theorem, conditions: Sequence[Expr]) -> Sequent:
    """Move assumptions into the conclusion, as its condition."""
    kept = [assumption for assumption in theorem.assumptions if assumption not in conditions]
    return kept, implies(all_of(conditions), theorem.conclusion)


@_rule
def instantiate(theorem: Theorem, values: Mapping[Var, Expr]) -> Sequent:
    """Put terms for variables. An integer variable takes only a term that is always an integer."""
    demand(all(terms.has_sort(new, old.sort) for old, new in values.items()), "a term has the wrong sort")
    return [substitute(each, values) for each in theorem.assumptions], substitute(theorem.conclusion, values)


@_rule
def interpret(theorem: Theorem, meanings: Mapping[Function, Function | Lambda]) -> Sequent:
    """Put symbols or Lambdas for function symbols, in the assumptions too."""
    meant = partial(terms.interpreted, meanings=meanings)
    return [*map(meant, theorem.assumptions)], meant(theorem.conclusion)


@_rule
def specialise(theorem: Theorem, argument: Expr) -> Sequent:
    """What holds for all of a sort holds for a term of that sort."""
    [binder] = _taken_apart(theorem.conclusion, "all")
    demand(terms.has_sort(argument, binder.sort), "the term has the wrong sort")
    return theorem.assumptions, binder(argument)


@_rule
def generalise(theorem: Theorem, variable: Var) -> Sequent:
    """What holds of a variable of which nothing is assumed holds for all of its sort."""
    demand(isinstance(variable, Var) and variable not in variables(*theorem.assumptions), "no free variable")
    return theorem.assumptions, terms.for_all([variable], theorem.conclusion)


def replaced(tree: Expr, old: Expr, new: Expr) -> Expr:
    """Replace a subterm, except under a binder."""
    if tree == old or not isinstance(tree, App):
        return new if tree == old else tree
    return App(tree.op, tuple(replaced(arg, old, new) for arg in tree.args))


@_rule
def rewrite(theorem: Theorem, equality: Theorem, conclusion: Expr) -> Sequent:
    """A conclusion that differs from the theorem's only by exchanging the two sides of the equality."""
    (old, new), before = _taken_apart(equality.conclusion, "="), theorem.conclusion
    # A variable, and nothing else, may be exchanged under a binder too.
    pinned = substitute(conclusion, {old: new} if isinstance(old, Var) else {})
    is_undone = before in (replaced(conclusion, old, new), pinned)
    demand(conclusion == replaced(before, old, new) or is_undone, "no rewriting")
    return _assumed(theorem, equality), conclusion


@_rule
def congruence(left: App, right: App) -> Sequent:
    """One operation on equal arguments gives equal values."""
    equal = equal_arguments(left, right)
    demand(equal is not None and not terms.is_statement(left), "the operations differ")
    return (), implies(all_of(equal or ()), app("=", left, right))


def equal_arguments(left: Expr, right: Expr) -> list[Expr] | None:
    """Laws, events and matrices have no equations, so the arguments of their own functions are compared."""
    if not isinstance(left, App) or not isinstance(right, App) or left.op != right.op:
        return None
    equal: list[Expr] = []
    for pair in (pair for pair in zip(left.args, right.args, strict=True) if pair[0] != pair[1]):
        is_number = terms.has_sort(pair[0], terms.REAL)
        if (more := [app("=", *pair)] if is_number else equal_arguments(*pair)) is None:
            return None
        equal += more
    return equal


@_rule
def induction(
    statement: Expr, counter: Var, start: Expr, base: Theorem, step: Theorem, shift: Mapping[Var, Expr]
) -> Sequent:
    """From P(start), and P(k + 1) assuming k >= start and P(k), conclude k >= start implies P(k).

    The step may also assume P(k) with `shift` applied, to variables of which nothing else is assumed.
    """
    started = app(">=", counter, start)
    given = (started, statement, substitute(statement, shift))
    kept = [*base.assumptions, *(each for each in step.assumptions if each not in given)]
    demand(counter.integer and is_integer(start), "the induction is not over the integers")
    demand(counter not in shift and all(terms.has_sort(shift[old], old.sort) for old in shift), "wrong shift")
    demand({counter, *shift}.isdisjoint(variables(start, *kept)), "a variable is constrained")
    demand(base.conclusion == substitute(statement, {counter: start}), "wrong base")
    demand(step.conclusion == substitute(statement, {counter: counter + 1}), "wrong step")
    return kept, implies(started, statement)


@_rule
def sum_recurrence(total: App) -> Sequent:
    """A sum is 0 without terms, and otherwise its last term plus the sum of the others. So for a product."""
    op, joined, nothing = ("prod", "*", 1) if total.op == "prod" else ("sum", "+", 0)
    summand, first, last = _taken_apart(total, op)
    demand(is_integer(first) and is_integer(last), "the sum is not over the integers")
    shorter = app(joined, app(op, summand, first, last - 1), summand(last))
    empty = implies(app("<", last, first), app("=", total, nothing))
    return (), all_of([empty, implies(app(">=", last, first), app("=", total, shorter))])


@_rule
def mean_value(function: Expr, variable: Var, start: Expr, end: Expr, sign: str, slope: Theorem) -> Sequent:
    """From a smooth f with f'(t) `sign` 0 for start <= t <= end: f(end) `sign` f(start) if start < end."""
    within = (app("<=", start, variable), app("<=", variable, end))
    kept = [each for each in slope.assumptions if each not in within]
    demand(sign in ("<", "<=", "=", ">=", ">") and variable.sort is terms.REAL, "wrong sign or sort")
    demand(variable not in variables(start, end, *kept), "the variable is constrained")
    needed = all_of([smoothness(function, variable), app(sign, derivative(function, variable), 0)])
    demand(slope.conclusion == needed, "the premise is not about the slope")
    change = app(sign, substitute(function, {variable: end}), substitute(function, {variable: start}))
    return kept, implies(app("<", start, end), change)


@_rule
def antiderivative(integral: App, function: Expr, variable: Var, sign: str, premise: Theorem) -> Sequent:
    """A smooth f has an integral. If also f(t) `sign` F'(t) throughout, that is `sign` the change of F."""
    integrand, start, end = _taken_apart(integral, "integral")
    kept = [a for a in premise.assumptions if a not in (app("<=", start, variable), app("<=", variable, end))]
    demand(sign in ("", "<=", "=", ">=") and variable.sort is terms.REAL, "wrong sign or sort")
    demand(variable not in variables(integral, *kept), "the variable is constrained")
    needed = [smoothness(integrand(variable), variable), smoothness(function, variable)]
    facts = [app("=", app("integrable", *integral.args), 1)]
    if sign:
        needed.append(app(sign, integrand(variable), derivative(function, variable)))
        at_start, at_end = (substitute(function, {variable: place}) for place in (start, end))
        facts.append(app(sign, integral, at_end - at_start))
    demand(premise.conclusion == all_of(needed), "the premise is not about the integrand")
    return kept, implies(app("<=", start, end), all_of(facts))


@_rule
def continuity(function: Expr, variable: Var, parts: Mapping[Var, Expr], limits: Sequence[Expr]) -> Sequent:
    """Where the parts tend to limits at which the function is smooth, the whole tends to its value there."""
    demand(variable not in variables(function, *limits), "the variable is constrained")
    demand(all(name.sort is terms.REAL for name in parts), "a part is not real")
    there = dict(zip(parts, limits, strict=True))
    needs = [tends(parts[name], variable, there[name]) for name in parts]
    needs += [substitute(smoothness(function, name), there) for name in parts]
    whole = tends(substitute(function, parts), variable, substitute(function, there))
    return (), implies(all_of(needs), whole)


@_rule
def enclose(statement: Expr, boxes: Sequence[Mapping[Var, tuple[Fraction, Fraction]]]) -> Sequent:
    """The statement throughout each box, by exact or interval arithmetic."""
    regions = []
    for box in boxes:
        demand(all(low <= high for low, high in box.values()), "a box has an empty side")
        point = {name: between(*ends) for name, ends in box.items()}
        demand(status(statement, point, thorough=not box) is True, "evaluation does not show the statement")
        sides = (pair for name, (low, high) in box.items() for pair in ((low, name), (name, high)))
        regions.append(all_of(app("<=", *pair) for pair in sides))
    return (), implies(regions[0] if len(regions) == 1 else app("or", *regions), statement)

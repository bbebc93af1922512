"""Hold a claim's formula against measurements of the finite objects that it describes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from checks.finite.measure import Case, Measure
from checks.kernel.enclosure import Value, ends
from checks.kernel.evaluate import UndefinedError
from checks.kernel.terms import Expr, Var, variables
from checks.ledger.derivations import general
from checks.ledger.expansion import Expander
from checks.ledger.model import Entry, Ledger, Role
from checks.ledger.problems import check_size, stated
from checks.provers import verdicts
from checks.provers.outcome import Outcome, Problem, Verdict
from checks.provers.ties import exact_truth
from constructions.errors import InputError


@dataclass(frozen=True)
class Measured:
    """`names` gives the ledger's name for each key of the measure. A case must meet the `conditions`."""

    claim: Expr
    measure: str
    names: Mapping[str, str]
    conditions: tuple[Expr, ...]
    definitions: tuple[Entry, ...]
    is_model: bool = False


def _measure(name: str) -> Measure:
    from checks.finite.catalog import MEASURES

    if name not in MEASURES:
        raise InputError(f"unknown measure {name}")
    return MEASURES[name]


def measured(claim: Entry, ledger: Ledger) -> Measured:
    """A measured name keeps its measured value, whatever the scope defines it to be."""
    if claim.model:
        from checks.finite.worlds import WORLDS

        if claim.model not in WORLDS:
            raise InputError(f"model {claim.model}: the built instances are {', '.join(WORLDS)}")
        return Measured(general(claim, ledger), claim.model, {}, (), (), is_model=True)
    keys = _measure(claim.measure).keys
    if strangers := [key for key in claim.keys if key not in keys]:
        raise InputError(f"the measure {claim.measure} has no key {strangers[0]}")
    names = {key: claim.keys.get(key, key) for key in keys}
    expanded = Expander(ledger, claim.scope, names.values())
    goal = expanded(stated(claim))
    if strangers := [each.name for each in variables(goal) if each.name not in names.values()]:
        raise InputError(f"the measure {claim.measure} has no value for {strangers[0]}")
    check_size(goal)
    # An erratum may be repaired by a hypothesis that rules its counterexamples out.
    assumed = [each for each in ledger.visible(claim.scope) if claim.erratum and each.role is Role.HYPOTHESIS]
    conditions = [expanded(stated(each)) for each in assumed]
    known = [each for each in conditions if {name.name for name in variables(each)} <= set(names.values())]
    return Measured(goal, claim.measure, names, tuple(known), tuple(expanded.used.values()))


def _on_instances(task: Measured) -> Outcome:
    from checks.finite.worlds import WORLDS
    from checks.ledger.interpret import trials

    count = 0
    for world in WORLDS[task.measure]():
        try:
            counts, failure = trials(task.claim, world)
        except (LookupError, ArithmeticError, AttributeError, TypeError) as fault:
            return Outcome(Verdict.UNKNOWN, f"it has no value on the instances of {task.measure}: {fault}")
        if failure is not None:
            numbers = {name: each for name, each in failure.items() if isinstance(each, int | Fraction)}
            where = ", ".join(f"{name} = {each}" for name, each in numbers.items())
            return Outcome(Verdict.REFUTED, f"an instance of {task.measure} fails it: {where}")
        if counts[None]:
            return Outcome(
                Verdict.UNKNOWN, f"intervals cannot tell in {counts[None]} cases of {task.measure}"
            )
        count += counts[True]
    if not count:
        return Outcome(Verdict.UNKNOWN, f"the conditions exclude every instance of {task.measure}")
    return Outcome(Verdict.CHECKED, f"{count} cases: {WORLDS[task.measure].__doc__}")


def compare(task: Measured) -> Outcome:
    if task.is_model:
        return _on_instances(task)
    measure = _measure(task.measure)
    wanted = variables(task.claim, *task.conditions)
    seen: set[tuple[Value, ...]] = set()
    count = undecided = 0
    for case in measure.cases():
        values = _values(task, case)
        point = {name: values[name.name] for name in wanted}
        if not all(_holds(each, point) for each in task.conditions):
            continue
        count += 1
        if (coordinates := tuple(point.values())) in seen:
            continue
        seen.add(coordinates)
        holds = _holds(task.claim, point)
        if holds is False:
            return _failure(task, values)
        undecided += holds is None
    if undecided:
        return Outcome(Verdict.UNKNOWN, f"intervals cannot tell in {undecided} cases of {task.measure}")
    if not count:
        return Outcome(Verdict.CITED, f"the hypotheses exclude every case of {task.measure}")
    return Outcome(Verdict.CHECKED, f"{count} case{'s' * (count > 1)}: {measure.range}")


def _failure(task: Measured, values: Mapping[str, Value]) -> Outcome:
    """The formula fails throughout the measured intervals, so the kernel can confirm it at one end."""
    problem = Problem(task.claim)
    symbols = {name.name: name for name in problem.variables}
    point = {symbols.get(name, Var(name)): ends(number)[0] for name, number in values.items()}
    method = f"measure {task.measure}"
    found = verdicts.undefined(problem, point) or verdicts.refuted(problem, point, method)
    # The other values stay in the witness, since they say which object was measured.
    return replace(found, witness=point) if found else Outcome(Verdict.UNKNOWN, f"{method}: not confirmed")


def _values(task: Measured, case: Case) -> dict[str, Value]:
    return {task.names[key]: Fraction(x) if isinstance(x, int) else x for key, x in case.items()}


def _holds(statement: Expr, point: Mapping[Var, Value]) -> bool | None:
    try:
        return exact_truth(statement, point)
    except UndefinedError:
        return False

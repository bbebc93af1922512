"""The trusted module. Nothing else can make a Theorem or say proved, refuted, vacuous or undefined.

A Theorem says: for all values of the variables and function symbols, its assumptions imply its conclusion.
Inside theorems an undefined operation counts as 0, so every term is a total function of its variables.
That never reaches a verdict, since `proved` demands that none occurs.
The module relies on the tree, the evaluator, the domain conditions, the SMT-LIB writer, the axioms, the
sign test of bernstein.py, Z3, mpmath's intervals, and SymPy's derivatives and polynomial arithmetic.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import InitVar, dataclass
from fractions import Fraction
from itertools import combinations

from checks.kernel.axioms import AXIOMS
from checks.kernel.bernstein import Range, signs
from checks.kernel.domain import ANYWHERE, conditions, smoothness
from checks.kernel.enclosure import between
from checks.kernel.evaluate import Point, UndefinedError, truth, value
from checks.kernel.outcome import Obligation, Outcome, Problem, Verdict, Witness
from checks.kernel.smt import encode
from checks.kernel.solver import Answer, Limit, run_z3
from checks.kernel.tables import Table, description, parameters
from checks.kernel.terms import (
    ARITY,
    FALSE,
    HEADED,
    INTEGER,
    NUMERIC,
    REAL,
    App,
    Expr,
    Function,
    Lambda,
    TermError,
    Var,
    all_of,
    app,
    conjuncts,
    for_all,
    functions,
    has_sort,
    implies,
    interpreted,
    is_integer,
    negation,
    substitute,
    subterms,
    variables,
)
from checks.kernel.text import as_text

_SEAL = object()


class UnsoundStepError(Exception):
    """A prover asked for a step that does not follow. This is a bug, never a verdict."""


def _demand(condition: object, rule: str) -> None:
    if not condition:
        raise UnsoundStepError(rule)


@dataclass(frozen=True)
class Theorem:
    seal: InitVar[object]
    assumptions: tuple[Expr, ...]
    conclusion: Expr
    rules: frozenset[str]
    axioms: frozenset[str]
    obligations: tuple[Obligation, ...]

    def __post_init__(self, seal: object) -> None:
        _demand(seal is _SEAL, "only the kernel makes theorems")


def _theorem(
    conclusion: Expr,
    premises: Sequence[Theorem] = (),
    *,
    assumptions: Iterable[Expr] | None = None,
    rule: str = "",
    axiom: str = "",
    obligation: Obligation | None = None,
) -> Theorem:
    """Unless `assumptions` says otherwise, a theorem assumes all that its premises do."""
    evidence = [*(each for premise in premises for each in premise.obligations), obligation]
    return Theorem(
        _SEAL,
        tuple(dict.fromkeys(_assumed(premises) if assumptions is None else assumptions)),
        conclusion,
        frozenset({rule}.union(*(premise.rules for premise in premises)) - {""}),
        frozenset({axiom}.union(*(premise.axioms for premise in premises)) - {""}),
        tuple(dict.fromkeys(filter(None, evidence))),
    )


def _parts(*statements: Expr) -> set[Expr]:
    return {part for statement in statements for part in conjuncts(statement)}


def _assumed(premises: Sequence[Theorem]) -> list[Expr]:
    return [assumption for premise in premises for assumption in premise.assumptions]


# Rules of inference


def solve(
    assumptions: Sequence[Expr], goal: Expr, lemmas: Sequence[Theorem], limit: Limit, *, relaxed: bool
) -> Theorem | Answer:
    """The goal, if Z3 finds its negation inconsistent with the assumptions and lemmas; else Z3's answer."""
    script = encode([*assumptions, *(lemma.conclusion for lemma in lemmas), negation(goal)], relaxed=relaxed)
    answer = run_z3(script, limit)
    if answer.status != "unsat":
        return answer
    obligation = Obligation(as_text(goal), script.logic, script.body, "unsat")
    return _theorem(
        goal, lemmas, assumptions=[*assumptions, *_assumed(lemmas)], rule="z3", obligation=obligation
    )


def axiom(name: str) -> Theorem:
    return _theorem(AXIOMS[name], axiom=name)


def assume(statement: Expr) -> Theorem:
    return _theorem(statement, assumptions=[statement])


def conjoin(statement: Expr, parts: Sequence[Theorem], rule: str = "") -> Theorem:
    """A statement whose conjuncts are all proved. `rule` only names a method in the report."""
    shown = _parts(*(part.conclusion for part in parts))
    _demand(shown.issuperset(conjuncts(statement)), "conjoin: a part is missing")
    return _theorem(statement, parts, rule=rule)


def detach(implication: Theorem, parts: Sequence[Theorem]) -> Theorem:
    """From `condition implies consequence` and each conjunct of the condition, the consequence."""
    match implication.conclusion:
        case App("implies", (condition, consequence)):
            return _theorem(consequence, [implication, conjoin(condition, parts)])
    raise UnsoundStepError("detach: not an implication")


def instantiate(theorem: Theorem, values: Mapping[Var, Expr]) -> Theorem:
    """Put terms for variables. An integer variable takes only a term that is always an integer."""
    _demand(all(has_sort(new, old.sort) for old, new in values.items()), "instantiate: wrong sort")
    assumptions = [substitute(assumption, values) for assumption in theorem.assumptions]
    return _theorem(substitute(theorem.conclusion, values), [theorem], assumptions=assumptions)


def interpret(theorem: Theorem, meanings: Mapping[Function, Function | Lambda]) -> Theorem:
    """Put symbols or Lambdas for function symbols, in the assumptions too."""
    try:
        conclusion, *assumptions = (
            interpreted(s, meanings) for s in (theorem.conclusion, *theorem.assumptions)
        )
    except TermError as fault:
        raise UnsoundStepError(f"interpret: {fault}") from fault
    return _theorem(conclusion, [theorem], assumptions=assumptions)


def specialise(theorem: Theorem, argument: Expr) -> Theorem:
    """What holds for all of a sort holds for a term of that sort."""
    match theorem.conclusion:
        case App("all", (Lambda() as binder,)) if has_sort(argument, binder.sort):
            return _theorem(binder(argument), [theorem])
    raise UnsoundStepError("specialise: no `for all` of this sort")


def generalise(theorem: Theorem, variable: Var) -> Theorem:
    """What holds of a variable of which nothing is assumed holds for all of its sort."""
    _demand(isinstance(variable, Var), "generalise: not a variable")
    _demand(variable not in variables(*theorem.assumptions), "generalise: the variable is constrained")
    return _theorem(for_all([variable], theorem.conclusion), [theorem])


def discharge(theorem: Theorem, conditions: Sequence[Expr]) -> Theorem:
    """Move assumptions into the conclusion, as its condition."""
    kept = [assumption for assumption in theorem.assumptions if assumption not in conditions]
    return _theorem(implies(all_of(conditions), theorem.conclusion), [theorem], assumptions=kept)


def replaced(tree: Expr, old: Expr, new: Expr) -> Expr:
    """Replace a subterm, except under a binder."""
    if tree == old or not isinstance(tree, App):
        return new if tree == old else tree
    return App(tree.op, tuple(replaced(arg, old, new) for arg in tree.args))


def rewrite(theorem: Theorem, equality: Theorem, conclusion: Expr) -> Theorem:
    """A conclusion that differs from the theorem's only by exchanging the two sides of the equality."""
    match equality.conclusion:
        case App("=", (old, new)):
            before, after = theorem.conclusion, conclusion
            if after == replaced(before, old, new) or before == replaced(after, old, new):
                return _theorem(conclusion, [theorem, equality])
    raise UnsoundStepError("rewrite: another statement")


def congruence(left: App, right: App) -> Theorem:
    """One operation on equal arguments gives equal values."""
    _demand(
        left.op == right.op and left.op in (*ARITY, "^", "sum", "apply"), "congruence: different operations"
    )
    if (equal := _equal_arguments(left, right)) is None:
        raise UnsoundStepError("congruence: different functions")
    return _theorem(implies(all_of(equal), app("=", left, right)))


def _equal_arguments(left: Expr, right: Expr) -> list[Expr] | None:
    """Laws, events and matrices have no equations, so the arguments of their own functions are compared."""
    if not isinstance(left, App) or not isinstance(right, App):
        return None
    if left.op in HEADED and left.args[0] != right.args[0]:
        return None
    equal: list[Expr] = []
    for pair in (pair for pair in zip(left.args, right.args, strict=True) if pair[0] != pair[1]):
        if (more := [app("=", *pair)] if has_sort(pair[0], REAL) else _equal_arguments(*pair)) is None:
            return None
        equal += more
    return equal


def congruences(*trees: Expr) -> list[Theorem]:
    """Those between the applications in the trees, outside binders."""
    found = [p for p in subterms(*trees) if isinstance(p, App) and p.op == "apply" and p.sort in NUMERIC]
    return [congruence(*pair) for pair in combinations(found, 2) if _equal_arguments(*pair) is not None]


def induction(
    statement: Expr, counter: Var, start: Expr, base: Theorem, step: Theorem, shift: Mapping[Var, Expr]
) -> Theorem:
    """From P(start), and P(k + 1) assuming k >= start and P(k), conclude k >= start implies P(k).

    The step may also assume P(k) with `shift` applied, to variables of which nothing else is assumed.
    """
    started = app(">=", counter, start)
    given = (started, statement, substitute(statement, shift))
    kept = [*base.assumptions, *(each for each in step.assumptions if each not in given)]
    _demand(counter.integer and is_integer(start), "induction: not over the integers")
    _demand(counter not in shift and all(map(is_integer, shift.values())), "induction: wrong shift")
    _demand({counter, *shift}.isdisjoint(variables(start, *kept)), "induction: a variable is constrained")
    _demand(base.conclusion == substitute(statement, {counter: start}), "induction: wrong base")
    _demand(step.conclusion == substitute(statement, {counter: counter + 1}), "induction: wrong step")
    return _theorem(implies(started, statement), [base, step], assumptions=kept, rule="induction")


def sum_recurrence(total: App) -> Theorem:
    """A sum is 0 without terms, and otherwise its last term plus the sum of the others."""
    summand, first, last = total.args
    assert total.op == "sum" and isinstance(summand, Lambda)
    _demand(is_integer(first) and is_integer(last), "sum: not over the integers")
    shorter = app("sum", summand, first, last - 1) + summand(last)
    empty = implies(app("<", last, first), app("=", total, 0))
    return _theorem(all_of([empty, implies(app(">=", last, first), app("=", total, shorter))]))


def slope_condition(function: Expr, variable: Var, sign: str) -> Expr:
    """What `mean_value` needs at each point: smoothness, and `derivative sign 0`."""
    from checks.kernel.symbolic import derivative

    slope = derivative(function, variable)
    return all_of([smoothness(function, variable), *conditions(slope), app(sign, slope, 0)])


def mean_value(function: Expr, variable: Var, start: Expr, end: Expr, sign: str, slope: Theorem) -> Theorem:
    """From `slope_condition` assuming start <= t and t <= end: f(end) sign f(start) if start < end."""
    within = (app("<=", start, variable), app("<=", variable, end))
    kept = [each for each in slope.assumptions if each not in within]
    _demand(sign in ("<", "<=", "=", ">=", ">") and not variable.integer, "mean value: wrong sign or sort")
    _demand(variable not in variables(start, end, *kept), "mean value: the variable is constrained")
    _demand(slope.conclusion == slope_condition(function, variable, sign), "mean value: wrong premise")
    change = app(sign, substitute(function, {variable: end}), substitute(function, {variable: start}))
    return _theorem(implies(app("<", start, end), change), [slope], assumptions=kept, rule="derivative")


def coefficients(relation: App, spans: Sequence[Range] = ()) -> Theorem | None:
    """A relation between rational functions within the ranges, if the coefficients of their gap show it."""
    _demand(relation.op in ("<", "<=", "=", ">=", ">"), "coefficients: wrong sign")
    if not signs(relation.args[0] - relation.args[1], spans).issubset(relation.op):
        return None
    within = [statement for span in spans for statement in span.statements]
    condition = all_of([*conditions(relation, *within), *within])
    return _theorem(implies(condition, relation), rule="coefficients" if spans else "sympy")


def enclose(statement: Expr, boxes: Sequence[Mapping[Var, tuple[Fraction, Fraction]]]) -> Theorem | None:
    """The statement throughout each box, if exact or interval arithmetic shows it."""
    regions = []
    for box in boxes:
        _demand(all(low <= high for low, high in box.values()), "enclose: an empty side")
        if _status(statement, {name: between(*ends) for name, ends in box.items()}, not box) is not True:
            return None
        sides = (pair for name, (low, high) in box.items() for pair in ((low, name), (name, high)))
        regions.append(all_of(app("<=", *pair) for pair in sides))
    inside = regions[0] if len(regions) == 1 else app("or", *regions)
    return _theorem(implies(inside, statement), rule="intervals" if any(boxes) else "")


# Verdicts


def _status(statement: Expr, point: Point, thorough: bool = True) -> bool | str | None:
    try:
        return truth(statement, point, thorough=thorough)
    except UndefinedError as fault:
        return str(fault)


def _is_constant(given: object, *, whole: bool = False) -> bool:
    """An exact, defined value, and an integer where it must be one."""
    try:
        number = value(given, {}) if isinstance(given, Expr) else given
    except (KeyError, ArithmeticError):
        return False
    is_whole = isinstance(number, Fraction) and number.denominator == 1
    return isinstance(given, Fraction | Expr) and (is_whole or not whole)


def _is_table(function: Function, table: object) -> bool:
    whole, names = function.sort is INTEGER, parameters(function)
    return (
        isinstance(table, Table)
        and all(len(key) == len(names) and all(map(_is_constant, key)) for key, _ in table.entries)
        and all(_is_constant(result, whole=whole) for _, result in table.entries)
        and has_sort(table.default, INTEGER if whole else REAL)
        and not functions(table.default)
        and {*names}.issuperset(variables(table.default))
    )


def _is_point(problem: Problem, point: Witness) -> bool:
    has_values = all(_is_constant(point.get(name), whole=name.integer) for name in problem.variables)
    return has_values and all(_is_table(function, point.get(function)) for function in problem.functions)


def described(point: Witness, *statements: Expr) -> list[Expr]:
    """What the point makes true of the symbols of the statements."""
    symbols: list[Var | Function] = [*variables(*statements), *functions(*statements)]
    facts = []
    for symbol, given in ((symbol, point[symbol]) for symbol in symbols if symbol.sort in NUMERIC):
        if isinstance(given, Table):
            assert isinstance(symbol, Function)
            facts.append(description(symbol, given))
        else:
            facts.append(app("=", symbol, given))
    return facts


def is_quantified(*statements: Expr) -> bool:
    return any(isinstance(part, App) and part.op == "all" for part in subterms(*statements))


def _judged(statement: Expr, point: Witness, shown: Sequence[Theorem]) -> bool | str | None:
    """No evaluation settles a `for all`. It takes theorems that assume only the point's description."""
    status = _status(statement, point)
    if isinstance(status, str) or not is_quantified(statement):
        return status
    given = set(described(point, statement))
    facts = {theorem.conclusion for theorem in shown if given.issuperset(theorem.assumptions)}
    if not facts.issuperset(conditions(statement)):
        return None
    return True if statement in facts else False if negation(statement) in facts else status


def admits(problem: Problem, point: Witness, shown: Sequence[Theorem] = ()) -> bool:
    links = conjuncts(all_of(problem.hypotheses))
    return _is_point(problem, point) and all(_judged(each, point, shown) is True for each in links)


def _model_obligation(purpose: str, statements: Sequence[Expr], point: Witness) -> Obligation:
    script = encode([*described(point, *statements), *statements], relaxed=True)
    return Obligation(purpose, script.logic, script.body, "sat")


def _satisfiable(problem: Problem, model: Witness | Limit, shown: Sequence[Theorem]) -> Obligation | None:
    """Evidence that the hypotheses have a model: a point that is evaluated here, or a faithful `sat`."""
    purpose = "the hypotheses have a model"
    if not isinstance(model, Limit):
        return (
            _model_obligation(purpose, problem.hypotheses, model) if admits(problem, model, shown) else None
        )
    functional = [each.conclusion for each in congruences(*problem.hypotheses)]
    script = encode([*conditions(*problem.hypotheses), *problem.hypotheses, *functional], relaxed=False)
    is_sat = script.faithful and run_z3(script, model).status == "sat"
    return Obligation(purpose, script.logic, script.body, "sat") if is_sat else None


def _all_defined(problem: Problem, domain: Sequence[Theorem]) -> bool:
    """Each theorem may assume the conditions before it, and the hypotheses that those make meaningful."""
    known: set[Expr] = set()
    for theorem in domain:
        meaningful = [each for each in _parts(*problem.hypotheses) if known.issuperset(conditions(each))]
        if _parts(*known, *meaningful).issuperset(theorem.assumptions):
            known.add(theorem.conclusion)
    return known.issuperset(conditions(*problem.hypotheses, problem.claim))


def _outcome(
    verdict: Verdict, problem: Problem, theorems: Sequence[Theorem], evidence: Sequence[Obligation] = ()
) -> Outcome:
    whole = _theorem(FALSE, theorems)
    rules = theorems[0].rules | ({"lemmas"} if theorems[0].axioms else set())
    method = " + ".join(sorted(rules, key=lambda rule: (rule != "z3", rule))) or "evaluation"
    needed = tuple(each for each in problem.hypotheses if _parts(each) & _parts(*whole.assumptions))
    axioms = tuple(sorted(whole.axioms))
    return Outcome(verdict, method, None, axioms, (*whole.obligations, *evidence), needed=needed)


def proved(
    problem: Problem,
    proof: Theorem,
    domain: Sequence[Theorem],
    model: Witness | Limit,
    shown: Sequence[Theorem] = (),
) -> Outcome | None:
    """The claim follows, everything is defined, and the hypotheses have a model. None without a model."""
    _demand(not any(name.name.startswith(ANYWHERE) for name in problem.variables), "proved: a reserved name")
    _demand(_all_defined(problem, domain), "proved: a domain condition is open")
    allowed = _parts(*problem.hypotheses, *conditions(*problem.hypotheses, problem.claim))
    _demand(
        proof.conclusion == problem.claim and allowed.issuperset(proof.assumptions), "proved: another claim"
    )
    if (evidence := _satisfiable(problem, model, shown)) is None:
        return None
    of_model = [*_theorem(FALSE, shown).obligations, evidence] if problem.hypotheses else []
    return _outcome(Verdict.PROVED, problem, [proof, *domain], of_model)


def vacuous(problem: Problem, contradiction: Theorem) -> Outcome:
    allowed = _parts(*problem.hypotheses, *conditions(*problem.hypotheses))
    _demand(contradiction.conclusion == FALSE and allowed.issuperset(contradiction.assumptions), "vacuous")
    return _outcome(Verdict.VACUOUS, problem, [contradiction])


def _own(problem: Problem, point: Witness) -> Witness:
    return {symbol: point[symbol] for symbol in (*problem.variables, *problem.functions)}


def refuted(problem: Problem, point: Witness, method: str, shown: Sequence[Theorem] = ()) -> Outcome | None:
    """The point meets the hypotheses and fails the claim. All but a `for all` is evaluated here."""
    if not admits(problem, point, shown) or _judged(problem.claim, point, shown) is not False:
        return None
    evidence = _model_obligation("the witness fails", [*problem.hypotheses, negation(problem.claim)], point)
    return Outcome(
        Verdict.REFUTED, method, _own(problem, point), (), (*_theorem(FALSE, shown).obligations, evidence)
    )


def undefined(problem: Problem, point: Witness, shown: Sequence[Theorem] = ()) -> Outcome | None:
    """No hypothesis rules the point out, yet an operation there is outside its domain."""
    if not _is_point(problem, point):
        return None
    # Link by link: the first link of 0 < x < 1/x rules out the point at which the second is undefined.
    links = conjuncts(all_of(problem.hypotheses))
    *assumed, claimed = (_fault_or_status(each, point, shown) for each in (*links, problem.claim))
    faults = [status for status in (*assumed, claimed) if isinstance(status, str)]
    if not faults or not all(assumed):
        return None
    return Outcome(Verdict.UNDEFINED, faults[0], _own(problem, point))


def _fault_or_status(statement: Expr, point: Witness, shown: Sequence[Theorem]) -> bool | str | None:
    """Intervals miss a zero such as sqrt(2)^2 - 2, and a fault under a binder. A condition shows both."""
    if (status := _judged(statement, point, shown)) is not None:
        return status
    needs = (each for each in conditions(statement) if _is_point(Problem(each), point))
    return next((f"{as_text(each)} fails" for each in needs if _status(each, point) is False), None)

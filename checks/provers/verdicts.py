"""Put evidence before the kernel, and describe what it accepts as an outcome."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations

from checks.kernel import rules
from checks.kernel.domain import ANYWHERE, conditions
from checks.kernel.evaluate import UndefinedError, status
from checks.kernel.rules import Theorem
from checks.kernel.terms import NUMERIC, TRUE, App, Expr, is_quantified, links, negation, subterms
from checks.kernel.verdicts import Evidence, check_verdict, described, is_point, judged, verdict_at
from checks.provers import leaves
from checks.provers.goal import flat
from checks.provers.outcome import Obligation, Outcome, Problem, Verdict, Witness
from checks.provers.smt import encode
from checks.provers.solver import Limit, run_z3
from checks.provers.ties import exact_truth, truth_by_ties


def derivation(*theorems: Theorem) -> list[Theorem]:
    """The theorems and all that they come from, each once, premises first."""
    seen: dict[Theorem, None] = {}
    waiting = [(theorem, False) for theorem in reversed(theorems)]
    while waiting:
        theorem, is_ready = waiting.pop()
        if is_ready:
            seen[theorem] = None
        elif theorem not in seen:
            waiting += [(theorem, True), *((each, False) for each in reversed(theorem.premises))]
    return list(seen)


def _obligations(*theorems: Theorem) -> tuple[Obligation, ...]:
    return tuple(dict.fromkeys(filter(None, map(leaves.OBLIGATIONS.get, derivation(*theorems)))))


def _method(step: Theorem) -> str:
    match step.rule, step.arguments:
        case ("on_trust", (*_, name)) if name not in (leaves.TIE, leaves.SLOPE):
            return str(name)
        case ("conjoin", (_, _, name)):
            return str(name)
        case ("enclose", (_, boxes)) if any(boxes):
            return "intervals"
    return {"axiom": "lemmas", "induction": "induction", "mean_value": "derivative"}.get(step.rule, "")


def _from_theorems(problem: Problem, evidence: Evidence, more: Sequence[Obligation] = ()) -> Outcome:
    certified = check_verdict(problem.claim, problem.hypotheses, evidence, problem.lemmas)
    *domain, proof = theorems = evidence.theorems
    methods = set(map(_method, derivation(proof))) - {""}
    assumed = links(*(each for theorem in theorems for each in theorem.assumptions))
    return Outcome(
        Verdict(evidence.verdict),
        " + ".join(sorted(methods, key=lambda name: (name != leaves.Z3, name))) or "evaluation",
        axioms=tuple(sorted({name for theorem in theorems for name in theorem.axioms})),
        obligations=(*_obligations(proof, *domain), *more),
        needed=tuple(each for each in problem.hypotheses if links(each) & assumed),
        certified=certified,
        evidence=evidence,
    )


def derived(problem: Problem, setting: Outcome, proofs: Sequence[Theorem]) -> Outcome:
    """`setting` has shown that the hypotheses are defined and have a model."""
    assert setting.evidence is not None
    evidence = setting.evidence._replace(theorems=[*setting.evidence.theorems[:-1], *proofs])
    return _from_theorems(problem, evidence, [each for each in setting.obligations if each.status == "sat"])


def _ties(statement: Expr, point: Witness) -> Iterator[Theorem]:
    """What the kernel needs to judge a statement that hangs on a tie."""
    if is_quantified(statement) or judged(statement, point, ()) is not None:
        return
    needs, facts = conditions(statement), []
    with suppress(UndefinedError):
        is_defined = all(exact_truth(need, point) for need in needs if is_point(point, need))
        if is_defined and (holds := truth_by_ties(statement, point)) is not None:
            facts = [*needs, statement if holds else negation(statement)]
    for need in () if facts else (each for each in needs if is_point(point, each)):
        with suppress(UndefinedError):
            facts += [negation(need)] if truth_by_ties(need, point) is False else []
    yield from (rules.on_trust(described(point, statement), fact, (), leaves.TIE) for fact in facts)


def _judged(
    problem: Problem, point: Witness, shown: Sequence[Theorem]
) -> tuple[bool | str | None, list[Theorem]]:
    """The kernel's word on the claim at the point, and all the theorems that this took."""
    found = verdict_at(problem.claim, problem.hypotheses, point, shown)
    statements = [*flat(problem.hypotheses), problem.claim]
    if found is not None or not is_point(point, *statements):
        return found, [*shown]
    if any(status(each, point, thorough=False) is False for each in statements[:-1]):
        return None, []
    if not (ties := [tie for each in statements for tie in _ties(each, point)]):
        return None, []
    return verdict_at(problem.claim, problem.hypotheses, point, [*shown, *ties]), [*shown, *ties]


def admits(problem: Problem, point: Witness, shown: Sequence[Theorem] = ()) -> bool:
    return (
        is_point(point, problem.claim) and _judged(Problem(TRUE, problem.hypotheses), point, shown)[0] is True
    )


def _at_point(purpose: str, statements: Sequence[Expr], point: Witness) -> Obligation:
    script = encode([*described(point, *statements), *statements], relaxed=True)
    return Obligation(purpose, script.logic, script.body, "sat")


def congruences(*trees: Expr) -> list[Theorem]:
    """Those between the applications in the trees, outside binders."""
    found = [p for p in subterms(*trees) if isinstance(p, App) and p.op == "apply" and p.sort in NUMERIC]
    return [
        rules.congruence(*pair) for pair in combinations(found, 2) if rules.equal_arguments(*pair) is not None
    ]


def proved(
    problem: Problem,
    proof: Theorem,
    domain: Sequence[Theorem],
    model: Witness | Limit,
    shown: Sequence[Theorem] = (),
) -> Outcome | None:
    """None without a model of the hypotheses. Given a limit in place of a point, Z3 is asked for one."""
    purpose, hypotheses = "the hypotheses have a model", problem.hypotheses
    if isinstance(model, Limit):
        functional = [each.conclusion for each in congruences(*hypotheses)]
        script = encode([*conditions(*hypotheses), *hypotheses, *functional], relaxed=False)
        if not script.faithful or run_z3(script, model).status != "sat":
            return None
        point, shown, satisfied = None, [], Obligation(purpose, script.logic, script.body, "sat")
    else:
        holds, shown = _judged(Problem(TRUE, hypotheses), model, shown)
        if holds is not True:
            return None
        point, satisfied = _own(Problem(TRUE, hypotheses), model), _at_point(purpose, hypotheses, model)
    more = [*_obligations(*shown), satisfied] if hypotheses else []
    return _from_theorems(problem, Evidence("proved", [*domain, proof], point, shown), more)


def vacuous(problem: Problem, contradiction: Theorem) -> Outcome:
    return _from_theorems(problem, Evidence("vacuous", [contradiction], None, ()))


def _own(problem: Problem, point: Witness) -> Witness:
    return {symbol: point[symbol] for symbol in (*problem.variables, *problem.functions)}


def _from_witness(evidence: Evidence, method: str, obligations: tuple[Obligation, ...] = ()) -> Outcome:
    certified = all(each.certified for each in evidence.shown)
    verdict = Verdict(evidence.verdict)
    witness = {name: x for name, x in (evidence.point or {}).items() if not name.name.startswith(ANYWHERE)}
    return Outcome(verdict, method, witness, (), obligations, certified=certified, evidence=evidence)


def refuted(problem: Problem, point: Witness, method: str, shown: Sequence[Theorem] = ()) -> Outcome | None:
    """The point meets the hypotheses and fails the claim."""
    found, shown = _judged(problem, point, shown)
    if found is not False:
        return None
    fails = _at_point("the witness fails", [*problem.hypotheses, negation(problem.claim)], point)
    evidence = Evidence("refuted", (), _own(problem, point), shown)
    return _from_witness(evidence, method, (*_obligations(*shown), fails))


def undefined(problem: Problem, point: Witness, shown: Sequence[Theorem] = ()) -> Outcome | None:
    """No hypothesis rules the point out, yet an operation there is outside its domain."""
    found, shown = _judged(problem, point, shown)
    if not isinstance(found, str):
        return None
    # A fault under a binder is at some index, which the kernel needs too.
    indices = {name: x for name, x in point.items() if name.name.startswith(ANYWHERE)}
    return _from_witness(Evidence("undefined", (), {**_own(problem, point), **indices}, shown), found)

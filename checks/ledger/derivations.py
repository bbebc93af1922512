"""A claim with `by`: the cases of other statements that it names, and the arithmetic that is left."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from checks.formulas.notation import every_part
from checks.formulas.parse import parse_term
from checks.kernel import domain
from checks.kernel.derivations import Case, Derivation, Leaf, case_of, obligation, premises, split
from checks.kernel.errors import UnsoundStepError
from checks.kernel.terms import (
    INTEGER,
    REAL,
    App,
    Expr,
    Function,
    Lambda,
    Var,
    abstract,
    all_of,
    app,
    functions,
    has_sort,
    implies,
    is_integer,
    is_quantified,
    links,
    subterms,
    variables,
)
from checks.ledger.expansion import Expander, defined_name
from checks.ledger.model import Entry, Ledger, Role, Use
from checks.ledger.orders import has_order, rooms
from checks.ledger.problems import Question, assumed_in, premises_of, question, stated
from checks.ledger.tables import PlacedError
from constructions.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Derived(Question):
    """The fields of a Question hold the arithmetic. `statement` and `assumed` are what that proves."""

    statement: Expr
    assumed: Mapping[str, Expr]
    facts: Mapping[str, Expr]
    derivation: Derivation

    @property
    def setting(self) -> tuple[Expr, ...]:
        """All that the statement assumes, with no term made opaque and no `for all` dropped."""
        return (*self.assumed.values(), *self.facts.values(), *split(self.statement)[0])

    def can_be_refuted(self, ledger: Ledger) -> bool:
        """Whether a witness invents values only for the leaves' symbols, of which nothing else is known."""
        hidden = [each for each in self.derivation.opaque if isinstance(each, App)]
        dropped = functions(*filter(is_quantified, self.setting))
        return (
            all(each.op in ("apply", "sum") and functions(each) for each in hidden)
            and fixed_symbols(ledger).keys() >= {each.name for each in functions(*hidden)}
            and not {*dropped} & {*functions(split(self.statement)[1])}
        )


def _hypotheses(scope: str, ledger: Ledger) -> dict[str, Expr]:
    """With the definitions written out."""
    hypotheses = (each for each in ledger.visible(scope) if each.role is Role.HYPOTHESIS)
    return {each.id: assumed_in(each, scope, ledger, {}) for each in hypotheses}


def general(entry: Entry, ledger: Ledger) -> Expr:
    """What the entry says for all values of its variables: its hypotheses imply it."""
    if entry.id not in ledger.general:
        if entry.by or entry.is_leaf:
            claim = Expander(ledger, entry.scope)(stated(entry))
            hypotheses = [*_hypotheses(entry.scope, ledger).values()]
        else:
            asked = question(entry, ledger)
            claim, hypotheses = asked.claim, asked.given
        ledger.general[entry.id] = implies(all_of(hypotheses), claim)
    return ledger.general[entry.id]


def leaf(entry: Entry, ledger: Ledger) -> Leaf:
    statement = general(entry, ledger)
    arbitrary = [each for each in functions(statement) if _name(each) in ledger.scopes[entry.scope].arbitrary]
    return Leaf(entry.id, "model fact" if entry.model else "outside theorem", statement, arbitrary)


def fixed_symbols(ledger: Ledger) -> dict[str, str]:
    """The names of the function symbols to which a leaf gives a meaning, each with such a leaf."""
    leaves = (leaf(each, ledger) for each in ledger.entries if each.is_leaf)
    return {x.name: each.id for each in leaves for x in functions(each.statement) if x not in each.arbitrary}


def check_meanings(ledger: Ledger) -> None:
    """What was derived of a leaf's symbol need not hold of a definition that takes its name."""
    fixed = fixed_symbols(ledger)
    for entry in (each for each in ledger.entries if each.is_definition):
        if (name := defined_name(entry)) in fixed:
            raise PlacedError(
                f"{entry.origin}: {name} has a fixed meaning in {fixed[name]}; use another name"
            )


def _name(function: Function) -> str:
    return function.name.partition("(")[0]


def _binders(statement: Expr) -> Iterator[Var]:
    while isinstance(statement, App) and statement.op == "all":
        binder = statement.args[0]
        assert isinstance(binder, Lambda)
        yield replace(binder.shown, sort=binder.sort)
        statement = binder.body


class _Terms:
    """What one item of `by` puts for each name. A name that it leaves out means what it does in the scope."""

    def __init__(self, use: Use, expanded: Expander) -> None:
        self.use, self.expanded, self.unread = use, expanded, set(use.terms)

    def term(self, variable: Var) -> Expr:
        notation = self.expanded.notation
        self.unread.discard(variable.name)
        if variable.name in self.use.terms:
            found = self.expanded(parse_term(self.use.terms[variable.name], notation))
        elif variable.name in notation.symbols:
            found = self.expanded(notation.symbols[variable.name])
        else:
            raise InputError(f"by {self.use.name}: say what its {variable.name} is here")
        if variable.integer and has_sort(found, REAL) and not is_integer(found):
            # The form does not show that it is whole. Its floor is, and the step must make do with that.
            return app("floor", found)
        if not has_sort(found, variable.sort):
            raise InputError(f"by {self.use.name}: its {variable.name} needs a term of sort {variable.sort}")
        return found

    def meanings(self, statement: Expr) -> dict[Function, Lambda]:
        found = {}
        for head, text in self.use.terms.items():
            name, *places = re.findall(r"\w+", head)
            for function in (each for each in functions(statement) if places and _name(each) == name):
                if len(places) != len(function.parameters):
                    raise InputError(f"by {self.use.name}: {head} has the wrong number of arguments")
                self.unread.discard(head)
                bound = [*map(Var, places, function.parameters)]
                body = self.expanded(parse_term(text, self.expanded.notation.including(*bound)))
                for variable in reversed(bound):
                    body = abstract(variable, body)
                assert isinstance(body, Lambda)
                found[function] = body
        return found

    def case(self, source: Entry, statement: Expr, given: set[Expr]) -> Case:
        values = {old: new for old in variables(statement) if (new := self.term(old)) != old}
        case = Case(source.id, values, self.meanings(statement), ())
        needs = filter(is_quantified, case_of(statement, case, given)[0] if is_quantified(statement) else ())
        return case._replace(worst=[[*map(self._variable, _binders(each))] for each in needs])

    def _variable(self, bound: Var) -> Var:
        if not isinstance(found := self.term(bound), Var) or found.sort is not bound.sort:
            raise InputError(f"by {self.use.name}: its `for all {bound.name}` needs a variable of that sort")
        return found


def _check_general(source: Entry, case: Case, ledger: Ledger) -> None:
    """What rests on a fact about one object holds of no other, and a leaf's symbols keep their meaning."""
    seen, waiting = {source.id}, [source]
    while waiting:
        if (step := waiting.pop()).is_fact:
            raise InputError(f"by {source.id}: it may assume the fact {step.id}, so it cannot be applied")
        if step.is_leaf and case.meanings:
            own = leaf(step, ledger)
            if fixed := {*case.meanings} & {*functions(own.statement)} - {*own.arbitrary}:
                raise InputError(f"by {source.id}: {min(map(_name, fixed))} has a fixed meaning in {step.id}")
        below = [*premises_of(step, ledger), *(x for use in step.by for x in ledger.sources(use.name))]
        waiting += [each for each in below if each.id not in seen and each.role is not Role.HYPOTHESIS]
        seen.update(each.id for each in below)


def derived(claim: Entry, ledger: Ledger) -> Derived:
    assert claim.relation is not None
    expanded = Expander(ledger, claim.scope)
    statement, hypotheses = expanded(stated(claim)), _hypotheses(claim.scope, ledger)
    trusted = (each for each in premises_of(claim, ledger) if each.is_fact)
    facts = {each.id: assumed_in(each, claim.scope, ledger, expanded.used) for each in trusted}
    assumed = [*hypotheses.values(), *facts.values()]
    given = links(*assumed, *split(statement)[0])
    names = _names(claim.scope, ledger)
    cases, instances = list[Case](), list[tuple[Expr, Sequence[Expr]]]()
    try:
        for use in claim.by:
            terms = _Terms(use, expanded)
            for source in ledger.sources(use.name):
                if source.role is not Role.HYPOTHESIS:
                    cases.append(terms.case(source, general(source, ledger), given))
                    _check_general(source, cases[-1], ledger)
                elif (hypothesis := hypotheses.get(source.id)) is not None:
                    instances.append((hypothesis, [*map(terms.term, _binders(hypothesis))]))
                else:
                    raise InputError(f"by {use.name}: that is no hypothesis of this scope")
            if terms.unread:
                raise InputError(f"by {use.name}: it has no {min(terms.unread)}")
        sources = [general(ledger.by_id[case.id], ledger) for case in cases]
        conditions, goal = split(statement)
        known = premises(goal, [*assumed, *conditions], Derivation(cases, instances, {}), sources)
        how = Derivation(
            cases, instances, _opaque([goal, *conditions, *assumed, *domain.conditions(goal)], known, names)
        )
        left, plain, lemmas = obligation(statement, assumed, how, sources)
        looser = {
            room: obligation(expanded(stated(claim, room)), assumed, how, sources)[0]
            for room in (rooms(()) if has_order(claim.relation) else ())
        }
    except UnsoundStepError as fault:
        raise InputError(f"by: {fault}") from None
    ground = (name for name, each in (hypotheses | facts).items() if not is_quantified(each))
    named = dict(zip(ground, plain, strict=False))
    return Derived(
        left,
        {name: each for name, each in named.items() if name in hypotheses},
        {name: each for name, each in named.items() if name in facts},
        tuple(expanded.used.values()),
        looser,
        tuple(plain[len(named) :]),
        lemmas=tuple(lemmas),
        named=tuple(
            each for each in names if variables(each) and not functions(each) and isinstance(each, App)
        ),
        statement=statement,
        assumed=hypotheses,
        facts=facts,
        derivation=how,
    )


def _names(scope: str, ledger: Ledger) -> dict[Expr, str]:
    expanded, found = Expander(ledger, scope), dict[Expr, str]()
    for name in sorted(expanded.entries.keys() & expanded.notation.symbols.keys()):
        with suppress(InputError):
            found.setdefault(expanded(expanded.notation.symbols[name]), name)
    return found


def passes_on(step: Derived, hypothesis: Entry, ledger: Ledger) -> bool:
    """Whether the hypothesis meets, word for word, a condition of a result from elsewhere."""
    sources = ((case, ledger.by_id[case.id]) for case in step.derivation.cases)
    return hypothesis.id in step.assumed and any(
        links(step.assumed[hypothesis.id]).intersection(case_of(general(source, ledger), case, ())[0])
        for case, source in sources
        if hypothesis.scope not in ledger.scopes[source.scope].chain
    )


def _is_transcendental(part: Expr) -> bool:
    match part:
        case App("binomial", (_, lower)):
            return bool(variables(lower))
        case App("^", (base, exponent)):
            return bool(variables(base) and variables(exponent))
    return isinstance(part, App) and part.op == "log"


def _opaque(own: Sequence[Expr], known: Sequence[Expr], names: Mapping[Expr, str]) -> dict[Expr, Var]:
    """Each application and sum, and each logarithm or power of which the cases speak, by its name if any."""
    spoken_of = set(filter(_is_transcendental, subterms(*known)))
    taken = {each.name for each in every_part(*own, *known) if isinstance(each, Var)}
    found: dict[Expr, Var] = {}

    def visit(part: Expr) -> None:
        if isinstance(part, Var) and part.name.startswith(domain.ANYWHERE):
            found.setdefault(part, replace(part, name=f"each#{len(found) + 1}"))
        if not isinstance(part, App) or part in found or part.op == "all":
            return
        if part.op not in ("apply", "sum") and part not in spoken_of:
            for each in part.args:
                visit(each)
            return
        head = _name(part.args[0]) if isinstance(part.args[0], Function) else part.op
        name = names.get(part)
        if name is None or name in taken:
            name = f"{head if head.isalnum() else 'term'}#{len(found) + 1}"
        found[part] = Var(name, INTEGER if is_integer(part) else REAL)

    for tree in (*own, *known):
        visit(tree)
    return found

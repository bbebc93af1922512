"""The statements of one problem, read together: which symbols are entries of one sequence, and which
hypotheses hold for every index."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, filterfalse

from checks.formulas.keys import are_apart
from checks.formulas.notation import Notation, applications, check_distinct, every_part, is_ground
from checks.formulas.subscripts import entry_for, family_of, is_generic
from checks.kernel.domain import conditions
from checks.kernel.evaluate import constant
from checks.kernel.terms import (
    HEADED,
    INTEGER,
    App,
    Bound,
    Expr,
    Function,
    Lambda,
    Num,
    Var,
    abstract,
    all_of,
    app,
    implies,
    substitute,
    transformed,
    variables,
)
from checks.kernel.text import as_text
from constructions.errors import InputError


@dataclass(frozen=True)
class Linked:
    """`facts` are what declarations and definitions say of single entries, by the entry's name."""

    statements: list[Expr]
    facts: dict[str, Expr]
    readings: list[str]


def indices(*trees: Expr) -> list[Var]:
    """The indices of the sums and products, as they were written."""
    sums = (
        part.args[0]
        for part in every_part(*filterfalse(is_ground, trees))
        if isinstance(part, App) and part.op in ("sum", "prod")
    )
    return list(dict.fromkeys(binder.shown for binder in sums if isinstance(binder, Lambda)))


def linked(
    statements: Sequence[Expr],
    notation: Notation,
    expand: Callable[[Expr], Expr],
    defined: Sequence[Var] = (),
) -> Linked:
    """Make a_1 and a_n values of one function, where that can matter. `defined` are symbols such as a_0."""
    found = Linked(list(statements), {}, [])
    if undeclared := [each for each in indices(*statements) if each.name not in notation.symbols]:
        notation = notation.including(*undeclared)
    # A subscript may bring in further symbols, as x_{n_k} does.
    while members := _live_members([*found.statements, *found.facts.values()], defined, notation, found):
        found = _with_entries(found, members, notation, expand)
    found = _with_sorts(found, notation)
    check_distinct(filterfalse(is_ground, found.statements), {})
    _check_indices(found.statements, notation)
    return found


def _live_members(
    trees: list[Expr], defined: Sequence[Var], notation: Notation, done: Linked
) -> dict[Expr, App]:
    """The symbols of each family that is already a function, or in which two subscripts may be equal."""
    symbols: list[Expr] = [
        *variables(*trees),
        *applications(*trees),
        *(each for each in defined if each.name not in done.facts),
    ]
    entries = {symbol: found for symbol in symbols if (found := entry_for(symbol, notation))}
    live = {family_of(each).name for each in applications(*trees)}
    for first, second in combinations(entries.values(), 2):
        if family_of(first).name == family_of(second).name:
            varies = any(each.name in notation.symbols for each in variables(first, second))
            varies |= any(isinstance(each, App) for each in (*first.args, *second.args))
            # a_i beside a_1 is the sequence's general entry.
            varies |= first == second or [each.name for each in variables(first, second)] in (
                ["i"],
                ["j"],
                ["k"],
            )
            if varies and not any(map(are_apart, first.args[1:], second.args[1:])):
                live.add(family_of(first).name)
    used = live & {
        family_of(each).name
        for each in (*applications(*trees), *(entries[x] for x in entries if x not in defined))
    }
    return {symbol: each for symbol, each in entries.items() if family_of(each).name in used}


def _with_entries(
    found: Linked, members: Mapping[Expr, App], notation: Notation, expand: Callable[[Expr], Expr]
) -> Linked:
    families = {family_of(each).name for each in members.values()}

    def promoted(part: Expr) -> Expr:
        each = entry_for(part, notation)
        if each is None or family_of(each).name not in families:
            return part
        return family_of(each)(*map(expand, each.args[1:]))

    facts = dict(found.facts)
    for symbol in (each for each in members if isinstance(each, Var)):
        if (value := expand(symbol)) != symbol:
            facts[symbol.name] = app("=", symbol, value)
        elif symbol.integer:
            facts[symbol.name] = app("=", app("floor", symbol), symbol)
    varying = [
        as_text(promoted(each))
        for each, entry in members.items()
        if isinstance(each, Var) and variables(entry)
    ]
    return Linked(
        [transformed(each, promoted) for each in found.statements],
        {name: transformed(each, promoted) for name, each in facts.items()},
        [*found.readings, *(f"the subscript of {name} is an argument" for name in varying[:1])],
    )


def _with_sorts(found: Linked, notation: Notation) -> Linked:
    """Where d_i is declared an integer and i is bound, every entry is one."""
    running = {family_of(each).name for each in applications(*found.statements) if _is_running(each)}
    declared = (entry_for(each, notation) for each in notation.symbols.values() if each.integer and running)
    whole = running & {family_of(each).name for each in declared if each and is_generic(each)}

    def retyped(part: Expr) -> Expr:
        return replace(part, sort=INTEGER) if isinstance(part, Function) and part.name in whole else part

    if not whole:
        return found
    facts = {name: transformed(each, retyped) for name, each in found.facts.items()}
    return replace(found, statements=[transformed(each, retyped) for each in found.statements], facts=facts)


def _is_running(application: App) -> bool:
    return any(isinstance(part, Bound) and part.sort is INTEGER for part in every_part(application))


def _check_indices(statements: Sequence[Expr], notation: Notation) -> None:
    """Refuse an entry that is not among those which a sum or a `for all` runs over, though it looks so."""
    entries = [each for each in applications(*statements) if not family_of(each).name.endswith("#)")]
    running = {family_of(each).name for each in entries if _is_running(each)}
    bound_names = {each.name for each in indices(*statements)}
    symbols = (entry_for(each, notation) for each in variables(*statements)) if running else ()
    for each in (*entries, *filter(None, symbols)):
        name, first = family_of(each).name, each.args[1]
        if name.replace("{#}", "{#,#}") in running - {name} and isinstance(first, Num) and first.value > 9:
            raise InputError(
                f"{name.replace('#', str(first.value))} may have one index or two; put a comma between two"
            )
        reals = [x.name for x in variables(each) if not x.integer and x.name not in bound_names]
        if name in running and reals:
            raise InputError(f"{reals[0]} is an index of {name.replace('#', '.')}, so declare it an integer")


def generalised(hypotheses: Mapping[str, Expr], claim: Expr) -> dict[str, Expr]:
    """A hypothesis on a_i holds for every i that indexes a sum or a product, within i's stated ranges."""
    found = dict(hypotheses)
    for key, hypothesis in hypotheses.items():
        # A sum in another hypothesis counts only if it runs over the same sequence.
        own = set(map(family_of, applications(hypothesis)))
        related = (
            [each for each in hypotheses.values() if own & set(map(family_of, applications(each)))]
            if own
            else []
        )
        if own and (names := indices(claim, *related)):
            found[key] = _for_every_index(hypothesis, names, [*hypotheses.values()], [claim, *related])
    return found


def _for_every_index(hypothesis: Expr, names: list[Var], hypotheses: list[Expr], sums: list[Expr]) -> Expr:
    def among(*trees: Expr) -> set[str]:
        return {each.name for each in variables(*trees)} & {each.name for each in names}

    running = among(*applications(hypothesis))
    ranges: list[Expr] = []
    for _ in names:  # In 1 <= i <= j <= n, the range of i needs that of j.
        ranges = [x for x in hypotheses if among(x) & running - among(*applications(x)) and x != hypothesis]
        running |= among(*ranges)
    for index in (each for each in reversed(names) if each.name in running):
        # a_i <= 1/i speaks of the indices of the sum, and not of 0 or -1.
        masked = transformed(hypothesis, lambda part: Num(0) if getattr(part, "op", "") == "apply" else part)
        if index.name in among(masked) - among(*ranges):
            ranges += [
                *_from_first(index, sums),
                *(x for x in conditions(hypothesis) if among(x) and is_ground(x)),
            ]
        elif index.name not in among(*ranges):
            ranges += _from_lowest_entry(hypothesis, index, sums)
    whole = implies(all_of(ranges), hypothesis)
    for index in (each for each in reversed(names) if each.name in running):
        whole = substitute(whole, {each: index for each in variables(whole) if each.name == index.name})
        whole = App("all", (abstract(index, whole),))
    return whole


def _from_lowest_entry(recurrence: Expr, index: Var, trees: list[Expr]) -> list[Expr]:
    """A recurrence reaches back to the lowest entry that the other statements have, and no further."""
    own = [*dict.fromkeys(applications(recurrence))]
    linking = [x for x in own if len(x.args) == 2 and sum(family_of(x) == family_of(y) for y in own) > 1]
    if not linking or not (starts := _from_first(index, trees)):
        return []

    def lowest(entries: Iterable[App], number: Expr) -> Fraction:
        """Their least subscript, with the number for each variable in it."""
        places = (constant(_with_number(x.args[1], number)) for x in entries if len(x.args) == 2)
        return min((each for each in places if each is not None), default=constant(number) or Fraction(0))

    families, others = set(map(family_of, linking)), (each for each in trees if each != recurrence)
    entries = (each for each in applications(*others) if family_of(each) in families)
    return [app(">=", index, lowest(entries, starts[0].args[1]) - lowest(linking, Num(0)))]


def _with_number(term: Expr, number: Expr) -> Expr:
    if isinstance(term, App):
        return (
            App(term.op, tuple(_with_number(each, number) for each in term.args))
            if term.op not in HEADED
            else number
        )
    return number if isinstance(term, Var | Bound) else term


def _from_first(index: Var, trees: list[Expr]) -> list[App]:
    """That the index is at least the least start of its sums, if those are numbers."""
    sums = (each.args for each in every_part(*trees) if isinstance(each, App) and each.op in ("sum", "prod"))
    starts = [first for binder, first, *_ in sums if isinstance(binder, Lambda) and binder.shown == index]
    numbers = [each.value for each in starts if isinstance(each, Num)]
    return [app(">=", index, min(numbers))] if numbers and len(numbers) == len(starts) else []

"""Specialise `for all` statements at the terms that occur."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from checks.kernel import rules
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import (
    NUMERIC,
    REAL,
    RELATIONS,
    App,
    Expr,
    Lambda,
    Var,
    conjuncts,
    has_sort,
    is_quantified,
    opened,
    operands,
)
from checks.provers.algebra import ONE, ZERO, affine_parts, normal
from checks.provers.applications import is_free_in, parts
from checks.provers.goal import names_in

MAX_PLACES = 24
MAX_INSTANCES = 80


@dataclass(frozen=True)
class Occurring:
    """The statements whose terms are of interest, and places at which to specialise in any case."""

    statements: tuple[Expr, ...]
    always: tuple[Expr, ...] = ()

    @cached_property
    def _applications(self) -> list[tuple[App, Expr]]:
        return [(part, tree) for tree in self.statements for part in parts(tree, "apply")]

    def places(self, binder: Lambda) -> list[Expr]:
        """Terms that make an application in the body one that occurs. Failing those, any that are at hand."""
        variable, body = opened(binder, *self.statements)
        matched = [
            place
            for pattern in parts(body, "apply")
            for application, tree in self._applications
            if pattern.args[0] == application.args[0]
            for place in _matches(pattern, application, variable, body)
            if is_free_in(place, tree) or is_free_in(place, binder)
        ]
        found = _fitting(matched, variable) or _fitting([*self._at_hand(), variable], variable)
        return _fitting([*found[:MAX_PLACES], *self.always], variable)

    def _at_hand(self) -> Iterator[Expr]:
        """What bound variables are compared with, then some numbers and the free variables."""
        for tree in self.statements:
            for relation in (part for op in RELATIONS for part in parts(tree, op)):
                for side, other in (relation.args, relation.args[::-1]):
                    if isinstance(side, Var) and not is_free_in(side, tree) and is_free_in(other, tree):
                        yield from (other, normal(other + 1), normal(other - 1))
        yield from self.always or (ZERO, ONE)
        yield from (name for tree in self.statements for name in names_in(tree))


def _fitting(places: Sequence[Expr], variable: Var) -> list[Expr]:
    """The variable itself serves only where nothing else has its sort."""
    found = [*dict.fromkeys(place for place in places if has_sort(place, variable.sort))]
    return [place for place in found if place != variable] or found


def _matches(pattern: Expr, term: Expr, variable: Var, body: Expr) -> Iterator[Expr]:
    if pattern == variable:
        yield term
    elif variable in names_in(pattern) and isinstance(pattern, App):
        is_number = pattern.op != "apply" and variable.sort in NUMERIC and has_sort(term, REAL)
        line = affine_parts(pattern, variable) if is_number and is_free_in(pattern, body) else None
        if line and (slope := constant(line[0])):
            yield normal((term - line[1]) / slope)
        elif isinstance(term, App) and term.op == pattern.op:
            for pair in zip(operands(pattern), operands(term), strict=False):
                yield from _matches(*pair, variable, body)


def instances(theorem: Theorem, occurring: Occurring) -> list[Theorem]:
    """Consequences that have no `for all`."""
    return [*islice(_instances(theorem, occurring), MAX_INSTANCES)]


def _instances(theorem: Theorem, occurring: Occurring) -> Iterator[Theorem]:
    match theorem.conclusion:
        case statement if not is_quantified(statement):
            yield theorem
        case App("all", (Lambda() as binder,)):
            for place in occurring.places(binder):
                special = rules.specialise(theorem, place)
                yield from _instances(rules.conjoin(special.conclusion, [special], "instances"), occurring)
        case App("and", links):
            for link in links:
                yield from _instances(rules.conjoin(link, [theorem]), occurring)
        case App("implies", (guard, _)) if not is_quantified(guard):
            for each in _instances(rules.detach(theorem, [*map(rules.assume, conjuncts(guard))]), occurring):
                yield rules.discharge(each, conjuncts(guard))

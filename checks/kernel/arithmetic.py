"""Check a certificate that some statements contradict each other.

A certificate is a list of steps. Each narrows down the signs that terms can have, and the last leaves none.

    use S       S is one of the statements: learn it.
    define t    Learn what the root, rounding, absolute value, minimum or maximum t means.
    whole t     t is an integer by its form: learn that t <= 0 or t >= 1.
    case S      The step's own certificate shows that S cannot hold: learn its negation.
    zero t      t cannot be 0 by the signs of its parts, and yet it multiplies out to 0 or has no sign left.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from .errors import demand
from .evaluate import constant
from .polynomials import MAX_ROOT, Ring, small, unfolded
from .terms import CONNECTIVES, RELATIONS, App, Expr, Num, all_of, app, implies, is_integer, negation

Signs = frozenset[int]
ANY = frozenset((-1, 0, 1))
SIGNS = dict(zip(RELATIONS, map(frozenset, ((-1,), (-1, 0), (0,), (-1, 1), (0, 1), (1,))), strict=True))


class Step(NamedTuple):
    kind: str
    subject: Expr
    steps: Sequence[Step] = ()


def definition(term: Expr) -> Expr | None:
    match term:
        case App("floor", (inner,)):
            return all_of([app("<=", term, inner), app("<", inner, term + 1)])
        case App("ceil", (inner,)):
            return all_of([app("<=", inner, term), app("<", term, inner + 1)])
        case App("abs" | "min" | "max" as op, args):
            options = [*args, -args[0]] if op == "abs" else args
            bounds = [app("<=" if op == "min" else ">=", term, each) for each in options]
            return all_of([*bounds, app("or", *(app("=", term, each) for each in options))])
        case App("sqrt" | "^", (base, *exponent)):
            degree = small(1 / exponent[0], MAX_ROOT) if exponent else 2
            if degree is not None and degree > 1:
                return all_of([app(">=", term, 0), implies(app(">=", base, 0), app("=", term**degree, base))])
    return None


@lru_cache(maxsize=2**14)
def branches(statement: Expr) -> tuple[bool, tuple[Expr, ...]] | None:
    """For a compound statement, whether it needs all of its parts or just one, and those parts."""
    match statement:
        case App("and" | "or" as op, parts):
            return op == "and", parts
        case App("implies", (condition, consequence)):
            return False, (negation(condition), consequence)
        case App("not", (App(op, _) as inner,)) if op in (*RELATIONS, *CONNECTIVES):
            needs_all, parts = (False, inner.args) if op == "not" else branches(inner) or (False, (inner,))
            return not needs_all, parts if op == "not" else tuple(map(negation, parts))
    return None


@lru_cache(maxsize=2**14)
def literal(statement: Expr) -> tuple[Expr, Signs]:
    """A term, and the signs of it that mean the statement. A `for all` counts as 1 if true, and else as 0."""
    match statement:
        case App(op, (left, Num(0))) if op in RELATIONS:
            return left, SIGNS[op]
        case App(op, (Num(0), right)) if op in RELATIONS:
            return right, frozenset(-sign for sign in SIGNS[op])
        case App(op, (left, right)) if op in RELATIONS:
            return left - right, SIGNS[op]
        case App("not", (inner,)):
            return inner, SIGNS["="]
    return statement, SIGNS["!="]


@lru_cache(maxsize=2**16)
def _form(term: Expr) -> tuple[str, tuple[Expr, ...]]:
    """What decides the sign: a `+`, `-`, `*` or `square` of two parts, or a plain relation to 0."""
    match term:
        case _ if (value := constant(term)) is not None:
            return ">" if value > 0 else "<" if value < 0 else "=", ()
        case App("neg", (inner,)):
            return "-", (Num(0), inner)
        case App("+" | "-" | "*" | "/" as op, args):
            return op.replace("/", "*"), args
        case App("^", (base, exponent)) if count := small(exponent):
            return ("*", (base, Num(1))) if count % 2 else ("square", (base, base))
    return ("*", (unfolded(term), Num(1))) if unfolded(term) != term else ("any", ())


@cache
def _combined(op: str, firsts: Signs, seconds: Signs) -> Signs:
    pairs = [(a, {"-": -b, "square": a}.get(op, b)) for a in firsts for b in seconds]
    if op in ("*", "square"):
        return frozenset(a * b for a, b in pairs)
    return ANY if any(a * b < 0 for a, b in pairs) else frozenset(a or b for a, b in pairs)


class Known(dict[Expr, Signs]):
    """The signs that have been learned of some terms. `seen` keeps what follows, until more is learned."""

    @cached_property
    def seen(self) -> dict[Expr, Signs]:
        return {}

    def signs(self, term: Expr) -> Signs:
        """Those that the term can still have, by what is known of it and of its parts."""
        if (found := self.seen.get(term)) is None:
            op, parts = _form(term)
            found = _combined(op, self.signs(parts[0]), self.signs(parts[1])) if parts else SIGNS.get(op, ANY)
            found = self.seen[term] = found & self.get(term, ANY)
        return found

    def allows(self, statement: Expr) -> bool:
        if (compound := branches(statement)) is None:
            term, signs = literal(statement)
            return bool(signs & self.signs(term))
        needs_all, parts = compound
        return (all if needs_all else any)(map(self.allows, parts))

    def learn(self, statement: Expr) -> bool:
        """False if the statement is known to fail. Of several alternatives that are open, nothing is kept."""
        if (compound := branches(statement)) is None:
            term, signs = literal(statement)
            if not signs >= (before := self.get(term, ANY)):
                self[term] = signs & before
                self.seen.clear()
            return self.allows(statement)
        needs_all, parts = compound
        if needs_all:
            return all(map(self.learn, parts))
        possible = [*filter(self.allows, parts)]
        return self.learn(possible[0]) if len(possible) == 1 else bool(possible)


def lesson(step: Step) -> Expr | None:
    """What a step teaches, if it is sound."""
    if step.kind == "whole":
        return app("or", app("<=", step.subject, 0), app(">=", step.subject, 1))
    if step.kind == "define":
        return definition(step.subject)
    return {"use": step.subject, "case": negation(step.subject)}.get(step.kind)


def check_contradiction(statements: Collection[Expr], steps: Sequence[Step]) -> None:
    ring = Ring()

    def follow(known: Known, steps: Sequence[Step]) -> None:
        for step in steps:
            kind, subject = step.kind, step.subject
            if kind == "zero":
                demand(0 not in known.signs(subject), "arithmetic: a term may be zero")
                rest = ring.of(subject) if known.signs(subject) else {}
                for atom, divisor in reversed(ring.divisors.items()):
                    if any(atom in monomial for monomial in rest) and 0 not in known.signs(divisor):
                        rest = ring.cleared(rest, atom)
                return demand(not rest, "arithmetic: a term does not multiply out to zero")
            if kind == "case" and (inner := Known(known)).learn(subject):
                follow(inner, step.steps)
            demand(kind != "use" or subject in statements, "arithmetic: a statement is not given")
            demand(kind != "whole" or is_integer(subject), "arithmetic: a term need not be an integer")
            learned = lesson(step)
            demand(learned, "arithmetic: a step teaches nothing")
            if learned and not known.learn(learned):
                return None
        return demand(False, "arithmetic: the steps reach no contradiction")

    follow(Known(), steps)

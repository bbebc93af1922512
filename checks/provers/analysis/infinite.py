"""Series, integrals and limits: show that each exists, and put its value or a bound in its place."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import chain

from checks.kernel import axioms, rules
from checks.kernel.axioms import tends
from checks.kernel.domain import derivative, smoothness
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import (
    FALSE,
    INTEGER,
    PI,
    App,
    Expr,
    Lambda,
    Var,
    abstract,
    app,
    conjuncts,
    is_integer,
    num,
    substitute,
    subterms,
)
from checks.provers.algebra import ZERO, atoms
from checks.provers.analysis import integrals, series
from checks.provers.analysis.bounds import Trade, by_trade
from checks.provers.analysis.divergence import diverging
from checks.provers.analysis.gaps import Analyst
from checks.provers.analysis.limits import Limit, compared, law, limit_of, squeezed, starts
from checks.provers.analysis.numeric import may_hold, points_of, sign_at, sign_of
from checks.provers.analysis.rational import gap_of, linear, simplified
from checks.provers.analysis.steps import closed, joined, met, rewriting, side, structured
from checks.provers.analysis.tilting import Offer, below_row, tilted
from checks.provers.applications import INFINITE, is_infinite, is_plain, parts
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, cut, fact_of, fresh, names_in, ordered, prove_each
from checks.provers.tactics.direct import by_order
from checks.provers.tactics.induction import induct

FAR = 6


def _last(theorem: Theorem) -> Theorem:
    return rules.conjoin(conjuncts(theorem.conclusion)[-1], [theorem])


@dataclass(eq=False)
class Calculus:
    """A prover. What it has shown of a limit serves both its existence and the claim."""

    plain: Prover
    known: dict[object, Theorem | None] = field(default_factory=dict)

    def __call__(self, goal: Goal, budget: Budget) -> Theorem | None:
        return structured(self._relation)(goal, budget)

    def _once(self, key: object, make: Callable[[], Theorem | None]) -> Theorem | None:
        if key not in self.known:
            self.known[key] = None  # So that a goal does not wait for itself.
            try:
                found = make()
            finally:
                del self.known[key]
            self.known[key] = found
        return self.known[key]

    def _relation(self, goal: Goal, budget: Budget) -> Theorem | None:
        budget.seconds_left()
        budget.charge()
        return self._once(goal, lambda: next(filter(None, self._attempts(goal, budget)), None))

    def _attempts(self, goal: Goal, budget: Budget) -> Iterator[Theorem | None]:
        claim, setting = (
            goal.claim,
            Goal(tuple(x for x in goal.assumptions if not is_infinite(x)), goal.claim),
        )
        own = [p for p in subterms(claim) if isinstance(p, App) and p.op in INFINITE]
        match claim:
            case App("not", (App("all", (Lambda() as late,)),)):
                yield from self._eventually(setting, late, budget)
            case App("=", (App("converges" | "integrable") as atom, _)):
                yield (found := self._existence(atom, setting, budget)) and joined(goal, [found], budget)
            case App("!=", (App("converges", binder), _)):
                yield diverging(App("limit", binder), setting, budget, self)
            case _ if not own:
                yield self._finite(setting, budget)
            case _ if equation := self._value(own[-1], setting, budget):
                yield rewriting(setting, _last(equation), budget, self)
            case App("=", _):
                yield self._both_ways(goal, budget)
            case App("!=", sides):
                for sign in "<>":
                    yield (proof := self(goal.asking(App(sign, sides)), budget)) and joined(
                        goal, [proof], budget
                    )
            case _ if ordered(claim):
                yield from self._bounded(setting, own[-1], budget)

    def _eventually(self, goal: Goal, late: Lambda, budget: Budget) -> Iterator[Theorem | None]:
        assert isinstance(goal.claim, App)
        for start in starts(goal.claim, Var("")):
            never = rules.specialise(rules.assume(goal.claim.args[0]), start)
            if proof := self(goal.asking(fact_of(never.conclusion).args[0]), budget):
                yield joined(goal, [proof, rules.discharge(never, [goal.claim.args[0]])], budget)

    def _finite(self, goal: Goal, budget: Budget) -> Theorem | None:
        """A sum may need a bound that is stronger than the claim, with a tail to carry the induction."""
        sums = [p for p in subterms(goal.claim) if isinstance(p, App) and p.op == "sum" and is_plain(p)]
        if len(sums) != 1 or not names_in(sums[0].args[2]):
            lone = [x for x in atoms(goal.claim) if x.op == "binomial" and is_plain(goal.claim)]
            offered = self._bounded(goal, lone[0], budget) if len(lone) == 1 and ordered(goal.claim) else ()
            return next(filter(None, offered), None) or self.plain(goal, budget)

        def by_bounds() -> Theorem | None:
            if isinstance(goal.claim, App) and goal.claim.op == "=":
                return self._both_ways(goal, budget)
            return (
                next(filter(None, self._bounded(goal, sums[0], budget)), None)
                if ordered(goal.claim)
                else None
            )

        # An induction on the limit is of no use where the summand has that limit too, as a binomial does.
        if {*names_in(sums[0].args[2])} & {*names_in(sums[0].args[0])} or parts(sums[0], "binomial"):
            return by_bounds() or self.plain(goal, budget)
        return self.plain(goal, budget) or by_bounds()

    def _both_ways(self, goal: Goal, budget: Budget) -> Theorem | None:
        assert isinstance(goal.claim, App)
        proofs = prove_each(goal, [App(sign, goal.claim.args) for sign in ("<=", ">=")], budget, self)
        return joined(goal, proofs, budget) if proofs else None

    def _bounded(self, goal: Goal, atom: App, budget: Budget) -> Iterator[Theorem | None]:
        assert isinstance(goal.claim, App)
        points = points_of(goal)
        if (line := linear(gap_of(goal.claim), atom)) is None or not (direction := sign_of(line[0], points)):
            return
        sign, wanted = ">=" if direction > 0 else "<=", simplified(-line[1] / line[0])
        for bound, make in self._offers(atom, sign, wanted, goal, budget):
            rest = line[0] * bound + line[1]
            is_known = is_infinite(rest) or any(sign_at(rest, point) is not None for point in points)
            if is_known and may_hold(rest, points) and (fact := make()):
                stated = joined(goal.asking(app(sign, atom, bound)), [fact], budget)
                if stated and atom in goal.claim.args and constant(line[0]) in (1, -1):
                    # The sides stay apart, so that logarithms can be taken of them.
                    proof = self(goal.asking(rules.replaced(goal.claim, atom, bound)), budget)
                    yield proof and by_order(goal, budget, [stated, proof], [*goal.claim.args, bound])
                elif stated:
                    yield by_trade(goal, Trade(stated, direction * line[0], rest), budget, self, self)

    def _opened(self, atom: App, goal: Goal) -> tuple[Var, Expr]:
        binder = atom.args[0]
        assert isinstance(binder, Lambda)
        v = fresh("count", Goal(goal.assumptions, app("=", atom, 0)), integer=binder.sort is INTEGER)
        return v, binder(v)

    def _existence(self, atom: App, goal: Goal, budget: Budget) -> Theorem | None:
        if atom.op == "integrable":
            return integrals.existing(App("integral", atom.args), goal, budget, self)
        whole = App("limit", atom.args)
        ceilings = (make() for _, make in self._offers(whole, "<=", None, goal, budget))
        return self._value(whole, goal, budget) or next(filter(None, ceilings), None)

    def _value(self, atom: App, goal: Goal, budget: Budget) -> Theorem | None:
        """That it exists, and then an equation."""
        if atom.op == "integral":
            return self._once((atom, goal.assumptions), lambda: integrals.evaluated(atom, goal, budget, self))
        found = (each.proof for each in self._limits(atom, goal, budget) if each)
        return self._once((atom, goal.assumptions), lambda: next(found, None)) if atom.op == "limit" else None

    def _limits(self, atom: App, goal: Goal, budget: Budget) -> Iterator[Limit | None]:
        v, body = self._opened(atom, goal)
        forms: list[Expr] = []
        places = None
        match body:
            case App("sum", (Lambda() as summand, first, last)) if last == v and v not in names_in(first):
                forms, places = [*series.closed_sums(summand, first, v)], [first]
            case App("integral", (_, first, last)):
                t, integrand = integrals.variable_for(body, goal)
                yield self._bell(body, t, integrand, goal, budget)
                if function := series.antiderivative(integrand, t):
                    forms = [substitute(function, {t: last}) - substitute(function, {t: first})]
                    places = [first if last == v else -last]
            case _:
                yield limit_of(body, v, goal, budget, self)
        for form in forms:
            found = limit_of(form, v, goal, budget, self)
            yield found and squeezed(body, v, (form, found), (form, found), goal, budget, self, places)

    def _bell(self, body: App, t: Var, integrand: Expr, goal: Goal, budget: Budget) -> Limit | None:
        """Half of Gauss's integral."""
        if ZERO not in body.args[1:] or smoothness(integrand, t) == FALSE or t not in names_in(integrand):
            return None
        if t in names_in(width := simplified(derivative(integrand, t) / (-2 * t * integrand))):
            return None
        height = substitute(integrand, {t: ZERO})
        both = met(law("gauss", {axioms.x: width, axioms.y: height}, t, integrand), goal, budget, self)
        value = height * app("sqrt", PI / width) / 2
        [v] = names_in(body.args[1] + body.args[2])
        own = tends(body, v, value)
        return (
            Limit(value, rules.conjoin(own, [both]))
            if both and {*conjuncts(own)} <= {*conjuncts(both.conclusion)}
            else None
        )

    def _offers(
        self, atom: App, sign: str, wanted: Expr | None, goal: Goal, budget: Budget
    ) -> Iterator[Offer]:
        """`wanted` is the bound that the claim itself suggests."""
        if atom.op == "sum":
            yield from tilted(atom, sign, goal, budget, self)
            n = fresh("count", goal, integer=True)
            assert isinstance(atom.args[0], Lambda)
            for start, number, tail in series.tails(atom.args[0], atom.args[1], n, sign):
                bound = number - tail
                make = partial(
                    self._partial_sums,
                    atom,
                    n,
                    start,
                    app(sign, App("sum", (*atom.args[:2], n)), bound),
                    goal,
                    budget,
                )
                yield substitute(bound, {n: atom.args[2]}), make
            whole = app("limit", abstract(n, App("sum", (*atom.args[:2], n))))
            if next(series.closed_sums(atom.args[0], atom.args[1], n), None) and (
                found := self._value(whole, Goal(goal.assumptions, FALSE), budget)
            ):
                yield (
                    fact_of(_last(found).conclusion).args[1],
                    partial(self._short_of, atom, found, sign, goal, budget),
                )
        elif atom.op == "binomial" and sign == "<=":
            yield from below_row(atom, goal, budget)
        elif atom.op == "integral":
            if pieces := integrals.steps(atom, sign):
                yield (
                    num(sum(h * (b - a) for a, b, h in pieces)),
                    partial(integrals.by_steps, atom, sign, goal, budget),
                )
            t, integrand = integrals.variable_for(atom, goal)
            for function in self._slopes(atom, t, integrand, wanted):
                change = substitute(function, {t: atom.args[2]}) - substitute(function, {t: atom.args[1]})
                yield change, partial(integrals.changed, atom, function, t, sign, goal, budget, self)
        elif atom.op == "limit":
            yield from self._offers_on_limit(atom, sign, wanted, goal, budget)

    def _short_of(self, atom: App, found: Theorem, sign: str, goal: Goal, budget: Budget) -> Theorem | None:
        """A series whose terms keep one sign lies beyond each of its partial sums."""
        whole, value = fact_of(_last(found).conclusion).args
        assert isinstance(whole, App)
        (v, body), last = self._opened(whole, goal), atom.args[2]
        low, high = (atom, body) if sign == "<=" else (body, atom)
        later = goal.given(started := app(">=", v, last)).asking(app("<=", low, high))
        if not is_integer(last) or not (onward := induct(later, v, last, budget, Analyst(may_induct=False))):
            return None
        fixed, always = (
            rules.continuity(atom, v, {}, ()),
            rules.generalise(rules.discharge(onward, [started]), v),
        )
        order = compared(low, high, v, [found, fixed, always], last, goal, budget, self)
        return order and joined(goal.asking(app(sign, atom, value)), [order, found, fixed], budget)

    def _slopes(self, atom: App, t: Var, integrand: Expr, wanted: Expr | None) -> Iterator[Expr]:
        _, first, last = atom.args
        for end, direction in ((first, -1), (last, 1)):
            if isinstance(end, Var) and wanted and end in names_in(wanted) and not is_infinite(wanted):
                yield direction * substitute(wanted, {end: t})
        yield from integrals.comparisons(integrand, t, first)
        yield from (substitute(integrand, {t: end}) * t for end in (first, last))
        yield ZERO

    def _partial_sums(
        self, atom: App, n: Var, start: Expr, claim: Expr, goal: Goal, budget: Budget
    ) -> Theorem | None:
        last = atom.args[2]
        if (
            not is_integer(last)
            or not is_integer(start)
            or not side(goal.asking(app(">=", last, start)), budget)
        ):
            return None
        general = goal.given(app(">=", n, start)).asking(claim)
        if not may_hold(gap_of(claim), points_of(general)):
            return None
        if (proof := induct(general, n, start, budget, Analyst(may_induct=False))) is None:
            return None
        proof = rules.instantiate(proof, {n: last})
        needs = prove_each(goal, proof.assumptions, budget, side)
        return None if needs is None else cut(proof, needs)

    def _offers_on_limit(
        self, atom: App, sign: str, wanted: Expr | None, goal: Goal, budget: Budget
    ) -> Iterator[Offer]:
        """Each is a number, and a tail that the partial sums or integrals keep from it."""
        v, body = self._opened(atom, goal)
        plans: Iterator[tuple[Expr, Expr, Expr]] = iter(())
        match body:
            case App("sum", (Lambda() as summand, first, last)) if last == v and v not in names_in(first):
                bounds = [
                    each for each, _ in tilted(body, sign, goal, budget, self) if v not in names_in(each)
                ]
                plans = chain(((first, each, ZERO) for each in bounds), series.tails(summand, first, v, sign))
            case App("integral", (_, first, last)) if last == v and v not in names_in(first):
                t, integrand = integrals.variable_for(body, goal)
                functions = [
                    each for each in self._slopes(body, t, integrand, wanted) if v not in names_in(each)
                ]
                plans = (
                    (first, -substitute(each, {t: first}), -substitute(each, {t: v})) for each in functions
                )
                if sign == ">=" and (low := constant(first)) is not None and not names_in(atom):
                    near = app("integral", body.args[0], first, num(low + FAR))
                    area = sum((h * (b - a) for a, b, h in integrals.steps(near, sign)), Fraction(0))
                    yield num(area), partial(self._above_near, atom, near, area, goal, budget)
        for start, number, tail in plans:
            late = goal.given(app(">=", v, start)).asking(app(">=", tail, 0))
            if may_hold(tail, points := points_of(late)) and any(
                sign_at(number, each) is not None for each in points
            ):
                bounding = self._below if sign == "<=" else self._above
                yield number, partial(bounding, atom, start, number, tail, goal, budget)

    def _below(
        self, atom: App, start: Expr, number: Expr, tail: Expr, goal: Goal, budget: Budget
    ) -> Theorem | None:
        """It converges, as it grows and stays below the number. So its limit is at most that number."""
        v, body = self._opened(atom, goal)
        assert isinstance(body, App)
        late = goal.given(app(">=", v, start))
        tight = self._tracked(body, v, start, "<=", number, tail, late, budget)
        signed = tight and self(late.asking(app(">=", tail, 0)), budget)
        if (
            not tight
            or not signed
            or not (capped := joined(late.asking(app("<=", body, number)), [tight, signed], budget))
        ):
            return None
        always = rules.generalise(rules.discharge(capped, [app(">=", v, start)]), v)

        def growing(case: Goal, effort: Budget) -> Theorem | None:
            assert isinstance(case.claim, App)
            low, high = case.claim.args
            if high == number and isinstance(low, App):
                return met(rules.specialise(always, low.args[2]), case, effort)
            return self._grows(low, high, case, effort)

        rule = law(f"{v.sort}-monotone-converges", {axioms.x: start, axioms.y: number}, v, body)
        if (exists := met(rule, goal, budget, structured(growing))) is None:
            return None
        fixed = rules.continuity(number, v, {}, ())
        order = compared(body, number, v, [exists, fixed, always], start, goal, budget, self)
        bound = order and joined(goal.asking(app("<=", atom, number)), [order, fixed], budget)
        return bound and rules.conjoin(app("and", exists.conclusion, bound.conclusion), [exists, bound])

    def _tracked(
        self, body: App, v: Var, start: Expr, sign: str, number: Expr, tail: Expr, late: Goal, budget: Budget
    ) -> Theorem | None:
        claim = app(sign, body, number - tail)
        if body.op == "sum" and tail == ZERO and sign == "<=":
            makers = (make for bound, make in tilted(body, sign, late, budget, self) if bound == number)
            return (found := next(makers)()) and closed(Goal((), claim), budget, [found])
        if body.op == "sum":
            return induct(late.asking(claim), v, start, budget, Analyst(may_induct=False))
        t, _ = integrals.variable_for(body, late)
        assert isinstance(tail, App)
        found = integrals.changed(body, substitute(tail.args[0], {v: t}), t, sign, late, budget, self)
        return found and closed(Goal((), claim), budget, [found])

    def _grows(self, low: Expr, high: Expr, goal: Goal, budget: Budget) -> Theorem | None:
        if not isinstance(low, App) or not isinstance(high, App) or low.op != "integral":
            return Analyst(may_induct=False)(goal, budget)
        between = app("integral", low.args[0], low.args[2], high.args[2])
        t, _ = integrals.variable_for(between, goal)
        before = integrals.existing(low, goal, budget, self)
        more = before and integrals.changed(between, ZERO, t, ">=", goal, budget, self)
        return (
            before
            and more
            and joined(goal, [more, integrals.added(high, low.args[2], [before, more], goal)], budget)
        )

    def _above(
        self, atom: App, start: Expr, number: Expr, tail: Expr, goal: Goal, budget: Budget
    ) -> Theorem | None:
        v, body = self._opened(atom, goal)
        assert isinstance(body, App)
        tight = self._tracked(body, v, start, ">=", number, tail, goal.given(app(">=", v, start)), budget)
        return tight and self._ordered(atom, start, number - tail, number, tight, goal, budget)

    def _above_near(self, atom: App, near: App, area: Fraction, goal: Goal, budget: Budget) -> Theorem | None:
        v, body = self._opened(atom, goal)
        late = goal.given(app(">=", v, near.args[2]))
        grown = self._grows(near, body, late.asking(app("<=", near, body)), budget)
        head = grown and integrals.by_steps(near, ">=", goal, budget)
        tight = grown and head and joined(late.asking(app(">=", body, area)), [grown, head], budget)
        return tight and self._ordered(atom, near.args[2], num(area), num(area), tight, goal, budget)

    def _ordered(
        self, atom: App, start: Expr, lower: Expr, number: Expr, tight: Theorem, goal: Goal, budget: Budget
    ) -> Theorem | None:
        v, body = self._opened(atom, goal)
        exists = self(goal.asking(tends(body, v)), budget)
        found = exists and limit_of(lower, v, goal, budget, self)
        turned = joined(Goal((), app("<=", lower, body)), [tight], budget)
        if not exists or not found or not turned:
            return None
        always = rules.generalise(rules.discharge(turned, [app(">=", v, start)]), v)
        order = compared(lower, body, v, [exists, found.proof, always], start, goal, budget, self)
        return order and closed(goal.asking(app(">=", atom, number)), budget, [order, found.proof])

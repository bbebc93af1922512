"""Plain problems whose points stand for models and witnesses of a problem with function symbols.

A view fixes the lengths of the sums and a default for each symbol, and has a variable for each entry of a
table. It only proposes: the kernel judges every point against the problem itself.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from itertools import islice

from checks.kernel import rules
from checks.kernel.evaluate import constant, exact_term, truth
from checks.kernel.tables import Table, parameters
from checks.kernel.terms import (
    NUMERIC,
    REAL,
    App,
    Expr,
    Function,
    Lambda,
    Var,
    all_of,
    app,
    functions,
    has_sort,
    interpreted,
    is_quantified,
    num,
    opened,
    substitute,
    term,
    transformed,
    variables,
)
from checks.provers.algebra import ONE, ZERO, combination, normal, product
from checks.provers.applications import (
    FINITE,
    StandIns,
    congruences,
    ground_applications,
    is_free_in,
    is_plain,
    parts,
    symbol_of,
    varying_symbols,
)
from checks.provers.defaults import FAR, Defaults, as_lambdas, diagonal, guesses
from checks.provers.goal import condition_of, flat
from checks.provers.instances import Occurring, instances
from checks.provers.outcome import Problem, Witness
from checks.provers.sweep import admissible_points
from checks.provers.ties import exact_truth

VIEWS_AT_FIRST = 24
MAX_UNROLLED = 100
SIZES = tuple(map(Fraction, (2, 1, 3, 0, 4, -1, 6)))
Sizes = Mapping[Var, Fraction]


@dataclass(frozen=True)
class View:
    """`entries` has the applications that the tables list, inner before outer, with their variables."""

    plain: Problem
    original: Problem
    sizes: Sizes = field(default_factory=dict)
    defaults: Defaults = field(default_factory=dict)
    entries: Mapping[App, Var | None] = field(default_factory=dict)

    def lifted(self, point: Witness) -> Witness:
        """The point of the original problem. What the view does not mention is 0, and no two laws are one."""
        if self.plain is self.original:
            return point
        found = {**origin(self.original), **point, **self.sizes}
        codes = iter(range(len(found), 2**30))

        def given(name: Var) -> Expr:
            return term(value) if isinstance(value := found.get(name, ZERO), Fraction | Expr) else ZERO

        for function, body in self.defaults.items():
            values = {name: given(name) for name in variables(body) if name not in parameters(function)}
            found[function] = Table((), normal(substitute(body, values)) if values else body)
        for application, name in self.entries.items():
            table = found[function := symbol_of(application)]
            assert isinstance(table, Table)
            with suppress(ArithmeticError, KeyError):
                key = tuple(exact_term(argument, found) for argument in application.args[1:])
                if key not in dict(table.entries):
                    result = num(next(codes)) if name is None else given(name)
                    found[function] = replace(table, entries=(*table.entries, (key, result)))
        return found


def origin(problem: Problem) -> Witness:
    others = [name for name in problem.variables if name.sort not in NUMERIC]
    values = {name: Fraction(others.index(name) if name in others else 0) for name in problem.variables}
    return {**values, **dict.fromkeys(problem.functions, Table())}


def is_ground(problem: Problem) -> bool:
    trees = [problem.claim, *problem.hypotheses]
    return all(map(is_plain, trees)) or not (is_quantified(*trees) or varying_symbols(*trees))


def views(problem: Problem, depth: int) -> Iterator[View]:
    """A problem whose applications are all ground has one view, which loses nothing."""
    if all(map(is_plain, (problem.claim, *problem.hypotheses))):
        yield View(problem, problem)
        return
    sizes, defaults = _choices(problem)
    for k, m in islice(diagonal([len(sizes), len(defaults)]), VIEWS_AT_FIRST << depth):
        yield (tabled := _view(problem, k, m, False))
        # An entry may break a `for all` at places that no view has, as for a monotone real function.
        if any(
            REAL in symbol_of(each).parameters and symbol_of(each) in defaults[m] for each in tabled.entries
        ):
            yield _view(problem, k, m, True)


@lru_cache(maxsize=64)
def _choices(problem: Problem) -> tuple[list[Sizes], list[Defaults]]:
    general = [each for each in flat(problem.hypotheses) if is_quantified(each)]
    return _sizes(problem), [*islice(guesses(general), 4 * VIEWS_AT_FIRST)]


def _sizes(problem: Problem) -> list[Sizes]:
    """Small values, and the least admitted, for the variables that limit a sum or index a `for all`."""
    trees = [problem.claim, *problem.hypotheses]
    limits = [
        (p.args[1:], tree) for tree in trees for op in FINITE for p in parts(tree, op) if varying_symbols(p)
    ]
    names = [
        *dict.fromkeys(name for ends, tree in limits for name in variables(*ends) if is_free_in(name, tree))
    ]
    general = functions(*filter(is_quantified, flat(problem.hypotheses)))
    indexed = [each for each in ground_applications(*trees) if symbol_of(each) in general]
    names += [name for name in variables(*indexed) if name.integer and name not in names]
    if not names:
        return [{}]
    plain = tuple(filter(is_plain, flat(problem.hypotheses)))
    sampled = admissible_points(Problem(all_of(app("=", name, name) for name in names), plain))
    least = sorted(
        {tuple(point[name] for name in names) for point in sampled}, key=lambda row: (sum(map(abs, row)), row)
    )[:3]
    small = [tuple(SIZES[k] for k in row) for row in islice(diagonal([len(SIZES)] * len(names)), 60)]
    rows = dict.fromkeys([*small, *least, *(tuple(size + 1 for size in row) for row in least)])
    own = [each for each in plain if set(names).issuperset(variables(each))]
    found: list[Sizes] = []
    for sizes in (dict(zip(names, row, strict=True)) for row in rows):
        with suppress(ArithmeticError):
            found += [sizes] * all(truth(each, sizes) for each in own)
    return found


@lru_cache(maxsize=256)
def _view(problem: Problem, size_choice: int, default_choice: int, defaults_alone: bool) -> View:
    sizes, defaults = _choices(problem)[0][size_choice], _choices(problem)[1][default_choice]
    meanings = as_lambdas(dict.fromkeys(problem.functions, ZERO) | dict(defaults))
    values = {name: num(size) for name, size in sizes.items()}

    def finite(tree: Expr) -> Expr:
        short = _unrolled(substitute(tree, values), meanings)
        return interpreted(short, as_lambdas(defaults)) if defaults_alone else short

    hypotheses = [substitute(each, values) for each in flat(problem.hypotheses)]
    general = [_first_option(each) for each in hypotheses if is_quantified(each)]
    claim = finite(_failing_part(problem.claim, problem))
    stated = [finite(each) for each in hypotheses if not is_quantified(each)]
    listed = ground_applications(*stated, *([] if defaults_alone else general), claim)
    occurring = Occurring((claim, *stated, *general), (ZERO, ONE, *FAR))
    special = [finite(new.conclusion) for each in general for new in instances(rules.assume(each), occurring)]

    def by_default(part: Expr) -> Expr:
        is_other = isinstance(part, App) and part.op == "apply" and part not in listed
        return _by_default(part, meanings) if isinstance(part, App) and is_other else part

    stated += [each for each in (transformed(new, by_default) for new in special) if not _is_idle(each)]
    links = [each.conclusion for each in congruences(ground_applications(*listed, *stated))]
    stand_ins = StandIns({name.name for name in problem.variables})
    wanted = stand_ins.plain(claim)
    plain = Problem(wanted, flat(map(stand_ins.plain, [*stated, *links])))
    entries = {each: stand_ins.name(each) if each.sort in NUMERIC else None for each in listed}
    return View(plain, problem, sizes, defaults, entries)


def _by_default(application: App, meanings: Mapping[Function, Function | Lambda]) -> Expr:
    """The default at the application's arguments, which keep their own values."""
    result: Expr = meanings.get(symbol_of(application), application)
    for argument in application.args[1:]:
        result = result(argument) if isinstance(result, Lambda) else result
    return result


def _is_idle(statement: Expr) -> bool:
    """It is true as it stands, or by its guard. What is behind a false guard may be undefined."""
    with suppress(ArithmeticError):
        guards = (each for each in condition_of(statement) if not variables(each))
        return any(truth(each, {}) is False for each in guards) or (
            not variables(statement) and exact_truth(statement, {}) is True
        )
    return False


def _first_option(statement: Expr) -> Expr:
    return (
        _first_option(statement.args[0]) if isinstance(statement, App) and statement.op == "or" else statement
    )


def _failing_part(claim: Expr, problem: Problem) -> Expr:
    """A `for all` fails where its body does."""
    if not is_quantified(claim) or not isinstance(claim, App):
        return claim
    if claim.op == "all":
        return _failing_part(opened(claim.args[0], problem.claim, *problem.hypotheses)[1], problem)
    return App(claim.op, tuple(_failing_part(part, problem) for part in claim.args))


def _unrolled(tree: Expr, meanings: Mapping[Function, Function | Lambda]) -> Expr:
    """Short sums are written out, and others run over the defaults. Constant arguments become numerals."""
    if is_plain(tree) or not isinstance(tree, App):
        return tree
    if tree.op in FINITE and (varying_symbols(tree) or not variables(*tree.args[1:])):
        summand, first, last = tree.args[0], *map(constant, tree.args[1:])
        assert isinstance(summand, Lambda)
        if first is None or last is None or last - first >= MAX_UNROLLED:
            return interpreted(tree, meanings) if varying_symbols(tree) else tree
        places = range(int(first), int(last) + 1)
        listed = [_unrolled(summand(place), meanings) for place in places]
        return product(listed) if tree.op == "prod" else combination((Fraction(1), each) for each in listed)
    args = [_unrolled(arg, meanings) for arg in tree.args]
    return App(tree.op, tuple(map(_numeral, args) if tree.op == "apply" else args))


def _numeral(argument: Expr) -> Expr:
    number = constant(argument) if has_sort(argument, REAL) else None
    return argument if number is None else num(number)

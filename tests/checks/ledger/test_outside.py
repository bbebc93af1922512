"""Each outside theorem, as it is written, on seeded finite instances. Then all the leaves in one model."""

import math
import random
from fractions import Fraction
from itertools import product

import pytest

from bounds.weights import power_weight
from checks.finite.algorithms import Tree
from checks.finite.meanings import MEANINGS, Input, Interval, Law, Relation, View
from checks.finite.worlds import seeded_quantum, sized, views
from checks.kernel.terms import App, Num, num, transformed
from checks.ledger.derivations import general
from checks.ledger.interpret import trials
from checks.ledger.load import load_ledger

LEDGER = load_ledger()
INPUTS = [Input(bits) for bits in product((0, 1), repeat=3)]
SEEDS = range(6)


def fractions(*texts):
    return [*map(Fraction, texts)]


def table(chance, keys, low=-4):
    return {key: Fraction(chance.randint(low, 4), 2) for key in keys}.__getitem__


def matrix(chance):
    entries = table(chance, product(INPUTS, INPUTS))
    return lambda x, y: entries((x, y))


def law(chance, outcomes, low=1):
    sizes = [chance.randint(low, 6) for _ in outcomes[1:]] + [1]
    return Law({each: Fraction(size, sum(sizes)) for each, size in zip(outcomes, sizes, strict=True)})


def sums(chance):
    f, g = (table(chance, range(6)) for _ in "fg")
    N, a, b = chance.randint(1, 4), Fraction(chance.randint(-3, 3)), Fraction(chance.randint(-3, 3))
    least = [max(a * f(j) - b * g(j) for j in range(1, N + 1)), max(f(k) - f(k + 1) for k in range(N))]
    world = {"f": [f], "g": [g], "N": range(N + 1), "a": [a], "b": [b], "c": [*least, a * f(1) - b * g(1)]}
    return world | {"j": range(6), "k": range(-1, 6)}


def counting(chance):
    return {"N": range(6), "d": range(6), "L": [chance.randint(1, 3)]}


def relations(chance):
    X, Y = chance.sample(INPUTS, chance.choice((2, 4))), chance.sample(INPUTS, 4)
    every, cycle = [*product(X, Y)], [(X[k % len(X)], y) for k, y in enumerate(Y)]
    found = [every, cycle, chance.sample(every, 5)]
    H, J, M = (matrix(chance) for _ in "HJM")
    V = {x: law(chance, range(3), 0).chances for x in INPUTS}.__getitem__
    return {
        "G": [Relation(frozenset(X), frozenset(Y), frozenset(each)) for each in found],
        **{"x": INPUTS, "y": INPUTS, "i": range(3), "H": [H], "J": [J], "M": [M], "V": [V]},
        **{"a": range(5), "b": range(5), "c": fractions(1, "3/2", 2, "5/2", 3), "e": range(0, 14, 2)},
    }


def few_relations(chance):
    return relations(chance) | {"a": [-1, 1], "b": [1], "c": [1]}


def states(chance):
    A, (x, y), E = seeded_quantum(chance, 3, 2), chance.sample(INPUTS, 2), Interval(Fraction(0), Fraction(1))
    a, b = (MEANINGS["Pr"](MEANINGS["measured"](A, each), E) for each in (x, y))
    return {"A": [A], "x": [x, y], "y": [x, y], "E": [E], "a": [a, b], "b": [a, b]}


def events(chance):
    ends = [(Fraction(low), high and Fraction(high)) for low in range(1, 4) for high in (None, 1, 2, 3)]
    intervals, numbers = [Interval(*each) for each in ends], fractions(0, "1/2", 1, 2)
    world = {"P": [law(chance, fractions(0, 1, 2, 3, 4), 0)], "E": intervals, "U": intervals}
    return world | dict.fromkeys("abcr", numbers)


def variables(chance):
    laws = [law(chance, INPUTS, low) for low in (0, 0, 1, 1)]
    two_points = Law({INPUTS[0]: Fraction(1, 2), INPUTS[1]: Fraction(1, 2)})
    close = Law({INPUTS[0]: Fraction(2, 5), INPUTS[1]: Fraction(3, 5)})
    world = {"D": [*laws, two_points], "P": [*laws, two_points], "S": [*laws, close], "x": INPUTS}
    return world | {"X": [table(chance, INPUTS)], "r": [Fraction(k, 5) for k in range(1, 12)]}


def randomized(chance, length, depth):
    def tree():
        seen = [bits for count in range(depth + 1) for bits in product((0, 1), repeat=count)]
        return Tree(depth, {bits: chance.randrange(length) for bits in seen}.__getitem__, table(chance, seen))

    return law(chance, [tree(), tree()])


def tests(chance):
    def some():
        return set(chance.sample(INPUTS, 6)).__contains__

    low, high = [Law({x: Fraction(1, 4) for x in INPUTS if x.bits[0] == bit}) for bit in (0, 1)]
    first_bit = Law({Tree(1, len, lambda bits: Fraction(bits[0])): Fraction(1)})
    world = {
        "D": [law(chance, INPUTS, 0), high],
        "C": [law(chance, INPUTS, 0), low],
        "x": INPUTS,
        "y": INPUTS,
    }
    world |= {"R": [randomized(chance, 3, 2), first_bit], "U": [some()], "Z": [some(), lambda _: True]}
    return world | {"E": [Interval(Fraction(0))], "a": fractions(0, "1/3", 1), "b": fractions(0, "1/2", 1)}


tests.__test__ = False


def least_price(P, S, psi):
    """In floating point, and rounded up."""
    Pr, prices = MEANINGS["Pr"], [0.0]
    for s, i in product((s for s in views(2) if Pr(P, s) and Pr(S, s)), (1, 2)):
        zero, one = (View(s.seen | {(i, bit)}) for bit in (0, 1))
        u, v = (Pr(each, zero) / Pr(each, s) for each in (P, S))
        if 0 < u < 1 and 0 < v < 1:
            told = u * math.log(u / v) + (1 - u) * math.log((1 - u) / (1 - v))
            prices.append(told + u * psi(zero) + (1 - u) * psi(one) - psi(s))
    return Fraction(math.ceil(max(prices) * 10**6) + 1, 10**6)


def blocks(chance):
    """Two independent blocks of two bits, with any law. Three queries can come back to a block."""
    outcomes = chance.sample([*product((0, 1), repeat=2)], chance.choice((3, 4)))
    P, S = law(chance, outcomes), law(chance, outcomes)
    inputs = [Input(outcomes[j] + outcomes[k], (j, k)) for j, k in product(range(len(outcomes)), repeat=2)]
    D, C = (
        Law({x: each.chances[x.bits[:2]] * each.chances[x.bits[2:]] for x in inputs}, ((0, 1), (2, 3)))
        for each in (P, S)
    )
    credit = {s: Fraction(chance.randint(0, 3), 20) for s in views(2) if len(s.seen) == 1}
    f, credits = table(chance, range(4)), [lambda _: 0, lambda s: credit.get(s, 0)]
    return {
        **{"D": [D], "C": [C], "P": [P], "S": [S], "N": [1, 2], "L": [2, 3], "x": inputs, "f": [f]},
        "X": [lambda x: sum(map(f, x.parts))],
        **{"R": [randomized(chance, 4, depth) for depth in (1, 1, 2, 3)], "Q": range(4), "psi": credits},
        **{"c": [least_price(P, S, psi) for psi in credits], "s": views(2), "U": views(2), "i": (1, 2)},
    }


FAMILIES = {
    **dict.fromkeys(("sum-monotone", "sum-additive", "telescoping"), sums),
    **dict.fromkeys(("double-counting", "schur", "rayleigh", "cauchy-schwarz"), relations),
    **dict.fromkeys(("probability", "intervals"), events),
    **dict.fromkeys(("chebyshev", "pinsker"), variables),
    **dict.fromkeys(("independent-sum", "chain-rule"), blocks),
    **{"subsets": counting, "triangle": few_relations, "fidelity": states, "two-point": tests},
}


def failures(statement, name):
    """Also demands that some instance meets the conditions."""
    runs = [trials(statement, FAMILIES[name](random.Random(seed))) for seed in SEEDS]
    assert sum(counts.total() - counts[None] for counts, _ in runs) >= len(SEEDS)
    return [failure for _, failure in runs if failure]


@pytest.mark.parametrize("theorem", LEDGER.outside, ids=lambda each: each.id)
def test_an_outside_theorem_holds_as_written(theorem):
    assert theorem.source and theorem.says
    assert failures(general(theorem, LEDGER), theorem.id) == []


@pytest.mark.parametrize(
    "name",
    [
        "sum-monotone",
        "telescoping",
        "schur",
        "rayleigh",
        "cauchy-schwarz",
        "fidelity",
        "pinsker",
        "chain-rule",
    ],
)
def test_the_instances_expose_a_bound_that_is_too_good(name):
    condition, conclusion = general(LEDGER.by_id[name], LEDGER).args
    bound = conclusion.args[0] if conclusion.op == "and" else conclusion
    small, large = bound.args if bound.op == "<=" else bound.args[::-1]
    stronger = App("<=", (small, large - App("abs", (large,)) * num(Fraction(2, 5))))
    assert failures(App("implies", (condition, stronger)), name)


def test_a_model_fact_with_a_wrong_number_fails():
    from checks.finite.worlds import WORLDS

    for fact in (claim for claim in LEDGER.claims if claim.id in ("model.row-weight", "model.bounded-error")):
        *conditions, conclusion = general(fact, LEDGER).args
        wrong = transformed(conclusion, lambda part: Num(2) if part == Num(3) else part)
        worlds = WORLDS[fact.model]()
        assert any(trials(App("implies", (*conditions, wrong)), world)[1] for world in worlds)


def test_all_the_leaves_hold_in_one_built_instance_with_real_algorithms():
    """One row of six snapshots. The algorithms read it, and the relation erases its zero."""
    n, m, L, weight, mean = 3, 6, 3, power_weight(2), MEANINGS
    world = sized(n, m) | {"pgf": [weight], "p": fractions("1/3", "1/2"), "K": [1], "t": [0]}
    A, R = (mean[name](n, m, weight, Fraction(1), Fraction(0)) for name in ("quantum", "randomized"))
    rows, inputs = (
        [mean[name](*sizes, p) for p in world["p"]] for name, sizes in (("row", [L]), ("stars", [n, m]))
    )
    F, grams = mean["statistic"](weight), [mean["gram"](A, k) for k in (0, m)]
    balls = [Interval(F(x), F(x)) for x in world["x"]]
    world |= {
        "A": [A],
        "R": [R],
        "G": [mean["erasing"](n, m, 0, 1)],
        "V": [mean["amplitudes"](A, 1)],
        "X": [F],
    }
    world |= {"H": grams, "J": grams, "M": grams, "D": inputs, "C": inputs, "P": rows, "S": rows, "E": balls}
    world |= {
        "s": views(L),
        "U": views(L),
        "N": [1],
        "Q": [m],
        "j": range(3),
        "c": [1, 3],
        "e": [0],
        "r": [1],
    }
    world |= {"f": [lambda k: mean["share"](weight, m, k)], "g": [Fraction], "psi": [lambda _: 0]}
    every = [lambda _: True]
    own = {
        "probability": {"P": [mean["output"](R, x) for x in world["x"]], "U": balls},
        "two-point": {"U": every, "Z": every},
        "fidelity": dict.fromkeys("ab", (0, Fraction(144, 169))),
        **{key: {"a": [1], "b": [L]} for key in ("schur", "double-counting")},
        **{f"model.{key}": {"i": range(1, L + 1)} for key in ("row-law", "row-query", "rows-add")},
    }
    leaves = [entry for entry in LEDGER.entries if entry.is_leaf]
    assert len(leaves) == len(LEDGER.outside) + 10
    for each in leaves:
        counts, failure = trials(general(each, LEDGER), world | own.get(each.id, {}))
        assert failure is None and counts.total(), each.id

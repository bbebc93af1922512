"""Measures of the star-plus-chord gadget: its rows, their bars, and the product laws on them."""

import random
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product

from bounds.divergence import total_variation
from bounds.leakage import leakage
from bounds.relation import family_strings, string_statistic
from bounds.weights import Weight, binomial_weight, power_weight, statistic, uniform_weight
from checks.finite import objects
from checks.finite.measure import Case
from checks.finite.objects import bars, lifetimes, mean, measured, star_of
from constructions.chords import central_count, chord_count


def _central(m: int) -> list[int]:
    return [t for t in range(1, m + 1) if m <= 3 * t <= 2 * m]


@cache
def split_lifetimes(m: int, t: int) -> Counter[int]:
    """The barcode of one chord that is missing at time t alone. With t = 0 it is never missing."""
    return lifetimes(star_of(3, m, [[time != t for time in range(1, m + 1)]]))


def _split_weights(weight: Weight, m: int) -> list[Fraction]:
    return [statistic(split_lifetimes(m, t), m, weight) for t in _central(m)]


@measured("2 <= n <= 16")
def leaf_pairs() -> Iterator[Case]:
    """Keys: n, B, beta.

    B counts the vertex pairs outside a spanning star, and beta the bars of the complete graph.
    """
    for n in range(2, 17):
        pairs = objects.all_edges(n)
        yield {
            "n": n,
            "B": sum(0 not in pair for pair in pairs),
            "beta": len(bars(objects.graph_of(n, [pairs]))),
        }


@measured("3 <= m <= 90")
def central_times() -> Iterator[Case]:
    """Keys: m, L, t_min, t_max.

    L counts the integers t with m/3 <= t <= 2m/3, found by trying each.
    """
    for m in range(3, 91):
        times = _central(m)
        yield {"m": m, "L": len(times), "t_min": times[0], "t_max": times[-1]}


@measured("3 <= m <= 24")
def full_row() -> Iterator[Case]:
    """Keys: m, bars, l.

    The barcode of one all-one row has this many bars, and the longest has lifetime l.
    """
    for m in range(3, 25):
        yield {"m": m, "bars": split_lifetimes(m, 0).total(), "l": max(split_lifetimes(m, 0))}


@measured("every central time, for 3 <= m <= 24")
def split_row() -> Iterator[Case]:
    """Keys: m, t, bars, l_before, l_after, w_A.

    A row with its zero at time t has this many bars, with these lifetimes before and after t (0 for none).
    w_A is its uniform-window statistic.
    """
    for m in range(3, 25):
        for t in _central(m):
            found = bars(star_of(3, m, [[time != t for time in range(1, m + 1)]]))
            yield {
                "m": m,
                "t": t,
                "bars": len(found),
                "l_before": sum(last - first + 1 for first, last in found if first < t),
                "l_after": sum(last - first + 1 for first, last in found if first >= t),
                "w_A": statistic(split_lifetimes(m, t), m, uniform_weight(m)),
            }


@measured("every central time, for 3 <= m <= 18 and r <= 4")
def split_power() -> Iterator[Case]:
    """Keys: m, t, r, w.

    w is S_r of the barcode of a row with its zero at time t.
    """
    for m, r in product(range(3, 19), range(1, 5)):
        for t, kept in zip(_central(m), _split_weights(power_weight(r), m), strict=True):
            yield {"m": m, "t": t, "r": r, "w": kept}


def _leakages(weight: Weight, m: int) -> dict[str, Fraction | int]:
    return {"m": m, "leakage": max(_split_weights(weight, m)), "leakage_at_end": leakage(weight, m)}


@measured("3 <= m <= 18, and r = 1, 2, 3, 5, 8 and 20")
def power_leakage() -> Iterator[Case]:
    """Keys: m, r, leakage, leakage_at_end.

    leakage is the largest S_r of a split row's barcode. leakage_at_end is what `starchord bounds` reports.
    """
    for m, r in product(range(3, 19), (1, 2, 3, 5, 8, 20)):
        yield dict(r=r, **_leakages(power_weight(r), m))


@measured("3 <= m <= 18, and s = 0, 1, 2, 4, 8 and 30")
def binomial_leakage() -> Iterator[Case]:
    """Keys: m, s, leakage, leakage_at_end.

    As `power_leakage`, for the binomial weight.
    """
    for m, s in product(range(3, 19), (0, 1, 2, 4, 8, 30)):
        yield dict(s=s, **_leakages(binomial_weight(s), m))


@measured("40 seeded instances with arbitrary rows, for 3 <= n <= 6 and 2 <= m <= 6")
def chord_sum() -> Iterator[Case]:
    """Keys: n, m, bars, row_bars, unmatched.

    The instance has this many bars, and its rows, each alone on the star, have row_bars together.
    unmatched counts the intervals that are in one of the two barcodes only.
    """
    chance = random.Random(7)
    for n, m, percent in product(range(3, 7), range(2, 7), (50, 80)):
        rows = [[chance.randrange(100) < percent for _ in range(m)] for _ in range(chord_count(n))]
        whole = Counter(bars(star_of(n, m, rows)))
        parts = Counter(bar for row in rows for bar in bars(star_of(3, m, [row])))
        unmatched = (whole - parts).total() + (parts - whole).total()
        yield {"n": n, "m": m, "bars": whole.total(), "row_bars": parts.total(), "unmatched": unmatched}


def product_law(rows: int, m: int, p: Fraction) -> dict[int, Fraction]:
    """The chance of every input string when each row is all one with chance p, else split uniformly."""
    law = {}
    for full in range(rows + 1):
        chance = p**full * ((1 - p) / central_count(m)) ** (rows - full)
        law.update(dict.fromkeys(family_strings(rows, m, full), chance))
    return law


@measured("every input with B <= 3 rows and m = 3, 4, 6 or 7; x^2, x^5 and uniform; p = 1/10, 1/2 and 3/4")
def product_moments() -> Iterator[Case]:
    """Keys: B, m, L, p, w_bar, leakage, mean, variance.

    mean and variance are those of F, from every input's barcode. w_bar and leakage are the mean and the
    largest statistic of one split row.
    """
    for rows, m, p in product((1, 2, 3), (3, 4, 6, 7), (Fraction(1, 10), Fraction(1, 2), Fraction(3, 4))):
        law = product_law(rows, m, p)
        for weight in (power_weight(2), power_weight(5), uniform_weight(m)):
            values = [(string_statistic(string, rows, m, weight), chance) for string, chance in law.items()]
            centre = sum(value * chance for value, chance in values)
            splits = _split_weights(weight, m)
            yield {
                "B": rows,
                "m": m,
                "L": len(splits),
                "p": p,
                "w_bar": mean(splits),
                "leakage": max(splits),
                "mean": centre,
                "variance": sum((value - centre) ** 2 * chance for value, chance in values),
            }


@measured("every input with B = 3 and m = 3; p = 1/5 and 1/2; 3 good events; the first 2, 4, 7 or 9 bits")
def conditioning() -> Iterator[Case]:
    """Keys: p, P_bad, TV_inputs, TV_transcripts.

    Conditioning on F <= K, which fails with chance P_bad, moves the law of the input and the law of the bits
    read by these total variations.
    """
    promises = (Fraction(1), Fraction(2), Fraction(5, 2))
    for p, promise, read in product((Fraction(1, 5), Fraction(1, 2)), promises, (2, 4, 7, 9)):
        law = product_law(3, 3, p)
        good = {
            x: chance for x, chance in law.items() if string_statistic(x, 3, 3, power_weight(2)) <= promise
        }
        mass = sum(good.values())
        given = {x: chance / mass for x, chance in good.items()}
        yield {
            "p": p,
            "P_bad": 1 - mass,
            "TV_inputs": total_variation(law, given),
            "TV_transcripts": total_variation(_first_bits(law, read), _first_bits(given, read)),
        }


def _first_bits(law: dict[int, Fraction], count: int) -> dict[int, Fraction]:
    seen: dict[int, Fraction] = {}
    for string, chance in law.items():
        seen[string % 2**count] = seen.get(string % 2**count, 0) + chance
    return seen

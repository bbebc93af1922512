"""The comparisons that make up each of the five sanity checks."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, product

from bounds.divergence import answer_divergence, bernoulli_divergence, reveal_posterior
from bounds.families import sparse_probabilities, sparse_relation, sparse_shift
from bounds.leakage import allowed_leakage, binomial_degree, leakage, power_degree
from bounds.weights import binomial_weight, power_weight
from checks.finite.margins import Comparison, Statement
from checks.finite.objects import Window, tuple_windows, windows
from checks.kernel.enclosure import sqrt
from constructions.chords import central_times, chord_count
from constructions.dyadic import decompose, level_count

TUPLE_DEGREES = range(1, 9)


@dataclass(frozen=True)
class Ranges:
    """`tuple_m` and `split_r` are the last values tried; `split_m` and `dyadic_n` are the first left out."""

    tuple_m: int
    most_tuples: int
    split_m: int
    split_r: int
    boundary_n: tuple[int, ...]
    row_lengths: tuple[int, ...]
    probability_steps: int
    dyadic_n: int


TUPLES = Statement("share of r-tuples in a bar = (l/m)^r", r"\Pr[T_1,\dots,T_r\in b]=(\ell/m)^r", "=")
UNIFORM = Statement(
    "share of windows in a bar = (x + m x^2)/(m + 1)", r"\Pr[I\subseteq b]=(x+mx^2)/(m+1)", "="
)


def _shares_inside(counts: Mapping[Window, int], m: int) -> Iterator[tuple[int, Fraction, int]]:
    """(lifetime, share of the counted windows that lie in a bar, number of bars with that share)."""
    inside, total = [0] * m, sum(counts.values())
    found: Counter[tuple[int, int]] = Counter()
    for first in reversed(range(m)):
        for last, starting_here in enumerate(
            accumulate(counts[first, end] for end in range(first, m)), first
        ):
            inside[last] += starting_here
            found[last - first + 1, inside[last]] += 1
    return ((lifetime, Fraction(count, total), bars) for (lifetime, count), bars in found.items())


def window_laws(ranges: Ranges) -> Iterator[Comparison]:
    for m in range(1, ranges.tuple_m + 1):
        for r in (r for r in TUPLE_DEGREES if m**r <= ranges.most_tuples):
            for length, share, bars in _shares_inside(tuple_windows(m, r), m):
                yield Comparison(TUPLES, share, Fraction(length, m) ** r, {"m": m, "r": r, "l": length}, bars)
        for length, share, bars in _shares_inside(Counter(windows(m)), m):
            x = Fraction(length, m)
            yield Comparison(UNIFORM, share, (x + m * x**2) / (m + 1), {"m": m, "l": length}, bars)


POWER_SPLIT = Statement("split weight of x^r <= 5/9", r"w_{x^r}(t)\le5/9", "<=")
UNIFORM_SPLIT = Statement("uniform split weight <= 5/9", r"w_{\mathrm{unif}}(t)\le5/9", "<=")
POWER_END = Statement("2 (2/3)^r B <= eps n/64 at the rounded r", r"2(2/3)^rB\le\varepsilon n/64", "<=")
POWER_MEETS = Statement("leakage of that x^r <= 2 (2/3)^r", r"\lambda_{x^r}\le2(2/3)^r", "<=")
BINOMIAL_END = Statement(
    "(4/3)(5/6)^s B <= eps n/64 at the rounded s", r"(4/3)(5/6)^sB\le\varepsilon n/64", "<="
)
BINOMIAL_MEETS = Statement(
    "leakage of that binomial <= (4/3)(5/6)^s", r"\lambda_{\mathrm{bin},s}\le(4/3)(5/6)^s", "<="
)


def _boundary_precisions(n: int) -> tuple[Fraction, ...]:
    return Fraction(1, n), Fraction(1, 128), Fraction(1, 8)


def split_weights(ranges: Ranges) -> Iterator[Comparison]:
    limit = Fraction(5, 9)
    for m in range(3, ranges.split_m):
        times = central_times(m)
        for r in range(2, ranges.split_r + 1):
            kept, t = max(((t - 1) ** r + (m - t) ** r, t) for t in times)
            yield Comparison(POWER_SPLIT, Fraction(kept, m**r), limit, {"m": m, "r": r, "t": t}, len(times))
        kept, t = max(((t - 1) * t + (m - t) * (m - t + 1), t) for t in times)
        yield Comparison(UNIFORM_SPLIT, Fraction(kept, m * (m + 1)), limit, {"m": m, "t": t}, len(times))
    yield from _rounded_degrees(ranges)


def _rounded_degrees(ranges: Ranges) -> Iterator[Comparison]:
    powers, binomials = {}, {}
    points = [(n, eps) for n in ranges.boundary_n for eps in _boundary_precisions(n)]
    for n, eps in points:
        power, binomial, allowed = power_degree(n, 3, eps), binomial_degree(n, 3, eps), eps * n / 64
        for r in (power.sufficient, power.simpler):
            powers[r] = 2 * Fraction(2, 3) ** r
            yield Comparison(POWER_END, powers[r] * chord_count(n), allowed, {"n": n, "eps": eps, "r": r})
        for s in (binomial.sufficient, binomial.simpler):
            binomials[s] = Fraction(4, 3) * Fraction(5, 6) ** s
            yield Comparison(
                BINOMIAL_END, binomials[s] * chord_count(n), allowed, {"n": n, "eps": eps, "s": s}
            )
    for m in range(3, ranges.split_m):
        for r, bound in powers.items():
            yield Comparison(POWER_MEETS, leakage(power_weight(r), m), bound, {"m": m, "r": r})
        for s, bound in binomials.items():
            yield Comparison(BINOMIAL_MEETS, leakage(binomial_weight(s), m), bound, {"m": m, "s": s})


SHIFT = Statement("D <= K/64", r"D\le K/64", "<=")
HALF = Statement("p_+ <= 1/2", r"p_+\le1/2", "<=")
CLOSE = Statement("p_+ - p_- <= p_-/2", r"p_+-p_-\le p_-/2", "<=")
RELATION_SUPPORT = Statement("b + lambda (B - b) < K", r"b+\lambda(B-b)<K", "<")
SUPPORT = Statement("mu_+ + 4 sqrt K < K", r"\mu_++4\sqrt K<K", "<")
SEPARATION = Statement("eps n < (mu_+ - mu_-)/2 - 4 sqrt K", r"\varepsilon n<(\mu_+-\mu_-)/2-4\sqrt K", "<")
VARIANCE = Statement("B (p_+ + lambda^2) < K/3", r"B(p_++\lambda^2)<K/3", "<")
CHEBYSHEV = Statement("B (p_+ + lambda^2)/(16 K) < 1/32", r"B(p_++\lambda^2)/(16K)<1/32", "<")


def sparse_boundary(ranges: Ranges) -> Iterator[Comparison]:
    for n in ranges.boundary_n:
        B = chord_count(n)
        for eps, K in product(_boundary_precisions(n), (256 * n, 512 * n, B // 8)):
            # Every comparison is hardest when split rows keep all that the promise allows.
            kept, at = allowed_leakage(n, eps), {"n": Fraction(n), "eps": eps, "K": Fraction(K)}
            p_minus, p_plus = sparse_probabilities(n, eps, K)
            mu_minus, mu_plus = (B * (kept + (1 - kept) * p) for p in (p_minus, p_plus))
            spread, variance, b = (
                4 * sqrt(Fraction(K)),
                B * (p_plus + kept**2),
                sparse_relation(n, 16, eps, K).b,
            )
            yield Comparison(SHIFT, sparse_shift(n, eps, K), Fraction(K, 64), at)
            yield Comparison(HALF, p_plus, Fraction(1, 2), at)
            yield Comparison(CLOSE, p_plus - p_minus, p_minus / 2, at)
            yield Comparison(RELATION_SUPPORT, b + kept * (B - b), K, at)
            yield Comparison(SUPPORT, mu_plus + spread, K, at)
            yield Comparison(SEPARATION, eps * n, (mu_plus - mu_minus) / 2 - spread, at)
            yield Comparison(VARIANCE, variance, Fraction(K, 3), at)
            yield Comparison(CHEBYSHEV, variance / (16 * K), Fraction(1, 32), at)


ANSWER = Statement("KL of one answer <= 64 Delta^2/L", r"\mathrm{KL}_{\mathrm{answer}}\le64\Delta^2/L", "<=")
REVEAL = Statement(
    "KL of one reveal <= 16 Delta^2/p_-", r"\mathrm{KL}_{\mathrm{reveal}}\le16\Delta^2/p_-", "<="
)


def divergences(ranges: Ranges) -> Iterator[Comparison]:
    steps = ranges.probability_steps
    tops = [Fraction(1, 10**6), Fraction(1, 10**3), *(Fraction(k, 2 * steps) for k in range(1, steps + 1))]
    for L, p_plus, stretch in product(ranges.row_lengths, tops, (2, 8, 1000)):
        p_minus = p_plus * stretch / (stretch + 1)
        square, at = (p_plus - p_minus) ** 2, {"L": Fraction(L), "p_-": p_minus, "p_+": p_plus}
        for q in range(L // 2):
            yield Comparison(
                ANSWER, answer_divergence(L, p_minus, p_plus, q), 64 * square / L, {**at, "q": q}
            )
        revealed = bernoulli_divergence(reveal_posterior(L, p_plus), reveal_posterior(L, p_minus))
        yield Comparison(REVEAL, revealed, 16 * square / p_minus, at)


TAIL_SIGN = Statement("0 <= R", r"0\le R", "<=")
TAIL = Statement("R <= 2^-J", r"R\le2^{-J}", "<=")
TAIL_PRECISION = Statement("2^-J <= eps/16", r"2^{-J}\le\varepsilon/16", "<=")


def dyadic_tail(ranges: Ranges) -> Iterator[Comparison]:
    """A graph's tail averages those of its components, so their extremes cover every graph on n vertices."""
    extremes: dict[int, list[tuple[Fraction, Fraction]]] = {}
    for n in range(2, ranges.dyadic_n):
        # One precision for each J that 1/n <= eps <= 1/4 allows, and both ends of that range.
        for eps in (
            Fraction(1, k) for k in sorted({4, max(n, 4), *(2**j for j in range(2, n.bit_length()))})
        ):
            levels = level_count(eps)
            if levels not in extremes:
                tails = [decompose([size], levels).tail for size in range(1, ranges.dyadic_n)]
                extremes[levels] = list(zip(accumulate(tails, min), accumulate(tails, max), strict=True))
            (least, most), at = extremes[levels][n - 1], {"n": Fraction(n), "eps": eps}
            yield Comparison(TAIL_SIGN, 0, least, at)
            yield Comparison(TAIL, most, Fraction(1, 2**levels), at)
            yield Comparison(TAIL_PRECISION, Fraction(1, 2**levels), eps / 16, at)

"""`starchord sanity` as text, as JSON and as a LaTeX section."""

from collections.abc import Sequence
from fractions import Fraction

from checks.finite.margins import Tally
from checks.finite.sanity import Item
from checks.finite.sanity_items import TUPLE_DEGREES, Ranges
from constructions.numbers import exact_json
from reports.bounds_numbers import columns, enclosure_json, rounded

_OUTCOMES = {"checked": "passed", "refuted": "FAILED", "unknown": "UNDECIDED"}
_SYMBOLS = {"eps": r"\varepsilon", "l": r"\ell"}
_MARGIN = "A margin is the right side minus the left, over the larger side; 0 means equality."


def _listed(values: Sequence[int]) -> str:
    """`4, 5, 6, 7, 64` as `4, ..., 7, 64`."""
    run = next((i for i, value in enumerate(values) if value != values[0] + i), len(values))
    shown = [values[0], "...", *values[run - 1 :]] if run > 3 else values
    return ", ".join(map(str, shown))


def _scope(number: int, ranges: Ranges) -> str:
    """What an item covers, with its mathematics between dollar signs."""
    sizes, degrees = _listed(ranges.boundary_n), TUPLE_DEGREES[-1]
    return (
        f"Every bar for $m <= {ranges.tuple_m}$, against all windows, and against all $r$-tuples of times "
        f"for each $r <= {degrees}$ with $m^r <= {ranges.most_tuples}$.",
        f"Every central time for $3 <= m < {ranges.split_m}$ and $2 <= r <= {ranges.split_r}$. The rounded "
        "degrees are those of both corollaries at the $n$ and $eps$ of item 3.",
        f"$n$ in {sizes}; $eps = 1/n, 1/128, 1/8$; $K = 256n, 512n$ and $B/8$ rounded down; "
        "the largest leakage that the promise allows.",
        f"$L$ in {_listed(ranges.row_lengths)}; every $q$ before the reveal; "
        f"$p_+ = 1/1000000, 1/1000$ and each multiple of $1/{2 * ranges.probability_steps}$ up to $1/2$; "
        "$p_-/(p_+ - p_-) = 2, 8, 1000$. In nats.",
        f"Every graph on $2 <= n < {ranges.dyadic_n}$ vertices, through its component sizes, at $eps = 1/4$, "
        "and at $1/n$ and each power of $1/2$ from $1/4$ down to $1/n$.",
    )[number - 1]


def _plain_scope(number: int, ranges: Ranges) -> str:
    return _scope(number, ranges).replace("$", "")


def _margin_json(margin: Fraction) -> str:
    return enclosure_json(margin, 6)[0]


def sanity_json(items: list[Item], ranges: Ranges) -> dict[str, object]:
    def check(found: Tally) -> dict[str, object]:
        return {
            "statement": found.tightest.statement.text,
            "cases": found.cases,
            "verdict": found.verdict,
            "margin": _margin_json(found.margin),
            "tightest": {name: exact_json(value) for name, value in found.tightest.at.items()},
        }

    return {
        "items": [
            {
                "item": item.number,
                "title": item.title,
                "range": _plain_scope(item.number, ranges),
                "cases": item.cases,
                "passed": item.verdict == "checked",
                "margin": _margin_json(item.margin),
                "checks": list(map(check, item.tallies)),
            }
            for item in items
        ]
    }


def _is_identity(found: Tally) -> bool:
    return found.tightest.statement.relation == "=" and found.verdict == "checked"


def _text_row(found: Tally) -> tuple[str, ...]:
    at = ", ".join(f"{name} = {value}" for name, value in found.tightest.at.items())
    margin = "exact" if _is_identity(found) else f"margin {rounded(found.margin, 3)} at {at}"
    return _OUTCOMES[found.verdict], found.tightest.statement.text, f"{found.cases:,} cases", margin


def sanity_text(items: list[Item], ranges: Ranges) -> str:
    lines = []
    for item in items:
        lines.append(f"{item.number}. {item.title}: {_OUTCOMES[item.verdict]}, {item.cases:,} cases")
        lines += [f"  {_plain_scope(item.number, ranges)}", *columns(list(map(_text_row, item.tallies))), ""]
    return "\n".join([*lines, _MARGIN])


def _latex_row(found: Tally) -> str:
    at = ", ".join(f"${_SYMBOLS.get(name, name)}={value}$" for name, value in found.tightest.at.items())
    mark = "" if found.verdict == "checked" else rf" \textbf{{{_OUTCOMES[found.verdict].lower()}}}"
    digits, _, exponent = rounded(found.margin, 3).partition("e")
    margin = rf"${digits}\cdot10^{{{int(exponent)}}}$" if exponent else f"${digits}$"
    cells = ("exact", "") if _is_identity(found) else (margin + mark, rf"\raggedright {at}")
    return (
        " & ".join((f"${found.tightest.statement.latex}$", f"{found.cases:,}", *cells)) + r" \tabularnewline"
    )


def sanity_latex(items: list[Item], ranges: Ranges) -> str:
    """A section that needs no package and defines no macro or label, so it cannot clash with its document."""
    failed = [str(item.number) for item in items if item.verdict != "checked"]
    outcome = f"These items did not pass: {', '.join(failed)}." if failed else "All of them passed."
    lines = [
        "% Written by `starchord sanity --latex`. Run it again rather than editing this file.",
        r"\section{Machine-Run Finite Checks}",
        "",
        f"The program Starchord evaluated the {sum(item.cases for item in items):,} cases below in rational",
        f"arithmetic, with outward-rounded intervals for roots and logarithms. {outcome}",
        "Each table gives the smallest margin and where it occurs.",
        _MARGIN,
        "A finite range can expose a slip, but it proves nothing beyond that range.",
    ]
    for item in items:
        scope = _scope(item.number, ranges).replace("<=", r"\le").replace("eps", r"\varepsilon")
        lines += [
            "",
            rf"\paragraph{{{item.number}. {item.title}.}}",
            scope.replace("...", r"\dots"),
            r"\begin{center}\small",
            r"\begin{tabular}{lrrp{0.3\linewidth}}",
            r"\hline",
            r"Statement & Cases & Margin & Tightest at \\",
            r"\hline",
            *map(_latex_row, item.tallies),
            r"\hline",
            r"\end{tabular}",
            r"\end{center}",
        ]
    return "\n".join(lines) + "\n"

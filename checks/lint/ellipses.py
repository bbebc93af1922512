r"""Read `1+2+\ldots+n` as a sum, if its first terms show how the last one counts."""

import math
from collections.abc import Callable

from checks.kernel.terms import INTEGER, Expr, Var, num, substitute, total, variables
from checks.latex.items import Items, split_at
from checks.latex.tokens import FormulaError, Token
from checks.provers.floats import estimate

DOTS = Token(r"\ldots")
_STARTS = (1, 0, 2)


def dotted_sum(items: Items, read: Callable[[Items], Expr]) -> Expr:
    """Raises FormulaError unless the terms before the dots are the last one at 1, 2, ... or the like."""
    summands = split_at(items, "+")
    at = summands.index((DOTS,)) if (DOTS,) in summands else 0
    if at >= 2 and len(summands) > at + 1 and items.count(DOTS) == 1 and Token("-") not in items:
        first, (last, *more) = [*map(read, summands[:at])], map(read, summands[at + 1 :])
        for top in variables(last):
            for start in _STARTS:
                if all(_agree(each, substitute(last, {top: num(n)})) for n, each in enumerate(first, start)):
                    index = Var("k" if all(each.name != "k" for each in variables(last)) else "k'", INTEGER)
                    return sum(more, total(substitute(last, {top: index}), index, start, top))
    raise FormulaError(r"the terms that \ldots stands for are not known")


def _agree(first: Expr, second: Expr) -> bool:
    points = (
        {name: base + at / 7 for at, name in enumerate(variables(first, second))} for base in (1.3, 2.9)
    )
    return all(math.isclose(estimate(first, point), estimate(second, point)) for point in points)

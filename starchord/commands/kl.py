import sys
from typing import Annotated

import typer

from starchord.options import EXIT_FAILS, JsonFlag, print_json


def kl(
    L: Annotated[str, typer.Option("--L", metavar="L", help="The number of places for a row's zero.")],
    p_minus: Annotated[str, typer.Option(metavar="P", help="The smaller chance of an all-one row.")],
    p_plus: Annotated[str, typer.Option(metavar="P", help="The larger chance of an all-one row.")],
    queries: Annotated[str, typer.Option(metavar="Q", help="The number of bit queries.")],
    policy: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Also follow row-by-row, half-rows, fresh-rows or two-rows."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Find the largest transcript divergence of any adaptive policy, beside the paper's bound."""
    from bounds.censored import compare_divergences
    from bounds.hypotheses import unmet
    from constructions.numbers import read_exact, read_integer
    from reports.kl import kl_json, kl_text

    found = compare_divergences(
        read_integer(L, what="--L"),
        read_exact(p_minus, what="--p-minus"),
        read_exact(p_plus, what="--p-plus"),
        read_integer(queries, what="--queries"),
        policy,
    )
    if as_json:
        print_json(kl_json(found))
        if failed := unmet(found.hypotheses):
            print(f"starchord: the paper claims its bound only for {' and '.join(failed)}", file=sys.stderr)
    else:
        print(kl_text(found))
    if found.refutes_bound:
        raise typer.Exit(EXIT_FAILS)

"""`starchord estimate`: the statistic F of a temporal network, exactly or by the paper's estimators."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from starchord.options import JsonFlag, print_json


class Method(StrEnum):
    exact = "exact"
    classical = "classical"
    quantum = "quantum"


def estimate(
    file: Annotated[
        Path, Argument(metavar="FILE", help="An edge list: a row of two labels and a time for each contact.")
    ],
    weight: Annotated[
        str, Option(metavar="W", help="power:R, binomial:S, uniform or pgf:A1,A2,...")
    ] = "power:2",
    method: Annotated[Method, Option(help="The quantum method is a simulation.")] = Method.exact,
    eps: Annotated[str, Option(metavar="E", help="The estimators err by at most E times n...")] = "1/10",
    delta: Annotated[str, Option(metavar="D", help="...except with probability D.")] = "1/20",
    promise: Annotated[
        str | None,
        Option("--K", metavar="K", help="A promise that F <= K. Without it the estimators are adaptive."),
    ] = None,
    seed: Annotated[str, Option(metavar="S", help="The seed of the estimators' random choices.")] = "0",
    no_fallback: Annotated[
        bool, Option("--no-fallback", help="Sample even where reading every bit is cheaper.")
    ] = False,
    width: Annotated[
        str | None,
        Option(
            "--bin",
            metavar="WIDTH",
            help="A snapshot's width in the file's time unit (seconds for dates), or 30m, 7d.",
        ),
    ] = None,
    columns: Annotated[
        str | None,
        Option(metavar="U,V,T", help="The two ends and the time, as positions from 1 or header names."),
    ] = None,
    date_order: Annotated[
        str | None, Option(metavar="dmy|mdy|ymd", help="How to read 01/02/2024, where no row settles it.")
    ] = None,
    decimal: Annotated[
        str | None,
        Option(
            metavar="point|comma", help="The decimal mark of a time such as 1,234, where no row settles it."
        ),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Compute or estimate the persistence statistic F of a temporal network.

    Columns and date order are inferred where the file settles them. Standard error says what was assumed.
    """
    from bounds import estimators
    from bounds.weights import read_weight
    from constructions.edgelist.read import read_edge_list
    from constructions.numbers import read_exact, read_integer
    from reports.estimate import ProgressLines, estimate_json, estimate_text, reading_lines

    # A mistyped option should not wait for a large file.
    read_weight(weight, 1)
    error, failure = read_exact(eps, what="--eps"), read_exact(delta, what="--delta")
    bound = None if promise is None else read_exact(promise, what="--K")
    stream = read_integer(seed, what="--seed")

    progress = ProgressLines()
    edges = read_edge_list(
        file, bin=width, columns=columns, date_order=date_order, decimal=decimal, progress=progress
    )
    print(*reading_lines(edges), sep="\n", file=sys.stderr)
    phi = read_weight(weight, edges.graph.m)
    result = estimators.estimate(
        edges.graph,
        phi,
        method=method.value,
        eps=error,
        delta=failure,
        K=bound,
        seed=stream,
        fallback=not no_fallback,
        progress=progress,
    )
    if as_json:
        print_json(estimate_json(result, edges, phi.name, error, failure))
    else:
        print(estimate_text(result, phi.name, error, failure))

from typing import Annotated

import typer

from starchord.options import JsonFlag, print_json


def bounds(
    n: Annotated[str, typer.Option("--n", metavar="N", help="The number of vertices.")],
    m: Annotated[str, typer.Option("--m", metavar="M", help="The number of snapshots.")],
    eps: Annotated[str, typer.Option("--eps", metavar="E", help="The allowed error is eps n.")],
    weight: Annotated[
        str,
        typer.Option(
            metavar="W", help="power:R, binomial:S, uniform, pgf:A1,A2,... or an unnormalised poly:C1,C2,..."
        ),
    ],
    K: Annotated[
        str | None, typer.Option("--K", metavar="K", help="The promise F <= K, for the sparse bounds.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Say which theorems apply, and give their lower bounds as numbers of queries."""
    from bounds.summary import summarise
    from bounds.weights import read_scaled_weight
    from constructions.numbers import read_exact, read_integer
    from reports.bounds import bounds_json, bounds_text

    vertices, snapshots = read_integer(n, what="--n"), read_integer(m, what="--m")
    scale, phi = read_scaled_weight(weight, snapshots)
    promise = None if K is None else read_exact(K, what="--K") / scale
    summary = summarise(vertices, snapshots, read_exact(eps, what="--eps") / scale, phi, promise)
    if as_json:
        print_json(bounds_json(summary, scale))
    else:
        print(bounds_text(summary, scale))

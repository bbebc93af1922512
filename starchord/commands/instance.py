import shlex
import sys
from collections import Counter
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from constructions.errors import InputError
from starchord.options import JsonFlag, print_json

if TYPE_CHECKING:
    from constructions.temporal import TemporalGraph

# For each family, the options that it needs and those that it also accepts.
_OPTIONS = {
    "dense": ("n eps", "side seed"),
    "sparse": ("n eps K", "side seed"),
    "dense-product": ("n", "side seed"),
    "sparse-product": ("n eps K", "side seed"),
    "product": ("n p", "seed"),
    "histogram": ("bars", "n"),
    "twins": ("weight", "side"),
}
# Each option that was given, with its values as typed.
Given = dict[str, list[str]]


class Side(StrEnum):
    LOW = "low"
    HIGH = "high"


def instance(
    family: Annotated[str, typer.Argument(help=f"One of {', '.join(_OPTIONS)}.")],
    m: Annotated[str, typer.Option("--m", metavar="M", help="The number of snapshots.")],
    n: Annotated[str | None, typer.Option("--n", metavar="N", help="The number of vertices.")] = None,
    eps: Annotated[str | None, typer.Option(metavar="E", help="The precision that the pair defeats.")] = None,
    K: Annotated[str | None, typer.Option("--K", metavar="K", help="The sparse promise F <= K.")] = None,
    p: Annotated[str | None, typer.Option("--p", metavar="P", help="The chance of an all-one row.")] = None,
    bars: Annotated[str | None, typer.Option(metavar="L:COUNT,...", help="The bars, by lifetime.")] = None,
    weight: Annotated[
        list[str] | None, typer.Option(metavar="W", help="A weight that the twins share. Repeat it for more.")
    ] = None,
    side: Annotated[Side | None, typer.Option(help="Which of the pair to write. [default: low]")] = None,
    seed: Annotated[str | None, typer.Option(metavar="S", help="[default: 0]")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="[default: standard output]")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Write a hard instance as an edge list that `estimate` reads.

    \b
    dense           --n --m --eps       one of a related pair of the dense adversary
    sparse          --n --m --eps --K   one of a related pair of the sparse adversary
    dense-product   --n --m             rows all one with chance 1/2 -+ 48/n
    sparse-product  --n --m --eps --K   rows all one with chance p_- or p_+
    product         --n --m --p         rows all one with chance p
    histogram       --m --bars          exactly these bars
    twins           --m --weight ...    one of two graphs that these weights cannot tell apart
    """
    from constructions.barcode import lifetime_histogram
    from constructions.edgelist.write import edge_list_text
    from constructions.files import write_text

    typed = {"m": m, "n": n, "eps": eps, "K": K, "p": p, "bars": bars, "side": side, "seed": seed}
    given = {name: [str(value)] for name, value in typed.items() if value is not None}
    given |= {"weight": weight} if weight else {}
    _check_options(family, given)
    graph = _build(family, given)
    words = [word for name, values in given.items() for value in values for word in (f"--{name}", value)]
    text = edge_list_text(graph, shlex.join(["starchord", "instance", family, *words]))
    if out is not None:
        write_text(out, text)
    if as_json:
        sizes = {"family": family, "n": graph.n, "m": graph.m, "rows": len(graph.t)}
        where = {"edge_list": text} if out is None else {"file": str(out)}
        print_json({**sizes, "histogram": lifetime_histogram(graph), **where})
    elif out is None:
        print(text, end="")
    else:
        print(f"Wrote {out}: n = {graph.n}, m = {graph.m}, {len(graph.t)} rows", file=sys.stderr)


def _check_options(family: str, given: Given) -> None:
    if family not in _OPTIONS:
        raise InputError(f"family: {family!r} is none of {', '.join(_OPTIONS)}")
    needed, accepted = (names.split() for names in _OPTIONS[family])
    if missing := [f"--{name}" for name in needed if name not in given]:
        raise InputError(f"the family {family} needs {' and '.join(missing)}")
    if unused := [f"--{name}" for name in given if name not in ("m", *needed, *accepted)]:
        raise InputError(f"the family {family} does not take {' or '.join(unused)}")


def _build(family: str, given: Given) -> "TemporalGraph":
    from bounds import instances
    from bounds.weights import read_weight
    from constructions.numbers import read_exact, read_integer
    from constructions.star import check_storable, product_instance, realise_histogram

    n, m, K, seed = (read_integer(given.get(x, ["0"])[0], what=f"--{x}") for x in ("n", "m", "K", "seed"))
    eps, p = (read_exact(given.get(x, ["0"])[0], what=f"--{x}") for x in ("eps", "p"))
    high = given.get("side") == [Side.HIGH]
    check_storable(n if "n" in given else 2, m)
    match family:
        case "histogram":
            return realise_histogram(_read_bars(given["bars"][0]), m, n or None)
        case "twins":
            return instances.twin_graphs([read_weight(text, m) for text in given["weight"]], m)[high]
        case "product":
            return product_instance(n, m, p, seed).materialise()
        case "dense":
            pair = instances.dense_pair(n, m, eps, seed)
        case "sparse":
            pair = instances.sparse_pair(n, m, eps, K, seed)
        case "dense-product":
            pair = instances.dense_product_pair(n, m, seed)
        case _:
            pair = instances.sparse_product_pair(n, m, eps, K, seed)
    return pair[high].materialise()


def _read_bars(text: str) -> Counter[int]:
    from constructions.numbers import read_integer

    bars: Counter[int] = Counter()
    for entry in text.split(","):
        lifetime, colon, count = entry.partition(":")
        if not colon or count.strip().startswith("-"):
            raise InputError(f"--bars: {entry!r} is not LIFETIME:COUNT with a count of at least 0")
        bars[read_integer(lifetime, what="--bars")] += read_integer(count, what="--bars")
    return bars

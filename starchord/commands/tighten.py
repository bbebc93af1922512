from typing import Annotated

import typer

from constructions.errors import InputError
from starchord import options


def tighten(
    claim: options.Claim,
    largest: Annotated[
        str | None, typer.Option("--max", metavar="C", help="Find the largest value of this constant.")
    ] = None,
    least: Annotated[
        str | None, typer.Option("--min", metavar="C", help="Find the least value of this constant.")
    ] = None,
    given: options.Given = None,
    integers: options.Integers = None,
    reals: options.Reals = None,
    functions: options.Functions = None,
    within: options.Within = "",
    timeout: Annotated[str, typer.Option(metavar="S", help="Seconds allowed for the whole search.")] = "60",
    as_json: options.JsonFlag = False,
) -> None:
    """Find the best constant in a formula: a proved and a refuted value within a relative 1e-6.

    Example: starchord tighten 'x + 1/x >= c' --given 'x > 0' --max c
    """
    from checks.review import tighten as engine
    from reports.tighten import tighten_json, tighten_text

    if (largest is None) == (least is None):
        raise InputError("name the constant with exactly one of --max and --min")
    found = engine.tighten(
        claim,
        largest or least or "",
        largest=largest is not None,
        given=given or (),
        integers=options.read_names(integers),
        within=within,
        timeout=options.read_seconds(timeout),
        reals=options.read_names(reals),
        functions=options.read_names(functions),
    )
    if as_json:
        options.print_json(tighten_json(found))
    else:
        options.say(tighten_text(found))
    options.exit_with(fails=found.proved is None and not found.undecided, undecided=not found.is_narrow)

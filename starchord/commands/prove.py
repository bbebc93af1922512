from starchord.options import (
    DEFAULT_TIMEOUT,
    Claim,
    Functions,
    Given,
    Integers,
    JsonFlag,
    Reals,
    Timeout,
    Within,
    exit_with,
    print_json,
    read_names,
    read_seconds,
    say,
)


def prove(
    claim: Claim,
    given: Given = None,
    integers: Integers = None,
    reals: Reals = None,
    functions: Functions = None,
    within: Within = "",
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: JsonFlag = False,
) -> None:
    """Prove one formula for all values, or refute it with a witness.

    Example: starchord prove 'x + 1/x >= 2' --given 'x > 0'
    """
    from checks import api
    from reports.prove import prove_json, prove_text

    result = api.prove(
        claim,
        given=given or (),
        integers=read_names(integers),
        within=within,
        timeout=read_seconds(timeout),
        reals=read_names(reals),
        functions=read_names(functions),
    )
    if as_json:
        print_json(prove_json(result))
    else:
        say(prove_text(result))
    exit_with(fails=result.fails(), undecided=not result.verdict.holds)

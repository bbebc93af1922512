import sys
from pathlib import Path
from typing import Annotated

import typer

from starchord.options import (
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
    read_timeout,
    say,
)


def prove(
    claim: Claim,
    given: Given = None,
    integers: Integers = None,
    reals: Reals = None,
    functions: Functions = None,
    within: Within = "",
    timeout: Timeout = None,
    as_json: JsonFlag = False,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the proof or the witness, for `verify`.")
    ] = None,
) -> None:
    """Prove one formula for all values, or refute it with a witness.

    Example: starchord prove 'x + 1/x >= 2' --given 'x > 0'
    """
    from checks import api
    from reports.prove import prove_json, prove_text

    audit = api.typed_audit(
        claim,
        given or (),
        read_names(integers),
        within,
        read_timeout(timeout),
        read_names(reals),
        read_names(functions),
    )
    [result] = audit.results
    if certificate is not None and result.has_evidence:
        from constructions.files import write_text
        from reports.proofs import proofs_text

        write_text(certificate, proofs_text(audit))
    elif certificate is not None:
        say("starchord: nothing is decided, so no certificate is written", sys.stderr)
    if as_json:
        print_json(prove_json(result))
    else:
        say(prove_text(result))
    exit_with(fails=result.fails(), undecided=not result.verdict.holds)

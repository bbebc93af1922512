"""How many of a file's inequalities are settled with no hint, beside the file's columns for Z3 and cvc5.

    python benchmarks/reach.py FILE.jsonl [--timeout S] [--only PATTERN]

Each line has "id", "int", "given", "claim" and "truth". It exits 1 if any verdict is wrong.
"""

import argparse
import json
import re
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

from checks.formulas.notation import Notation
from checks.formulas.parse import parse_statement
from checks.kernel.terms import INTEGER, Var
from checks.provers.decide import decide
from checks.provers.outcome import Problem
from checks.provers.workers import Lost, run_all
from constructions.files import read_text


def attempt(row: dict[str, Any], seconds: float) -> tuple[str, str, float]:
    """The verdict, the method and the CPU time."""
    notation = Notation({name: Var(name, INTEGER) for name in row["int"]})
    given = tuple(parse_statement(text, notation) for text in row["given"])
    started = time.process_time()
    outcome = decide(Problem(parse_statement(row["claim"], notation), given), seconds)
    return outcome.verdict.value, outcome.conflict or outcome.method, time.process_time() - started


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--only", default="", help="a regular expression for the ids")
    options = parser.parse_args()
    rows = [
        json.loads(line) for line in read_text(options.file, max_bytes=2**24).splitlines() if line.strip()
    ]
    rows = [row for row in rows if re.search(options.only, row["id"])]
    for row in rows:
        # A new process for each, so that no claim profits from the lemmas of another.
        [(_, result)] = run_all(partial(attempt, seconds=options.timeout), [row], seconds=options.timeout)
        verdict, method, seconds = (
            ("unknown", result.reason, options.timeout) if isinstance(result, Lost) else result
        )
        row["starchord"] = verdict
        mark = "  WRONG" if verdict not in ("unknown", "proved" if row["truth"] else "refuted") else ""
        print(f"{row['id']:28} {verdict:9} {seconds:6.2f} s  {method}{mark}", flush=True)
    print(f"\n{'':10} settled  wrong  (of {len(rows)})")
    wrong = {}
    for column in (name for name in ("starchord", "z3", "cvc5") if all(name in row for row in rows)):
        settled = sum(row[column] == ("proved" if row["truth"] else "refuted") for row in rows)
        wrong[column] = sum(row[column] not in ("unknown", "unsupported") for row in rows) - settled
        print(f"{column:10} {settled:7} {wrong[column]:6}")
    return int(wrong["starchord"] > 0)


if __name__ == "__main__":
    sys.exit(main())

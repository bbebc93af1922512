"""How many of a file's statements are settled with no hint, beside Z3 and cvc5.

    python benchmarks/reach.py FILE.jsonl [--timeout S] [--only PATTERN] [--no-peers]

Each line has "id", "int", "given", "claim" and "truth". Starchord takes the path of `starchord prove`. A peer
gets the statements that SMT-LIB with its own real functions can express. A wrong verdict of ours exits 1.
"""

import argparse
import json
import re
import resource
import sys
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

from peers import PEERS, UNSUPPORTED, ask

from checks import prove
from checks.ledger.problems import question
from checks.ledger.single import typed_claim
from checks.provers.workers import Lost, run_all
from constructions.errors import InputError
from constructions.files import read_text

Row = dict[str, Any]
UNREAD = "unread"


def _cpu_seconds() -> float:
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


def ours(row: Row, seconds: float) -> tuple[str, bool, str]:
    """The verdict, whether it is certified, and the method. Each claim gets a new process."""
    try:
        outcome = prove(row["claim"], given=row["given"], integers=row["int"], timeout=seconds).outcome
    except InputError as fault:
        return UNREAD, False, str(fault)
    return outcome.verdict.value, outcome.certified, outcome.conflict or outcome.method


def theirs(peer: str, row: Row, seconds: float) -> str:
    try:
        problem = question(*typed_claim(row["claim"], row["given"], row["int"])).problem(frozenset())
    except InputError:
        return UNSUPPORTED
    [(_, answer)] = run_all(partial(ask, peer, seconds=seconds), [problem], seconds=seconds)
    return "unknown" if isinstance(answer, Lost) else answer


def _mark(verdict: str, row: Row) -> str:
    if verdict in ("unknown", UNREAD, UNSUPPORTED):
        return verdict
    return "settled" if verdict == ("proved" if row["truth"] else "refuted") else "wrong"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--only", default="", help="a regular expression for the ids")
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    lines = read_text(options.file, max_bytes=2**24).splitlines()
    rows = [row for row in map(json.loads, filter(str.strip, lines)) if re.search(options.only, row["id"])]
    peers = () if options.no_peers else PEERS
    marks = {name: Counter[str]() for name in ("starchord", *peers)}
    proofs: list[bool] = []
    for row in rows:
        started = _cpu_seconds()
        verdict, certified, method = ours(row, options.timeout)
        seconds = _cpu_seconds() - started
        answers = {peer: theirs(peer, row, options.timeout) for peer in peers}
        for name, answer in {"starchord": verdict, **answers}.items():
            marks[name][_mark(answer, row)] += 1
        proofs += [certified] * (verdict == "proved")
        notes = [method, *(f"{peer}: {answer}" for peer, answer in answers.items())]
        notes += ["not certified"] * (verdict == "proved" and not certified)
        notes += ["WRONG"] * (_mark(verdict, row) == "wrong")
        print(f"{row['id']:28} {verdict:9} {seconds:6.2f} s of CPU  {'; '.join(notes)}", flush=True)
    print(f"\n{'':10} expressed  settled  wrong  (of {len(rows)})")
    for name, count in marks.items():
        expressed = len(rows) - count[UNREAD] - count[UNSUPPORTED]
        print(f"{name:10} {expressed:9} {count['settled']:8} {count['wrong']:6}")
    print(f"\n{sum(proofs)} of our {len(proofs)} proofs are certified")
    return int(marks["starchord"]["wrong"] > 0)


if __name__ == "__main__":
    sys.exit(main())

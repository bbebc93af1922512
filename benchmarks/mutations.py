"""Reverse each sign and move each constant of the appendix's proofs, one at a time, and audit the result.

    python benchmarks/mutations.py paper.tex [signs | constants] [--whole]

A mutant shares most claims with the paper, so only those whose question changed are decided, up to the first
failure. `--whole` runs the entire audit on each instead.
"""

import re
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from checks.api import check
from checks.binding.bind import bind
from checks.latex.source import read_manuscript
from checks.ledger.load import load_ledger
from checks.ledger.model import Ledger
from checks.ledger.run import DEFAULT_SECONDS, Task, perform, task_for
from checks.provers.workers import Lost, run_all
from constructions.errors import InputError

OPPOSITES = {r"\le": r"\ge", "<": ">", "at most": "at least", "more than": "less than", "below": "above"}
OPPOSITES |= {reverse: sign for sign, reverse in OPPOSITES.items()}
SIGN = re.compile(
    r"\\[lg]e(?![a-z])|[<>]|\b(at\s+(most|least)|(more|less)\s+than|below|above)\b(?=\s*(\$|\\\[))"
)
# Digits in a name, as in \beta_1 or \1, and those in a reference, are no constants.
NUMBER = re.compile(r"\\(?:cite|label|ref|eqref)\{[^}]*\}|(?<!\\log)_\d|\\\d|\\frac\d\d|(?P<digits>\d+)")


@dataclass(frozen=True)
class Mutant:
    line: int
    change: str
    text: str


def proofs(text: str) -> Iterator[tuple[int, int]]:
    appendix = text.index(r"\appendix")
    for found in re.finditer(r"\\begin\{proof\}.*?\\end\{proof\}", text[appendix:], re.DOTALL):
        yield appendix + found.start(), appendix + found.end()


def mutant(text: str, start: int, end: int, new: str) -> Mutant:
    around = f"{text[max(0, start - 14) : start]}[{text[start:end]} -> {new}]{text[end : end + 14]}"
    return Mutant(text.count("\n", 0, start) + 1, " ".join(around.split()), text[:start] + new + text[end:])


def reversed_signs(text: str) -> Iterator[Mutant]:
    for start, end in proofs(text):
        for found in SIGN.finditer(text, start, end):
            yield mutant(text, *found.span(), OPPOSITES[" ".join(found[0].split())])


def moved_constants(text: str) -> Iterator[Mutant]:
    for start, end in proofs(text):
        for found in NUMBER.finditer(text, start, end):
            spans = [found.span()] if found["digits"] else []
            if found[0].startswith(r"\frac"):
                spans = [(at, at + 1) for at in (found.end() - 2, found.end() - 1)]
            for first, last in spans:
                for moved in (int(text[first:last]) + step for step in (1, -1)):
                    if moved >= 0:
                        yield mutant(text, first, last, f"{{{moved}}}")


def questions(ledger: Ledger) -> dict[str, Task]:
    return {claim.id: task for claim in ledger.claims if (task := task_for(claim, ledger))}


def changed_claims(path: Path, ledger: Ledger, before: dict[str, Task]) -> str:
    bound, coverage = bind(ledger, read_manuscript(path))
    changed = [
        task
        for name, task in questions(bound).items()
        if name not in before or _asked(task) != _asked(before[name])
        if not task.claim.erratum or task.claim.recorded
    ]
    changed.sort(key=lambda task: task.claim.recorded is None)
    fate = "unmatched" if coverage.unmatched else "passes"
    for _, found in run_all(partial(perform, seconds=DEFAULT_SECONDS), changed, seconds=DEFAULT_SECONDS):
        if not isinstance(found, Lost) and found.outcome.verdict.fails:
            return found.outcome.verdict.value
        if fate == "passes" and (isinstance(found, Lost) or not found.outcome.verdict.holds):
            fate = "undecided"
    return fate


def _asked(task: Task) -> object:
    return task.work.problem() if hasattr(task.work, "problem") else task.work.claim


def whole_audit(path: Path) -> str:
    audit = check(paper=path)
    failed = [result.verdict.value for result in audit.results if result.fails()]
    return (
        failed[0]
        if failed
        else "unmatched"
        if audit.fails()
        else "undecided"
        if audit.undecided
        else "passes"
    )


def main() -> None:
    paper, *words = sys.argv[1:]
    text, ledger = Path(paper).read_text(encoding="utf-8"), load_ledger()
    before = questions(bind(ledger, read_manuscript(Path(paper)))[0])
    kinds = {"signs": reversed_signs, "constants": moved_constants}
    for kind in [kind for kind in kinds if kind in words] or kinds:
        fates: Counter[str] = Counter()
        for each in kinds[kind](text):
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "paper.tex")
                path.write_text(each.text, encoding="utf-8")
                try:
                    fate = whole_audit(path) if "--whole" in words else changed_claims(path, ledger, before)
                except InputError:
                    fate = "refused"
            fates[fate] += 1
            print(f"{fate:10} line {each.line}: {each.change}", flush=True)
        caught = fates.total() - fates["passes"] - fates["undecided"]
        print(f"{kind}: {caught} of {fates.total()} fail the audit; {dict(fates)}")


if __name__ == "__main__":
    main()

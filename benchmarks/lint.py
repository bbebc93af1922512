"""Measure `lint` on other people's LaTeX.

    python benchmarks/lint.py SHARED [notes | errata | chapters | manuscript | planted]...
    python benchmarks/lint.py SHARED speed RELEASE

SHARED holds `papers/` and `paper/paper.tex`. With no name, all five are measured. RELEASE is the folder of
release 0c2b431, whose dependencies must be installed.
"""

import json
import random
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from certificates import measured

from checks.api import check
from checks.latex.document import Document
from checks.latex.tokens import Token
from checks.lint.judging import Means, judge_all
from checks.lint.problems import pose
from checks.lint.reading import by_print, read_document
from checks.lint.results import Linted, Status, Step
from checks.lint.run import lint
from checks.provers.decide import attempt
from checks.provers.outcome import Problem, Verdict
from checks.provers.store import Cache, default_folder
from constructions.errors import InputError

PLANTED_PER_FILE = 40


def rows(path: Path) -> list[dict]:
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


@cache
def linted(path: Path, root: Path | None = None) -> Linted:
    return lint(path, root, Means(cache=default_folder()))


def chapter(shared: Path, row: dict) -> Linted:
    return linted(shared / "papers" / row["file"], shared / "papers" / row["root"])


def meets(found: Linted, expected: str) -> bool:
    claims = [step for step in found.steps if step.status is not Status.GIVEN]
    is_proved = bool(claims) and claims[-1].status is Status.PROVED
    return len(found.errors) == (expected == "error") and (is_proved or expected != "proved")


def notes(shared: Path) -> None:
    cases, missed = rows(shared / "papers" / "notes.jsonl"), []
    with tempfile.TemporaryDirectory() as folder:
        for row in cases:
            (path := Path(folder, "note.tex")).write_text(row["tex"], encoding="utf-8")
            missed += [] if meets(lint(path), row["expect"]) else [row["id"]]
    print(f"notes: {len(cases) - len(missed)} of {len(cases)}", *missed)


def errata(shared: Path) -> None:
    cases, found = rows(shared / "papers" / "errata.jsonl"), 0
    for row in cases:
        lines = [step.place.line for step in chapter(shared, row).errors]
        found += row["line"] in lines
        print(
            "  found " if row["line"] in lines else "  missed",
            row["file"],
            row["wrong"],
            flush=True,
        )
    print(f"errata: {found} of {len(cases)}")


def chapters(shared: Path) -> None:
    """Lists every error, for a person to read."""
    listed = [*rows(shared / "papers" / "chapters.jsonl"), *rows(shared / "papers" / "errata.jsonl")]
    for row in [*listed, None]:
        found = chapter(shared, row) if row else linted(shared / "paper" / "paper.tex")
        print(row["file"] if row else "paper.tex", found.counts, flush=True)
        for step in found.errors:
            print(f"  {step.place.line}: {step.tex}   {dict(step.witness or {})}   {step.repair}")


def manuscript(shared: Path) -> None:
    path = shared / "paper" / "paper.tex"
    found = linted(path)
    read = read_document(found.document)
    steps, status = by_print(read), {(step.spot, step.tex): step.status for step in found.steps}
    printed = [
        each.claim
        for each in check(paper=path, cache=Cache(default_folder())).results
        if each.verdict is Verdict.PROVED and not each.claim.silent
    ]
    matched = [read[at] for claim in printed for at in steps.get((claim.place, claim.text), [])[:1]]
    plain = [each for each in matched if "order of growth" not in each.relation.fault]
    for each in plain:
        if status[each.spot, each.relation.tex] is not Status.PROVED:
            print(f"  {status[each.spot, each.relation.tex]} {each.place.line}: {each.relation.tex}")
    counts = Counter(status[each.spot, each.relation.tex] for each in plain)
    print(
        f"manuscript: the ledger proves {len(printed)} printed claims; {len(matched)} are in symbols, and "
        f"{len(plain)} of those have no order of growth. lint proves {counts[Status.PROVED]}, and finds "
        f"{counts[Status.GIVEN]} to be given"
    )


def mutants(document: Document, step: Step) -> Iterator[Document]:
    """The document with one number of the step's two sides moved up or down by 1."""
    passage = document.passages[step.spot.passage]
    math = passage.maths[step.spot.math]
    text = "".join(
        each.text if len(each.text) == 1 else "=" if re.match(r"\\[lgn]e", each.text) else "~"
        for each in math.tokens
    )
    start = max(text.rfind(sign, 0, step.spot.token) for sign in "<=>") + 1
    end = min((at for sign in "<=>" if (at := text.find(sign, step.spot.token + 1)) >= 0), default=len(text))
    for found in re.compile(r"(?<!_)(?<!_\{)\d(?!\d)").finditer(text, start, end):
        for digit in (int(found[0]) + 1, int(found[0]) - 1):
            if 0 <= digit <= 9:
                tokens = list(math.tokens)
                tokens[found.start()] = Token(str(digit), tokens[found.start()].place)
                maths = list(passage.maths)
                maths[step.spot.math] = replace(math, tokens=tuple(tokens))
                passages = list(document.passages)
                passages[step.spot.passage] = replace(passage, maths=tuple(maths))
                yield replace(document, passages=tuple(passages))


def outcome_of(mutant: Document, step: Step, *, is_whole: bool) -> str:
    """ "true" unless the provers refute the step from the facts that reach it."""
    passage = mutant.passages[step.spot.passage]
    if not is_whole:  # Reading one result is much quicker than reading the chapter.
        kept = [
            each
            if each is passage or (each.label == passage.label and each.kind != "text")
            else replace(each, maths=(), words=("",))
            for each in mutant.passages
        ]
        mutant = replace(mutant, passages=tuple(kept))
    read = read_document(mutant)
    own = [at for at, each in enumerate(read) if each.spot == step.spot and each.question]
    question = read[own[0]].question if own else None
    if question is None:
        return "true"
    chain = list(question.chain_steps)
    if any(each.status is Status.ERROR for each in judge_all(read, chain, Means(jobs=1)).values()):
        return "reported"
    try:
        posed = pose(
            question,
            question.claim,
            [each for each in question.facts if each.firm and each.step not in chain],
        )
        verdict = attempt(Problem(posed.claim, tuple(posed.hypotheses)), 1, 60).verdict
    except (InputError, ArithmeticError):
        return "true"
    return "missed" if verdict is Verdict.REFUTED else "true"


def planted(shared: Path) -> None:
    """One seeded mutant of each of some proved steps. An error anywhere in its chain counts."""
    chance, total = random.Random(0), Counter[str]()
    for row in [None, *rows(shared / "papers" / "chapters.jsonl")]:
        found = chapter(shared, row) if row else linted(shared / "paper" / "paper.tex")
        proved = [step for step in found.steps if step.status is Status.PROVED]
        counts: Counter[str] = Counter()
        for step in chance.sample(proved, min(PLANTED_PER_FILE, len(proved))):
            choices = list(mutants(found.document, step))
            for mutant in chance.sample(choices, min(3, len(choices))):
                counts[outcome := outcome_of(mutant, step, is_whole=row is None)] += 1
                if outcome == "missed":
                    math = mutant.passages[step.spot.passage].maths[step.spot.math]
                    print(
                        f"  missed {step.place.line}: {step.tex}  in ",
                        "".join(each.text for each in math.tokens)[:90],
                    )
                if outcome != "true":
                    break
        print(
            row["file"] if row else "paper.tex",
            dict(counts),
            flush=True,
        )
        total += counts
    print(f"planted: {total['reported']} of {total['reported'] + total['missed']} false steps are reported")


def speed(shared: Path, release: Path) -> None:
    """The first chapter and ten copies of it, beside the release's check of the manuscript."""
    row, command = rows(shared / "papers" / "chapters.jsonl")[0], [sys.executable, "-m", "starchord"]
    source, root = (shared / "papers" / row[key] for key in ("file", "root"))
    theirs, _ = measured([*command, "check", "--paper", shared / "paper" / "paper.tex"], release)
    print(f"The release: {theirs:.1f} s", flush=True)
    preamble = root.read_text(encoding="utf-8").split(r"\begin{document}")[0]
    for copies in (1, 10):
        body = "".join(
            re.sub(r"(\\(?:label|\w*ref)\{)", rf"\g<1>{n}", source.read_text(encoding="utf-8"))
            for n in range(copies)
        )
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "book.tex")).write_text(
                rf"{preamble}\begin{{document}}{body}\end{{document}}", encoding="utf-8"
            )
            ours, size = measured([*command, "lint", path, "--no-cache"], Path(__file__).resolve().parents[1])
        print(
            f"{len(body) // 1000} kB: {ours:.1f} s, ratio {ours / theirs:.2f}, {size} MiB in one process",
            flush=True,
        )


MEASURES = {each.__name__: each for each in (notes, errata, chapters, manuscript, planted)}

if __name__ == "__main__":
    match sys.argv[1:]:
        case [shared, "speed", release]:
            speed(Path(shared).resolve(), Path(release).resolve())
        case [shared, *names] if set(names) <= MEASURES.keys():
            for name in names or MEASURES:
                MEASURES[name](Path(shared))
        case _:
            sys.exit(__doc__)

"""Lint a file: read it, judge its steps, and put them in the order of the text."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from checks.kernel.terms import App
from checks.latex.document import Document
from checks.latex.items import Items
from checks.lint.judging import PLAIN, Means, judge_all, reading_of
from checks.lint.reading import Found, read_document
from checks.lint.results import Linted, Status, Step
from checks.lint.sources import Comments, comments_in, read_with_root
from checks.lint.witnesses import Evidence
from constructions.files import Place


def lint(path: Path, root: Path | None = None, means: Means = PLAIN) -> Linted:
    """Of a chapter, only its own steps are judged."""
    document, files = read_with_root(path, root)
    return lint_document(document, files, comments_in(document), means)


def lint_document(document: Document, files: set[str], comments: Comments, means: Means = PLAIN) -> Linted:
    found = read_document(document, comments.stated)
    wanted = sorted(
        (at for at, each in enumerate(found) if each.place.file in files), key=lambda at: found[at].spot
    )
    judged = judge_all(found, wanted, means)
    position = {step: at for at, step in enumerate(wanted)}
    counted: Counter[tuple[int, int]] = Counter()
    steps = []
    for step in wanted:
        each, judgement = found[step], judged[step]
        math = document.passages[each.spot.passage].maths[each.spot.math]
        status, reason, evidence = judgement.status, judgement.reason, judgement.evidence
        link = each.relation.link
        lines = _lines(document, each, (*link.left, link.sign, *link.right))
        if status is Status.ERROR and comments.silenced.intersection(lines):
            status, reason, evidence = Status.OPEN, "a comment silences it", None
        outside = [
            f"{found[used].relation.tex} ({found[used].place})"
            for used in sorted(judgement.support.steps - position.keys())
        ]
        steps.append(
            Step(
                _place_of_slip(document, each, evidence) if evidence else each.place,
                each.spot,
                counted[each.spot.passage, each.spot.math],
                each.relation.tex or math.source,
                status,
                reading_of(each),
                (*sorted(judgement.support.conventions), *outside),
                tuple(sorted(position[used] for used in judgement.support.steps if used in position)),
                evidence.witness if evidence else None,
                evidence.repair if evidence else "",
                reason,
                each.relation.statement if reading_of(each) else None,
            )
        )
        counted[each.spot.passage, each.spot.math] += 1
    notes = tuple(
        f"{each} is missing, and was passed over"
        for each in document.missing
        if each.rsplit(":", 2)[0] in files
    )
    notes += (f"{min(files)}: no relation was found",) * (not steps)
    return Linted(document, tuple(steps), notes, tuple(document.files), frozenset(files))


def _lines(document: Document, found: Found, items: Items) -> list[Place]:
    tokens = document.passages[found.spot.passage].maths[found.spot.math].tokens
    shift = found.spot.token - found.relation.link.sign.place
    return [
        document.places[tokens[at].place] for item in items if 0 <= (at := item.place + shift) < len(tokens)
    ]


def _place_of_slip(document: Document, found: Found, evidence: Evidence) -> Place:
    """The line of the sign, unless the side that the repair changes stands on other lines."""
    printed, mended, link = found.relation.statement, evidence.mended, found.relation.link
    if isinstance(printed, App) and isinstance(mended, App):
        for side, before, after in zip((link.left, link.right), printed.args, mended.args, strict=False):
            if before != after and (lines := _lines(document, found, side)) and found.place not in lines:
                return lines[0]
    return found.place


def lint_files(paths: Sequence[Path], root: Path | None = None, means: Means = PLAIN) -> Linted:
    """Each file is judged once, even if another of them includes it. `document` is that of the first."""
    first = lint(paths[0], root, means)
    steps, notes, files = list(first.steps), list(first.notes), list(first.files)
    for path in paths[1:]:
        done = {os.path.realpath(name) for name in {step.place.file for step in steps}}
        if os.path.realpath(path) not in done:
            other = lint(path, root, means)
            kept = [
                at for at, step in enumerate(other.steps) if os.path.realpath(step.place.file) not in done
            ]
            moved = {old: len(steps) + new for new, old in enumerate(kept)}
            steps += [
                replace(
                    other.steps[at], uses=tuple(moved[used] for used in other.steps[at].uses if used in moved)
                )
                for at in kept
            ]
            notes += other.notes
            files += other.files
    return replace(
        first, steps=tuple(steps), notes=tuple(dict.fromkeys(notes)), files=tuple(dict.fromkeys(files))
    )

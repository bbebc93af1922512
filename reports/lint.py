"""What `lint` prints: text, JSON, SARIF and GitHub's annotations."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

from checks.lint.results import Linted, Status, Step
from constructions.files import Place
from reports.workflow import command, dropped_annotations

_RULE = "false-step"


def lint_json(linted: Linted) -> dict[str, Any]:
    def name(step: Step) -> dict[str, Any]:
        return {"file": step.place.file, "line": step.place.line, "tex": step.tex}

    steps = [
        {
            **name(step),
            "status": step.status.value,
            "reading": step.reading or None,
            "assuming": list(step.assuming),
            "uses": [{"step": used, **name(linted.steps[used])} for used in step.uses],
            "witness": None if step.witness is None else dict(step.witness),
            "repair": step.repair or None,
            "reason": step.reason or None,
        }
        for step in linted.steps
    ]
    return {"steps": steps, "counts": linted.counts, "notes": list(linted.notes)}


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text)


def _details(step: Step, linted: Linted) -> Iterator[str]:
    if step.reason:
        yield step.reason
    if step.witness:
        yield "witness: " + ", ".join(
            f"{name} = {number}".replace("= about", "≈") for name, number in step.witness.items()
        )
    if step.repair:
        yield f"repair: {step.repair}"
    if step.uses:
        yield "uses: " + "; ".join(
            f"{linted.steps[at].tex} (line {linted.steps[at].place.line})" for at in step.uses
        )
    if step.assuming:
        yield "assuming: " + "; ".join(step.assuming)


def lint_lines(linted: Linted, *, everything: bool = False) -> Iterator[str]:
    for step in linted.steps if everything else linted.errors:
        yield _printable(f"{step.place}: {step.status}: {step.tex}")
        yield from (_printable(f"    {line}") for line in _details(step, linted))
    counts = linted.counts
    errors = counts.pop(Status.ERROR.value)
    yield f"{errors} error{'s' * (errors != 1)}, " + ", ".join(
        f"{count} {name}" for name, count in counts.items()
    )


def _message(step: Step, linted: Linted) -> str:
    return "\n".join(map(_printable, [step.tex, *_details(step, linted)]))


def _relative(file: str) -> str:
    """Code hosts want a path from the top of the checkout, where CI runs."""
    path = Path(os.path.abspath(file))
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()


def lint_annotations(linted: Linted) -> list[str]:
    commands = [
        command(
            "error",
            "starchord lint",
            Place(_relative(step.place.file), step.place.line),
            _message(step, linted),
        )
        for step in linted.errors
    ]
    return commands + dropped_annotations({"error": len(commands)})


def lint_sarif(linted: Linted, version: str) -> dict[str, Any]:
    def location(step: Step) -> dict[str, Any]:
        path = _relative(step.place.file)
        uri = Path(path).as_uri() if Path(path).is_absolute() else quote(path)
        return {
            "physicalLocation": {"artifactLocation": {"uri": uri}, "region": {"startLine": step.place.line}}
        }

    rule = {"id": _RULE, "shortDescription": {"text": "A step is false as printed."}}
    results = [
        {
            "ruleId": _RULE,
            "level": "error",
            "message": {"text": _message(step, linted)},
            "locations": [location(step)],
        }
        for step in linted.errors
    ]
    driver = {"name": "starchord", "version": version, "rules": [rule]}
    return {"version": "2.1.0", "runs": [{"tool": {"driver": driver}, "results": results}]}

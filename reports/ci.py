"""A run as JUnit XML and as GitHub Actions annotations."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from checks.review.review import Review
from reports.findings import Finding, Level, findings
from reports.prove import details
from reports.wording import printable

MAX_ANNOTATIONS = 10


def junit_xml(review: Review) -> str:
    """One case for each claim, and one for each failure that belongs to no claim of this run."""
    by_claim: dict[str, list[Finding]] = {result.claim.id: [] for result in review.audit.results}
    strays = []
    for finding in findings(review):
        owners = [name for name in finding.claims if name in by_claim]
        for name in owners:
            by_claim[name].append(finding)
        if not owners:
            strays.append(finding)
    suite = Element("testsuite", name="starchord")
    for result in review.audit.results:
        claim = result.claim
        case = _case(suite, claim.label, claim.id, by_claim[claim.id])
        if claim.place:
            case.attrib |= {"file": printable(claim.place.file), "line": str(claim.place.line)}
        SubElement(case, "system-out").text = "\n".join(map(printable, [result.verdict, *details(result)]))
    for finding in strays:
        _case(suite, finding.kind, finding.lines[0], [finding])
    counts = {"tests": "testcase", "failures": "*/failure", "errors": "*/error", "skipped": "*/skipped"}
    suite.attrib |= {key: str(len(suite.findall(path))) for key, path in counts.items()}
    root = Element("testsuites", suite.attrib)
    root.append(suite)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _case(suite: Element, group: str, name: str, found: list[Finding]) -> Element:
    """An undecided claim is an error, and a recorded erratum is skipped, as an expected failure is."""
    case = SubElement(suite, "testcase", classname=printable(group), name=printable(name))
    tags = {Level.ERROR: "failure", Level.WARNING: "error", Level.NOTICE: "skipped"}
    for level, tag in tags.items():
        if shown := [
            x for x in found if x.level is level and (level is not Level.NOTICE or x.kind == "erratum")
        ]:
            mark = SubElement(case, tag, type=str(shown[0].kind), message=shown[0].lines[0])
            mark.text = "\n".join(line for finding in shown for line in finding.lines)
            break
    return case


def annotations(review: Review) -> list[str]:
    """Workflow commands, errors first because GitHub shows only the first few."""
    found = findings(review)
    commands = [_command(finding) for level in reversed(Level) for finding in found if finding.level is level]
    return commands + dropped_annotations(Counter(finding.level for finding in found))


def dropped_annotations(counts: Mapping[Any, int]) -> list[str]:
    """A line for the log, if there are more annotations of one level than GitHub shows for a step."""
    dropped = sum(max(0, count - MAX_ANNOTATIONS) for count in counts.values())
    limit = f"GitHub shows only {MAX_ANNOTATIONS} annotations of each level"
    return [f"{limit}, so it drops {dropped}. This log has them all."] if dropped else []


def without_commands(text: str) -> str:
    """The runner obeys a log line that starts with `::` or holds `##[`, whoever wrote it."""
    return re.sub(r"(?m)^(\s*):(?=:)", r"\1: ", text).replace("##[", "## [")


def _command(finding: Finding) -> str:
    properties = {"title": f"starchord: {finding.kind}"}
    if finding.place:
        properties = {"file": finding.place.file, "line": str(finding.place.line), **properties}
    settings = ",".join(f"{key}={_escaped(printable(text), ':,')}" for key, text in properties.items())
    message = _escaped("\n".join(finding.lines))
    return f"::{finding.level} {settings}::{message}"


def _escaped(text: str, separators: str = "") -> str:
    return text.translate({ord(character): f"%{ord(character):02X}" for character in "%\r\n" + separators})

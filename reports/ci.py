"""A run as JUnit XML and as GitHub Actions annotations."""

from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from checks.review.review import Review
from reports.findings import Finding, Level, findings
from reports.prove import details
from reports.wording import printable
from reports.workflow import command, dropped_annotations, without_commands

__all__ = ["annotations", "junit_xml", "without_commands"]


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
    commands = [
        command(level, f"starchord: {finding.kind}", finding.place, "\n".join(finding.lines))
        for level in reversed(Level)
        for finding in found
        if finding.level is level
    ]
    return commands + dropped_annotations(Counter(finding.level for finding in found))

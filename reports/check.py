"""`starchord check` as text and as JSON."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict

from checks.ledger.results import Audit, Coverage, Mention, Result
from checks.provers.outcome import Verdict
from checks.review.records import FORMAT, PROVERS, is_only_in_paper, settings_of, statement_text
from checks.review.review import Review
from reports.findings import Finding, Level, findings, standing_words
from reports.prove import details
from reports.theorems import constant_text, outside_json, theorem_lines
from reports.wording import counted, printable, some, tally, witness_json


def check_text(review: Review, *, verbose: bool = False) -> str:
    """The theorems, the table of results, each finding, and the totals. `verbose` lists every claim."""
    audit = review.audit
    blocks = [list(theorem_lines(audit))]
    blocks += [list(_claim_lines(audit, verbose))] if verbose or review.request.only else []
    if verbose and audit.coverage:
        skipped = audit.coverage.skipped
        blocks.append([printable(f"{each.place}: skipped: {each.tex} ({each.reason})") for each in skipped])
    blocks.append(_table(audit))
    found = findings(review)
    for level in Level:
        blocks.append(list(_finding_lines([each for each in found if each.level is level], audit, verbose)))
    blocks.append([*map(printable, totals(review)), conclusion(review)])
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _finding_lines(found: list[Finding], audit: Audit, verbose: bool) -> Iterator[str]:
    """Of one result's recorded errata the first is told in full, so that the summary stays short."""
    told: set[str] = set()
    for finding in found:
        is_brief = False
        if finding.kind == "erratum" and finding.level is Level.NOTICE and not verbose:
            label = audit.by_id[finding.claims[0]].claim.label
            is_brief = label in told
            told.add(label)
        yield finding.lines[0] if is_brief else "\n    ".join(finding.lines)


def _claim_lines(audit: Audit, verbose: bool) -> Iterator[str]:
    for result in audit.results:
        claim = result.claim
        yield f"{result.verdict:9} " + printable(f"{claim.id}: {statement_text(result, audit.ledger)}")
        if verbose:
            notes = [f"note: {claim.note}"] if claim.note else []
            lines = [f"at {claim.place or claim.origin}", *details(result), *notes]
            yield from (" " * 12 + printable(line) for line in lines)


def _table(audit: Audit) -> list[str]:
    shown = [verdict for verdict in Verdict if any(verdict in each.counts for each in audit.standings)]
    labels = [printable(standing.label) for standing in audit.standings]
    width = max(map(len, ["result", *labels]))
    lines = ["  ".join(["result".ljust(width), *shown, "standing"])]
    for label, standing in zip(labels, audit.standings, strict=True):
        counts = (str(standing.counts.get(verdict) or ".").rjust(len(verdict)) for verdict in shown)
        lines.append("  ".join([label.ljust(width), *counts, standing_words(standing, audit)]))
    return lines


def totals(review: Review) -> Iterator[str]:
    audit = review.audit
    yield f"{counted(len(audit.results), 'claim')}: {tally(Counter(x.verdict for x in audit.results))}."
    if judged := [result for result in audit.results if result.has_evidence]:
        rest = [result.claim.id for result in judged if not result.certified]
        on_trust = f" On a solver's word: {some(rest)}." if rest else ""
        share = f"{len(judged) - len(rest)} of {counted(len(judged), 'verdict')}"
        yield f"Certified by the kernel: {share}.{on_trust}"
    proved = [result for result in audit.results if result.verdict is Verdict.PROVED]
    if repeats := sum(result.claim.repeats for result in proved):
        yield f"Of those proved, {len(proved) - repeats} are steps and {repeats} only repeat a formula."
    if coverage := audit.coverage:
        left = f"{len(coverage.skipped)} skipped with a reason, {len(coverage.unmatched)} unmatched"
        yield f"{counted(coverage.total, 'relation')} in the manuscript: {left}."
    if second := review.second:
        undecided = sum(answer == "unknown" for answer in second.answers.values())
        disputed = len(second.answers) - second.confirmed - undecided
        yield (
            f"cvc5 confirms {second.confirmed} of {counted(len(second.answers), 'obligation')}, "
            f"leaves {undecided} undecided and disputes {disputed}."
        )
        if second.failures:
            yield f"cvc5 failed on {len(second.failures)} of the undecided: {second.failures[0][:200]}"
    if late := [each.claim.id for each in audit.results if each.outcome.timed_out]:
        yield f"The clock cut the search short for {some(late)}, so another run may decide more."
    if compared := review.comparison:
        regressed = len({regression.id for regression in compared.regressions})
        changes = {"new": compared.added, "stronger": compared.improved, "restated": compared.restated}
        others = "".join(f"; {word}: {some(names)}" for word, names in changes.items() if names)
        yield f"Against the baseline: {compared.compared} compared, {regressed} regressed{others}."


def conclusion(review: Review) -> str:
    results = review.audit.results
    if review.fails:
        return f"FAILED: {counted(sum(x.level is Level.ERROR for x in findings(review)), 'failure')}."
    if unknown := sum(result.verdict is Verdict.UNKNOWN for result in results):
        return f"UNDECIDED: nothing fails, but {counted(unknown, 'claim is', 'claims are')} not decided."
    if errata := [result.claim.label for result in results if result.is_erratum]:
        where = printable(some(list(dict.fromkeys(errata))))
        return f"PASSED, with {counted(len(errata), 'recorded erratum', 'recorded errata')} in {where}."
    return "PASSED."


def check_json(review: Review) -> dict[str, object]:
    """The same for every run on the same input, so that it can be committed as a baseline."""
    audit = review.audit
    document: dict[str, object] = {
        "format": FORMAT,
        "provers": PROVERS,
        "status": review.status,
        "results": [
            {"label": each.label, "verdict": each.verdict, "counts": Counter(each.counts)}
            for each in audit.standings
        ],
        "claims": [_claim_json(result, audit) for result in audit.results],
        "scopes": [{"id": scope, **asdict(setting)} for scope, setting in settings_of(audit).items()],
    }
    if outside := outside_json(audit):
        document["outside"] = outside
    if (edition := audit.ledger.migration.edition) > 1:
        document["edition"] = edition
    if audit.coverage is not None:
        document["coverage"] = _coverage_json(audit.coverage)
    if review.comparison is not None:
        document["regressions"] = [{"id": x.id, "reason": x.reason} for x in review.comparison.regressions]
    if second := review.second:
        document["second_solver"] = {
            "obligations": len(second.answers),
            "confirmed": second.confirmed,
            "failures": len(second.failures),
            "disagreements": [{"id": x.claim.id, "obligation": each.purpose} for x, each in second.disputed],
        }
    return document


def _claim_json(result: Result, audit: Audit) -> dict[str, object]:
    claim, outcome = result.claim, result.outcome
    document: dict[str, object] = {
        "id": claim.id,
        "label": claim.label,
        "statement": statement_text(result, audit.ledger),
        "verdict": outcome.verdict,
        "method": outcome.method,
        "scope": claim.scope,
    }
    if result.has_evidence:
        document["certified"] = result.certified
    if audit.coverage is not None:
        place = claim.place
        document |= {"file": place and place.file, "line": place and place.line}
    if outcome.witness is not None:
        document["witness"] = witness_json(outcome.witness)
    if_any = {
        "erratum": result.is_erratum,
        "repaired": result.is_repaired,
        "conflict": outcome.conflict,
        "timed_out": outcome.timed_out,
        "only_in_paper": is_only_in_paper(result),
        "axioms": outcome.axioms,
        "rests_on": result.rests_on,
        "outside": result.outside,
        "model": bool(claim.model),
        "theorem": claim.theorem,
        "constant": constant_text(result) if claim.theorem else "",
        "repeat": claim.repeats,
    }
    return document | {key: found for key, found in if_any.items() if found}


def _coverage_json(coverage: Coverage) -> dict[str, object]:
    def entry(mention: Mention) -> dict[str, object]:
        place = mention.place
        return {"file": place.file, "line": place.line, "tex": mention.tex, "reason": mention.reason}

    return {
        "total": coverage.total,
        "roles": dict(coverage.roles),
        "unmatched": list(map(entry, coverage.unmatched)),
        "skipped": list(map(entry, coverage.skipped)),
    }


def json_by_lines(document: object, indent: str = "") -> str:
    """JSON with each item of a list on one line, so that a diff shows the claims that differ."""
    inner = indent + " "
    if isinstance(document, dict) and document:
        rows = [f"{inner}{json.dumps(key)}: {json_by_lines(each, inner)}" for key, each in document.items()]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    if isinstance(document, list) and document:
        return "[\n" + ",\n".join(inner + json.dumps(each) for each in document) + f"\n{indent}]"
    return json.dumps(document)

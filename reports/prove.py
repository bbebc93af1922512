"""`starchord prove` as text and as JSON."""

from checks.kernel.text import as_text
from checks.ledger.results import Result
from checks.provers.outcome import Verdict
from reports.wording import certification, evidence, printable, sweep_text, witness_json


def prove_json(result: Result) -> dict[str, object]:
    outcome = result.outcome
    document: dict[str, object] = {
        "verdict": outcome.verdict,
        "statement": result.statement and as_text(result.statement),
        "hypotheses": _given(result),
        "readings": result.question.readings if result.question else (),
        "method": outcome.method,
        "witness": None if outcome.witness is None else witness_json(outcome.witness),
        "axioms": outcome.axioms,
        "rests_on": result.rests_on,
    }
    if result.has_evidence:
        document["certified"] = result.certified
    if outcome.sweep is not None:
        document["sweep_points"] = outcome.sweep.points
    return document | ({"conflict": outcome.conflict} if outcome.conflict else {})


def prove_text(result: Result) -> str:
    assert result.statement is not None
    # A hypothesis that holds for all indices may not have been typed so.
    general = (f"given: {each}" for each in _given(result) if each.startswith("for all"))
    lines = [f"{result.verdict}: {as_text(result.statement)}", *details(result), *general]
    return "\n  ".join(map(printable, lines))


def _given(result: Result) -> list[str]:
    return [as_text(each) for each in result.question.hypotheses.values()] if result.question else []


def details(result: Result) -> list[str]:
    """All that is known of one claim, a fact to a line."""
    outcome = result.outcome
    lines = evidence(result)
    if outcome.verdict.holds:
        lines.append(f"method: {outcome.method}")
    if result.verdict is Verdict.PROVED or (result.has_evidence and not result.certified):
        lines.append(certification(result))
    if outcome.axioms:
        lines.append(f"axioms: {', '.join(outcome.axioms)}")
    if outcome.verdict.holds and result.rests_on:
        lines.append(
            f"rests on steps that are not proved, such as cited or checked ones: {', '.join(result.rests_on)}"
        )
    if outcome.sweep is not None and outcome.verdict in (Verdict.PROVED, Verdict.UNKNOWN):
        lines.append(sweep_text(outcome.sweep))
    return lines + [f"reading: {each}" for each in (result.question.readings if result.question else ())]

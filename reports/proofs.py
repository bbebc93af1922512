"""The certificate file of an audit, and the kernel's source, with which a reviewer can check it."""

from graphlib import TopologicalSorter
from pathlib import Path

from checks import kernel
from checks.kernel.files import Claim
from checks.ledger.derivations import leaf
from checks.ledger.results import Audit, Result
from checks.provers.certificates.writing import Writer
from checks.provers.outcome import Verdict


def proofs_text(audit: Audit) -> str:
    """Each claim that the kernel judged, after the proved claims that it assumes."""
    judged = {name: result for name, result in audit.by_id.items() if result.has_evidence}
    cases = {name: [x.id for x in how.derivation.cases] for name in judged if (how := judged[name].derived)}
    proved = {name: [x.id for x in judged[name].premises if x.verdict == Verdict.PROVED] for name in judged}
    order = [*TopologicalSorter({name: proved[name] + cases.get(name, []) for name in judged}).static_order()]
    writer, ledger = Writer(), audit.ledger
    leaves = [name for name in order if ledger.by_id[name].is_leaf and any(name in x for x in cases.values())]
    claims = [_claim(judged[name], writer) for name in order if name not in leaves]
    return writer.file_text(claims, [writer.data(leaf(ledger.by_id[name], ledger)) for name in leaves])


def _claim(result: Result, writer: Writer) -> dict[str, object]:
    evidence = writer.adopted(result.outcome.proof)
    statement, hypotheses = result.decided, result.question.given if result.question else []
    if derived := result.derived:
        statement, hypotheses = derived.statement, [*derived.assumed.values()]
    own = writer.data([result.claim.id, statement, hypotheses, result.premises])
    row: dict[str, object] = dict(zip(Claim._fields, [*own, evidence, result.doubts], strict=True))
    return row | {"derivation": writer.data(derived.derivation)} if derived else row


def kernel_source() -> dict[str, str]:
    """The very files that this program runs."""
    files = sorted(Path(kernel.__file__).parent.glob("*.py"))
    return {path.name: path.read_text(encoding="utf-8") for path in files}

"""The certificate file of an audit, and the kernel's source, with which a reviewer can check it."""

from graphlib import TopologicalSorter
from pathlib import Path

from checks import kernel
from checks.kernel.files import Claim
from checks.ledger.results import Audit, Result
from checks.provers.certificates.writing import Writer
from checks.provers.outcome import Verdict


def proofs_text(audit: Audit) -> str:
    """Each claim that the kernel judged, after the proved claims that it assumes."""
    judged = {name: result for name, result in audit.by_id.items() if result.has_evidence}
    order = TopologicalSorter(
        {
            name: [x.id for x in result.premises if x.verdict == Verdict.PROVED]
            for name, result in judged.items()
        }
    )
    writer = Writer()
    return writer.file_text([_claim(judged[name], writer) for name in order.static_order()])


def _claim(result: Result, writer: Writer) -> dict[str, object]:
    evidence = writer.adopted(result.outcome.proof)
    hypotheses = [*result.question.hypotheses.values(), *result.question.implicit] if result.question else []
    own = writer.data([result.claim.id, result.decided, hypotheses, result.premises])
    return dict(zip(Claim._fields, [*own, evidence, result.doubts], strict=True))


def kernel_source() -> dict[str, str]:
    """The very files that this program runs."""
    files = sorted(Path(kernel.__file__).parent.glob("*.py"))
    return {path.name: path.read_text(encoding="utf-8") for path in files}

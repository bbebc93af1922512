"""Relations that no scope of the ledger can place get the judgement of `lint`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from checks.formulas.notation import Notation
from checks.kernel.terms import App, variables
from checks.kernel.text import as_text
from checks.latex.document import Document
from checks.ledger.model import Entry, Ledger, Role, Scope
from checks.ledger.results import Mention
from checks.lint.judging import judge_all
from checks.lint.reading import by_print, read_document


def with_errors(
    ledger: Ledger, unmatched: Sequence[Mention], document: Document
) -> tuple[Ledger, list[Mention]]:
    """Each error becomes a claim under the hypotheses that its witness meets. The rest stay unmatched."""
    found = read_document(document)
    steps = by_print(found)
    asked = {each: step for each in unmatched for step in steps.get((each.place, each.tex), [])[:1]}
    judged = judge_all(found, sorted(set(asked.values())))
    scopes, entries, left = dict(ledger.scopes), list(ledger.entries), []
    numbers: Counter[str] = Counter()
    for mention in unmatched:
        evidence = judged[asked[mention]].evidence if mention in asked else None
        if (
            evidence is None
            or evidence.problem is None
            or not isinstance(claim := evidence.problem.claim, App)
        ):
            left.append(mention)
            continue
        passage = document.passages[found[asked[mention]].spot.passage]
        label = passage.label or "text"
        numbers[label] += 1
        name, place = f"{label}.lint.{numbers[label]}", mention.place
        symbols = {each.name: each for each in variables(claim, *evidence.problem.hypotheses)}
        scopes[name] = Scope(name, label, passage.title, (name,), Notation(symbols, open=False))
        note = evidence.repair and f"A repair is {evidence.repair}"
        entry = Entry(
            name,
            Role.CLAIM,
            name,
            label,
            claim,
            mention.tex,
            str(place),
            passage.kind,
            place=place,
            note=note,
        )
        entries += [
            replace(
                entry,
                id=f"{name}.if.{count}",
                role=Role.HYPOTHESIS,
                relation=each,
                text=as_text(each),
                silent=True,
                note="",
            )
            for count, each in enumerate(evidence.problem.hypotheses, 1)
            if isinstance(each, App)
        ]
        entries.append(entry)
    return replace(ledger, scopes=scopes, entries=tuple(entries)), left

"""Each result of the paper under the name that the paper gives it, with all that it stands on."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from checks.latex.article import Article, Block, Words, every_block
from checks.ledger.model import Entry, Ledger, closure, grouped
from checks.ledger.results import Audit, Result, Standing
from checks.provers.outcome import Verdict
from reports.findings import standing_words
from reports.page.steps import KINDS

_NOUNS = {"thm": "Theorem", "lem": "Lemma", "prop": "Proposition", "cor": "Corollary", "def": "Definition"}


@dataclass(frozen=True)
class Support:
    """What lies beneath some steps, through any depth. `leaves` is what the kernel did not prove, by kind."""

    counts: Mapping[str, int]
    leaves: Mapping[str, list[Entry]]


@dataclass(frozen=True)
class Section:
    """`kind` picks its sign and colour, and `scopes` holds its claims. It is set at `position`, if at all."""

    standing: Standing
    name: str
    title: str
    is_theorem: bool
    kind: str
    words: str
    scopes: Mapping[str, list[Result]]
    used_by: list[str]
    support: Support
    position: int | None


def is_placed(entry: Entry) -> bool:
    """Binding puts a step at the first line if the manuscript has no part that it belongs to."""
    return entry.place is not None and not (
        entry.place.line == 1 and (entry.silent or entry.relation is None)
    )


def kind_of(result: Result) -> str:
    if result.claim.model and result.verdict.holds:
        return "model"
    if result.verdict is Verdict.PROVED and not result.certified:
        return "uncertified"
    return "erratum" if result.is_erratum else result.verdict.value


def used_by(result: Result, ledger: Ledger) -> list[Entry]:
    """What the claim uses directly: other claims, and then outside theorems."""
    named = {each.id: each for use in result.claim.by for each in ledger.sources(use.name) if each.source}
    return [*(ledger.by_id[name] for name in result.uses), *(named[x] for x in result.outside if x in named)]


def beneath(results: Iterable[Result], audit: Audit) -> list[Result]:
    """These steps and all that they use, through any depth, in the ledger's order."""
    reached = closure((each.claim.id for each in results), lambda name: audit.by_id[name].uses)
    return [audit.by_id[name] for name in sorted(reached, key=audit.ledger.position.__getitem__)]


def in_page_order(counts: Counter[str]) -> dict[str, int]:
    return {kind: counts[kind] for kind in reversed(KINDS) if counts[kind]}


def support_of(results: Iterable[Result], audit: Audit) -> Support:
    steps = beneath(results, audit)
    outside = {name for each in steps for name in each.outside}
    found = [(kind_of(each), each.claim) for each in steps]
    found += [("outside", each) for each in audit.ledger.outside if each.id in outside]
    leaves = grouped(each for each in found if each[0] != "proved")
    counts = in_page_order(Counter(kind for kind, _ in found))
    return Support(counts, {kind: leaves[kind] for kind in KINDS if kind in leaves})


def label_of(statement: Block, audit: Audit) -> str:
    """The ledger's label. As in binding, a statement that has none of its own is known by its title."""
    title = "".join(part.text for part in statement.title if isinstance(part, Words)).casefold()
    alike = (
        scope.label for scope in audit.ledger.scopes.values() if title and scope.title.casefold() == title
    )
    return statement.label if audit.ledger.scopes_of(statement.label) else next(alike, statement.label)


def printed_names(audit: Audit, article: Article | None) -> dict[str, tuple[str, int]]:
    """From a label to what the paper calls it, and where."""
    printed: dict[str, tuple[str, int]] = {}
    if article is not None:
        for label, target in article.targets.items():
            number = f"({target.number})" if target.noun == "Equation" else target.number
            printed[label] = (f"{target.noun} {number}" if number else "", target.position)
        statements = [each for each in every_block(article.blocks) if each.kind == "statement"]
        for each in statements:
            printed.setdefault(label_of(each, audit), (each.name, each.position))
    return printed


def sections_of(audit: Audit, article: Article | None) -> dict[str, Section]:
    printed = printed_names(audit, article)
    return {
        each.label: _section(each, audit, *printed.get(each.label, ("", None))) for each in audit.standings
    }


def _section(standing: Standing, audit: Audit, name: str, position: int | None) -> Section:
    own = [result for result in audit.results if result.claim.label == standing.label]
    words, noun = standing_words(standing, audit), _NOUNS.get(standing.label.partition(":")[0], "")
    # Only the manuscript knows the numbers. Without one, a result goes by its title.
    is_numbered = any(map(str.isdigit, name)) or name.startswith("Appendix")
    support = support_of([result for result in own if not result.claim.note] or own, audit)
    kind = next((each for each in support.leaves if each != "outside"), "proved")
    return Section(
        standing,
        name if is_numbered else standing.title or standing.label,
        standing.title if is_numbered else "",
        (name or noun or standing.label).lower().startswith("theorem"),
        "erratum" if "erratum" in words else "refuted" if standing.verdict.fails else kind,
        words + ", not certified" * ("uncertified" in support.counts and standing.verdict.holds),
        grouped((result.claim.scope, result) for result in own),
        [other.label for other in audit.standings if standing.label in other.depends_on],
        support,
        position,
    )

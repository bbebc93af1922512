"""The paper's own page, from an audit: which step each relation is, and how each result stands."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from jinja2 import Environment
from markupsafe import Markup

from checks.latex.article import Article, Block, every_block
from checks.ledger.model import Role
from checks.review.review import Review
from reports.page.frame import anchor
from reports.page.prose import Prose
from reports.page.render import audit_environment
from reports.page.sections import is_placed, kind_of, label_of
from reports.page.steps import KINDS, Finder, Marks, Pool, Step


def paper_html(review: Review, article: Article) -> str:
    audit, pool, templates = review.audit, Pool(), audit_environment("paper", review, article)
    templates.filters["pooled"] = pool.reference
    says: Any = templates.get_template("audited.html.j2").module

    def standing(statement: Block) -> Markup:
        label = label_of(statement, audit)
        scopes = audit.ledger.scopes.values()
        restated = dict.fromkeys(scope.label for scope in scopes if label in scope.repeated_in)
        return Markup(says.standing(label, list(restated)))

    steps = list(_steps(review, article, says))
    return filled(templates, article, steps, standing, pool, says.summary())


def filled(
    templates: Environment,
    article: Article,
    steps: Sequence[Step],
    standing: Callable[[Block], Markup],
    pool: Pool,
    summary: Markup,
) -> str:
    marks = Marks(article, steps)
    prose = Prose(article, marks, standing)
    body, counts = prose.whole(), Counter(step.kind for step in steps)
    # Titles are set again without marks or links, since they stand in links themselves.
    plain = Prose(replace(article, blocks=()), Marks(article, []), standing)
    headings = [x for x in every_block(article.blocks) if x.kind == "heading" and x.level < prose.top + 2]
    return templates.get_template("paper.html.j2").render(
        front={name: plain.blocks(parts) for name, parts in article.front.items()},
        contents=[(each, each.level > prose.top, plain.inline(each.parts)) for each in headings],
        file=article.places[article.blocks[0].position if article.blocks else 0].file,
        guessed_numbers=article.guessed_numbers,
        body=body,
        elsewhere=prose.elsewhere(),
        steps=marks.steps,
        counts={kind: counts[kind] for kind in KINDS if counts[kind]},
        summary=summary,
        pool=pool.items,
    )


def _steps(review: Review, article: Article, says: Any) -> Iterator[Step]:
    audit, finder = review.audit, Finder(article)
    coverage = audit.coverage
    assert coverage is not None
    # An edit that cannot be taken leaves the ledger's claim on that line, and its verdict is not the edit's.
    for number, each in enumerate(coverage.unmatched):
        position, facts = finder.take(each.place, each.tex), says.mention(each)
        yield Step(f"unmatched-{number}", "unmatched", each.place, position, facts, says.reason(each))
    told: set[str] = set()  # An erratum is written out beside the first of its steps.
    for entry in audit.ledger.entries:
        if entry.place is None:
            continue
        name, result = anchor(entry.id, "claim"), audit.by_id.get(entry.id)
        position = None if entry.silent else finder.take(entry.place, entry.text)
        if result is not None:
            note = says.note(result, entry.erratum not in told) if not result.verdict.holds else Markup()
            told.add(entry.erratum if note else "")
            place = entry.place if is_placed(entry) else None
            yield Step(name, kind_of(result), place, position, says.claim(result, position), note)
        elif position is not None:
            kind = "unjudged" if entry.role is Role.CLAIM else "given"
            yield Step(name, kind, entry.place, position, says.entry(entry))
    for number, each in enumerate(coverage.repeats):
        original, position = audit.by_id.get(each.reason), finder.take(each.place, each.tex)
        kind = kind_of(original) if original and not original.verdict.holds else "repeat"
        facts = says.repeat(audit.ledger.by_id[each.reason], original)
        yield Step(f"repeat-{number}", kind, each.place, position, facts)
    for number, each in enumerate(coverage.skipped):
        yield Step(
            f"skipped-{number}", "skipped", each.place, finder.take(each.place, each.tex), says.mention(each)
        )
    left = (each for found in finder.free.values() for each in found if each.is_required and each.has_sign)
    for number, relation in enumerate(left):
        yield Step(f"other-{number}", "unjudged", relation.place, relation.position, says.unjudged())

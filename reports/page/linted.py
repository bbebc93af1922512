"""The paper's own page, from `lint`."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from markupsafe import Markup

from checks.formulas.printing import symbol_tex
from checks.kernel.terms import variables
from checks.latex.article import Block, every_block
from checks.latex.setting import article_of
from checks.ledger.model import closure
from checks.lint import results
from reports.page.frame import environment
from reports.page.paper import filled
from reports.page.sections import in_page_order
from reports.page.steps import Marks, Pool, Step
from reports.page.typeset import typed, typeset


def linted_html(linted: results.Linted, files: Collection[str] = ()) -> str:
    """With `files`, only that part of the document is shown."""
    article, pool, templates = article_of(linted.document, files), Pool(), environment("paper")
    templates.filters |= {"pooled": pool.reference, "typed": typed, "typeset": typeset, "values": _values}
    templates.globals["linted"] = linted
    says: Any = templates.get_template("linted.html.j2").module
    steps = [
        Step(
            f"step-{number}",
            step.status.value,
            step.place,
            article.tokens[step.spot.passage][step.spot.math][step.spot.token],
            says.facts(step),
            says.note(step) if step.status is results.Status.ERROR else Markup(),
        )
        for number, step in enumerate(linted.steps)
    ]
    numbers = {step.anchor: number for number, step in enumerate(steps)}
    marks, proofs = Marks(article, steps), defaultdict[str, list[Block]](list)
    for block in every_block(article.blocks):
        proofs[block.label] += [block] * (block.kind == "proof")

    def standing(statement: Block) -> Markup:
        blocks = [statement, *proofs[statement.label]]
        own = {numbers[step.anchor] for x in blocks for step in marks.between(x.position, x.end)}
        counts = Counter(steps[number].kind for number in own if steps[number].kind != "given")
        below = _beneath(own, linted)
        leaves = [number for number in below if steps[number].kind not in ("proved", "given")]
        assumed = dict.fromkeys(line for number in below for line in linted.steps[number].assuming)
        return Markup(says.standing(in_page_order(counts), leaves, list(assumed)))

    return filled(templates, article, steps, standing, pool, says.summary())


def _beneath(numbers: Collection[int], linted: results.Linted) -> list[int]:
    """These steps and all that they use, through any depth."""
    return sorted(closure(numbers, lambda number: linted.steps[number].uses))


def _values(step: results.Step) -> Iterator[tuple[Markup, str]]:
    """The witness, with each name that is a plain symbol set as the paper sets it."""
    known = {each.name: each for each in variables(step.statement)} if step.statement else {}
    for name, value in (step.witness or {}).items():
        is_plain = not symbol_tex(name).startswith(r"\mathit")
        shown = typeset(known[name]) if name in known else typed(symbol_tex(name)) if is_plain else None
        yield shown or Markup("<i>{}</i>").format(name), value

"""paper.html of the manuscript, and of other authors' chapters."""

import re
from collections import Counter

import pytest

from checks.lint.run import lint_files
from checks.review.review import Request, review
from reports.folder import write_linted


def missing_words(source, page):
    """The words that begin the source's lines of prose, and that the page shows less often."""
    uncommented = re.sub("%.*", "", source.rpartition(r"\begin{document}")[2])
    prose = re.findall(r"(?m)^[A-Za-z ,.;:()]{15,}[ ,.;:]", uncommented)
    wanted, shown = (
        Counter(re.findall("[A-Za-z]{2,}", text)) for text in (" ".join(prose), page.inner_text("main"))
    )
    assert wanted.total() > 30
    return wanted - shown


def unplaced_steps(page):
    return page.evaluate("steps.filter((step) => !placeOf(step)?.checkVisibility()).map((step) => step.id)")


def test_the_manuscript(shared, page_of, visit):
    paper = shared("paper/paper.tex")
    index = page_of(
        review(Request(paper=paper, only=["sparse.shift", "c-adaptive.cap"], jobs=1), lambda *_: None)
    )
    page = visit(index.with_name("paper.html"), width=360)
    assert not missing_words(paper.read_text(), page) and not unplaced_steps(page)
    assert (
        page.locator("main code").count() == 0
        and page.evaluate("document.documentElement.scrollWidth") == 360
    )
    page.keyboard.press("e")
    assert "line 915" in page.inner_text(".step:visible") and "Repair" in page.inner_text(".step:visible")
    text = visit(index).inner_text("main")
    assert "Theorem 13" in text and "Proposition 21" in text
    assert not re.search(r"(thm|prop):[\w-]+\s|p_minus", text)


@pytest.mark.parametrize(
    ("chapter", "root"),
    [
        ("da2020/book/ch04.tex", "da2020/book/da2020-04.tex"),
        ("testing/blueprint/src/sections/testing.tex", "testing/blueprint/src/print.tex"),
    ],
)
def test_a_chapter(shared, visit, tmp_path, chapter, root):
    path = shared(f"papers/{chapter}")
    linted = lint_files([path], shared(f"papers/{root}"))
    page = visit(write_linted(tmp_path, linted), width=360)
    assert not missing_words(path.read_text(), page) and not unplaced_steps(page)
    assert page.locator(".step").count() == len(linted.steps)
    assert page.evaluate("document.documentElement.scrollWidth") == 360

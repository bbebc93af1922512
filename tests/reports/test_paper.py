"""paper.html, as `report --paper` and `lint --out` write it."""

import re
from pathlib import Path

import pytest

from checks.lint.run import lint_files
from checks.review.review import Request, Room, review
from checks.review.unused import Needs
from constructions.errors import InputError
from reports.folder import write_folder, write_linted

EXAMPLE = Path(__file__).parents[2] / "docs" / "example"
NO_ROOM = Room((), Needs(0, (), 0))
NOTE = r"""\documentclass{article}\usepackage{amsmath,amsthm}\newtheorem{lemma}{Lemma}
\title{TITLE}\begin{document}\section{Squares}
\begin{lemma}\label{lem:square}For all real $x$ we have $x^2+1\ge2x$.\end{lemma}
\begin{proof}We have $2+2=4<5$, and \[\left(1<2\right).\]\end{proof}
MORE
By Lemma~\ref{lem:square}, \begin{align}3\cdot4&=12\\&=7+6.\end{align}
So $f(y)\le g(y)+\odd{y}$, and $u(t)\le v(t)$.
\end{document}
"""


def audited(folder, old="", new=""):
    paper = folder / "note.tex"
    paper.write_text((EXAMPLE / "note.tex").read_text().replace(old, new))
    return review(Request([EXAMPLE / "ledger.toml"], paper), lambda *_: None)


def linted(folder, title="A note", more="Filler.\n\n" * 60):
    paper = folder / "note.tex"
    paper.write_text(NOTE.replace("TITLE", title).replace("MORE", more))
    return write_linted(folder, lint_files([paper]))


@pytest.fixture(scope="module")
def edited(tmp_path_factory):
    folder = tmp_path_factory.mktemp("edited")
    return write_folder(folder, audited(folder, r"k\le2n", r"k\le n"), NO_ROOM).with_name("paper.html")


@pytest.fixture(scope="module")
def note_page(tmp_path_factory):
    return linted(tmp_path_factory.mktemp("linted"))


def panel(page):
    return page.locator(".step:visible")


def marks(page, within="main"):
    found = page.locator(f"{within} .mark").all()
    return [(each.inner_text(), each.get_attribute("class").split()[-1]) for each in found]


def test_each_sign_has_its_own_verdict_and_the_theorem_its_leaves(visit, edited):
    page = visit(edited)
    given = [("<", "given"), ("≤", "given"), ("≥", "given"), ("=", "given")]
    assert marks(page, ".statement") == [*given, ("≤", "proved"), ("≤", "refuted")]
    assert "Lemma 1 (Enough samples)" in page.inner_text(".statement")
    page.click(".standing summary")
    assert "has a failed step" in page.inner_text(".standing")
    assert "The mean error of k samples" in page.inner_text(".standing .leaves")
    page.click(".mark.refuted")
    facts = panel(page).inner_text().lower()
    assert all(word in facts for word in ("read as", "witness", "the ledger had", "assumes", "certified"))
    assert "eps" not in facts and panel(page).locator("[data-copy]:empty").count() == 0


def test_the_two_pages_link_both_ways_and_no_link_is_dead(visit, edited):
    pages = {name: edited.with_name(name).read_text() for name in ("index.html", "paper.html")}
    for name, html in pages.items():
        links = [each.partition("#") for each in re.findall(r'<a [^>]*href="([^"]*)"', html)]
        assert any(file in pages and place for file, _, place in links)
        for file, _, place in links:
            assert edited.with_name(name).parent.joinpath(file or name).exists()
            assert not place or f'id="{place}"' in pages[file or name], (name, file, place)
    page = visit(edited.with_name("index.html"))
    assert "Lemma 1" in page.inner_text("#standings") and "lem:samples" not in page.inner_text("main")


def test_an_edit_that_cannot_be_read_is_not_given_the_ledgers_verdict(visit, tmp_path):
    index = write_folder(tmp_path, audited(tmp_path, r"k\le2n/\eps^2", r"k\le2n/\odd"), NO_ROOM)
    assert marks(visit(index.with_name("paper.html")), ".statement")[-1] == ("≤", "unmatched")


def test_verdicts_are_never_shown_beside_other_text(tmp_path, note):
    found = audited(tmp_path)
    write_folder(tmp_path, found, NO_ROOM)
    found.request.paper.write_text(found.request.paper.read_text().replace("16", "17"))
    with pytest.raises(InputError, match="changed during the audit"):
        write_folder(tmp_path, found, NO_ROOM)
    write_folder(tmp_path, note, NO_ROOM)
    assert not (tmp_path / "paper.html").exists()
    (tmp_path / "paper.html").write_text("mine")
    write_folder(tmp_path, note, NO_ROOM)
    assert (tmp_path / "paper.html").read_text() == "mine"


def test_keys_reach_each_error_and_open_step(visit, note_page):
    page = visit(note_page)
    page.keyboard.press("e")
    assert "error" in panel(page).inner_text() and "REPAIR" in panel(page).inner_text()
    assert 0 < page.locator(".mark.error:focus").bounding_box()["y"] < 800
    page.keyboard.press("o")
    assert panel(page).locator(".badge").inner_text() == "? open"
    page.keyboard.press("k")
    assert "error" in panel(page).inner_text()
    page.keyboard.press("Enter")
    assert page.locator(".step:focus").count() == 1
    page.keyboard.press("Escape")
    assert panel(page).count() == 0 and page.locator(".mark.error:focus").count() == 1


def test_a_key_reaches_the_steps_that_claim_nothing(visit, edited):
    page = visit(edited)
    page.keyboard.press("a")
    assert panel(page).locator(".badge").inner_text() == "· given" and page.inner_text(".mark:focus") == "<"


def test_a_phone_the_dark_and_print(visit, note_page):
    page = visit(note_page, width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.click("button[data-key=e]")
    mark = page.locator(".mark.error").bounding_box()
    assert 0 < mark["y"] < panel(page).bounding_box()["y"] - mark["height"]
    background = "getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0] * 1"
    page.emulate_media(color_scheme="dark")
    assert page.evaluate(background) < 50
    page.emulate_media(media="print")
    assert page.evaluate(background) == 255 and panel(page).count() == 0
    assert "Repair" in page.locator(".margin .note").inner_text()


def test_a_sign_inside_brackets_is_marked_and_an_unknown_command_is_shown(visit, note_page):
    page = visit(note_page)
    assert page.locator(".proof math .mark").inner_text() == "<"
    assert page.locator("main code").all_inner_texts() == [r"g(y)+\odd{y}"]
    assert page.locator(".fill:not(:empty)").all_inner_texts() == ["(1)", "(2)"]


def test_a_sum_has_its_limit_beneath_it_only_in_a_display(visit, tmp_path):
    page = visit(linted(tmp_path, more=r"$\sum_i x$ and \[\sum_i x\]"))
    boxes = [
        [part.bounding_box() for part in each.locator("> *").all()] for each in page.locator("munder").all()
    ]
    assert [limit["x"] < sign["x"] + sign["width"] / 2 for sign, limit in boxes] == [False, True]


def test_an_error_in_a_table_is_noted_beside_the_table(visit, tmp_path):
    more = r"\begin{tabular}{ll}$2\cdot3=7$&\begin{minipage}{1cm}Words.\end{minipage}\end{tabular}"
    page = visit(linted(tmp_path, more=more))
    assert page.locator(".margin:has(+ .table) .note.error").count() == 1


def test_a_linted_statement_lists_the_steps_that_it_leaves_open(visit, tmp_path):
    more = r"\begin{lemma}$2<3$.\end{lemma}\begin{proof}So $u(s)\le v(s)$ on $A\setminus B$.\end{proof}"
    page = visit(linted(tmp_path, more=more))
    standing = page.locator(".standing").last
    standing.locator("summary").click()
    assert standing.locator(".leaves li").count() == standing.locator(".leaves li.open").count() == 1
    assert "\N{SET MINUS}" in page.locator(".proof").last.inner_text()
    page.locator(".mark.proved").first.click()
    assert "not certified" in panel(page).inner_text()


def test_an_authors_text_links_and_macros_stay_text(visit, tmp_path):
    markup = "</title></script><img src=x id=planted>"
    more = (
        rf"""{markup} \href{{javascript:alert(1)}}{{here}} \url{{https://example.org/"><img>}} \verb|{markup}|
    \ref{{"><img id=planted>}} \cite{{<img>}} \begin{{odd"><img>}}x\end{{odd"><img>}} \section{{{markup}}}
    $\text{{{markup}}}\le\style{{color:red}}{{y}}$ $\class{{proved}}{{x}}$ $\unicode{{x3c}}img$
    \begin{{equation}}x\tag{{<img>}}\end{{equation}} """
        + "\u202e"
    )
    page = visit(linted(tmp_path, markup, more))
    assert page.locator("#planted, img, [style]").count() == 0 and page.locator("script").count() == 1
    assert page.locator("a:not([href^='#'])").count() == 0 and "\u202e" not in page.content()
    assert page.title() == markup and page.inner_text("main").replace("\xa0", " ").count(markup) == 5
    assert "javascript:alert(1)" in page.inner_text("main")


def test_lint_writes_the_page_of_one_chapter(run, tmp_path):
    chapters = {
        "one": r"\section{First}$1<2$",
        "two": r"\section{Second}We have $3\cdot4=13$.\par\input{part}",
    }
    chapters["part"] = r"\subsection{Included}Its own words."
    for name, body in chapters.items():
        (tmp_path / f"{name}.tex").write_text(body)
    main = tmp_path / "main.tex"
    main.write_text(r"\documentclass{article}\begin{document}\input{one}\input{two}\end{document}")
    done = run("lint", tmp_path / "two.tex", "--root", main, "--out", tmp_path / "out", "--json")
    html = (tmp_path / "out" / "paper.html").read_text()
    assert done.code == 1 and done.json["counts"]["error"] == 1 and "paper.html" in done.err
    assert "2</span> Second" in html and "Its own words." in html and "First" not in html
    assert run("lint", main, tmp_path / "one.tex", "--out", tmp_path).code == 2
    assert "is not a folder" in run("lint", main, "--out", main).err

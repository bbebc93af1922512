import hashlib
import shlex
from dataclasses import replace
from pathlib import Path

import pytest

from checks.provers.certificates import certify
from checks.review.review import Request, review

DERIVED = Path(__file__).with_name("derived.toml")


@pytest.fixture(scope="module")
def index(note, page_of):
    return page_of(note, tightens=True)


def shown(page):
    return page.locator(".claim:visible > summary > .aside").all_inner_texts()


def test_filter_search_and_follow_a_node(visit, index):
    page = visit(index)
    assert len(shown(page)) == 6
    page.select_option("#verdict", "cited")
    assert shown(page) == ["markov"] and page.inner_text("#shown") == "1 of 6 claims"
    page.select_option("#verdict", "proved")
    page.fill("#search", "H>=N / 4")
    assert shown(page) == ["half"]
    page.click(".node:has-text('A tail bound')")
    heading = page.locator(".result:target h3")
    assert "A tail bound" in heading.inner_text() and 0 < heading.bounding_box()["y"] < 800
    assert len(shown(page)) == 6


def test_the_first_screen_gives_standing_errata_and_trust(visit, index):
    page = visit(index)
    box = page.locator("#overview").bounding_box()
    assert box["y"] + box["height"] < 800
    badges = page.locator("#standings .badge").all_inner_texts()
    assert badges == ["✓ proved", "† rests on cited steps"]
    assert "This needs y >= 1." in page.inner_text("#errata")
    assert "Markov's inequality" in page.inner_text("#trust")


def test_a_claim_is_typeset_and_its_command_reruns_it_alone(visit, index, run):
    page = visit(index)
    page.click("#constants a:text-is('half')")
    claim = page.locator("#claim-half")
    claim.locator("[data-copy] math").first.wait_for()
    assert claim.locator("summary mfrac").count() == 1 and claim.locator("dl").is_visible()
    program, *arguments = shlex.split(claim.locator(".command").inner_text())
    assert program == "starchord"
    assert [each["id"] for each in run(*arguments, "--json").json["claims"]] == ["half"]


def test_hashes_and_no_pictures_of_another_paper(visit, index, note):
    page = visit(index)
    assert hashlib.sha256(note.request.ledgers[0].read_bytes()).hexdigest() in page.inner_text("#evidence")
    assert page.locator("figure").count() == 0


def test_the_pictures_fit_a_phone_and_the_page_prints(visit, note, page_of):
    page = visit(page_of(replace(note, request=replace(note.request, ledgers=()))), width=360)
    assert page.locator("figure svg").count() == 3 and page.locator(".bar").count() == 5
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.emulate_media(media="print")
    assert not page.locator("nav").is_visible() and len(shown(page)) == 6


def test_a_theorem_comes_first_and_its_graph_has_each_kind_of_leaf(visit, page_of):
    page = visit(page_of(review(Request([DERIVED], jobs=1), lambda *_: None)))
    first = page.locator(".card").first
    assert (
        "The cost is positive" in first.inner_text()
        and "1 outside theorem and 1 model fact" in first.inner_text()
    )
    first.locator(".badge").click()
    graph = page.locator(".derivation:target")
    boxes = {
        x.get_attribute("href"): x.get_attribute("class").split()[-1] for x in graph.locator(".node").all()
    }
    lemma = "#result-lem_3a_apart"
    assert boxes == {
        "#leaf-pinsker": "outside",
        "#leaf-start": "model",
        lemma: "proved",
        "#claim-cost": "proved",
    }
    arrows = {
        (x.get_attribute("data-used"), x.get_attribute("data-user")) for x in graph.locator(".edge").all()
    }
    assert arrows == {("#leaf-pinsker", lemma), (lemma, "#claim-cost"), ("#leaf-start", "#claim-cost")}
    graph.locator(f".node[href='{lemma}']").focus()
    assert [x.get_attribute("href") for x in graph.locator(".node.faded").all()] == [
        "#leaf-start",
        "#claim-cost",
    ]
    graph.locator(".node.model .box").click(force=True)
    assert "Before the first query, there is one state." in page.inner_text("#leaves details[open] summary")


def test_a_proof_with_no_certificate_never_looks_like_one_that_has_it(visit, page_of, monkeypatch):
    monkeypatch.setattr(certify, "_leaf", lambda *_: None)
    monkeypatch.setattr(certify, "_rebuilt", {})
    example = Path(__file__).parents[2] / "docs" / "example"
    found = review(Request([example / "ledger.toml"], example / "note.tex", jobs=1), lambda *_: None)
    count = sum(each.verdict == "proved" and not each.certified for each in found.audit.results)
    page = visit(index := page_of(found))
    assert count and f"{count} proved, not certified" in page.inner_text(".tally")
    assert "not certified" in page.inner_text("#standings .badge") and "solver's word" in page.inner_text(
        "#trust"
    )
    page = visit(index.with_name("paper.html"))
    assert page.locator(".chip.uncertified[data-steps]").count() == count
    assert "not certified" in page.inner_text(".standing .badge")
    page.locator(".mark.uncertified").first.click()
    assert "solver's word" in page.inner_text(".step:visible")

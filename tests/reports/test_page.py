import hashlib
import shlex
from dataclasses import replace

import pytest


@pytest.fixture(scope="module")
def index(note, page_of):
    return page_of(note)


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
    page.click(".node:has-text('thm:tail')")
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

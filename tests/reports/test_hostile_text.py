"""Text from a ledger or a manuscript stays text in everything that is written."""

import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest
import z3

from checks.kernel.terms import Var
from checks.ledger.results import Coverage, Mention
from checks.review.review import Request, review
from constructions.files import Place
from reports.check import check_text
from reports.ci import annotations, junit_xml, without_commands
from reports.page.typeset import typeset
from reports.smt import smt_files

MARKUP = """::error::"'></script></title><img src=x id=planted>]]>&amp;{{7*7}}%0A,##[error]"""
HOSTILE = MARKUP + "\n::warning::\n(assert false)\x1b[2J\u202e"
LEDGER = """
format = 1
[[scope]]
label = TEXT
title = TEXT
reals = ["x"]
claim = [
    {id = "holds", formula = "x^2 + 1 >= 1", says = TEXT, note = TEXT},
    {id = "fails", formula = "x^2 > 0", erratum = TEXT},
    {id = "trusted", cited = TEXT},
]
""".replace("TEXT", json.dumps(HOSTILE))


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    path = tmp_path_factory.mktemp("hostile") / "$(x) <b>.toml"
    path.write_text(LEDGER)
    found = review(Request([path], strict=True), lambda *_: None)
    mentions = (Mention(Place("a,b:c.tex", 7), HOSTILE, HOSTILE),)
    coverage = Coverage({"claim": 3}, mentions, mentions, {HOSTILE: "0"}, {HOSTILE: HOSTILE})
    return replace(found, audit=replace(found.audit, coverage=coverage))


def test_html(hostile, page_of, visit):
    page = visit(page_of(hostile))
    assert page.locator("#planted, img").count() == 0 and page.locator("script").count() == 1
    assert MARKUP in page.inner_text("#trust") and MARKUP in page.inner_text("#problems")
    assert not re.search("[\x1b\u202e]", page.content())
    page.click(".node")
    assert page.locator(".result:target").count() == 1


@pytest.mark.parametrize(
    "tex",
    [
        r"\text{<img/src=x>}",
        r"\href{javascript:x}{y}",
        r"\style{color:red}{y}",
        r"\text{&#60;img>}",
        "x^",
        r"\odd",
    ],
)
def test_a_symbols_spelling(tex):
    for element in ElementTree.fromstring(typeset(Var("y", tex=tex))).iter():
        assert element.tag in ("math", "mrow", "mi", "mtext", "code") and not element.attrib


def test_xml(hostile):
    cases = ElementTree.fromstring(junit_xml(hostile)).findall("*/testcase")
    assert len(cases) == 4 and cases[0].get("classname").startswith(MARKUP)


def test_annotations_and_the_log_around_them(hostile):
    erratum, unmatched = annotations(hostile)
    assert unmatched.startswith("::error file=a%2Cb%3Ac.tex,line=7,title=") and "%250A" in unmatched
    assert erratum.isprintable() and unmatched.isprintable()
    log = without_commands(check_text(hostile, verbose=True))
    assert "planted" in log and not re.search(r"(?m)^\s*::|##\[|\x1b", log)


def test_smt_comments(hostile):
    files = smt_files(hostile.audit)
    assert files
    for body, file in files.items():
        assert "planted" in file.text and re.fullmatch(r"[\w-]+\.smt2", file.name)
        assert z3.parse_smt2_string(file.text).sexpr() == z3.parse_smt2_string(body).sexpr()

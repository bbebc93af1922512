"""Edits of a short note of our own, and what the audit must say of each."""

import random
import re
from pathlib import Path

import pytest

from checks import check
from checks.binding.bind import bind
from checks.latex.source import read_manuscript
from checks.ledger.load import load_ledger
from constructions.errors import InputError

EXAMPLE = Path(__file__).resolve().parents[3] / "docs" / "example"
NOTE, LEDGER = ((EXAMPLE / name).read_text(encoding="utf-8") for name in ("note.tex", "ledger.toml"))
END = r"\end{proof}"
SKETCH = "\\begin{proof}[Proof sketch of Lemma~\\ref{lem:samples}]\n%s\n\\end{proof}\n\\end{document}"


@pytest.fixture
def audit_of(tmp_path):
    def decide(*edits, ledger=LEDGER):
        text = NOTE
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / "note.tex").write_text(text, encoding="utf-8")
        (tmp_path / "ledger.toml").write_text(ledger, encoding="utf-8")
        return check(tmp_path / "ledger.toml", paper=tmp_path / "note.tex", jobs=1)

    return decide


def failing_lines(audit):
    return {result.claim.place.line for result in audit.results if result.fails()}


def test_another_paper_or_an_empty_one_is_refused(audit_of):
    with pytest.raises(InputError, match="starchord init"):
        check(paper=EXAMPLE / "note.tex")
    with pytest.raises(InputError, match=r"note\.tex: has none of the ledger's results, such as lem:samples"):
        audit_of(NOTE, "")


def test_the_note_passes_and_every_relation_is_counted(audit_of):
    audit = audit_of()
    assert not audit.fails() and not audit.undecided
    assert audit.coverage.roles == {"hypothesis": 3, "definition": 1, "claim": 7}
    assert [result.claim.place.line for result in audit.results] == [9, 9, 12, 12, 12, 9, 13, 14]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"k\le2n/\eps^2", "k \\leq\n\\frac{2\\,n}{\\eps^{2}}"),
        (r"k\le2n/\eps^2", r"n\cdot2/\eps^2\ge k"),
        (r"k\le2n/\eps^2", r"k\le3n/\eps^2"),
        (r"k\le2n/\eps^2", r"k\eps^2\le2n"),
        (r"n/\eps^2+1", r"1+n/\eps^2"),
        (r"$n/\eps^2\le k<n/\eps^2+1$", r"\begin{align*}n/\eps^2&\le k\\&<n/\eps^2+1\end{align*}"),
        (r"$n/\eps^2\ge16$", r"$n/\eps^2$ is at least $16$"),
        (r"0<\eps\le1/2", r"\eps\in(0,1/2]"),
        (r"n\ge4", r"n\ge5"),
        ("lem:samples", "lem:renamed"),
        ("at most $1/16$", r"no more than $\frac1{16}$"),
        ("rounding adds is at most", "comes from rounding is at most"),
        (END, "% $k\\le0$\n" + END),
        (END, r"Also $k\ge16$." + END),
        (END, r"Put $g=2k$. Then $g\ge32$." + END),
        (END, r"Also \[k\ge20\quad\text{for }n\ge5.\]" + END),
        (END, r"Again $n/\eps^2\ge16$." + END),
        (END, r"Also $\sum_{i=1}^k1\ge16$." + END),
        (END, r"Also $k$ is at least 16, and at least 99 of them agree." + END),
        (END, r"If $n\ge5$ and $\eps\le1/4$, then $k\ge80$." + END),
        (END, r"Also $k\ge20$ for $5\le n\le9$." + END),
        (r"Let $0<\eps\le1/2$, and let $n\ge4$", r"For $0<\eps\le1/2$ and $n\le9$ and $n\ge4$"),
        ("Put $k", r"Assume $n\le100$. Put $k"),
        (r"\end{document}", SKETCH % r"Use $k=\lceil n/\eps^2\rceil$ and $16\le n/\eps^2$."),
    ],
)
def test_an_edit_that_leaves_everything_true_passes(audit_of, old, new):
    audit = audit_of(old, new)
    assert not audit.fails() and not audit.undecided, audit.coverage.unmatched


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        (r"\ge16", r"\ge17", 12),
        (r"\ge16", r"\le16", 12),
        (r"\ge16", r">16", 12),
        (r"n\ge4", r"n\ge3", 12),
        (r"\eps\le1/2", r"\eps\le1", 12),
        (r"\lceil n/\eps^2\rceil", r"\lfloor n/\eps^2\rfloor", 9),
        ("$1/16$", "$1/18$", 14),
        ("$1/16$", "1/18", 14),
        ("at most", "at least", 14),
        (r"\mathbb E[X]\le\eps", r"\mathbb E[X]\le\eps/2", 13),
        (END, r"Also $k\ge17$." + END, 15),
        (END, r"Also $k$ is at least $17$." + END, 15),
        (END, r"Also $k\in[0,9]$." + END, 15),
        (END, r"Also $k$ is at least 17." + END, 15),
        (END, r"Also $k$ equals $n$." + END, 15),
        (END, r"Also $k$ stays under $99$." + END, 15),
        (END, r"If $n\ge5$, then $k\ge21$." + END, 15),
        (END, r"If $n\ge5$, then $k\ge20$. Also $k\ge20$." + END, 15),
        (END, r"Also $k\ge20$ for $n\ge5$ and $k\ge99$." + END, 15),
        (r"\end{document}", SKETCH % r"Use $k=\lceil n/\eps\rceil$.", 18),
        (END, r"Put $g=2k$. Then $g\ge33$." + END, 15),
        (END, r"Let $k\ge17$." + END, 15),
        (END, r"Also \[k>0\qquad(k\ge17).\]" + END, 15),
        (END, "\\footnote{Also $k\\ge17$.}" + END, 15),
        (r"\end{lemma}", r"Moreover $k\ge17$.\end{lemma}", 10),
        (r"\end{lemma}", r"If $n\ge4$, $k\ge17$.\end{lemma}", 10),
        (r"\end{document}", SKETCH % r"Use $n/\eps^2\ge15$.", 18),
        (r"\end{document}", SKETCH % r"The waste is at most $1/15$.", 18),
    ],
)
def test_an_edit_that_makes_a_step_false_is_refuted_at_its_line(audit_of, old, new, line):
    assert line in failing_lines(audit_of(old, new))


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (r", and $n/\eps^2\ge16$", "", "no longer prints"),
        (r", and let $n\ge4$ be an integer", "", "no longer prints"),
        ("at most $1/16$", "small", "no longer prints"),
        (END, r"Also $z\le1$." + END, "unknown name z"),
        (END, r"Also $k\approx n$." + END, "not a relation"),
        (END, r"Also $k\le\erf n$." + END, "unknown command"),
        (END, r"The cost is at most $9$." + END, "cannot be placed"),
        (END, r"The cost is at most 9." + END, "cannot be placed"),
        (END, r"It takes $O(k)$ steps." + END, "cannot be placed"),
        (END, r"Also $\Pr[k\ge1]\le2$." + END, "cannot be placed"),
        (END, r"Suppose $k\ge17$." + END, "new assumption"),
        (END, r"Also $k\le9^{9^{9^9}}$." + END, "limit"),
        (END, END + r"\begin{lemma}$1\le2$\end{lemma}", "no scope"),
        (r"[Enough samples]\label{lem:samples}", r"\label{lem:renamed}", "no scope"),
        (r"\end{document}", SKETCH % r"Use $n/\eps^2>15$.", "disagrees"),
    ],
)
def test_what_cannot_be_placed_or_has_gone_fails_the_run(audit_of, old, new, reason):
    audit = audit_of(old, new)
    assert audit.fails() and any(reason in mention.reason for mention in audit.coverage.unmatched)


def test_a_sketch_that_disagrees_and_is_false_is_refuted(audit_of):
    # At n = 4 and eps = 1/2 the two sides are equal.
    [result] = (x for x in audit_of(r"\end{document}", SKETCH % r"Use $n/\eps^2>16$.").results if x.fails())
    assert result.verdict == "refuted" and result.claim.text.endswith(">16")


def test_a_deleted_hypothesis_is_no_longer_assumed(audit_of):
    assert 12 in failing_lines(audit_of(r"n\ge4", "n"))


def test_a_new_hypothesis_of_the_statement_is_assumed(audit_of):
    assert not audit_of("Put $k", r"Assume $n\ge5$. Put $k", r"\ge16", r"\ge20").fails()


def test_a_condition_in_a_statement_governs_its_own_sentence_only(audit_of):
    audit = audit_of("Put $k", r"If $n\ge5$, then $n^2\ge25$. Put $k", r"\ge16", r"\ge20")
    assert failing_lines(audit) == {12}


APPLIED = r"""
[[scope]]
label = "user"
integers = ["n"]
assume_in_words = ["n = 6"]

[[scope.claim]]
id = "enough"
formula = '\lhs{least}\ge\rhs{least}'
silent = true

[[scope.claim]]
id = "applied"
cited = "The lemma applies."
uses = ["lem:samples", "enough"]
"""


@pytest.mark.parametrize(
    ("new", "fails"),
    [(r"n\ge6", False), ("n>6", True), (r"4\le n\le6", False), (r"4\le n\le5", True)],
)
def test_edited_and_new_hypotheses_must_hold_where_the_result_is_applied(audit_of, new, fails):
    ledger = LEDGER.replace(r"'n\ge4'", r"{ id = 'least', formula = 'n\ge4' }") + APPLIED
    audit = audit_of(r"n\ge4", new, ledger=ledger)
    assert audit.fails() == fails and not audit.coverage.unmatched


def test_a_side_keeps_its_meaning_when_a_relation_is_scaled(audit_of):
    ledger = LEDGER + "[[scope.claim]]\nid = 'side'\nformula = '\\rhs{many}=16'\nsilent = true\n"
    sketch = (r"\end{document}", SKETCH % r"Use $n/\eps^2\ge16$.")
    assert not audit_of(r"n/\eps^2\ge16", r"n/(4\eps^2)\ge4", *sketch, ledger=ledger).fails()
    assert audit_of(r"n/\eps^2\ge16", r"n/(4\eps^2)\ge3", ledger=ledger).by_id["side"].fails()


@pytest.mark.parametrize(
    "repeat",
    [SKETCH, r"\begin{lemma}\label{lem:informal}%s\end{lemma}\end{document}"],
    ids=["sketch", "informal"],
)
@pytest.mark.parametrize(("order", "fails"), [(r"n\eps^{-2}", False), (r"n/\eps", True)])
def test_a_repeated_order_must_agree_whatever_its_shape(audit_of, repeat, order, fails):
    ledger = LEDGER.replace("define =", 'repeated_in = ["lem:informal"]\ndefine =')
    ledger += "[[scope.claim]]\nid = 'order'\nformula = 'k=O(n/\\varepsilon^2)'\nconstant = 2\n"
    edits = (
        r"\end{lemma}",
        r"So $k=O(n/\eps^2)$.\end{lemma}",
        r"\end{document}",
        repeat % f"Take $O({order})$.",
    )
    assert audit_of(*edits, ledger=ledger).fails() == fails


@pytest.mark.parametrize(
    ("order", "fails"), [(r"\widetilde O", False), ("O", True), (r"\widetilde\Omega", True)]
)
def test_the_ledgers_own_count_supports_only_its_kind_of_order(audit_of, order, fails):
    ledger = LEDGER + "[[scope.claim]]\nid = 'time'\nformula = 'k=\\widetilde O(n/\\varepsilon^2)'\n"
    ledger += "constant = 2\npart = 'proof'\nafter = 'it takes'\n"
    assert audit_of(END, rf"It takes ${order}(n/\eps^2)$ steps." + END, ledger=ledger).fails() == fails


def test_a_name_that_only_the_step_before_restricts_is_read_as_there(audit_of):
    ledger = LEDGER.replace("reals = [", "reals = ['x', ")
    ledger += "[[scope]]\nid = 'small'\nlabel = 'lem:samples'\nextends = ['lem:samples']\npart = 'proof'\n"
    ledger += "assume = ['0<x<1']\n"
    assert not audit_of(END, r"Take $0<x<1$. Then $x^2<1$." + END, ledger=ledger).fails()
    assert audit_of(END, r"Take $0<x<1$. Then $x^2<1/2$." + END, ledger=ledger).fails()


def test_a_new_relation_cannot_use_a_private_name(audit_of):
    ledger = LEDGER.replace("define =", 'private = ["k"]\ndefine =')
    assert not audit_of(ledger=ledger).fails()
    (mention,) = audit_of(END, r"Also $k\ge1$." + END, ledger=ledger).coverage.unmatched
    assert "only the ledger" in mention.reason


def test_a_skip_covers_its_own_formula_only(audit_of):
    ledger = LEDGER.replace(
        "define =", "skip = [{ formula = '1\\le i\\le9', part = 'proof', reason = 'an index' }]\ndefine ="
    )
    audit = audit_of(END, r"Here $9\ge i\ge1$." + END, ledger=ledger)
    assert not audit.fails() and [mention.reason for mention in audit.coverage.skipped] == ["an index"] * 2
    assert audit_of(END, r"Here $1\le i\le8$." + END, ledger=ledger).fails()
    assert audit_of(ledger=ledger).fails()


def test_the_manuscript_cannot_strengthen_what_is_cited(audit_of):
    ledger = LEDGER.replace("silent = true", 'part = "proof"')
    for bound, verdict in ((r"\sqrt{n/k}", "cited"), (r"2\sqrt{n/k}", "cited"), (r"\sqrt{n/k}/2", "refuted")):
        audit = audit_of("So the", rf"We have $\mathbb E[X]\le{bound}$. So the", ledger=ledger)
        assert audit.by_id["variance"].verdict == verdict


def test_an_erratum_is_shown_until_it_is_repaired_and_excuses_no_other_error(audit_of):
    ledger = LEDGER.replace(r"\ge16'", "\\ge17'\nerratum = 'It is 16.'")
    recorded = audit_of(r"\ge16", r"\ge17", ledger=ledger)
    assert recorded.by_id["many"].is_erratum and not recorded.fails() and recorded.fails(strict=True)
    assert audit_of(ledger=ledger).by_id["many"].is_repaired
    assert audit_of(r"\ge16", r"\ge18", ledger=ledger).fails()


def test_scrambled_formulas_are_bound_or_refused(tmp_path):
    chance, ledger, bound = random.Random(2), load_ledger([EXAMPLE / "ledger.toml"]), 0
    pieces = [
        *re.findall(r"\\[a-z]+|\S", NOTE[NOTE.index("Let") : NOTE.index(END)]),
        r"\pm",
        r"\in",
        "O(n)",
        r"\{",
    ]
    for _ in range(300):
        start = chance.choice([found.end() for found in re.finditer(r"\$", NOTE)])
        noise = " ".join(chance.choices(pieces, k=chance.randint(1, 3)))
        (tmp_path / "note.tex").write_text(f"{NOTE[:start]}{noise} {NOTE[start + chance.randint(0, 3) :]}")
        try:
            bound += bind(ledger, read_manuscript(tmp_path / "note.tex"))[1].total > 0
        except InputError:
            continue
    assert bound > 150


@pytest.mark.parametrize(
    ("added", "reason"),
    [
        (r"Assume \[n\ge9\text{ or }\eps\le1/9.\]", "alternatives"),
        (r"Assume $n\ge9$ or $\eps\le1/9$.", "alternatives"),
        (r"Then $0<n,k-n<1000$.", "own range"),
        (r"Then $k\ge1,000\ge1$.", "thousands"),
        (r"Then $k\ge1,000$.", "thousands"),
        (r"Then $\neg(k\ge1)$.", "negated"),
        (r"Then $n\ge1 and n\ge2$.", "product of letters"),
        (r"Then $\mathrm{n}\ge1$.", "both named"),
    ],
)
def test_a_new_relation_with_two_readings_is_unmatched(added, reason, audit_of):
    audit = audit_of(r"\end{lemma}", added + r"\end{lemma}")
    assert audit.coverage.unmatched and any(reason in each.reason for each in audit.coverage.unmatched)


def test_alternatives_are_not_assumed_together(audit_of):
    audit = audit_of(r"$, and let $n\ge4$", r"$ or $n\ge4$")
    assert "alternative" in audit.coverage.unmatched[0].reason


def test_a_line_that_starts_with_a_script_continues_the_last(audit_of):
    assert failing_lines(audit_of(END, r"\begin{multline*}k\ge n\\^3\end{multline*}" + END)) == {15}


def test_a_skip_covers_what_cannot_be_read(audit_of):
    skip = "skip = [{ formula = 'k\\overset{d}{=}n', part = 'proof', reason = 'in law' }]\nassume = ["
    edit = (END, r"Also $k \overset{d}{=} n$." + END)
    assert audit_of(*edit).fails() and not audit_of(*edit, ledger=LEDGER.replace("assume = [", skip)).fails()

"""A watching run must give what a fresh one gives, however little it does again."""

from dataclasses import replace

import pytest

from checks.ledger.edits import untouched
from checks.ledger.load import load_ledger
from checks.ledger.model import Role
from checks.ledger.run import task_for
from constructions.errors import InputError

LEDGER = r"""
format = 1

[[scope]]
label = "lem:a"
reals = ["x", "y"]
assume = ["x >= 1"]
define = ["z = 2*x"]
claim = [
  { id = "first", formula = "z >= 2" },
  { id = "borrows", formula = '\lhs{first}\ge1' },
  { id = "uses", formula = "z + 1 >= 3", uses = ["first"] },
  { id = "alone", formula = "y^2 >= 0" },
]

[[scope]]
label = "lem:b"
extends = ["lem:a"]
claim = [
  { id = "fact", formula = "y >= 3", cited = "a book" },
  { id = "later", formula = "y >= 1" },
]

[[scope]]
label = "lem:c"
reals = ["u"]
assume = ["u >= 5"]
claim = [
  { id = "applied", formula = "2*u >= 1", by = ["first with x = u"] },
  { id = "twice", formula = "2*u >= 0", by = ["applied"] },
  { id = "apart", formula = "u >= 4" },
]
"""


@pytest.fixture
def ledger(tmp_path):
    (tmp_path / "ledger.toml").write_text(LEDGER)
    return load_ledger([tmp_path / "ledger.toml"])


def edits(entry):
    left, right = entry.relation.args
    for sides in ((left, right + 1), (left + 1, right))[: 1 if entry.is_definition else 2]:
        yield [replace(entry, relation=replace(entry.relation, args=sides), recorded=entry.relation)]
    if entry.role is Role.HYPOTHESIS:
        yield from ([], [replace(entry, withdrawn=True)], [entry, replace(entry, id="another")])


def task_or_fault(claim, ledger):
    try:
        return task_for(claim, ledger)
    except InputError as fault:
        return str(fault)


def test_an_untouched_claim_asks_what_it_asked_before(ledger):
    changed = 0
    for place, entry in enumerate(ledger.entries):
        for new in edits(entry):
            edited = replace(ledger, entries=(*ledger.entries[:place], *new, *ledger.entries[place + 1 :]))
            differ = {
                x.id
                for x in edited.claims
                if task_or_fault(x, edited) != task_for(ledger.by_id[x.id], ledger)
            }
            assert differ.isdisjoint(untouched(ledger, edited)), entry.id
            changed += len(differ - {entry.id})
    assert changed > 30


def test_an_edit_of_one_step_leaves_the_others_alone(ledger):
    entries = tuple(next(edits(x))[0] if x.id == "applied" else x for x in ledger.entries)
    assert ledger.by_id.keys() - untouched(ledger, replace(ledger, entries=entries)) == {"applied", "twice"}

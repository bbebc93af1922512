"""The audit page's tables of constants."""

from fractions import Fraction

from checks.api import check
from checks.review import constants
from reports.page.constants import constant_rows

LEDGER = """
format = 1
[[scope]]
label = "lem"
reals = ["x", "y", "t"]
assume = ["x >= 2", "0 <= t <= 1"]
claim = [
    {id = "loose", formula = "x + 4 <= 6*x"},
    {id = "sharp", formula = "t*(1 - t) <= 1/4"},
    {id = "scaled", formula = "3*t*(1 - t) <= 3/4"},
    {id = "range", formula = "2 <= x"},
    {id = "identity", formula = "x/4 + x/4 <= x/2"},
    {id = "estimate", formula = "y^2 <= 5*t", cited = "An estimate that may be slack."},
    {id = "tight", formula = "y^2 + t <= 6*t"},
]
"""
BETTER = """
format = 1
[[scope]]
label = "lem"
reals = ["t"]
assume = ["0 <= t <= 1"]
claim = [
    {id = "printed", formula = "t + t^2/3 <= 128*t"},
    {id = "better", formula = "t + t^2/3 <= 4/3*t", silent = true, at = "printed"},
    {id = "narrower", given = ["t <= 1/2"], formula = "t + t^2/3 <= 7/6*t", silent = true, at = "printed"},
]
"""


def tables_of(audit, monkeypatch):
    monkeypatch.setattr(constants, "SECONDS_EACH", 30)  # Enough for a busy machine.
    return constant_rows(constants.slack_of(audit, jobs=1, progress=lambda *_: None))


def ids(rows):
    return [row.constant.result.claim.id for row in rows]


def test_only_telling_rows_are_kept_and_a_tight_step_is_no_sharp_bound(tmp_path, monkeypatch):
    (ledger := tmp_path / "ledger.toml").write_text(LEDGER)
    tables = tables_of(check([ledger], jobs=1), monkeypatch)
    assert [ids(tables.loose), ids(tables.sharp), ids(tables.tight)] == [["loose"], ["sharp"], ["tight"]]
    assert (tables.loose[0].best, tables.loose[0].gain, tables.unsettled) == ("3", "2", 0)
    assert list(tables.sharp[0].equality.values()) == [Fraction(1, 2)]


def test_a_constant_has_room_where_the_ledger_proves_a_better_one(tmp_path, monkeypatch):
    (ledger := tmp_path / "ledger.toml").write_text(BETTER)
    tables = tables_of(check([ledger], jobs=1), monkeypatch)
    [row] = tables.loose
    assert (row.printed, row.best, row.gain, row.proved_by.claim.id) == ("128", "4/3", "96", "better")
    assert not tables.sharp and not tables.tight

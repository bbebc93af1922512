"""What users stored with a release, or wrote against its docs, still works. Never edit the folders here."""

from importlib import import_module
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/baseline.json"))
DOCUMENTED = {
    "checks": "check prove Audit Result Verdict",
    "checks.finite.catalog": "MEASURES",
    "bounds": "Estimate Weight estimate optimal_divergence read_weight statistic summarise",
    "constructions": "InputError as_temporal_graph lifetime_histogram product_instance read_edge_list "
    "realise_histogram",
    "constructions.star": "counted_instance",
}


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_its_ledger_passes_against_its_baseline(release, run):
    ran = run(
        "check", release / "ledger", "--baseline", release / "baseline.json", "--timeout", 120, "--json"
    )
    assert (ran.code, ran.json["regressions"]) == (0, [])


@pytest.mark.parametrize("module", DOCUMENTED)
def test_the_imports_of_its_docs_work(module):
    assert [name for name in DOCUMENTED[module].split() if not hasattr(import_module(module), name)] == []

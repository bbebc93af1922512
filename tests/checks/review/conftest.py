import pytest

from checks.api import check


@pytest.fixture
def audit_of(tmp_path):
    """Decide a ledger of one result, whose claims are TOML inline tables without their braces."""

    def decide(*claims, assume=(), names='reals = ["x", "y"]', only=()):
        tables = ", ".join(f"{{{claim}}}" for claim in claims)
        text = f'format = 1\n[[scope]]\nlabel = "lem"\n{names}\nassume = {list(assume)}\nclaim = [{tables}]'
        (tmp_path / "ledger.toml").write_text(text)
        return check([tmp_path / "ledger.toml"], only=only)

    return decide

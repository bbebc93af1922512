import pytest

from constructions import read_edge_list


@pytest.fixture
def read(tmp_path):
    """Save text or bytes, and read them as an edge list."""

    def call(content, **options):
        path = tmp_path / "edges.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_edge_list(path, **options)

    return call

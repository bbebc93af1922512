import contextlib
import json
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from constructions import InputError, lifetime_histogram, read_edge_list
from constructions.edgelist.write import edge_list_text
from constructions.temporal import temporal_graph

# As release 0.1 wrote it. Never change this text: stored files must open in every later release.
STORED = "# starchord-edge-list 1 n=5 m=4\n# a triangle\nu v t\n0 1 1\n0 1 2\n0 3 1\n0 3 2\n1 3 1\n1 3 2\n"


def contents(graph):
    return graph.n, graph.m, graph.t.tolist(), graph.u.tolist(), graph.v.tolist()


def read_bytes(data, **options):
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "edges").write_bytes(data)
        return read_edge_list(Path(folder) / "edges", **options)


def test_the_published_samples_are_read_without_columns(shared):
    for line in shared("temporal/expected.jsonl").read_text().splitlines():
        expected = json.loads(line)
        edges = read_edge_list(shared(f"temporal/{expected['file']}"), bin=expected["bin"])
        assert ",".join(map(str, edges.columns)) == expected["columns"]
        assert (edges.graph.n, edges.graph.m) == (expected["n"], expected["m"])
        assert lifetime_histogram(edges.graph) == {int(k): v for k, v in expected["histogram"].items()}


@pytest.mark.parametrize("text", [STORED, STORED.replace(" ", ";"), "\ufeff" + STORED.replace("\n", "\r\n")])
def test_a_stored_instance_keeps_its_isolated_vertices_and_empty_snapshots(read, text):
    assert contents(read(text).graph) == (5, 4, [1, 2] * 3, [0, 0, 0, 0, 1, 1], [1, 1, 3, 3, 3, 3])
    assert contents(read(text, bin=3).graph) == (5, 2, [0] * 3, [0, 0, 1], [1, 3, 3])


@given(st.lists(st.tuples(*[st.integers(0, 3)] * 3), max_size=8), st.text(max_size=30))
def test_a_written_graph_reads_back(rows, comment):
    graph = temporal_graph(6, 5, *([row[i] for row in rows] for i in range(3)))
    text = edge_list_text(graph, comment.replace("\0", ""))
    assert contents(read_bytes(text.encode()).graph) == contents(graph)


def test_dropped_rows_are_counted_and_their_labels_are_vertices(read):
    edges = read("u,v,t\n1,2,0\n3,3,1\n4,,1\n5,NA,2\n1,6,\n2,1,0\n")
    assert edges.dropped == {"missing_time": 1, "missing_end": 2, "self_loop": 1}
    assert (edges.rows, edges.graph.n, edges.graph.m, len(edges.graph.t)) == (6, 6, 3, 1)


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#REF!", "#NAME?"])
def test_a_spreadsheet_error_is_a_gap_and_no_comment(read, error):
    edges = read(f"{error},1,2\n5,2,{error}\n5,1,3\n6,1,3\n", columns="2,3,1")
    assert edges.dropped == {"missing_time": 1, "missing_end": 1, "self_loop": 0}
    assert (edges.rows, edges.graph.n, edges.graph.m) == (4, 3, 2)


def test_a_spreadsheets_serial_dates_are_not_taken_for_seconds(read):
    rows = "a,b,45362.4\nb,c,45363.4\nc,a,45365.5\n"
    with pytest.raises(InputError, match="not in seconds"):
        read("u,v,time\n" + rows, bin="1d")
    edges = read("u,v,time\n" + rows, bin=1)
    assert edges.graph.m == 4
    assert "--bin 1 is one day" in " ".join(edges.assumed)
    assert read("u,v,seconds\n" + rows, bin="1s").graph.m == 4


def test_snapshots_are_exact_where_floats_are_not(read):
    assert read("a b 0\nb c 0.3\nc d 0.7\n", bin="0.1").graph.t.tolist() == [0, 3, 7]
    assert read("a b 1700000000000000001\nb c 1700000000000000002\n").graph.m == 2
    assert read(
        "a,b,1/13/04 12:00 AM\nb,c,1/13/04 12:00 PM\nc,d,1/13/04 1:00 PM\n", bin="1h"
    ).graph.t.tolist() == [0, 12, 13]


def test_the_sides_of_a_bipartite_konect_file_are_different_vertices(read):
    graph = read("% bip unweighted\n1 1 1 5\n1 2 1 5\n2 1 1 5\n2 2 1 5\n").graph
    assert (graph.n, lifetime_histogram(graph)) == (4, {1: 1})


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("u,v,t\n7,007,0\n", "'7' and '007' are taken as different vertices"),
        ("u,v,t\nAnn,ann,0\n", "'Ann' and 'ann' are taken as different"),
        ("u,v,t\n1,2,0\n2,3,0\nabout 3,1,0\n", "line 4: 'about 3'"),
        ("u,v,t\na,b,0\na,b,20\na,b,40\n", "every lifetime is 1; try --bin 20"),
        ("u,v,t\na,b,0\na,b,900\na,b,901\n", "stray time"),
        ("u,v,t\na,b,0\n#b,c,0\n", "line 3: '#b,c,0'"),
        ("Ward 3\nu,v,t\na,b,0\n", "skipped line 1"),
    ],
)
def test_doubtful_readings_are_said(read, text, note):
    assert note in "\n".join(read(text).assumed)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", {}, "no rows"),
        ("u,v,t\n", {}, "no rows"),
        ("u,v,t\na,,1\nb,,2\n", {}, r"column 2 \('v'\) is empty"),
        (b"PK\x03\x04", {}, "archive"),
        ("u,v,t\na,b,1\nb,c,soon\nc,a,2\n", {}, "line 3: 'soon'"),
        ("a,b,soon\nb,c,1\nc,a,2\na,b,3\n", {}, "line 1: 'soon'"),
        ("u,v,w2,time\na,b,1,noon\nb,c,2,night\n", {}, "line 2: 'noon'"),
        ("u,v,t\na,b,2024-02-28\nb,c,2024-02-30\n", {}, "line 3: '2024-02-30' is not a date"),
        ('u,v,t\na,b,1\n"b,c,1\nc,a,1\n', {}, "line 3: a quoted cell"),
        ('u,v,t\na,b,1\n"b,c,1\nc",a,1\n', {}, "line break"),
        ("u,v,t\n1.23457E+17,2,1\n", {}, "lost digits"),
        ("u,v,t\na,b,1\n", {"columns": "1,2,4"}, "no column '4'"),
        ("u,v,t\na,b,1\n", {"columns": "1,2"}, "three"),
        ("u,v,t\na,b,1\n", {"columns": "u,1,t"}, "twice"),
        ("2024-01-01 10:00 a b\n", {"columns": "2,3,1"}, "part of a date"),
        ("u,v,t\na,b,1\n", {"bin": "0"}, "positive"),
        ("u,v,t\na,b,1\n", {"bin": "1M"}, "not a width"),
        ("u,v,year\na,b,1999\n", {"bin": "7d"}, "not in seconds"),
        ("u,v,t\na,b,1\na,b,2\n", {"bin": "1e-20"}, "limit"),
        ("u,v,t\na,b,1\n", {"date_order": "us"}, "--date-order takes"),
        (STORED + "0 5 1\n", {}, r"line 10: '5' is not in 0\.\.4"),
        (STORED.replace("list 1", "list 2"), {}, "version 2"),
        (STORED.replace("m=4", "m=0"), {}, "directive"),
    ],
)
def test_bad_input_names_its_cause(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


def test_the_size_limit_holds(read, monkeypatch):
    monkeypatch.setattr("constructions.edgelist.read.MAX_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        read("u,v,t\na,b,1\n")


WORDS = (
    "0 1 2 3 -1 2.5 1,234 1e99 1e-99 007 ² ٣ 1700000000 20240131 2024-01-31 0000-00-00 01/02/03 31/12/9999 "
    '10:30 25:61 PM Jan u v t time weight NA Total # #a % " \' "a" \x0c \x85'
)
PHRASES = ["", " ", "9" * 5000, "% sym x", "%%MatrixMarket", "# starchord-edge-list 1 n=3 m=3"]
CELLS = st.sampled_from(WORDS.split(" ") + PHRASES)
TABLES = st.builds(
    lambda rows, separator: "\n".join(separator.join(row) for row in rows).encode(),
    st.integers(3, 5).flatmap(
        lambda width: st.lists(
            st.lists(CELLS, min_size=width, max_size=width) | st.lists(CELLS, max_size=6), max_size=8
        )
    ),
    st.sampled_from(" ,;\t|"),
)


@settings(max_examples=400)
@given(
    TABLES | st.binary(max_size=40),
    st.sampled_from([None, "1", "1d", "1e-30", "1e30"]),
    st.sampled_from([None, "1,2,3", "2,3,1"]),
)
def test_any_file_gives_a_graph_or_an_input_error(data, width, columns):
    with contextlib.suppress(InputError):
        edges = read_bytes(data, bin=width, columns=columns)
        assert len(edges.graph.t) <= edges.rows - sum(edges.dropped.values())

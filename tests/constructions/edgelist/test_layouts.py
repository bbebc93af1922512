"""One network, saved in many ways, must always read as the rows it was made from."""

import bz2
import gzip
import lzma
import random
from datetime import UTC, datetime, timedelta, timezone

import pytest

from constructions import InputError

rng = random.Random(7)
ROWS = [(*rng.sample(range(1, 10), 2), day) for day in (0, 1, 2, 4, 5) for _ in range(14)]
NAMES = ["", "Zoë", "José", "Ann Lee", "Müller", "O'Neil", "Bob", "May", "Total", "NA"]
START = datetime(2024, 1, 10, 13, 5, tzinfo=UTC)


def lines(template, rows=ROWS):
    made = []
    for i, (u, v, t) in enumerate(rows):
        when = START + timedelta(days=t)
        local = when.astimezone(timezone(timedelta(hours=(-8, 11)[i % 2])))
        fields = {"i": i + 1, "u": u, "v": v, "t": t, "U": NAMES[u], "V": NAMES[v], "w": 1 + i * i % 5}
        fields |= {"when": when, "local": local, "unix": int(when.timestamp()), "a": u % 2, "b": v % 2}
        made.append(template.format(**fields, tenths=f"0.{t + 1}") + "\n")
    return "".join(made)


def assert_is_the_network(edges, label=str):
    graph = edges.graph
    found = {
        (t, frozenset((edges.labels[u], edges.labels[v])))
        for t, u, v in zip(graph.t, graph.u, graph.v, strict=True)
    }
    assert found == {(t, frozenset((label(u), label(v)))) for u, v, t in ROWS}
    assert (graph.n, graph.m, edges.rows) == (9, 6, len(ROWS))


CSV = "u,v,t\n" + lines("{u},{v},{t}")
SNAPSHOT_NUMBERS = {
    "bare": lines("{u} {v} {t}"),
    "times from 100": lines("{u} {v} 10{t}"),
    "times from an epoch": lines("{u} {v} 170000000{t}"),
    "time first": lines("{t}\t{u}\t{v}"),
    "time between, by name": "from,when,to\n" + lines("{u},{t},{v}"),
    "tabs and spaces": lines(" {u} {v}\t10{t}  "),
    "padded": lines("{u} , {v} , {t}"),
    "padded quotes": lines('"{u}" , "{v}" , "{t}" '),
    "bars": lines("|{u}|{v}|{t}|"),
    "row numbers": lines("{i} {u} {v} 170000000{t}"),
    "constant weight": lines("{u} {v} 1 10{t}"),
    "weight beside sorted time": lines("{u} {v} 9{w}0 10{t}"),
    "numeric classes": lines("10{t} {u} {v} 7{a} 7{b}"),
    "text classes": lines("10{t} {u} {v} K{a} K{b}"),
    "only the classes are named as a pair": "t,person,contact,sex1,sex2\n" + lines("{t},{u},{v},S{a},S{b}"),
    "ids and names": "source_id,target_id,source_name,target_name,time\n" + lines("{u},{v},{U},{V},{t}"),
    "konect": "% asym posweighted\n% 70 9 9\n" + lines("{u} {v} {w} {t}", ROWS[::-1]),
    "matrix market": "%%MatrixMarket matrix coordinate integer general\n9 9 70\n" + lines("{u} {v} {t}"),
    "commented header": '# A 5" disk,"\n# Columns: time weight src dst\n' + lines("{t} {w} {u} {v}"),
    "trailing comments": lines("{u} {v} {t} # seen twice"),
    "count line": "9 70\n" + lines("{u} {v} {t}"),
    "title among spaces": "Contacts in 2024\n\n" + lines("{u} {v} {t}"),
    "title and header among spaces": "Our ward contacts\nu v t\n"
    + lines("{u} {v} {t}")
    + "End of the file\n",
    "spreadsheet": "sep=;\nWard 3;;\nExported;2024-02-01;\n;;\nu;v;t\n"
    + lines("{u};{v};{t}\n;;")
    + "Total;;168\n",
    "empty margins": ",,,,\n,u,v,t,\n" + lines(",{u},{v},{t},"),
    "units row": "from,to,time\nid,id,days\n" + lines("{u},{v},{t}"),
    "joined files": "u,v,t\n"
    + lines("{u},{v},{t}", ROWS[:30])
    + "\ufeffu,v,t\n"
    + lines("{u},{v},{t}", ROWS[30:]),
    "foreign header": "von;nach;Tag\n" + lines("{u};{v};{t},0"),
    "pandas index": ",source,target,weight,time_index\n" + lines("{i},{u},{v}.0,{w},{t}"),
    "pandas default names": "0,1,2\n" + lines("{u},{v},170000000{t}"),
    "r row names": '"u" "v" "t"\n' + lines('"{i}" {u} {v} {t}'),
    "numpy savetxt": lines("{u:.18e} {v:.18e} {t:.18e}"),
    "note over two lines": "u,v,t,note\n" + lines('{u},{v},{t},"a; b, c\n# d"'),
}


@pytest.mark.parametrize("name", SNAPSHOT_NUMBERS)
def test_layouts_need_no_option(read, name):
    assert_is_the_network(read(SNAPSHOT_NUMBERS[name]))


@pytest.mark.parametrize(
    "time",
    [
        "{unix}",
        "{unix}000",
        "{unix}.25",
        "{when:%Y-%m-%d}",
        "{when:%Y%m%d}",
        "{when:%Y%m%d%H%M%S}",
        "{when:%Y/%m/%d %H:%M}",
        "{when:%Y-%m-%dT%H:%M:%S.%fZ}",
        "{local:%Y-%m-%dT%H:%M:%S%z}",
        "{when:%Y-%m-%d %H:%M:%S} UTC",
        "{when:%d/%m/%Y %H:%M}",
        "{when:%d.%m.%y}",
        "{when:%m/%d/%y %I:%M %p}",
        "{when:%d-%b-%Y}",
        "{when:%B %d, %Y}",
        "{local:%a, %d %b %Y %H:%M:%S %z}",
        "{local:%a %b %d %H:%M:%S %z %Y}",
    ],
)
@pytest.mark.parametrize("row", ["{u} {v} {w} TIME", "TIME {u} {v}", '{u},{v},"TIME",{w}'])
def test_calendar_times_in_any_column(read, time, row):
    assert_is_the_network(read(lines(row.replace("TIME", time)), bin="1d"))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (lines("{u} {v} {tenths}"), {"bin": 0.1}),
        (lines("{u};{v};1.00{t},5"), {"bin": 1}),
        (lines('{u},{v},"1,00{t}"'), {"decimal": "point"}),
        (lines("{u};{v};1,00{t}"), {"decimal": "comma", "bin": "0.001"}),
        (lines("{u},{v},0{t}:30:00"), {"bin": "1h"}),
        ("u v day\n" + lines("{u} {v} {t}"), {"bin": "24h"}),
        ("time u v\n" + lines("{when:%Y-%m-%d %H:%M} {u} {v}"), {"bin": 86400}),
        ("Date,Time,A,B\n" + lines("{when:%d/%m/%Y,%H:%M},{u},{v}"), {"bin": "1d", "columns": "a,b,Date"}),
        ("% sym positive\n" + lines("{u} {v} {unix} 1"), {"bin": "1d"}),
        ("p q r s\n" + lines("{w} {v} {t} {u}"), {"columns": ("s", 2, "R")}),
        (lines("{u},{v},1{t}/01/24"), {"bin": "1d"}),
        (lines("{u},{v},24/01/1{t}"), {"bin": "1d", "date_order": "ymd"}),
    ],
)
def test_layouts_with_options(read, text, options):
    assert_is_the_network(read(text, **options))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("row", ["{U};{V};{t}", '"{U}" "{V}" {t}', "{t}\t{U}  \t{V}"])
def test_names_in_any_encoding(read, encoding, row):
    assert_is_the_network(read(lines(row).replace("\n", "\r\n").encode(encoding)), NAMES.__getitem__)


@pytest.mark.parametrize("label", ["00{}", "#tag{}", "p{}@example.org", "Room # {}", "1000000000000000000{}"])
def test_labels_stay_text(read, label):
    text = "".join(f"{label.format(u)},{label.format(v)},{t}\n" for u, v, t in ROWS)
    assert_is_the_network(read(text), label.format)


def test_a_stray_byte_garbles_no_other_label(read):
    assert_is_the_network(read(b"# caf\xe9\n" + lines("{U},{V},{t}").encode()), NAMES.__getitem__)


@pytest.mark.parametrize("packing", [gzip, bz2, lzma])
def test_packed_files_open_under_any_name(read, packing):
    packed = packing.compress(CSV.encode())
    assert_is_the_network(read(packed))
    with pytest.raises(InputError, match="damaged"):
        read(packed[:-20])


@pytest.mark.parametrize(
    ("text", "option"),
    [
        (lines("{u} {v} 9{w}0 10{t}", rng.sample(ROWS, len(ROWS))), "--columns"),
        (lines("{u} {v} {unix} {unix}"), "--columns"),
        ("u,v,start,end\n" + lines("{u},{v},{t},{w}"), "--columns"),
        ("source,target,weight\n" + lines("{u},{v},{w}"), "--columns"),
        ("% sym positive\n" + lines("{u} {v} {w}"), "--columns"),
        (lines("10{u} {v} {w} {unix}"), "--columns"),
        (lines("{t} {u} {v}") + "5 1 2 3\n", "--columns"),
        ("t,u,v\n" + lines("{t},{U},{V}") + "5,Lee, Ann,Bob\n", "--columns"),
        ("1 2 3\n2 3 1\n3 1 2\n1 3 2\n2 1 3\n1 1 1\n", "--columns"),
        (lines("{u} {v}"), "--columns"),
        ("s,t,day\n" + lines("{u},{v},{t}"), "--columns"),
        (lines("{t},{U},{V}", ROWS[:5]) + "0,Lee, Ann,Bob\n", "--columns"),
        (lines("{u},{v},0{w}/02/2024"), "--date-order"),
        (lines("{u},{v},24/01/1{t}"), "--date-order"),
        ("a,b,13/01/2024\nb,c,01/13/2024\n", "--date-order"),
        (lines("{u};{v};1.00{t}"), "--decimal"),
        (lines("{u}\t{v}\t1,00{t}"), "--decimal"),
        (lines("{u} {v} {unix}"), "--bin 1d, which gives 6 snapshots"),
        (lines("{u} {v} {tenths}"), "--bin 1/10, which gives 6 snapshots"),
    ],
)
def test_what_the_file_does_not_settle_names_the_option(read, text, option):
    with pytest.raises(InputError, match=option):
        read(text)

"""The stated limits, and random damage."""

import gzip
import json
import random
import subprocess
import sys

import networkx as nx
import pytest

from isalgraph_ml.errors import InputError
from isalgraph_ml.io import limits, read_graphs
from tests.io.samples import SAMPLES

READ_UNDER_A_CAP = """
import json, resource, sys
import rdkit.Chem, isalgraph_ml.codec.decoding
from isalgraph_ml.errors import InputError
from isalgraph_ml.io import read_graphs

pages = int(open("/proc/self/statm").read().split()[0])
cap = pages * resource.getpagesize() + 400_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        print(json.dumps(f"read {len(read_graphs(path))}"))
    except InputError as error:
        print(json.dumps(str(error)))
"""
ENTITIES = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(9))
V3000 = (
    "\n\n\n  0  0  0  0  0  0  0  0  0  0999 V3000\nM  V30 BEGIN CTAB\nM  V30 COUNTS {} 0 0 0 0\n"
)
BOMBS = {
    "nodes.s6": (":~~~~~~~~", "68,719,476,735 nodes is past the limit"),
    "nodes.g6": ("~~~~~~~~", "nodes is past the limit"),
    "edges.d6": ("&~@MW" + "~" * (5016**2 // 6), "edges is past the limit"),
    "nodes.isal": ("V" * limits.MAX_NODES, "nodes is past the limit"),
    "line.isal.gz": (gzip.compress(b"N" * 10**6) * 51, "line is past the limit"),
    "packed.g6.gz": (gzip.compress(b"@\n" * 10**6) * 50, "unpacks past the limit"),
    "laughs.graphml": (
        f'<!DOCTYPE graphml [<!ENTITY e0 "ha">{ENTITIES}]><graphml a="&e9;"/>',
        "entities",
    ),
    "deep.graphml": ("<graphml>" + "<a>" * 10**6, "nesting is past the limit"),
    "deep.gml": ("graph [ " * 10**6, "nesting is past the limit"),
    "deep.json": ("[" * 10**6, "nesting is past the limit"),
    "cell.csv": ('source,target\na,"' + "b" * 10**6, "too long"),
    "atoms.smi": ("C" * 10**6, "past the limit"),
    "atoms.sdf": (V3000.format(2_000_000_000) + "M  V30 BEGIN ATOM\n", "past the limit"),
}
SPLINTERS = [
    *(bytes([code]) for code in b"\0\n\r\t \"'#%&,-.019:;<>?@[\\]{|}~\xff\x81"),
    *(b"null", b"[]", b"{}", b"1e999", b"9" * 5000, b"&#99999999;", b"\\ud800", "²".encode()),
]


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space as Linux does")
def test_bombs_are_refused_under_a_memory_cap(tmp_path):
    for name, (content, _) in BOMBS.items():
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    command = [sys.executable, "-c", READ_UNDER_A_CAP, *BOMBS]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    for (name, (_, cause)), line in zip(BOMBS.items(), done.stdout.splitlines(), strict=True):
        assert json.loads(line).startswith(name)
        assert cause in line


def test_short_sparse6_lines_cannot_add_up_to_a_bomb(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_NODES", 1000)
    assert len(read("a.s6", nx.to_sparse6_bytes(nx.path_graph(900)) * 5)) == 5
    with pytest.raises(InputError, match=r"line 2: .*isolated nodes"):
        read("a.s6", nx.to_sparse6_bytes(nx.empty_graph(900)) * 5)


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(("limit", "size"), [("MAX_NODES", 5), ("MAX_EDGES", 4)])
def test_every_format_keeps_the_size_limits_exactly(read, monkeypatch, name, limit, size):
    monkeypatch.setattr(limits, limit, size)
    assert len(read(name, SAMPLES[name])) == 1
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(InputError, match="past the limit"):
        read(name, SAMPLES[name])


@pytest.mark.parametrize("name", ["g.graphml", "g.gml", "g.json"])
def test_documents_have_a_size_limit(read, monkeypatch, name):
    monkeypatch.setattr(limits, "MAX_DOCUMENT", 100)
    with pytest.raises(InputError, match="past the limit of 100 characters"):
        read(name, SAMPLES[name])


def test_an_external_dtd_is_never_opened(read, tmp_path):
    (tmp_path / "a.dtd").write_text('<!ATTLIST graph id CDATA "from the DTD">')
    text = f'<!DOCTYPE gxl SYSTEM "{tmp_path / "a.dtd"}"><gxl><graph><node id="a"/></graph></gxl>'
    assert read("a.gxl", text)[0].name == "a"


def damaged(content, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(content) + 1)
        stop = start + rng.choice([0, 0, 1, 1, 3, 10, 1000])
        elsewhere = content[rng.randrange(len(content) + 1) :][: rng.randrange(30)]
        content = (
            content[:start] + rng.choice([b"", elsewhere, rng.choice(SPLINTERS)]) + content[stop:]
        )
    return content


def outcome(path, **options):
    """Whether the file was read, once we have checked that it gave graphs or our own error."""
    try:
        graphs = read_graphs(path, **options)
    except InputError as error:
        assert path.name in str(error)
        assert "\n" not in str(error)
        assert len(str(error)) < 2000
        return False
    for graph in graphs:
        assert len(graph) and graph.name and not nx.number_of_selfloops(graph)
    return True


@pytest.mark.filterwarnings("ignore::isalgraph_ml.errors.IsalGraphWarning")
@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_files_give_graphs_or_our_own_error(tmp_path, name):
    rng = random.Random(name)
    outcomes = set()
    for _ in range(400):
        path = tmp_path / rng.choice([name, name, "unknown.txt"])
        content = damaged(SAMPLES[name].encode(rng.choice(["utf-8"] * 9 + ["utf-16"])), rng)
        path.write_bytes(
            damaged(gzip.compress(content, mtime=0), rng) if rng.random() < 0.05 else content
        )
        outcomes.add(outcome(path, directed=rng.choice([None, True, False])))
    assert outcomes == {True, False}


@pytest.mark.filterwarnings("ignore::isalgraph_ml.errors.IsalGraphWarning")
def test_damaged_tu_sets_give_graphs_or_our_own_error(tmp_path):
    parts = {"A": b"1, 2\n2, 1\n", "graph_indicator": b"1\n1\n2\n", "graph_labels": b"0\n1\n"}
    rng = random.Random(0)
    outcomes = set()
    for _ in range(300):
        victim = rng.choice(list(parts))
        for part, content in parts.items():
            path = tmp_path / f"X_{part}.txt"
            path.write_bytes(damaged(content, rng) if part == victim else content)
        outcomes.add(outcome(tmp_path))
    assert outcomes == {True, False}

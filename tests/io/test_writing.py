import csv
import gzip
import json

import networkx as nx
import pytest

from isalgraph_ml.errors import InputError, StorageError
from isalgraph_ml.io import read_graphs, write_graphs
from isalgraph_ml.io.text import plain_cell, safe_cell
from tests.io.samples import GRAPH, shape, strict

pytestmark = strict

NAMED = ["csv", "tsv", "edgelist", "graphml", "gml", "json", "jsonl"]
AWKWARD = [
    *("=1+1", "'=1+1", "@x", "-1", "+1", "#tag", "# x", "NA", "007", "7", "source", "sep=,"),
    *('say "hi"', "a,b;c", "<a>&amp;", "[x]", "back\\slash", "日本", "'quoted'"),
]


@pytest.mark.parametrize("packed", ["", ".gz"])
@pytest.mark.parametrize("suffix", ["g6", "s6", "isal", *NAMED])
def test_no_graph_or_isolated_node_is_lost(tmp_path, suffix, packed):
    graphs = [GRAPH, GRAPH, nx.empty_graph(1), nx.empty_graph(3), nx.grid_2d_graph(2, 3)]
    graphs += [nx.house_graph(), nx.house_graph()]  # two of one name
    path = tmp_path / "new folder" / f"a.{suffix}{packed}"
    write_graphs(iter(graphs), path)
    for found, graph in zip(read_graphs(path), graphs, strict=True):
        assert nx.is_isomorphic(found, graph)
    assert not packed or gzip.decompress(path.read_bytes())


@pytest.mark.parametrize("suffix", ["g6", "d6", *NAMED])
def test_directions_survive(tmp_path, suffix):
    graphs = [nx.gnp_random_graph(n, 0.1, seed=n, directed=True) for n in (1, 2, 9, 70)]
    write_graphs(graphs, tmp_path / f"a.{suffix}")
    for found, graph in zip(read_graphs(tmp_path / f"a.{suffix}"), graphs, strict=True):
        assert shape(nx.relabel_nodes(found, int)) == shape(graph)


@pytest.mark.parametrize("suffix", NAMED)
def test_awkward_names_survive(tmp_path, suffix):
    graphs = [nx.Graph(nx.path_graph(AWKWARD), name=name) for name in AWKWARD]
    write_graphs(graphs, tmp_path / f"a.{suffix}")
    found = read_graphs(tmp_path / f"a.{suffix}")
    assert [(g.name, shape(g)) for g in found] == [(g.name, shape(g)) for g in graphs]


@pytest.mark.parametrize(
    ("suffix", "read"),
    [
        ("graphml", nx.read_graphml),
        ("gml", nx.read_gml),
        ("json", lambda path: nx.node_link_graph(json.loads(path.read_text()))),
    ],
)
def test_networkx_reads_what_we_write(tmp_path, suffix, read):
    graph = nx.path_graph(AWKWARD)
    write_graphs(graph, tmp_path / f"a.{suffix}")
    assert shape(read(tmp_path / f"a.{suffix}")) == shape(graph)


def test_no_cell_is_a_formula(tmp_path):
    write_graphs(nx.Graph(nx.path_graph(AWKWARD), name="=A1"), tmp_path / "a.csv")
    rows = csv.reader((tmp_path / "a.csv").read_text(encoding="utf-8").splitlines())
    assert not [cell for row in rows for cell in row if cell[0] in "=+-@"]
    assert [plain_cell(safe_cell(name)) for name in AWKWARD] == AWKWARD


def test_standard_output(capsys):
    write_graphs([nx.path_graph(2), nx.DiGraph([(0, 1)])], "-")
    write_graphs([nx.empty_graph(1), nx.complete_graph(3)], "-", format="isalgraph")
    assert capsys.readouterr().out == "A_\n&AO\nW\nVVPnC\n"


@pytest.mark.parametrize(
    ("name", "graph", "message"),
    [
        ("a.g6", nx.Graph(), "graph 2 has no nodes"),
        ("a.g6", "VV", "graph 2 is a str"),
        ("a.g6", nx.Graph([(0, 0)]), "self-loops"),
        ("a.g6", nx.MultiGraph([(0, 1), (0, 1)]), "parallel"),
        ("a.g6", nx.empty_graph(30_000), "too many for graph6"),
        ("a.s6", nx.DiGraph([(0, 1)]), "digraph6"),
        ("a.isal", nx.DiGraph([(0, 1)]), "directed and undirected"),
        ("a.csv", nx.Graph([(1, "1")]), "both be written as '1'"),
        ("a.graphml", nx.Graph([("a\x01", "b")]), "control character"),
        ("a.png", GRAPH, "option format"),
        ("a.smi", GRAPH, "cannot write smiles"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, name, graph, message):
    (tmp_path / name).write_text("old")
    with pytest.raises(InputError, match=message):
        write_graphs([GRAPH, graph], tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_folder_is_not_replaced(tmp_path):
    (tmp_path / "a.g6").mkdir()
    with pytest.raises(StorageError, match="cannot write"):
        write_graphs(GRAPH, tmp_path / "a.g6")

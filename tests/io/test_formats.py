"""Each format against the library that defines it, and against published files."""

import json
import random
import warnings

import networkx as nx
import pytest
from rdkit import Chem

from isalgraph_ml.errors import InputError, IsalGraphWarning
from isalgraph_ml.io import read_graphs, write_graphs
from tests.io.samples import SAMPLES, shape, strict

pytestmark = strict


def test_graph6_and_sparse6_agree_with_networkx(read, tmp_path):
    rng = random.Random(0)
    sizes = [*range(1, 18), 32, 62, 63, 64, 130]
    graphs = [nx.gnp_random_graph(n, p, rng) for n in sizes for p in (0, 0.1, 0.5, 1)]
    graphs += nx.graph_atlas_g()[1:53]
    for to_bytes in (nx.to_graph6_bytes, nx.to_sparse6_bytes):
        found = read("a.g6", b"".join(map(to_bytes, graphs)))
        assert list(map(shape, found)) == list(map(shape, graphs))
    write_graphs(graphs, tmp_path / "b.g6")
    assert list(map(shape, nx.read_graph6(tmp_path / "b.g6"))) == list(map(shape, graphs))


def test_digraph6(read):
    (graph,) = read("a.g6", "&DI?AO?\n")  # the rows 00101, 00000, 00000, 01001, 00000
    assert shape(graph) == (True, set(range(5)), {(0, 2), (0, 4), (3, 1), (3, 4)})


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize(
    ("suffix", "write"),
    [
        ("graphml", nx.write_graphml),
        ("gexf", nx.write_gexf),
        ("gml", nx.write_gml),
        ("json", lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph)))),
    ],
)
def test_what_networkx_writes(tmp_path, kind, suffix, write):
    graph = nx.gnp_random_graph(20, 0.1, seed=0, create_using=kind, directed=kind is nx.DiGraph)
    graph = nx.relabel_nodes(graph, lambda node: f'é & "{node}" [#]')
    nx.set_node_attributes(graph, 1.5, "size")
    write(graph, tmp_path / f"a.{suffix}")
    assert [shape(found) for found in read_graphs(tmp_path / f"a.{suffix}")] == [shape(graph)]


def test_graphml_with_nested_graphs_mixed_edges_and_foreign_data(read):
    text = """<graphml><graph edgedefault="undirected">
        <edge source="a" target="b" directed="true"/><edge source="b" target="c"/>
        <node id="a"><data><y:Node id="drawn"/></data><graph><node id="b"/></graph></node>
        <node id="c"/></graph><graph id="other"><node id="a"/></graph></graphml>"""
    first, second = read("a.graphml", text)
    assert shape(first) == (True, set("abc"), {("a", "b"), ("b", "c"), ("c", "b")})
    assert (first.name, second.name) == ("a.graphml:1", "other")


def test_gml_keeps_ids_when_labels_repeat(read):
    (graph,) = read("a.gml", 'graph [ node [ id 1 label "C" ] node [ id 2 label "C" ] ]')
    assert list(graph) == ["1", "2"]


@pytest.mark.parametrize("key", ["name", "id"])
def test_json_links_by_position(read, key):
    data = {"nodes": [{key: name} for name in "abc"], "links": [{"source": 0, "target": 2}]}
    assert list(read("a.json", json.dumps(data))[0].edges) == [("a", "c")]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.g6", "A_\nDx\n", "line 2: graph6 needs 2 characters"),
        ("a.g6", "D x?", "line 1: ' ' at position 1"),
        ("a.g6", "A~", "bits beyond"),
        ("a.s6", ":~?", "inside its node count"),
        ("a.s6", ":Da@n:Da@n", "position 5"),
        ("a.s6", ":D~~a@n", "past its last node"),
        ("a.graphml", "\n<graphml>\n<graph>\n</graphml>", "line 4: bad XML: mismatched tag"),
        ("a.graphml", "<graphml><graph>\n<node/></graph></graphml>", "line 2: <node> has no id"),
        ("a.graphml", "<graphml><graph><hyperedge/></graph></graphml>", "hyperedge"),
        ("a.graphml", "<html/>", "root element"),
        ("a.gxl", '<gxl><graph><node id="a"/><node id="a"/></graph></gxl>', "two nodes"),
        ("a.gml", "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "'2', which is not a node"),
        ("a.gml", "graph [\nnode [ id 1 ]\nedge [ source 1 ] ]", "line 3: the edge has no target"),
        ("a.gml", "\ngraph [\nnode [ id 1 ]", "line 2: .*never closed"),
        ("a.json", '{"nodes": [1],\n"links": [}', "line 2: bad JSON"),
        ("a.json", '{"loss": 1}', 'needs a list "nodes"'),
    ],
)
def test_damage_is_located(read, name, text, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read(name, text)


def test_skeletons_agree_with_rdkit(read):
    lines = ["CC(=O)Oc1ccccc1C(=O)O", "[2H]OC([H])C", "[Na+].[Cl-]", "C12C3C4C1C5C2C3C45"]
    molecules = [Chem.RemoveAllHs(Chem.MolFromSmiles(line)) for line in lines]
    expected = [shape(nx.Graph(Chem.GetAdjacencyMatrix(molecule))) for molecule in molecules]
    blocks = "".join(Chem.MolToMolBlock(Chem.AddHs(molecule)) + "$$$$\n" for molecule in molecules)
    for graphs in (read("a.smi", "\n".join(lines)), read("a.sdf", blocks)):
        assert list(map(shape, graphs)) == expected
        assert all(graph.graph["molecule"] for graph in graphs)


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("a.smi", "CCO\tethyl alcohol\t46.07\n", {}),
        ("a.smi", "CCO |$;;$| ethyl alcohol\n", {}),
        ("a.smi", "SMILES Name\nCCO ethyl alcohol\n", {}),
        ("a.csv", "Assay 7\nName;pIC50;Canonical SMILES\nethyl alcohol;1,5;CCO\n", {}),
        ("a.csv", "drug,mol\nethyl alcohol,CCO\n", {"smiles_column": "mol", "graph_column": 1}),
        ("a.csv", "ethyl alcohol,CCO\n", {"smiles_column": 2, "graph_column": 1}),
        ("a.sdf", "ethyl alcohol" + Chem.MolToMolBlock(Chem.MolFromSmiles("CCO")), {}),
    ],
)
def test_molecules_keep_their_names(read, name, text, options):
    assert [(graph.name, len(graph)) for graph in read(name, text, **options)] == [
        ("ethyl alcohol", 3)
    ]


def test_smiles_without_a_header_are_not_taken_for_edges(read):
    with pytest.raises(InputError, match="smiles_column to 2"):
        read("a.csv", "ethanol,CCO\nbenzene,c1ccccc1\n")


def test_bad_molecules_are_reported_together_with_lines_and_reasons(read, capfd):
    reasons = "4 molecule.*smi:2.*unclosed ring.*smi:3.*valence.*smi:4.*heavy.*smi:5.*not SMILES"
    with pytest.warns(IsalGraphWarning, match=reasons) as caught:
        graphs = read("a.smi", "CC\nC1CC\nC(C)(C)(C)(C)C\n[H][H]\nCC\u2013O\nO\n")
    assert [graph.name for graph in graphs] == ["a.smi:1", "a.smi:6"]
    assert len(caught) == 1
    with pytest.warns(IsalGraphWarning, match="1 molecule.*sdf:1 'broken'"):
        assert len(read("a.sdf", "broken\n$$$$\n" + SAMPLES["g.sdf"])) == 1
    assert capfd.readouterr().err == ""


@pytest.fixture
def tu_set(tmp_path):
    (tmp_path / "raw").mkdir()
    parts = {"A": "1, 2\n2, 1\n5, 4\n4, 5\n", "graph_indicator": "1\n1\n1\n2\n2\n"}
    for part, text in (parts | {"graph_labels": "-1\n0.5\n"}).items():
        (tmp_path / "raw" / f"X_{part}.txt").write_text(text)
    return tmp_path


@pytest.mark.parametrize("inside", ["", "raw", "raw/X_A.txt", "raw/*.txt"])
def test_tu_sets(tu_set, inside):
    found = [(g.name, g.graph["y"], len(g), list(g.edges)) for g in read_graphs(tu_set / inside)]
    assert found == [("X:1", -1, 3, [(0, 1)]), ("X:2", 0.5, 2, [(0, 1)])]


@pytest.mark.parametrize(
    ("part", "text", "message"),
    [
        ("A", "1, 2\n0, 1\n", "X_A.txt, line 2: .*nodes 1 to 5"),
        ("A", "3, 4\n", "joins graph 1 to graph 2"),
        ("graph_labels", "1\n", "2 graphs but 1 graph labels"),
        ("graph_indicator", "1\nx\n", "X_graph_indicator.txt, line 2: expected a number"),
        ("graph_indicator", None, "needs .*graph_indicator"),
    ],
)
def test_damaged_tu_sets(tu_set, part, text, message):
    path = tu_set / "raw" / f"X_{part}.txt"
    path.write_text(text) if text else path.unlink()
    with pytest.raises(InputError, match=message):
        read_graphs(tu_set / "raw")


def test_mutag_agrees_with_pyg(reference_data):
    from torch_geometric.io import read_tu_data

    data, slices, _ = read_tu_data(str(reference_data / "tu/MUTAG/raw"), "MUTAG")
    graphs = read_graphs(reference_data / "tu/MUTAG", directed=True)
    arcs = data.edge_index.T.tensor_split(slices["edge_index"][1:-1])
    assert [sorted(map(list, graph.edges)) for graph in graphs] == [a.tolist() for a in arcs]
    assert [int(graph.graph["y"] > 0) for graph in graphs] == data.y.tolist()


@pytest.mark.parametrize(
    ("name", "count", "nodes", "edges", "directed", "warns"),
    [
        ("as20graph.txt", 1, 6474, 12572, False, True),
        ("asoiaf-book1-edges.csv", 1, 187, 684, False, False),
        ("got-edges.csv", 1, 107, 352, False, False),
        ("quakers-network.graphml", 1, 96, 162, False, False),
        ("dolphins.gml", 1, 62, 159, False, False),
        ("polblogs.gml", 1, 1490, 19022, True, True),
        ("timeframe1.gexf", 1, 3, 2, True, False),
        ("LesMiserables.gexf", 1, 77, 254, True, False),
        ("graph8c.g6", 11117, 8, 7, False, False),
        ("sr251256.g6", 15, 25, 150, False, False),
        ("BA10.g6", 30, 10, 35, False, False),
        ("2AT_4valent_120.s6", 2, 120, 240, False, False),
        ("AP1_0000.gxl", 1, 5, 3, False, False),
    ],
)
def test_published_files(reference_data, name, count, nodes, edges, directed, warns):
    with warnings.catch_warnings(record=True, action="always") as caught:
        graphs = read_graphs(reference_data / "formats" / name)
    assert (len(graphs), len(graphs[0]), graphs[0].size()) == (count, nodes, edges)
    assert (graphs[0].is_directed(), len(caught)) == (directed, warns)

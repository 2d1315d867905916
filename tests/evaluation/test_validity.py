import networkx as nx
import pytest

from isalgraph_ml.codec.graph import as_topology
from isalgraph_ml.errors import InputError, IsalGraphWarning
from isalgraph_ml.evaluation import evaluate, sbm
from isalgraph_ml.evaluation.shape import Shape
from isalgraph_ml.evaluation.validity import are_valid


def verdicts(graphs, family):
    return are_valid([Shape.of(as_topology(graph)) for graph in graphs], family)


def block_model(sizes, inside=0.3):
    densities = [
        [inside if a == b else 0.005 for a in range(len(sizes))] for b in range(len(sizes))
    ]
    return nx.stochastic_block_model(sizes, densities, seed=0)


def test_planar_graphs_must_be_connected():
    graphs = [nx.empty_graph(1), nx.wheel_graph(6), nx.petersen_graph(), nx.empty_graph(2)]
    assert verdicts(graphs, "planar") == [True, True, False, False]


def test_trees_agree_with_networkx():
    graphs = nx.graph_atlas_g()[1:200]
    assert verdicts(graphs, "tree") == [nx.is_tree(graph) for graph in graphs]


def test_lobsters_are_counted_as_in_the_oeis():
    counts = [sum(verdicts(nx.nonisomorphic_trees(n), "lobster")) for n in (2, 9, 10, 11, 12)]
    assert counts == [1, 47, 105, 231, 532]  # A130131
    assert verdicts([nx.empty_graph(1), nx.cycle_graph(4)], "lobster") == [True, False]


def test_skeletons_limit_degrees_and_rings():
    salt = nx.disjoint_union(nx.cycle_graph(7), nx.empty_graph(1))
    graphs = [salt, nx.ladder_graph(6), nx.cycle_graph(8), nx.star_graph(5)]
    assert verdicts(graphs, "skeleton") == [True, True, False, False]


def test_digress_has_34_planar_samples(reference_data):
    samples = nx.read_graph6(reference_data / "generation/planar/digress_samples.g6")
    assert sum(verdicts(samples, "planar")) == 34


@pytest.mark.parametrize(
    ("sizes", "inside", "valid"),
    [([30, 35], 0.3, True), ([30, 35], 0.6, False), ([19, 35], 0.3, False), ([40], 0.3, False)],
)
def test_known_blocks_are_judged_by_size_and_density(sizes, inside, valid):
    graph = block_model(sizes, inside)
    blocks = [graph.nodes[node]["block"] for node in graph]
    assert sbm.fits_the_model(Shape.of(as_topology(graph)), blocks) is valid


def test_graph_tool_finds_the_blocks():
    if not sbm.available():
        pytest.skip("needs graph-tool")
    graphs = [nx.empty_graph(50), block_model([38, 35, 32]), nx.cycle_graph(45)]
    assert verdicts(graphs, "sbm") == [False, True, False]


def test_sbm_verdicts_are_those_of_the_published_code(reference_data):
    if not sbm.available():
        pytest.skip("needs graph-tool")
    samples = nx.read_graph6(reference_data / "generation/sbm/digress_samples.g6")
    # By polygraph-benchmark 1.0.2. A Wald test without the matrix products fails the first.
    assert verdicts([samples[2], samples[4]], "sbm") == [True, False]


def test_without_graph_tool_validity_is_absent(monkeypatch):
    monkeypatch.setattr(sbm, "_has_graph_tool", lambda python: False)
    monkeypatch.delenv(sbm.INTERPRETER_VARIABLE, raising=False)
    graphs = [nx.path_graph(3)]
    with pytest.warns(IsalGraphWarning, match="needs graph-tool"):
        scores = evaluate(graphs, graphs, graphs, validity="sbm", statistics=[])
    assert set(scores) == {"samples", "unique", "novel", "tv_size"}
    monkeypatch.setenv(sbm.INTERPRETER_VARIABLE, "no-such-python")
    with pytest.raises(InputError, match="no-such-python"):
        sbm.available()

import networkx as nx
import pytest

from isalgraph_ml.errors import InputError
from isalgraph_ml.similarity.levenshtein import distance, distance_matrix


def test_distance_counts_edits_between_canonical_strings():
    assert distance(nx.cycle_graph(3), nx.house_graph()) == 5  # VVPnC and VVVnvPCPnC


def test_only_isomorphic_graphs_are_at_distance_zero():
    graphs = nx.graph_atlas_g()[1:53]
    shuffled = [nx.from_numpy_array(nx.to_numpy_array(g)[::-1, ::-1]) for g in graphs]
    rows, columns = (distance_matrix(graphs, shuffled) == 0).nonzero()
    assert rows.tolist() == columns.tolist() == list(range(len(graphs)))


def test_the_matrix_holds_every_pairs_distance():
    graphs = [nx.gnp_random_graph(6, 0.5, seed=seed) for seed in range(5)]
    expected = [[distance(g, h) for h in graphs] for g in graphs]
    assert distance_matrix(iter(graphs), workers=1).tolist() == expected
    assert distance_matrix(graphs[:2], graphs).tolist() == expected[:2]
    assert distance_matrix(graphs, []).shape == (5, 0)


def test_bad_input_is_named():
    path = nx.path_graph(3)
    with pytest.raises(InputError, match="g is directed, but h is not"):
        distance(nx.DiGraph(path), path)
    with pytest.raises(InputError, match=r"others\[1\]: expected a NetworkX"):
        distance_matrix([path], [path, "VV"])
    with pytest.raises(InputError, match="workers"):
        distance_matrix([path], workers=0)

from itertools import combinations

import igraph
import networkx as nx
import pytest

from isalgraph_ml import encode
from isalgraph_ml.codec.graph import Topology, as_topology, components
from isalgraph_ml.codec.isomorphism import certificate
from isalgraph_ml.errors import InputError
from tests.codec.oracle import random_rooted, shuffled


@pytest.mark.parametrize("directed", [False, True])
def test_three_libraries_give_one_string(directed):
    from torch_geometric.utils import from_networkx

    graph = random_rooted(0, 8, 4, directed)
    graph.add_node(8)
    assert encode(igraph.Graph.from_networkx(graph)) == encode(graph)
    assert encode(from_networkx(graph)) == encode(graph)
    assert as_topology(from_networkx(graph)).directed == directed
    assert len(as_topology(from_networkx(graph), True).edges) == graph.to_directed().size()


def test_direction_can_be_dropped_or_added():
    arcs = nx.DiGraph([(0, 1), (1, 0), (2, 1)])
    assert as_topology(arcs, directed=False).edges.tolist() == [[0, 1], [1, 2]]
    assert as_topology(nx.path_graph(2), directed=True).edges.tolist() == [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.Graph(), "no nodes"),
        (nx.Graph([("a", "b"), ("b", "b")]), "node 'b' has a self-loop"),
        (nx.MultiGraph([(0, 1), (1, 0)]), "parallel edges"),
        (igraph.Graph([(0, 1), (0, 1)], directed=True), "parallel edges from 0 to 1"),
        (Topology(2, [[0, 2]], False), "outside 0..1"),
        (Topology(3, [[0, 1, 2]], False), "pairs"),
        ("VVPnC", "got str"),
    ],
)
def test_what_is_refused(graph, message):
    with pytest.raises(InputError, match=message):
        as_topology(graph)


def test_components_agree_with_networkx():
    for seed in range(20):
        graph = nx.gnm_random_graph(20, 14, seed, directed=True)
        expected = sorted(map(sorted, nx.weakly_connected_components(graph)))
        for part, nodes in zip(components(as_topology(graph)), expected, strict=True):
            assert part.nodes == len(nodes)
            assert {(nodes[x], nodes[y]) for x, y in part.edges} == set(graph.edges(nodes))


@pytest.mark.parametrize("directed", [False, True])
def test_certificates_agree_with_networkx(directed):
    graphs = [nx.gnm_random_graph(5, 3 + seed % 4, seed, directed) for seed in range(100)]
    for g, h in combinations(graphs, 2):
        assert (certificate(g) == certificate(h)) == nx.is_isomorphic(g, h)


def test_every_graph_of_seven_nodes_has_its_own_certificate():
    graphs = nx.graph_atlas_g()[1:]
    certificates = [certificate(graph) for graph in graphs]
    assert len(set(certificates)) == len(graphs)
    assert [certificate(shuffled(graph, 0)) for graph in graphs] == certificates
    assert certificate(nx.path_graph(2)) != certificate(nx.path_graph(2, nx.DiGraph))

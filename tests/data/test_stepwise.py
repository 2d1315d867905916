import re

import networkx as nx
import numpy as np
import pytest

import isalgraph_ml as ig
from isalgraph_ml.codec.graph import as_topology
from isalgraph_ml.codec.orders import ORDERS
from isalgraph_ml.codec.stepwise import stepwise
from tests.helpers import decoded_graphs

PHRASES = re.compile(r"((N*|P*)VN|(n*|p*)[Cc]|W|\.)*")


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("directed", [False, True])
def test_strings_are_phrases_and_round_trip(order, directed):
    for seed, graph in enumerate(decoded_graphs(60, directed)):
        string = stepwise(*as_topology(graph), order, seed)
        assert PHRASES.fullmatch(string)
        assert nx.is_isomorphic(ig.decode(string, directed), graph)


@pytest.mark.parametrize("order", ORDERS)
def test_each_completed_step_leaves_an_induced_subgraph(order):
    string = ig.encode(nx.gnp_random_graph(14, 0.4, seed=1), "stepwise", 0, order=order)
    whole = ig.decode(string)
    for match in re.finditer("V", string):
        part = ig.decode(string[: match.start()])
        assert nx.utils.edges_equal(part.edges, whole.subgraph(part).edges)


def test_block_order_marks_each_new_community():
    cliques = nx.ring_of_cliques(4, 7)
    for seed in range(5):
        string = ig.encode(cliques, "stepwise", seed, order="block")
        assert [part.count("V") for part in string.split("W")] == [6, 7, 7, 7]


def test_shell_order_keeps_a_mesh_a_triangulated_disc():
    from scipy.spatial import Delaunay

    triangles = Delaunay(np.random.default_rng(0).random((40, 2))).simplices
    mesh = nx.Graph((t[i], t[i - 1]) for t in triangles for i in range(3))
    built = ig.decode(ig.encode(mesh, "stepwise", 0, order="shell"))
    for node in range(2, 40):
        earlier = built.subgraph(other for other in built[node] if other < node)
        assert len(earlier) >= 2
        assert nx.is_connected(earlier)


def test_the_seed_decides_the_string():
    graph = nx.random_labeled_tree(20, seed=0)
    strings = [ig.encode(graph, "stepwise", seed) for seed in (0, 0, 1, 2, 3)]
    assert strings[0] == strings[1]
    assert len(set(strings)) > 2

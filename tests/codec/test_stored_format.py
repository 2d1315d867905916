"""Caches, checkpoints and indexes hold these strings. If one changes, raise `encoding.VERSION`."""

import hashlib

import networkx as nx
import pytest

from isalgraph_ml import encode
from isalgraph_ml.codec.canonical import canonical
from isalgraph_ml.codec.encoding import encode_recorded, encoding_identity
from isalgraph_ml.codec.graph import as_topology
from isalgraph_ml.codec.isomorphism import igraph_release, relabel_canonically
from tests.codec.oracle import random_rooted

pinned_igraph = pytest.mark.skipif(
    igraph_release() != "1.0.0", reason="pinned under igraph 1.0.0, whose labelling they depend on"
)


def test_the_identity():
    expected = {"method": "auto", "version": 1, "budget": 60_000_000, "igraph": igraph_release()}
    assert encoding_identity("auto") == expected
    assert encoding_identity("canonical") == {"method": "canonical", "version": 1}


@pinned_igraph
@pytest.mark.parametrize(
    ("graph", "steps"),
    [
        (nx.house_graph(), 1004),
        (nx.petersen_graph(), 69_158),
        (nx.grid_2d_graph(4, 4), 106_883),
        (random_rooted(0, 24, 3), 739_879),
        (random_rooted(0, 10, 14), 896_051),
        (random_rooted(0, 12, 20, directed=True), 956_632),
    ],
)
def test_how_steps_are_counted(graph, steps):
    component = relabel_canonically(as_topology(graph))
    assert canonical(component, steps) == (encode(graph), steps)
    assert canonical(component, steps - 200)[0] is None


@pinned_igraph
def test_the_strings_of_both_branches():
    graphs = [random_rooted(n, n, n // 4, way) for n in range(5, 85, 10) for way in (False, True)]
    strings, exact = encode_recorded(graphs, workers=1)
    assert exact.tolist() == [True] * 6 + [False] * 10
    assert hashlib.sha256(" ".join(strings).encode()).hexdigest()[:16] == "d3e8e85ff6ce8493"
    assert encode(nx.grid_2d_graph(3, 4), "invariant") == "VVVpvpvvpvnvvnvnvPnnCPPpCPCppCppCNNNC"

from itertools import pairwise

import networkx as nx
import pytest
from rapidfuzz.distance import Levenshtein

from isalgraph_ml.codec.decoding import decode
from isalgraph_ml.errors import InputError
from isalgraph_ml.similarity.levenshtein import distance
from isalgraph_ml.similarity.paths import interpolate, random_walk

GRAPHS = [
    (nx.house_graph(), nx.wheel_graph(7)),
    (nx.empty_graph(1), nx.disjoint_union(nx.cycle_graph(4), nx.path_graph(3))),
    (nx.cycle_graph(4, nx.DiGraph), nx.path_graph(6, nx.DiGraph)),
]


def strings_of(graphs):
    return [graph.graph["isalgraph"] for graph in graphs]


def assert_one_edit_apart(graphs):
    strings = strings_of(graphs)
    assert {Levenshtein.distance(a, b) for a, b in pairwise(strings)} == {1}
    for graph, string in zip(graphs, strings, strict=True):
        assert graph.edges == decode(string, graphs[0].is_directed()).edges


@pytest.mark.parametrize(("g", "h"), GRAPHS)
def test_a_path_joins_its_ends_by_the_fewest_edits(g, h):
    path = interpolate(g, h)
    assert len(path) == distance(g, h) + 1
    assert nx.is_isomorphic(path[0], g) and nx.is_isomorphic(path[-1], h)
    assert_one_edit_apart(path)
    assert len(interpolate(g, g)) == 1


@pytest.mark.parametrize("graph", [graph for pair in GRAPHS for graph in pair])
def test_every_step_of_a_walk_changes_the_graph(graph):
    walk = random_walk(graph, 20, seed=0)
    assert len(walk) == 21 and nx.is_isomorphic(walk[0], graph)
    assert_one_edit_apart(walk)
    assert not any(nx.is_isomorphic(a, b) for a, b in pairwise(walk))
    assert len({nx.number_connected_components(step.to_undirected()) for step in walk}) == 1


def test_a_seed_fixes_the_walk():
    first, again, other = (strings_of(random_walk(nx.house_graph(), 8, s)) for s in (1, 1, 2))
    assert first == again != other


def test_steps_must_be_a_count():
    with pytest.raises(InputError, match="steps"):
        random_walk(nx.house_graph(), -1)

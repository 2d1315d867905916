import random

import networkx as nx
import pytest
from isalgraph import StringToGraph

from isalgraph_ml import decode
from isalgraph_ml.errors import InputError


def random_strings(alphabet):
    rng = random.Random(0)
    return ["".join(rng.choices(alphabet, k=rng.randrange(80))) for _ in range(300)]


@pytest.mark.parametrize("directed", [False, True])
def test_any_string_decodes_to_a_simple_graph(directed):
    for string in random_strings("NnPpVvCcW."):
        graph = decode(string, directed)
        assert nx.number_of_selfloops(graph) == 0
        assert len(graph) == 1 + sum(map(string.count, "Vv."))
        assert nx.number_connected_components(graph.to_undirected()) == 1 + string.count(".")


@pytest.mark.parametrize("directed", [False, True])
def test_the_authors_decoder_differs_only_by_self_loops(directed):
    for string in filter(None, random_strings("NnPpVvCcW")):
        theirs, _ = StringToGraph(string, directed).run()
        expected = {
            node: set(theirs.neighbors(node)) - {node} for node in range(theirs.node_count())
        }
        graph = decode(string, directed)
        assert {node: set(graph[node]) for node in graph} == expected


def test_a_foreign_character_is_reported_with_its_position():
    with pytest.raises(InputError, match="'x' at position 2"):
        decode("VVxC")

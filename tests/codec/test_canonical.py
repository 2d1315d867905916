import json
import random

import networkx as nx
import pytest

from isalgraph_ml import decode, encode
from isalgraph_ml.codec.graph import Topology
from isalgraph_ml.errors import BudgetError
from tests.codec.oracle import plain_canonical, random_rooted, shuffled


def test_small_graphs_by_hand():
    assert encode(nx.empty_graph(1), "canonical") == ""
    assert encode(nx.complete_graph(3), "canonical") == "VVPnC"
    assert encode(nx.house_graph(), "canonical") == "VVVnvPCPnC"


@pytest.mark.parametrize("method", ["canonical", "auto"])
def test_the_authors_vectors(reference_data, method):
    rows = (reference_data / "vectors/canonical.jsonl").read_text().splitlines()
    assert len(rows) == 1697
    for row in map(json.loads, rows):
        graph = Topology(row["nodes"], row["edges"], row["directed"])
        assert encode(graph, method) == row["canonical"], row


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("nodes", "extra_edges", "count"),
    [(4, 3, 40), (6, 4, 30), (6, 8, 8), (7, 8, 4), (9, 2, 8), (11, 0, 10)],
)
def test_pruning_changes_no_string(nodes, extra_edges, count, directed):
    for seed in range(count):
        graph = random_rooted(seed, nodes, extra_edges, directed)
        assert encode(graph, "canonical") == plain_canonical(graph), list(graph.edges)


@pytest.mark.parametrize("directed", [False, True])
def test_pruning_by_automorphisms_changes_no_string(directed):
    """Copies of one branch round a hub, large enough for the search to ask for automorphisms."""
    for seed in range(8):
        rng = random.Random(seed)
        branch = nx.path_graph(4, nx.DiGraph if directed else nx.Graph)
        branch.add_edge(*rng.sample(range(4), 2))
        graph = nx.disjoint_union_all([branch] * 3)
        graph.add_edges_from((12, first) for first in (0, 4, 8))
        graph = shuffled(graph, seed)
        assert encode(graph, "canonical") == plain_canonical(graph), list(graph.edges)


@pytest.mark.parametrize(
    "graph", [nx.circular_ladder_graph(7), nx.cycle_graph(70), nx.tadpole_graph(5, 62)]
)
def test_symmetric_and_long_graphs_match_the_plain_search(graph):
    assert encode(shuffled(graph, 0), "canonical") == plain_canonical(graph)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("nodes", "extra_edges"), [(10, 14), (14, 6), (24, 3), (32, 0)])
def test_the_order_of_the_search_changes_no_string(nodes, extra_edges, directed):
    """An unsafe bound cuts different branches under different labellings."""
    for seed in range(8):
        graph = random_rooted(seed, nodes, extra_edges, directed)
        strings = {encode(shuffled(graph, order), "canonical") for order in range(3)}
        assert len(strings) == 1
        assert nx.is_isomorphic(decode(strings.pop(), directed), graph)


def test_twins_cost_nothing():
    assert encode(nx.star_graph(1500), "canonical", budget=10**6) == "V" * 1500


def test_the_budget_error_names_auto():
    with pytest.raises(BudgetError, match=r"over 1,000 search steps.*'auto'"):
        encode(nx.petersen_graph(), "canonical", budget=1000)
    with pytest.raises(BudgetError, match=r"3,000 nodes.*'auto'"):
        encode(nx.path_graph(3000), "canonical")

import networkx as nx
import pytest

from isalgraph_ml import decode, encode, encode_many
from isalgraph_ml.codec.encoding import METHODS, encode_recorded
from isalgraph_ml.codec.isomorphism import certificate
from isalgraph_ml.errors import InputError
from tests.codec.oracle import greedy_strings, random_rooted, shuffled

SYMMETRIC = {
    "star": nx.star_graph(3000),
    "complete": nx.complete_graph(60),
    "complete bipartite": nx.complete_bipartite_graph(20, 25),
    "small hypercube": nx.hypercube_graph(4),
    "hypercube": nx.hypercube_graph(7),
    "binary tree": nx.balanced_tree(2, 7),
    "windmill": nx.windmill_graph(12, 4),
    "torus": nx.grid_2d_graph(9, 9, periodic=True),
    "directed cycle": nx.cycle_graph(200, nx.DiGraph),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_round_trips(method, directed):
    for seed in range(40):
        sizes = [1 + seed % 9, 1 + seed % 4, 3][: 1 + seed % 3]
        parts = [random_rooted(seed, size, seed % 7, directed) for size in sizes]
        graph = shuffled(nx.disjoint_union_all(parts), seed)
        string = encode(graph, method, seed)
        assert nx.is_isomorphic(decode(string, directed), graph)
        assert len(string.split(".")) == len(parts)
        assert string.split(".") == sorted(string.split("."))


@pytest.mark.parametrize("directed", [False, True])
def test_greedy_is_the_papers_algorithm(directed):
    for seed in range(30):
        graph = random_rooted(seed, 7, seed % 9, directed)
        start = next(node for node in graph if len(nx.descendants(graph, node)) == 6)
        assert encode(graph, "greedy", seed, start=start) in set(greedy_strings(graph, start))


def test_seeds_reach_every_greedy_string():
    graph = nx.house_graph()
    strings = {encode(graph, "greedy", seed, start=2) for seed in range(100)}
    assert strings == set(greedy_strings(graph, 2))


def test_greedy_min_is_the_shortest_over_all_starts():
    for seed in range(10):
        graph = random_rooted(seed, 15, 6)
        lengths = [len(encode(graph, "greedy", seed, start=node)) for node in graph]
        assert len(encode(graph, "greedy_min", seed)) == min(lengths)


def test_start_is_a_node_of_the_callers_graph():
    graph = nx.Graph([("x", "y"), ("a", "hub"), ("hub", "b")])
    assert encode(graph, "greedy", start="hub") == "V.VV"
    assert encode(graph, "greedy", start="a") == "V.Vpv"


@pytest.mark.parametrize("method", ["auto", "invariant"])
@pytest.mark.parametrize("name", SYMMETRIC)
def test_symmetric_graphs_get_one_string(name, method):
    graph = SYMMETRIC[name]
    string = encode(graph, method)
    assert encode(shuffled(graph, 1), method) == string
    assert certificate(decode(string, graph.is_directed())) == certificate(graph)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("method", ["auto", "invariant"])
def test_labelling_changes_no_string(method, directed):
    for seed, nodes in enumerate([5, 10, 20, 30, 45, 90, 400]):
        graph = random_rooted(seed, nodes, nodes // 3, directed)
        assert encode(graph, method) == encode(shuffled(graph, seed + 1), method)


@pytest.mark.parametrize("method", ["auto", "invariant"])
@pytest.mark.parametrize(("name", "count"), [("graph8c", 11_117), ("sr251256", 15)])
def test_different_graphs_get_different_strings(reference_data, name, count, method):
    graphs = nx.read_graph6(reference_data / f"formats/{name}.g6")
    strings = encode_many(graphs, method, workers=1)
    assert len(set(strings)) == count
    assert encode_many([shuffled(graph, 0) for graph in graphs[-2:]], method) == strings[-2:]


@pytest.mark.parametrize("method", ["greedy", "invariant", "auto"])
def test_a_large_graph(method):
    graph = nx.grid_2d_graph(60, 70)
    assert certificate(decode(encode(graph, method))) == certificate(graph)


@pytest.mark.parametrize("method", METHODS)
def test_many_graphs_keep_their_order_and_seeds(method):
    graphs = [random_rooted(seed, 3 + seed % 8, 2) for seed in range(150)]
    expected = [encode(graph, method, 7 + position) for position, graph in enumerate(graphs)]
    assert encode_many(graphs, method, workers=1, seed=7) == expected
    assert encode_many(iter(graphs), method, workers=3, seed=7) == expected
    assert encode_many([], method) == []


def test_the_record_says_which_strings_are_canonical():
    easy, hard = nx.house_graph(), nx.grid_2d_graph(9, 9)
    done = []
    strings, exact = encode_recorded(
        [easy, hard, nx.disjoint_union(easy, hard)], progress=done.append
    )
    assert strings[:2] == [encode(easy, "canonical"), encode(hard, "invariant")]
    assert exact.tolist() == [True, False, False]
    assert sum(done) == 3


def test_an_error_names_the_graph():
    with pytest.raises(InputError, match=r"^graph 1 \(looped\): node 'a' has a self-loop"):
        encode_many([nx.path_graph(2), nx.Graph([("a", "a")], name="looped")])


@pytest.mark.parametrize("method", METHODS)
def test_a_directed_graph_needs_a_root(method):
    with pytest.raises(InputError, match="undirected"):
        encode(nx.DiGraph([(0, 1), (2, 1)]), method)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "best"}, "unknown method 'best'"),
        ({"seed": -1}, "seed must be"),
        ({"method": "canonical", "budget": 0}, "budget must be"),
        ({"budget": 10}, "budget is for method='canonical'"),
        ({"start": 0}, "start is for method='greedy'"),
        ({"order": "shell"}, "order is for method='stepwise'"),
        ({"method": "greedy", "start": 9}, "start=9 is not a node"),
        ({"method": "greedy", "start": 1}, "does not reach"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        encode(nx.path_graph(3, nx.DiGraph), **options)

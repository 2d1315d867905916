from itertools import permutations

import networkx as nx
import numpy as np
import pytest

from isalgraph_ml.errors import BudgetError, InputError
from isalgraph_ml.similarity.edit_distance import edit_distance, edit_distance_bounds, prepare


def random_graphs(count, most_nodes, directed):
    random = np.random.default_rng(0)
    return [
        nx.gnp_random_graph(random.integers(1, most_nodes + 1), random.random(), seed, directed)
        for seed in range(count)
    ]


def by_brute_force(g, h):
    size = max(len(g), len(h))
    a, b = (np.pad(nx.to_numpy_array(x, dtype=bool), (0, size - len(x))) for x in (g, h))
    maps = np.array(list(permutations(range(size))))
    differences = (a[maps[:, :, None], maps[:, None, :]] != b).sum(axis=(1, 2)).min()
    return abs(len(g) - len(h)) + differences // (1 if g.is_directed() else 2)


@pytest.mark.parametrize("directed", [False, True])
def test_agrees_with_networkx(directed):
    graphs = random_graphs(30, 5, directed)
    for g, h in zip(graphs[::2], graphs[1::2], strict=True):
        assert edit_distance(g, h) == nx.graph_edit_distance(g, h)


@pytest.mark.parametrize("directed", [False, True])
def test_agrees_with_trying_every_map(directed):
    graphs = random_graphs(30, 7, directed)
    left, right = np.triu_indices(len(graphs))
    expected = [by_brute_force(graphs[i], graphs[j]) for i, j in zip(left, right, strict=True)]
    low, high = edit_distance_bounds(prepare(graphs), left, right)
    assert low.tolist() == high.tolist() == expected


@pytest.mark.parametrize("name", ["letter_high", "linux", "aids"])
def test_agrees_with_the_reference_distances(reference_data, name):
    graphs = nx.read_graph6(reference_data / f"similarity/{name}.g6")
    left, right = np.random.default_rng(0).integers(len(graphs), size=(2, 5000))
    expected = np.load(reference_data / f"similarity/{name}_ged.npz")["ged"][left, right]
    low, high = edit_distance_bounds(prepare(graphs), left, right)
    assert low.tolist() == high.tolist() == expected.tolist()


@pytest.mark.parametrize("budget", [1, 10, 100])
def test_bounds_hold_whatever_the_budget(budget):
    graphs = prepare(random_graphs(40, 9, directed=False))
    left, right = np.triu_indices(40)
    exact, _ = edit_distance_bounds(graphs, left, right)
    low, high = edit_distance_bounds(graphs, left, right, budget)
    assert np.all((low <= exact) & (exact <= high))
    assert np.any(low < high)


def test_close_graphs_of_64_nodes_are_within_reach():
    g = nx.gnm_random_graph(64, 150, seed=0)
    h = nx.Graph()
    h.add_nodes_from(np.random.default_rng(0).permutation(64).tolist())
    h.add_edges_from(list(g.edges)[2:])
    assert edit_distance(g, h) == 2


def test_running_out_of_steps_is_an_error():
    g, h = (nx.random_regular_graph(3, 20, seed=seed) for seed in (0, 1))
    with pytest.raises(BudgetError, match=r"between \d+ and \d+"):
        edit_distance(g, h, budget=100)


def test_bad_input_is_named():
    path = nx.path_graph(3)
    with pytest.raises(InputError, match="h has 65 nodes"):
        edit_distance(path, nx.path_graph(65))
    with pytest.raises(InputError, match="h is directed, but g is not"):
        edit_distance(path, nx.DiGraph(path))
    with pytest.raises(InputError, match="budget"):
        edit_distance(path, path, budget=0)
    with pytest.raises(InputError, match="right: expected a list of indices"):
        edit_distance_bounds(prepare([path]), [0], [1])

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import isalgraph_ml as ig
from isalgraph_ml.config import DataConfig
from isalgraph_ml.data.batches import LengthBuckets
from isalgraph_ml.data.sources import load_data
from isalgraph_ml.errors import InputError, IsalGraphWarning
from tests.helpers import has_copy, ring_graphs


@pytest.mark.parametrize("method", ["auto", "greedy"])
def test_no_isomorphic_graphs_on_two_sides(method):
    originals = ring_graphs(30)
    graphs = originals + [nx.Graph(reversed(list(graph.edges))) for graph in originals]
    splits = load_data(DataConfig(method=method, val_share=0.2, test_share=0.2), graphs).splits
    assert sorted(np.concatenate(list(splits.values()))) == list(range(60))
    for one, other in combinations(splits.values(), 2):
        assert not any(has_copy(graphs[i], [graphs[j] for j in other]) for i in one)


def test_published_splits_are_kept_and_a_missing_one_is_carved(tmp_path):
    paths = [nx.path_graph(n) for n in range(2, 14)]
    ig.write_graphs(paths[:10], tmp_path / "train.g6")
    ig.write_graphs(paths[9:], tmp_path / "test.g6")
    with pytest.warns(IsalGraphWarning, match="1 test graph.* isomorphic to training"):
        data = load_data(DataConfig(path=str(tmp_path)))
    sizes = {name: data.corpus.nodes[indices].tolist() for name, indices in data.splits.items()}
    assert sizes["test"] == [11, 12, 13]
    assert sorted(sizes["train"] + sizes["val"]) == list(range(2, 12))
    assert len(sizes["val"]) == 1


def test_what_is_left_out_is_reported():
    graphs = [nx.path_graph(n) for n in (2, 3, 3, 4, 5, 20, 21)]
    with pytest.warns(IsalGraphWarning) as caught:
        data = load_data(DataConfig(max_nodes=10, deduplicate=True), graphs)
    assert [str(warning.message) for warning in caught] == [
        "left out 2 graph(s) of over 10 nodes (data.max_nodes)",
        "left out 1 graph(s) isomorphic to an earlier one (data.deduplicate)",
    ]
    assert sum(map(len, data.splits.values())) == 4


def test_too_few_graphs_to_split():
    with pytest.raises(InputError, match="only 1 of the graphs differ"):
        load_data(DataConfig(), [nx.path_graph(4)] * 9)


def test_a_pass_holds_each_graph_once_with_little_padding():
    lengths = np.random.default_rng(0).integers(1, 300, 500)
    buckets = LengthBuckets(np.arange(500), lengths, tokens=1000, seed=0)
    first, second = ([buckets[i + len(buckets) * n] for i in range(len(buckets))] for n in (0, 1))
    assert sorted(np.concatenate(first)) == sorted(np.concatenate(second)) == list(range(500))
    assert not np.array_equal(np.concatenate(first), np.concatenate(second))
    for batch in first:
        positions = len(batch) * lengths[batch].max()
        assert 0.9 * positions < lengths[batch].sum() <= positions <= 1000

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import torch
from rapidfuzz.distance import Levenshtein

import isalgraph_ml as ig
from isalgraph_ml.config import DataConfig
from isalgraph_ml.data.pairs import PairBatches, all_pairs
from isalgraph_ml.data.sources import load_data
from isalgraph_ml.embedding.embedder import load_embedder
from isalgraph_ml.training.embedder import POWER, EmbedderLearner, pair_loss
from tests.helpers import has_copy, ring_graphs, tiny_run


@pytest.fixture(scope="module")
def data():
    """Every connected graph of up to 5 nodes, so that edits often land on held-out ones."""
    graphs = [graph for graph in nx.graph_atlas_g()[1:53] if nx.is_connected(graph)]
    return load_data(DataConfig(val_share=0.2, test_share=0.2), graphs)


def test_no_batch_holds_a_copy_of_a_held_out_graph(data):
    held_out = [ig.decode(string) for split in ("val", "test") for string in data.strings(split)]
    batches = PairBatches(data, "levenshtein", 300, seed=0)
    strings = {string for number in range(15) for string in batches[number].strings}
    assert len(strings - set(data.strings("train"))) > 100
    assert not any(has_copy(ig.decode(string), held_out) for string in strings)


def test_a_batch_depends_only_on_its_seed_and_number(data):
    one, same, other = (PairBatches(data, "levenshtein", 100, seed) for seed in (0, 0, 1))
    in_order = [one[number].strings for number in range(3)]
    assert same[2].strings == in_order[2] != in_order[1]
    assert other[2].strings != in_order[2]


def test_the_targets_are_the_true_distances(data):
    strings, low, high = PairBatches(data, "levenshtein", 1, seed=0)[0]
    expected = [Levenshtein.distance(*pair) for pair in combinations(strings, 2)]
    assert low.tolist() == high.tolist() == expected
    strings, low, high = PairBatches(data, "ged", 1, seed=0)[0]
    expected = [nx.graph_edit_distance(*pair) for pair in combinations(map(ig.decode, strings), 2)]
    assert low.tolist() == high.tolist() == expected


def test_graphs_too_large_to_search_get_true_bounds():
    star = "V" * 70
    _, low, high = all_pairs([star, star, "V" + "NV" * 69, "VV"], "ged", False)
    true = np.array([0, 136, 136, 136, 136, 136])  # any two share a path of two edges, and no more
    assert (low <= true).all() and (true <= high).all() and high[0] == 0


def test_any_distance_between_the_bounds_has_no_loss():
    vectors = torch.tensor([[0.0], [4.0**POWER]])
    assert pair_loss(vectors, torch.tensor([3.0]), torch.tensor([5.0])) == 0
    assert pair_loss(vectors, torch.tensor([5.0]), torch.tensor([9.0])) > 0


def test_a_stopped_run_resumes_to_the_same_weights(tmp_path, monkeypatch):
    def train(name, *extra):
        run = tiny_run(tmp_path / name, "experiment=embed", *extra, graphs=ring_graphs())
        return load_embedder(run).fingerprint

    def stop_in_the_second_round(self, number):
        if number == 5:
            raise TimeoutError
        return train_batch(self, number)

    train_batch = EmbedderLearner.train_batch
    with monkeypatch.context() as patch, pytest.raises(TimeoutError):
        patch.setattr(EmbedderLearner, "train_batch", stop_in_the_second_round)
        train("stopped")
    assert (tmp_path / "stopped" / "checkpoints" / "last.ckpt").exists()
    assert train("stopped", "resume=true") == train("unbroken")

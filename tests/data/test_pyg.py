import shutil

import networkx as nx
import pytest
import torch
from torch_geometric.data import Data
from torch_geometric.datasets import TUDataset
from torch_geometric.loader import DataLoader
from torch_geometric.utils import from_networkx, to_networkx

import isalgraph_ml as ig
from isalgraph_ml.errors import IsalGraphWarning
from tests.helpers import ring_graphs


def test_items_keep_their_attributes_and_batch(tmp_path):
    items = [from_networkx(graph) for graph in ring_graphs(5)]
    for number, item in enumerate(items):
        item.y, item.x = torch.tensor([number]), torch.ones(item.num_nodes, 2)
    dataset = ig.IsalGraphDataset(items, tmp_path)
    batch = next(iter(DataLoader(dataset[1:], batch_size=4, follow_batch=["input_ids"])))

    strings = ig.encode_many(ring_graphs(5)[1:])
    assert batch.isalgraph == strings
    assert batch.y.tolist() == [1, 2, 3, 4]
    assert batch.is_canonical.all()
    for row, ids in enumerate(ig.build_tokenizer()(strings)["input_ids"]):
        assert batch.input_ids[batch.input_ids_batch == row].tolist() == ids
    assert "isalgraph" not in items[0]


def test_one_asymmetric_graph_makes_the_whole_set_directed(tmp_path):
    both_ways, one_way = torch.tensor([[0, 1], [1, 0]]), torch.tensor([[0], [1]])
    items = [Data(edge_index=arcs, num_nodes=2) for arcs in (both_ways, one_way)]
    dataset = ig.IsalGraphDataset(items, tmp_path)
    assert [ig.decode(item.isalgraph, True).size() for item in dataset] == [2, 1]
    assert [d.isalgraph for d in ig.IsalGraphDataset(items, tmp_path, directed=False)] == ["V", "V"]


def test_loops_and_repeats_are_dropped_with_their_counts(tmp_path):
    item = Data(edge_index=torch.tensor([[0, 1, 0, 1, 2], [1, 0, 1, 1, 2]]), num_nodes=3)
    with pytest.warns(IsalGraphWarning, match=r"2 self-loop\(s\) and 1 parallel"):
        assert ig.IsalGraphDataset([item], tmp_path)[0].isalgraph == ".V"


@pytest.mark.parametrize("name", ["MUTAG", "Letter-low"])
def test_tu_sets_round_trip(tmp_path, reference_data, name):
    shutil.copytree(reference_data / "tu" / name / "raw", tmp_path / name / "raw")
    dataset = ig.IsalGraphDataset(TUDataset(tmp_path, name), tmp_path / "strings")
    for item in dataset[::9]:
        assert nx.is_isomorphic(ig.decode(item.isalgraph), to_networkx(item, to_undirected=True))

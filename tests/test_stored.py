"""What earlier releases stored still opens whole. Never regenerate these samples: add new ones."""

import json
import shutil

import networkx as nx
import numpy as np
import pytest
import torch

import isalgraph_ml as ig
from isalgraph_ml.codec.phrases import END, GROW, LINK, MARK, SPLIT
from isalgraph_ml.data import cache
from isalgraph_ml.data.batches import TensorView
from isalgraph_ml.data.features import trace
from isalgraph_ml.tokenizer import to_ids
from tests.helpers import ROOT, has_copy, ring_graphs

STORED = ROOT / "tests" / "stored"
MODELS = ["phrase-1", "plain-1", "run-1/checkpoints/last.ckpt"]

# A strip of triangles, longer than the attention window; a second community; a second component.
PHRASES = [
    (GROW, 0),
    *((kind, v - back) for v in range(2, 22) for kind, back in ((GROW, 1), (LINK, 2))),
]
PHRASES += [(MARK, 0), (GROW, 3), (GROW, 22), (LINK, 9), (SPLIT, 0), (GROW, 24), (END, 0)]


def recorded():
    return json.loads((STORED / "generators-1.json").read_text())


@torch.no_grad()
def loss_of(path):
    network = ig.load_generator(path).network
    if "phrase" not in path.name:
        ids = torch.from_numpy(to_ids("VVVnvPCPnC.VW"))[None]
        return network(ids, labels=ids).loss.item()
    view, choices = trace(np.array(PHRASES, np.int32), np.array([len(PHRASES)]), False)
    return network(TensorView.of(view), torch.tensor([1]), torch.from_numpy(choices)).item()


@pytest.mark.filterwarnings("ignore:.*cut off")
@pytest.mark.parametrize("name", MODELS)
def test_a_stored_generator_scores_as_it_did_and_knows_its_data(name):
    assert loss_of(STORED / name) == pytest.approx(recorded()["losses"][name], rel=1e-4)
    generator = ig.load_generator(STORED / name)
    known = [ig.decode(string) for string in generator._training_strings()]
    assert len(known) == 16
    assert all(has_copy(graph, ring_graphs(20)) for graph in known)
    assert len(generator.sample(3, seed=0, novel=True)) == 3


def test_a_stored_unfinished_run_resumes(tmp_path):
    run = ig.train(
        f"resume={shutil.copytree(STORED / 'run-1', tmp_path / 'run')}", graphs=ring_graphs(20)
    )
    step, _, loss = (run / "metrics.csv").read_text().split()[-1].split(",")
    assert (int(step), float(loss)) == (60, pytest.approx(recorded()["resumed_val_loss"], rel=0.01))


def test_a_stored_cache_is_found_and_read(tmp_path, monkeypatch):
    monkeypatch.delattr(cache, "encode_recorded")
    graphs = [nx.cycle_graph(3), nx.house_graph(), nx.empty_graph(1), nx.empty_graph(2)]
    folder = shutil.copytree(STORED / "cache-1", tmp_path / "cache")
    corpus = cache.encode_cached(graphs, folder, "canonical")
    assert [corpus[i] for i in range(4)] == ["VVPnC", "VVVnvPCPnC", "", "."]
    assert corpus.exact.all()

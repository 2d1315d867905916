import json
import random

import igraph
import networkx as nx
import numpy as np
import pytest
import torch
from scipy.spatial.distance import pdist
from scipy.stats import spearmanr
from torch_geometric.utils import from_networkx
from transformers import AutoModel

import isalgraph_ml as ig
from isalgraph_ml.embedding.embedder import load_embedder
from isalgraph_ml.embedding.inputs import FEATURES, to_groups
from isalgraph_ml.embedding.scores import score_distances
from isalgraph_ml.errors import InputError, IsalGraphWarning
from tests.helpers import ROOT, decoded_graphs, ring_graphs, tiny_run

STORED = ROOT / "tests" / "stored" / "embedder-1"


def shuffled(graph, seed):
    copy = nx.Graph()
    copy.add_nodes_from(random.Random(seed).sample(list(graph), len(graph)))
    copy.add_edges_from(graph.edges)
    return copy


def test_distances_follow_the_target_on_unseen_graphs(embedder):
    graphs = ring_graphs(30, seed=1)
    distance = ig.edit_distance if embedder.target == "ged" else ig.distance
    true = [distance(g, h) for i, g in enumerate(graphs) for h in graphs[i + 1 :]]
    predicted = pdist(embedder.embed(graphs)) ** (1 / embedder.power)
    assert spearmanr(predicted, true).statistic > 0.8
    assert np.mean(predicted) == pytest.approx(np.mean(true), rel=0.2)


def test_the_run_folder_holds_scores_pictures_and_an_export(runs, embedder):
    run = runs[embedder.target]
    scores = json.loads((run / "metrics.json").read_text())
    assert scores["rho"] > 0.7 and scores["exact_share"] == 1
    assert {path.name for path in run.glob("*.png")} == {"distances.png", "map.png"}
    assert load_embedder(run / "checkpoints" / "last.ckpt").fingerprint == embedder.fingerprint
    vectors = AutoModel.from_pretrained(run / "model")(to_groups(["VVPnC"], embedder.target, False))
    np.testing.assert_allclose(vectors.detach(), embedder.embed([nx.cycle_graph(3)]), atol=1e-5)


def test_isomorphic_graphs_get_one_vector_in_any_company(embedder):
    graph = nx.disjoint_union(nx.house_graph(), nx.path_graph(3))
    [alone] = embedder.embed([graph])
    copies = [shuffled(graph, 0), igraph.Graph.from_networkx(graph), from_networkx(graph)]
    vectors = embedder.embed([*copies, nx.path_graph(300), *decoded_graphs(40, False)])
    assert (vectors[:3] == vectors[0]).all()
    np.testing.assert_allclose(vectors[0], alone, atol=1e-4)
    assert vectors.dtype == np.float32 and np.isfinite(vectors).all()
    assert embedder.embed([]).shape == (0, len(alone))


def test_a_long_graph_is_read_whole_or_refused_by_name(embedder):
    stem = "V" + "NV" * 400
    first, second = embedder.embed_strings([stem + "NVNV", stem + "NVV"])
    assert not np.allclose(first, second, atol=1e-5)
    with pytest.raises(InputError, match=r"graph giant has 20,00\d .* up to 20,000"):
        embedder.embed_strings(["V", "V" * 20_001], ["small", "giant"])


@pytest.mark.parametrize(
    ("graphs", "message"),
    [
        (nx.path_graph(3), "expected a list of graphs"),
        ([nx.path_graph(2), nx.Graph([(0, 0)], name="knot")], r"graphs\[1\] \(knot\).*self-loop"),
        ([nx.DiGraph([(0, 1)])], r"graphs\[0\] is directed"),
        (["VV"], "got str"),
    ],
)
def test_bad_graphs_are_named(embedders, graphs, message):
    with pytest.raises(InputError, match=message):
        embedders["levenshtein"].embed(graphs)


def test_a_generator_is_not_an_embedder(tmp_path):
    run = tiny_run(tmp_path, "model=plain", "trainer.steps=2", graphs=ring_graphs())
    with pytest.raises(InputError, match="this is a generator"):
        load_embedder(run)


def test_training_needs_auto_strings(tmp_path):
    with pytest.raises(InputError, match=r"data\.method=auto"):
        tiny_run(tmp_path, "experiment=embed", "data.method=greedy", graphs=ring_graphs())


@pytest.mark.parametrize("target", FEATURES)
def test_directed_and_disconnected_graphs(target, tmp_path):
    graphs = decoded_graphs(30, directed=True)
    run = tiny_run(tmp_path, "experiment=embed", f"target={target}", graphs=graphs)
    fork, chain = load_embedder(run).embed([ig.decode("VV", True), ig.decode("VNV", True)])
    assert not np.allclose(fork, chain)


def test_edit_distances_out_of_reach_are_reported(tmp_path):
    graphs = [nx.random_labeled_tree(70, seed=seed) for seed in range(12)]
    with pytest.warns(IsalGraphWarning, match="3 of 3 held-out pairs is out of reach"):
        settings = ("experiment=embed", "target=ged", "data.test_share=0.25")
        run = tiny_run(tmp_path, *settings, graphs=graphs)
    assert json.loads((run / "metrics.json").read_text())["exact_share"] == 0


def test_every_parameter_learns(embedder):
    network = embedder.network
    vectors = network(to_groups(["VVPnC", "V.V", ""], embedder.target, False))
    gradients = torch.autograd.grad(vectors.square().sum(), list(network.parameters()))
    assert all(gradient.any() for gradient in gradients)


def test_node_features_agree_with_networkx():
    sizes = np.array(list(FEATURES["ged"].values()))
    names = ["degree", "eccentricity", "nodes at distance 3", "shortest cycle through it"]
    columns = [list(FEATURES["ged"]).index(name) for name in names]
    for graph in decoded_graphs(25, False, alphabet="NnPVVvC."):
        expected = []
        for node in graph:
            far = list(nx.shortest_path_length(graph, node).values())
            cycles = [len(cycle) for cycle in nx.simple_cycles(graph) if node in cycle]
            expected.append([graph.degree[node], max(far), far.count(3), min([15, *cycles])])
        [group] = to_groups([ig.encode(graph, "greedy", seed=0)], "ged", False)
        found = group.features[0].numpy() - (sizes.cumsum() - sizes)
        assert sorted(found[:, columns].tolist()) == sorted(expected)


def test_scores_count_ties_as_documented():
    random = np.random.default_rng(0)
    points = random.integers(5, size=(50, 3))
    guesses, nodes = points + random.normal(size=points.shape), points[:, 0]
    scores = score_distances(pdist(guesses), pdist(points, "cityblock"), nodes)
    precision, recall = [], []
    for query in range(50):
        others = [i for i in range(50) if i != query]
        true = {i: abs(points[i] - points[query]).sum() for i in others}
        others.sort(key=lambda i: np.linalg.norm(guesses[i] - guesses[query]))
        tenth = sorted(true.values())[9]
        precision += [true[i] <= tenth for i in others[:10]]
        recall += [true[i] <= tenth for i in sorted(others[:30], key=true.get)[:10]]
    equal = pdist(nodes[:, None]) == 0
    x, y = pdist(guesses), pdist(points, "cityblock")
    assert scores == pytest.approx(
        {
            "rho": spearmanr(x, y).statistic,
            "rho_equal_size": spearmanr(x[equal], y[equal]).statistic,
            "precision_at_10": np.mean(precision),
            "recall_at_10": np.mean(recall),
        }
    )


@pytest.mark.parametrize("target", FEATURES)
def test_the_stored_sample_gives_the_same_vectors(target):
    expected = json.loads((STORED / "vectors.json").read_text())[target]
    vectors = load_embedder(STORED / target).embed_strings(list(expected))
    np.testing.assert_allclose(vectors, list(expected.values()), atol=1e-4)

import json

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import binomtest

from isalgraph_ml.errors import InputError
from isalgraph_ml.evaluation import evaluate
from isalgraph_ml.evaluation.mmd import Cloud, pack
from isalgraph_ml.evaluation.scores import Evaluator

# SPECTRE's wavelet statistic against the test split, with the Abspline filters of PyGSP 0.6.1.
WAVELET_MMD = {
    "planar/train.g6": 0.00121325,
    "planar/digress_samples.g6": 0.00238302,
    "tree/train.g6": 0.00295082,
    "sbm/train.g6": 0.000719504,
    "sbm/digress_samples.g6": 0.00570575,
    "lobster/train.g6": 0.00696327,
}


def random_graphs(count, density, seed):
    return [nx.gnp_random_graph(8 + i % 5, density, seed=seed + i) for i in range(count)]


@pytest.mark.parametrize("name", WAVELET_MMD)
def test_mmds_match_the_published_code(reference_data, name):
    folder = reference_data / "generation"
    expected = json.loads((folder / "mmd_against_test.json").read_text())[name]
    path = folder / name
    scores = evaluate(nx.read_graph6(path), nx.read_graph6(path.with_name("test.g6")))
    for statistic, value in expected.items():
        tolerance = 0.01 if statistic == "spectral" else 1e-6
        assert scores[f"mmd_{statistic}"] == pytest.approx(value, rel=tolerance)
    assert scores["mmd_wavelet"] == pytest.approx(WAVELET_MMD[name], rel=1e-4)


def test_blocked_mmd_equals_its_definition():
    random = np.random.default_rng(0)
    x = random.random((700, 9)) * (random.random((700, 9)) < 0.3)
    y = random.integers(0, 3, (600, 6)) / 2  # narrower, and with repeats
    padded = np.pad(y, [(0, 0), (0, 3)])

    def kernel(a, b):
        return np.exp(-((cdist(a, b, "cityblock") / 2) ** 2) / (2 * 0.7**2)).mean()

    expected = kernel(x, x) + kernel(padded, padded) - 2 * kernel(x, padded)
    one, other = Cloud(map(pack, x), 0.7), Cloud(map(pack, y), 0.7)
    assert one.mmd(other) == pytest.approx(expected)
    assert other.mmd(one) == pytest.approx(expected)


def test_shares_count_isomorphism_classes():
    shuffled_path = nx.Graph([("c", "a"), ("a", "d"), ("d", "b")])
    generated = [nx.path_graph(4), shuffled_path, nx.star_graph(3), nx.cycle_graph(4)]
    train = [igraph.Graph.Star(4)]
    scores = evaluate(generated, train, train, validity="tree", statistics=[])
    interval = binomtest(1, 4).proportion_ci(method="wilson")
    expected = {"samples": 4, "valid": 0.75, "unique": 0.75, "novel": 0.75, "vun": 0.25}
    expected |= {"vun_low": interval.low, "vun_high": interval.high, "tv_size": 0}
    assert scores == pytest.approx(expected)


def test_what_cannot_be_computed_is_absent():
    graphs = random_graphs(5, 0.4, seed=0)
    scores = evaluate(graphs, graphs, statistics=["degree"])
    assert set(scores) == {"samples", "unique", "mmd_degree", "tv_size"}
    assert not [key for key in evaluate(graphs, graphs, graphs) if key.startswith("ratio")]


def test_ratios_divide_by_the_training_sets_mmd():
    generated = random_graphs(20, 0.5, seed=0)
    reference, train = (
        [nx.random_labeled_tree(12, seed=first + i) for i in range(9)] for first in (0, 50)
    )
    scores, base = evaluate(generated, reference, train), evaluate(train, reference)
    keys = ["mmd_degree", "mmd_orbit", "mmd_spectral", "mmd_wavelet"]  # trees have no triangles
    assert "ratio_clustering" not in scores
    assert scores["ratio"] == pytest.approx(np.mean([scores[k] / base[k] for k in keys[:3]]))
    published = [scores[key] / round(base[key], 4) for key in keys if base[key] > 5e-5]
    assert scores["ratio_five"] == pytest.approx(np.mean(published))
    assert "ratio" not in evaluate(generated, reference, train, statistics=["degree"])


def test_sizes_and_rings_are_compared_by_total_variation():
    generated = [nx.cycle_graph(6), nx.ladder_graph(3)]  # rings of 6, and of 4 and 4
    scores = evaluate(generated, [nx.cycle_graph(6)], validity="skeleton", statistics=[])
    assert scores["tv_size"] == 0
    assert scores["tv_ring_size"] == pytest.approx(2 / 3)
    assert scores["tv_ring_count"] == 0.5
    scores = evaluate([nx.path_graph(3)], generated, validity="skeleton", statistics=[])
    assert scores["tv_size"] == 1
    assert "tv_ring_size" not in scores


def test_directions_count_only_for_isomorphism():
    outward = nx.DiGraph([(0, 1), (0, 2)])
    both_ways = nx.path_graph(3).to_directed()
    scores = evaluate(
        [outward, outward.reverse(), both_ways], [outward], [outward], validity="tree"
    )
    assert (scores["valid"], scores["unique"]) == (1, 1)
    assert scores["novel"] == pytest.approx(2 / 3)
    assert scores["mmd_orbit"] == pytest.approx(0, abs=1e-12)


def test_odd_graphs_give_finite_json():
    odd = [nx.empty_graph(1), nx.empty_graph(4), nx.Graph([(0, 1), (2, 3)])]
    for generated in odd, odd[:1]:
        scores = evaluate(generated, odd[1:], odd, validity="skeleton")
        assert json.loads(json.dumps(scores, allow_nan=False)) == scores
        assert scores["mmd_degree"] > 0


def test_an_evaluator_can_be_used_again():
    reference, train = random_graphs(8, 0.3, seed=0), random_graphs(8, 0.3, seed=10)
    evaluator = Evaluator(iter(reference), iter(train), validity=nx.is_connected)
    for seed in 20, 30:
        samples = random_graphs(6, 0.3, seed)
        assert evaluator(iter(samples)) == evaluate(
            samples, reference, train, validity=nx.is_connected
        )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"generated": []}, "generated: there are no graphs"),
        ({"generated": nx.path_graph(3)}, "generated: expected a list of graphs"),
        ({"reference": "test.g6"}, "reference: expected a list of graphs"),
        ({"train": [nx.path_graph(2), nx.Graph()]}, r"train\[1\]: the graph has no nodes"),
        ({"train": [nx.DiGraph([(0, 1)])]}, "both directed"),
        ({"train": [nx.path_graph(2), nx.DiGraph([(0, 1)])]}, r"train\[1\] is directed"),
        ({"validity": "plnar"}, "validity: 'plnar'"),
        ({"statistics": ["degrees"]}, "statistics: 'degrees'"),
    ],
)
def test_bad_input_is_named(arguments, message):
    good = [nx.path_graph(3)]
    with pytest.raises(InputError, match=message):
        evaluate(**{"generated": good, "reference": good, **arguments})

"""What an embedding run leaves behind: scores on held-out graphs, and two pictures."""

import warnings
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.spatial.distance import pdist

from isalgraph_ml.data.pairs import Pairs, all_pairs
from isalgraph_ml.data.sources import SplitData
from isalgraph_ml.embedding.embedder import Embedder
from isalgraph_ml.embedding.scores import score_distances
from isalgraph_ml.errors import IsalGraphWarning
from isalgraph_ml.evaluation.plots import save
from isalgraph_ml.similarity.index_metrics import built_by

MOST_SCORED = {"levenshtein": 1000, "ged": 160}  # graphs, all of whose pairs are compared
MOST_MAPPED = 3000
EDIT_BUDGET = 50_000

_NAMES = {"levenshtein": "Levenshtein distance", "ged": "Edit distance"}


def report_embedding(
    embedder: Embedder, data: SplitData, split: str, folder: Path
) -> dict[str, float]:
    strings = distinct_strings(data, split, MOST_SCORED[embedder.target])
    pairs = all_pairs(strings, embedder.target, embedder.directed, EDIT_BUDGET)
    predicted = pdist(embedder.embed_strings(strings)) ** (1 / embedder.power)
    _draw_distances(predicted, pairs.high, _NAMES[embedder.target], folder / "distances.png")
    _draw_map(embedder, strings + distinct_strings(data, "train", MOST_MAPPED), folder / "map.png")
    scores = score_distances(predicted, pairs.high, _node_counts(strings))
    return scores | {"graphs": len(strings), "exact_share": _exact_share(pairs)}


def distinct_strings(data: SplitData, split: str, most: int) -> list[str]:
    """The strings of up to `most` graphs of a split, drawn at random, and no two isomorphic."""
    found: dict[str, None] = {}
    for index in np.random.default_rng(0).permutation(data.splits[split]):
        found[data.corpus[index]] = None
        if len(found) == most:
            break
    return list(found)


def _exact_share(pairs: Pairs) -> float:
    if unsettled := int((pairs.low < pairs.high).sum()):
        warnings.warn(
            f"the exact edit distance of {unsettled:,} of {len(pairs.low):,} held-out pairs is out "
            "of reach, so they are scored against an upper bound; data.max_nodes keeps to small "
            "graphs",
            IsalGraphWarning,
            stacklevel=2,
        )
    return 1 - unsettled / max(len(pairs.low), 1)


def _node_counts(strings: list[str]) -> np.ndarray:
    return np.array([built_by(string, False).nodes for string in strings])


def _draw_distances(predicted: np.ndarray, true: np.ndarray, name: str, path: Path) -> None:
    """A column of cells for each true distance, shaded by how many pairs fall in them."""
    axes = _new_axes("Pairs of held-out graphs", name, "Predicted")
    top = int(max(true.max(initial=1), predicted.max(initial=1))) + 1
    bins = np.arange(-0.5, top + 1, 1 + top // 150), np.linspace(0, top, 100)
    if len(true):
        cells = axes.hist2d(true, predicted, bins, cmin=1, norm="log", cmap="viridis_r")[-1]
        axes.figure.colorbar(cells, label="Pairs")
    axes.locator_params(integer=True)
    axes.axline((0, 0), slope=1, color="#e07b28", linewidth=1)
    _save(axes, path)


def _draw_map(embedder: Embedder, strings: list[str], path: Path) -> None:
    vectors = embedder.embed_strings(strings)
    left, spread, _ = np.linalg.svd(vectors - vectors.mean(0), full_matrices=False)
    x, y = (left[:, :2] * spread[:2]).T
    axes = _new_axes("The graphs' vectors", "First principal component", "Second")
    dots = axes.scatter(x, y, 10, _node_counts(strings), cmap="viridis_r", linewidths=0, alpha=0.8)
    axes.figure.colorbar(dots, label="Nodes", ticks=MaxNLocator(integer=True))
    _save(axes, path)


def _new_axes(title: str, across: str, up: str) -> Axes:
    axes = Figure(figsize=(5.4, 4.2), layout="constrained").add_subplot(xlabel=across, ylabel=up)
    axes.set_title(title, loc="left", size=11)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def _save(axes: Axes, path: Path) -> None:
    assert isinstance(axes.figure, Figure)
    save(axes.figure, path)

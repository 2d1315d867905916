"""How well predicted distances among some graphs follow the true ones.

True distances are small whole numbers, so they tie often. Spearman's rho gives tied values their
mean rank. A graph counts among a query's k nearest if it is no further than the k-th nearest.
"""

import numpy as np
from scipy.spatial.distance import squareform
from scipy.stats import rankdata

HITS = 10
CANDIDATES = 30  # re-ranked by the true distance


def score_distances(predicted: np.ndarray, true: np.ndarray, nodes: np.ndarray) -> dict[str, float]:
    """Scores from all pairs' distances, in `pdist` order. One that is undefined is left out."""
    left, right = np.triu_indices(len(nodes), 1)
    equal = nodes[left] == nodes[right]
    scores = {
        "rho": _spearman(predicted, true),
        "rho_equal_size": _spearman(predicted[equal], true[equal]),
    }
    if len(nodes) > HITS + 1:
        is_near = _is_near_by_rank(_without_diagonal(predicted), _without_diagonal(true))
        scores["precision_at_10"] = float(is_near[:, :HITS].mean())
        found = is_near[:, :CANDIDATES].sum(1).clip(max=HITS)
        scores["recall_at_10"] = float(found.mean() / HITS)
    return {name: value for name, value in scores.items() if value is not None}


def _spearman(x: np.ndarray, y: np.ndarray) -> float | None:
    if len(x) < 2 or np.ptp(x) == 0 or np.ptp(y) == 0:
        return None
    return float(np.corrcoef(rankdata(x), rankdata(y))[0, 1])


def _without_diagonal(distances: np.ndarray) -> np.ndarray:
    """A row for each query, with its distances to the others."""
    square = squareform(distances)
    return square[~np.eye(len(square), dtype=bool)].reshape(len(square), -1)


def _is_near_by_rank(predicted: np.ndarray, true: np.ndarray) -> np.ndarray:
    """For each query, from its predicted nearest on: is that graph among the truly nearest?"""
    ranked = np.take_along_axis(true, predicted.argsort(axis=1, kind="stable"), axis=1)
    return ranked <= np.sort(true, axis=1)[:, HITS - 1, None]

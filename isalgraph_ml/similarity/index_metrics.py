"""The two distances that embedders learn and indexes rank by, between graphs given as strings."""

from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cpdist

from isalgraph_ml.codec.decoding import to_program
from isalgraph_ml.codec.graph import Topology
from isalgraph_ml.codec.machine import run
from isalgraph_ml.similarity.edit_distance import edit_distance_bounds, prepare
from isalgraph_ml.similarity.edit_search import MAX_NODES


def built_by(string: str, directed: bool) -> Topology:
    return Topology(*run(to_program(string), directed), directed)


def distance_bounds(
    strings: Sequence[str],
    left: np.ndarray,
    right: np.ndarray,
    metric: str,
    directed: bool,
    budget: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Lower and upper bounds on the distance from each `strings[left[i]]` to `strings[right[i]]`.

    They differ only for an edit distance that `budget` search steps do not settle, or one from a
    graph too large to search.
    """
    texts = np.array(strings, object)
    if metric == "levenshtein":
        distances = cpdist(texts[left], texts[right], scorer=Levenshtein.distance, dtype=np.int64)
        return distances, distances
    graphs = [built_by(string, directed) for string in strings]
    nodes, edges = np.array([(graph.nodes, len(graph.edges)) for graph in graphs]).T
    low = abs(nodes[left] - nodes[right]) + abs(edges[left] - edges[right])
    high = abs(nodes[left] - nodes[right]) + edges[left] + edges[right]

    fits, same = nodes <= MAX_NODES, texts[left] == texts[right]
    searched, number = fits[left] & fits[right] & ~same, fits.cumsum() - 1
    prepared = prepare(graph for graph in graphs if graph.nodes <= MAX_NODES)
    low[searched], high[searched] = edit_distance_bounds(
        prepared, number[left[searched]], number[right[searched]], budget
    )
    for pair in np.flatnonzero(~searched):
        high[pair] -= 2 * _edges_in_common(graphs[left[pair]], graphs[right[pair]])
    return low, high


def _edges_in_common(g: Topology, h: Topology) -> int:
    """The edges kept by mapping each node to the one of the same number: all, for equal strings."""
    ours, theirs = (graph.edges if graph.directed else np.sort(graph.edges) for graph in (g, h))
    return len(np.intersect1d(ours.view(np.int64), theirs.view(np.int64)))

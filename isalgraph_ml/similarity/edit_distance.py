"""Exact graph edit distance: adding or removing a node or an edge costs 1, and there are no labels.

It is `|n1 - n2| + m1 + m2 - 2 * kept`, where `kept` is the most edges that a node map keeps.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from isalgraph_ml.checks import check_range
from isalgraph_ml.codec.jit import hot
from isalgraph_ml.errors import BudgetError, InputError
from isalgraph_ml.similarity.edit_search import MAX_NODES, Search, most_kept, new_search
from isalgraph_ml.similarity.inputs import by_place, read_alike

DEFAULT_BUDGET = 20_000_000


class PreparedGraphs(NamedTuple):
    """Graphs in the form that `edit_distance_bounds` reads."""

    neighbours: np.ndarray  # (graphs, layers, most nodes): sets of nodes, see `edit_search`
    nodes: np.ndarray  # (graphs,)
    edges: np.ndarray  # (graphs,)


def edit_distance(g: Any, h: Any, budget: int = DEFAULT_BUDGET) -> int:
    """The fewest insertions and deletions of nodes and edges that turn `g` into a copy of `h`.

    Both are directed or both undirected, with at most 64 nodes. The problem is NP-hard: past
    `budget` search steps, this raises `BudgetError`.
    """
    [low], [high] = edit_distance_bounds(_prepare({"g": g, "h": h}), [0], [1], budget)
    if low < high:
        raise BudgetError(
            f"the edit distance is between {low} and {high}, and {budget:,} search steps did not "
            "settle it; raise the budget, or use distance()"
        )
    return int(low)


def prepare(graphs: Iterable[Any]) -> PreparedGraphs:
    """Check and convert graphs once, for any number of calls to `edit_distance_bounds`."""
    return _prepare(by_place(graphs, "graphs"))


def edit_distance_bounds(
    graphs: PreparedGraphs, left: ArrayLike, right: ArrayLike, budget: int = DEFAULT_BUDGET
) -> tuple[np.ndarray, np.ndarray]:
    """Lower and upper bounds on the distance from each graph `left[i]` to the graph `right[i]`.

    They are equal, and so exact, unless a pair needs more than `budget` steps. Then a quarter as
    many again go to finding a short edit path, whose cost is the upper bound. Releases the GIL.
    """
    check_range("budget", budget, 1)
    budget = min(int(budget), np.iinfo(np.int64).max)
    left, right = _indices(left, "left", graphs), _indices(right, "right", graphs)
    if len(left) != len(right):
        raise InputError(f"left has {len(left)} indices, but right has {len(right)}")
    bounds = np.empty((2, len(left)), np.int64)
    _fill_bounds(bounds, new_search(*graphs.neighbours.shape[1:]), graphs, left, right, budget)
    return bounds[0], bounds[1]


def _prepare(graphs: Mapping[str, Any]) -> PreparedGraphs:
    topologies = read_alike(graphs)
    for place, topology in zip(graphs, topologies, strict=True):
        if topology.nodes > MAX_NODES:
            raise InputError(
                f"{place} has {topology.nodes} nodes, and exact edit distance takes at most "
                f"{MAX_NODES}; use distance()"
            )
    nodes = np.array([topology.nodes for topology in topologies], np.int64)
    edges = np.array([len(topology.edges) for topology in topologies], np.int64)
    layers = 2 if any(topology.directed for topology in topologies) else 1
    neighbours = np.zeros((len(nodes), layers, nodes.max(initial=1)), np.int64)
    for sets, topology in zip(neighbours, topologies, strict=True):
        tails, heads = topology.edges.T.astype(np.int64)
        np.bitwise_or.at(sets[0], tails, 1 << heads)
        np.bitwise_or.at(sets[-1], heads, 1 << tails)
    return PreparedGraphs(neighbours, nodes, edges)


def _indices(values: ArrayLike, name: str, graphs: PreparedGraphs) -> np.ndarray:
    indices, count = np.asarray(values), len(graphs.nodes)
    is_list = indices.ndim == 1 and (indices.dtype.kind in "iu" or not indices.size)
    if not is_list or np.any((indices < 0) | (indices >= count)):
        raise InputError(f"{name}: expected a list of indices into the {count} prepared graphs")
    return indices.astype(np.int64)


@hot
def _fill_bounds(
    bounds: np.ndarray,
    search: Search,
    graphs: PreparedGraphs,
    left: np.ndarray,
    right: np.ndarray,
    budget: int,
) -> None:
    neighbours, nodes, edges = graphs
    for pair in range(len(left)):
        source, target = left[pair], right[pair]
        if edges[source] > edges[target]:  # the sparser graph has fewer edges to give up
            source, target = target, source
        found, possible = most_kept(search, neighbours[source], neighbours[target], budget)
        rebuild = abs(nodes[source] - nodes[target]) + edges[source] + edges[target]
        bounds[0, pair], bounds[1, pair] = rebuild - 2 * possible, rebuild - 2 * found

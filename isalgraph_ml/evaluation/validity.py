"""Whether a graph belongs to a benchmark's family."""

from collections.abc import Callable, Sequence

import networkx as nx
import numpy as np

from isalgraph_ml.evaluation import sbm
from isalgraph_ml.evaluation.shape import Shape


def _is_planar(shape: Shape) -> bool:
    graph = shape.to_networkx()
    return nx.is_connected(graph) and nx.is_planar(graph)


def _is_tree(shape: Shape) -> bool:
    return shape.to_igraph().is_tree()


def _is_lobster(shape: Shape) -> bool:
    """A tree of which at most a path is left once its leaves are removed twice."""
    return _is_tree(shape) and _without_leaves(_without_leaves(shape)).degrees().max() <= 2


def _without_leaves(shape: Shape) -> Shape:
    inner = np.all(shape.degrees()[shape.edges] > 1, axis=1)
    return Shape(shape.nodes, shape.edges[inner])


def is_skeleton(shape: Shape) -> bool:
    """Like an organic molecule without its labels. Salts are disconnected, so that is allowed."""
    return shape.degrees().max() <= 4 and max(shape.ring_sizes(), default=0) <= 7


_TESTS: dict[str, Callable[[Shape], bool]] = {
    "planar": _is_planar,
    "tree": _is_tree,
    "lobster": _is_lobster,
    "skeleton": is_skeleton,
}
FAMILIES = (*_TESTS, "sbm")


def are_valid(shapes: Sequence[Shape], family: str) -> list[bool]:
    """For each graph, whether it is in `family`, which is one of `FAMILIES`."""
    if family == "sbm":
        return sbm.are_valid(shapes)
    return [bool(_TESTS[family](shape)) for shape in shapes]

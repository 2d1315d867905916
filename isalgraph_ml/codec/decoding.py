"""From a string to its graph."""

import re

import networkx as nx
import numpy as np

from isalgraph_ml.codec.machine import ALPHABET, run
from isalgraph_ml.errors import InputError

_FOREIGN = re.compile(f"[^{re.escape(ALPHABET)}]")


def decode(string: str, directed: bool = False) -> nx.Graph:
    """The graph that `string` builds, with nodes 0, 1, ... in the order of their making.

    Every string over `NnPpVvCcW` and the separator `.` decodes to a simple graph.
    """
    nodes, edges = run(to_program(string), bool(directed))
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from(range(nodes))
    graph.add_edges_from(zip(*edges.T.tolist(), strict=True))  # a list an edge would wake the GC
    return graph


def to_program(string: str) -> np.ndarray:
    """A string as the bytes that the machine reads, once its characters are checked."""
    if not isinstance(string, str):
        raise InputError(f"expected an IsalGraph string, got {type(string).__name__}")
    if foreign := _FOREIGN.search(string):
        raise InputError(
            f"{foreign.group()!r} at position {foreign.start()} is not one of {' '.join(ALPHABET)}"
        )
    return np.frombuffer(bytearray(string, "ascii"), np.uint8)


def to_string(program: np.ndarray) -> str:
    return program.tobytes().decode("ascii")

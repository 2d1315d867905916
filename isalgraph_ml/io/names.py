"""Names as text that reads back as it was written, so that no two nodes or graphs merge."""

import re
from collections.abc import Hashable, Iterable, Iterator

import networkx as nx

from isalgraph_ml.errors import InputError
from isalgraph_ml.io.text import excerpt

_UNWRITABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")


def named_copies(graphs: Iterable[nx.Graph]) -> Iterator[nx.Graph]:
    """Each graph's bare structure, with distinct text for its own name and its nodes' names.

    A graph's number from 1 stands in for a missing name, and follows a repeated one.
    """
    taken = set()
    for number, graph in enumerate(graphs, 1):
        name = _UNWRITABLE.sub(" ", str(graph.name)).strip() or str(number)
        while name in taken:
            name = f"{name}#{number}"
        taken.add(name)
        nodes = _node_names(graph)
        copy = nx.DiGraph(name=name) if graph.is_directed() else nx.Graph(name=name)
        copy.add_nodes_from(nodes.values())
        copy.add_edges_from((nodes[u], nodes[v]) for u, v in graph.edges())
        yield copy


def _node_names(graph: nx.Graph) -> dict[Hashable, str]:
    names = {node: str(node) for node in graph}
    taken = set()
    for name in names.values():
        if not name or name != name.strip() or _UNWRITABLE.search(name):
            raise InputError(
                f"the node name {excerpt(name)} is empty, padded or has a control character; "
                "rename it, or write graph6"
            )
        if name in taken:
            raise InputError(f"two nodes would both be written as {excerpt(name)}")
        taken.add(name)
    return names

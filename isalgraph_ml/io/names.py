"""Names as text that reads back as it was written, so that no two nodes or graphs merge."""

import re
from collections.abc import Hashable, Iterable, Iterator

import networkx as nx

from isalgraph_ml.errors import InputError
from isalgraph_ml.io.text import excerpt

_UNWRITABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufeff\ufffe\uffff]")


def graph_names(graphs: Iterable[nx.Graph]) -> Iterator[tuple[str, nx.Graph]]:
    """Each graph with its name. Its number from 1 stands in for none, or follows a repeat."""
    taken = set()
    for number, graph in enumerate(graphs, 1):
        name = _UNWRITABLE.sub(" ", str(graph.name)).strip() or str(number)
        while name in taken:
            name = f"{name}#{number}"
        taken.add(name)
        yield name, graph


def node_names(graph: nx.Graph) -> dict[Hashable, str]:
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

"""Users' graphs, checked and brought to one form before they are compared."""

from collections.abc import Iterable, Mapping
from typing import Any

from isalgraph_ml.codec.graph import Topology, as_topology
from isalgraph_ml.errors import InputError


def listed(graphs: Iterable[Any], name: str) -> list[Any]:
    """A collection as a list. A lone graph can be iterated too, but is refused."""
    is_graph = isinstance(graphs, Topology) or any(
        hasattr(type(graphs), sign) for sign in ("adjacency", "get_edgelist", "edge_index")
    )
    if is_graph or isinstance(graphs, str | bytes) or not _is_iterable(graphs):
        raise InputError(f"{name}: expected a list of graphs, got {type(graphs).__name__}")
    return list(graphs)


def read_alike(graphs: Mapping[str, Any]) -> list[Topology]:
    """The topologies of graphs, all directed or all not. An error names the graph by its key.

    PyG does not record direction, so among directed graphs a symmetric one counts as directed.
    """
    topologies = {place: read_one(graph, place) for place, graph in graphs.items()}
    directed = next((place for place, found in topologies.items() if found.directed), None)
    for place, found in topologies.items():
        if directed is not None and not found.directed:
            if not hasattr(graphs[place], "edge_index"):
                raise InputError(f"{directed} is directed, but {place} is not")
            topologies[place] = as_topology(found, directed=True)
    return list(topologies.values())


def read_one(graph: Any, place: str) -> Topology:
    try:
        return as_topology(graph)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def by_place(graphs: Iterable[Any], name: str) -> dict[str, Any]:
    """The graphs of the argument `name`, under the keys `name[0]`, `name[1]`, ..."""
    return {f"{name}[{index}]": graph for index, graph in enumerate(listed(graphs, name))}


def _is_iterable(items: Any) -> bool:
    try:
        iter(items)
    except TypeError:
        return False
    return True

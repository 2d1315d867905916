"""Users' graphs as named strings, which is all that an index or an embedder needs of them."""

from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

from isalgraph_ml.codec.encoding import encode_many
from isalgraph_ml.codec.graph import Topology, as_topology
from isalgraph_ml.errors import InputError, IsalGraphError
from isalgraph_ml.similarity.inputs import listed, read_alike, read_one

METHOD = "auto"
_CHUNK = 10_000


class NamedStrings(NamedTuple):
    strings: list[str]
    names: list[str]
    directed: bool


def name_of(graph: Any, position: int) -> str:
    """The graph's own name, or else its position in its list."""
    if hasattr(graph, "get_edgelist"):
        name = graph["name"] if "name" in graph.attributes() else None
    else:
        name = getattr(graph, "name", None)
    return str(position if name is None or name == "" else name)


def encode_named(graphs: Iterable[Any], what: str, directed: bool | None = None) -> NamedStrings:
    """Encode graphs that are all `directed`, or all alike. A stream is never held in memory."""
    stream = enumerate(graphs if hasattr(graphs, "__next__") else listed(graphs, what))
    strings: list[str] = []
    names: list[str] = []
    while chunk := list(islice(stream, _CHUNK)):
        names += (name_of(graph, position) for position, graph in chunk)
        placed = {place_of(what, i, names[i]): graph for i, graph in chunk}
        if directed is None:
            directed = read_alike(placed)[0].directed
        topologies = [read_as(graph, place, directed) for place, graph in placed.items()]
        strings += _encode(topologies, list(placed))
    return NamedStrings(strings, names, bool(directed))


def place_of(what: str, position: int, name: str) -> str:
    """How an error points at one graph of the argument `what`."""
    return f"{what}[{position}]" + ("" if name == str(position) else f" ({name})")


def read_as(graph: Any, place: str, directed: bool) -> Topology:
    topology = read_one(graph, place)
    if topology.directed == directed:
        return topology
    if directed and hasattr(graph, "edge_index"):  # PyG cannot say that it is directed
        return as_topology(topology, directed=True)
    found, wanted = ("undirected", "directed") if directed else ("directed", "undirected")
    raise InputError(
        f"{place} is {found}, but the graphs to compare it with are {wanted}; read it as {wanted}"
    )


def _encode(topologies: list[Topology], places: list[str]) -> list[str]:
    try:
        return encode_many(topologies, METHOD)
    except IsalGraphError as error:  # it begins "graph 3: ", counting within this chunk
        number, _, cause = str(error).removeprefix("graph ").partition(": ")
        raise type(error)(f"{places[int(number)]}: {cause}") from None

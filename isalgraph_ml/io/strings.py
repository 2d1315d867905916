"""Lines of IsalGraph strings, each with an optional name after a tab."""

from collections.abc import Iterable, Iterator
from typing import TextIO

import networkx as nx

from isalgraph_ml.errors import InputError
from isalgraph_ml.io.limits import check_size
from isalgraph_ml.io.records import Listing, Record
from isalgraph_ml.io.source import Source

ONE_NODE = "W"  # its string is empty, but a blank line means nothing


def read(source: Source) -> Iterator[Record]:
    from isalgraph_ml.codec.decoding import to_program  # here, as Numba is slow to load
    from isalgraph_ml.codec.machine import run

    directed = bool(source.options.directed)
    for line in source.entries():
        string, _, name = (part.strip() for part in line.partition("\t"))
        program = to_program(string)
        check_size(1 + sum(map(string.count, "Vv.")), sum(map(string.count, "VvCc")))
        nodes, edges = run(program, directed)
        pairs = [(u, v) for u, v in edges.tolist()]
        yield Record(name or source.place, range(nodes), pairs, Listing.EDGES)


def write(graphs: Iterable[nx.Graph], file: TextIO) -> None:
    from isalgraph_ml.codec.encoding import encode_many

    graphs = list(graphs)
    if len({graph.is_directed() for graph in graphs}) > 1:
        raise InputError("strings cannot tell directed and undirected graphs apart; write graph6")
    strings = [_own_string(graph) for graph in graphs]
    encoded = iter(encode_many(g for g, s in zip(graphs, strings, strict=True) if s is None))
    for string in strings:
        file.write(f"{(next(encoded) if string is None else string) or ONE_NODE}\n")


def _own_string(graph: nx.Graph) -> str | None:
    """The string that a generator wrote for `graph`, unless the graph has changed since."""
    from isalgraph_ml.codec.decoding import decode

    string = graph.graph.get("isalgraph")
    if string is None or decode(string, graph.is_directed()).adj != graph.adj:
        return None
    return string

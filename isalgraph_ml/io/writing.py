"""From graphs to a file or standard output."""

import gzip
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TextIO

import networkx as nx

from isalgraph_ml.errors import InputError
from isalgraph_ml.io import edge_lists, formats, gml, graph6, markup, node_link, strings
from isalgraph_ml.io.source import plain_path
from isalgraph_ml.io.text import STANDARD_STREAM
from isalgraph_ml.storage import atomic

Writer = Callable[[Iterable[nx.Graph], TextIO], None]


def _line_writer(to_line: Callable[[nx.Graph], str]) -> Writer:
    return lambda graphs, file: file.writelines(f"{to_line(graph)}\n" for graph in graphs)


_WRITERS: dict[str, Writer] = {
    "graph6": _line_writer(graph6.to_graph6),
    "sparse6": _line_writer(graph6.to_sparse6),
    "digraph6": _line_writer(graph6.to_digraph6),
    "isalgraph": strings.write,
    "edgelist": partial(edge_lists.write, delimiter="\t"),
    "csv": partial(edge_lists.write, delimiter=","),
    "tsv": partial(edge_lists.write, delimiter="\t"),
    "graphml": markup.write_graphml,
    "gml": gml.write,
    "json": node_link.write,
    "jsonl": node_link.write_lines,
}


def write_graphs(
    graphs: Iterable[nx.Graph] | nx.Graph, path: str | Path, *, format: str | None = None
) -> None:
    """Write simple NetworkX graphs atomically, in `format` or else the format of the suffix.

    A further `.gz` packs the file. "-" is standard output, where the default is graph6.
    """
    path = Path(path).expanduser()
    write = _writer(path, format)
    checked = _checked([graphs] if isinstance(graphs, nx.Graph) else graphs)
    if path == STANDARD_STREAM:
        write(checked, sys.stdout)
        return
    opener = open if plain_path(path) == path else gzip.open
    with atomic(path) as draft, opener(draft, "wt", encoding="utf-8", newline="") as file:
        write(checked, file)


def _writer(path: Path, format: str | None) -> Writer:
    if format is not None:
        name: str | None = formats.named(format)
    else:
        name = "graph6" if path == STANDARD_STREAM else formats.by_suffix(path)
    if name is None or name not in _WRITERS:
        suffixes = ", ".join(f".{formats.SUFFIXES[known][0]}" for known in _WRITERS)
        cause = f"cannot write {name}" if name else "cannot tell the format by the suffix"
        raise InputError(f"{path}: {cause}; use {suffixes}, or set the option format")
    return _WRITERS[name]


def _checked(graphs: Iterable[nx.Graph]) -> Iterator[nx.Graph]:
    for number, graph in enumerate(graphs, 1):
        if not isinstance(graph, nx.Graph):
            raise InputError(f"graph {number} is a {type(graph).__name__}, not a NetworkX graph")
        if not len(graph):
            raise InputError(f"graph {number} has no nodes")
        repeats = graph.is_multigraph() and any(
            graph.number_of_edges(u, v) > 1 for u, v in graph.edges()
        )
        if repeats or nx.number_of_selfloops(graph):
            raise InputError(f"graph {number} has self-loops or parallel edges; remove them first")
        yield graph

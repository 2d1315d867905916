"""The TUDataset layout: NAME_A.txt, NAME_graph_indicator.txt and NAME_graph_labels.txt."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from isalgraph_ml.errors import InputError
from isalgraph_ml.io.records import Edge, Listing, Record
from isalgraph_ml.io.source import Source
from isalgraph_ml.io.text import excerpt

_EDGE_FILE = re.compile(r"(.+)_A\.txt(\.gz)?", re.IGNORECASE)
_PAIR = re.compile(r"([0-9]{1,18})[\s,;]+([0-9]{1,18})")

_Value = TypeVar("_Value")


def is_edge_file(path: Path) -> bool:
    """Whether this is NAME_A.txt with another of a TU set's files beside it."""
    return any(_sibling(path, part) for part in ("graph_indicator", "graph_labels", "node_labels"))


def without_siblings(files: list[Path]) -> list[Path]:
    """The files, less those that belong to a TU set whose edge file is among them."""
    sets = [str(file).rpartition("_")[0] for file in files if is_edge_file(file)]
    prefixes = tuple(f"{name}_{kind}_" for name in sets for kind in ("graph", "node", "edge"))
    return [file for file in files if is_edge_file(file) or not str(file).startswith(prefixes)]


def edge_files(folder: Path) -> list[Path]:
    """The edge file of each TU set in a folder or, as PyG keeps them, in its `raw` folder."""
    return sorted(filter(is_edge_file, [*folder.glob("*_[Aa].*"), *folder.glob("raw/*_[Aa].*")]))


def read(source: Source) -> Iterator[Record]:
    owners = _column(source, "graph_indicator", int)
    if owners is None:
        raise InputError("a TU set needs NAME_A.txt and, beside it, NAME_graph_indicator.txt")
    sizes = dict.fromkeys(sorted(set(owners)), 0)
    numbers = []  # of each node within its own graph
    for owner in owners:
        numbers.append(sizes[owner])
        sizes[owner] += 1

    edges: dict[int, list[Edge]] = {owner: [] for owner in sizes}
    for line in source.entries():
        u, v = _node_pair(line, len(owners))
        if owners[u] != owners[v]:
            raise InputError(f"the edge joins graph {owners[u]} to graph {owners[v]}")
        edges[owners[u]].append((numbers[u], numbers[v]))

    source.line = 0
    if not any(edges.values()):
        raise InputError("it lists no edge at all; is the file cut short?")
    labels = _column(source, "graph_labels", _number)
    if labels is not None and len(labels) != len(sizes):
        raise InputError(f"the set has {len(sizes):,} graphs but {len(labels):,} graph labels")
    for index, (owner, size) in enumerate(sizes.items()):
        attributes = {} if labels is None else {"y": labels[index]}
        name = f"{source.stem[:-2]}:{owner}"
        yield Record(name, range(size), edges.pop(owner), Listing.HALVES, attributes)


def _sibling(edge_file: Path, part: str) -> Path | None:
    if match := _EDGE_FILE.fullmatch(edge_file.name):
        for suffix in (".txt", ".txt.gz"):
            if (path := edge_file.with_name(f"{match[1]}_{part}{suffix}")).is_file():
                return path
    return None


def _column(source: Source, part: str, parse: Callable[[str], _Value]) -> list[_Value] | None:
    """The numbers in one of the set's other files, or None if it has no such file."""
    if (path := _sibling(source.path, part)) is None:
        return None
    values = []
    with Source(path, replace(source.options, skip_lines=0), source.report).opened() as file:
        for line in file.entries():
            try:
                values.append(parse(line))
            except ValueError:
                raise InputError(f"expected a number, got {excerpt(line)}") from None
    return values


def _number(text: str) -> int | float:
    return int(text) if text.lstrip("+-").isdigit() else float(text)


def _node_pair(line: str, nodes: int) -> tuple[int, int]:
    if not (pair := _PAIR.fullmatch(line)):
        raise InputError(f"expected two node numbers, got {excerpt(line)}")
    u, v = int(pair[1]), int(pair[2])
    if not (1 <= u <= nodes and 1 <= v <= nodes):
        raise InputError(f"the edge is {u}, {v}, but the graph indicator has nodes 1 to {nodes}")
    return u - 1, v - 1

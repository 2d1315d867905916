"""Node-link JSON, as NetworkX and D3 write it: a graph, a list of graphs, or a graph a line."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, TextIO

import networkx as nx

from isalgraph_ml.errors import InputError
from isalgraph_ml.io.limits import check_nesting
from isalgraph_ml.io.names import named_copies
from isalgraph_ml.io.records import Draft, Record, named_records
from isalgraph_ml.io.source import Source
from isalgraph_ml.io.text import excerpt

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|([\[{])|([\]}])')
_CONTENT = re.compile(r"\S")


def read(source: Source) -> Iterator[Record]:
    drafts: list[Draft] = []
    for value in _values(source):
        for graph in value if isinstance(value, list) else [value]:
            try:
                drafts.append(_draft(graph))
            except InputError as error:
                raise InputError(f"graph {len(drafts) + 1}: {error}") from error
    return named_records(drafts, source)


def write(graphs: Iterable[nx.Graph], file: TextIO) -> None:
    """One graph as an object, which NetworkX reads as it is, and any other number as a list."""
    objects = list(_objects(graphs))
    file.write(objects[0] + "\n" if len(objects) == 1 else "[" + ",\n".join(objects) + "]\n")


def write_lines(graphs: Iterable[nx.Graph], file: TextIO) -> None:
    file.writelines(f"{line}\n" for line in _objects(graphs))


def _objects(graphs: Iterable[nx.Graph]) -> Iterator[str]:
    return (json.dumps(nx.node_link_data(graph)) for graph in named_copies(graphs))


def _values(source: Source) -> Iterator[Any]:
    """The file's JSON values, with numbers kept as their text."""
    text = source.document()
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += bool(token[1]) - bool(token[2])
        check_nesting(depth)
    decoder = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)
    end = 0
    while start := _CONTENT.search(text, end):
        try:
            value, end = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            source.line = error.lineno
            raise InputError(f"bad JSON at column {error.colno}: {error.msg}") from error
        yield value


def _draft(value: Any) -> Draft:
    graph = _fields(value)
    nodes, links = graph.get("nodes"), graph.get("edges", graph.get("links"))
    if not isinstance(nodes, list) or not isinstance(links, list):
        raise InputError('node-link JSON needs a list "nodes" and a list "edges" or "links"')
    name = _fields(graph.get("graph")).get("name", graph.get("name"))
    directed = str(graph.get("directed") or False).strip().lower()
    if directed not in ("true", "1", "false", "0"):
        raise InputError(f'"directed" must be true or false, not {excerpt(graph["directed"])}')
    draft = Draft(name.strip() if isinstance(name, str) else "", directed in ("true", "1"))

    ends = [_ends(link, number) for number, link in enumerate(links, 1)]
    names = [_node_name(node, position) for position, node in enumerate(nodes)]
    # D3's older files, and NetworkX 1's, give an edge's ends as positions in the list of nodes.
    has_ids = any("id" in _fields(node) or isinstance(node, str) for node in nodes)
    by_position = all(end.isdecimal() for pair in ends for end in pair) and not (
        has_ids and any(map(str.isdecimal, names))
    )
    for position, node_name in enumerate(names):
        draft.declare(str(position) if by_position else node_name)
    if by_position and len(set(names)) == len(names):
        draft.labels = dict(zip(draft.nodes, names, strict=True))
    for source, target in ends:
        draft.connect(source, target)
    return draft


def _fields(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        return {}
    return {key.strip().lower(): item for key, item in value.items() if item is not None}


def _node_name(node: Any, position: int) -> str:
    if not isinstance(node, dict):
        return _text(node)
    fields = _fields(node)
    return _text(fields.get("id", fields.get("name", position)))


def _ends(link: Any, number: int) -> tuple[str, str]:
    if isinstance(link, list) and len(link) == 2:
        return _text(link[0]), _text(link[1])
    fields = _fields(link)
    if "source" not in fields or "target" not in fields:
        raise InputError(f'edge {number} needs a "source" and a "target"')
    return _text(fields["source"]), _text(fields["target"])


def _text(name: Any) -> str:
    """A node's name. NetworkX writes a tuple as a list, and D3 an edge's end as its node."""
    if isinstance(name, list):
        return f"({', '.join(map(_text, name))})"
    return _text(name["id"]) if isinstance(name, dict) and "id" in name else str(name).strip()

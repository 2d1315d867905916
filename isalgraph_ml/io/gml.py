"""GML, the Graph Modelling Language.

NetworkX's parser refuses repeated edges and labels, and igraph's reads only a file's first graph.
"""

import html
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TextIO

import networkx as nx

from isalgraph_ml.errors import InputError
from isalgraph_ml.io.limits import check_nesting
from isalgraph_ml.io.names import named_copies
from isalgraph_ml.io.records import Draft, Record, named_records
from isalgraph_ml.io.source import Source
from isalgraph_ml.io.text import excerpt

_TOKEN = re.compile(r'\n|#.*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&#?\w{1,10};")


class _Block(NamedTuple):
    """The pairs of key and value between two brackets."""

    key: str
    line: int
    values: dict[str, str]
    blocks: list["_Block"]


def read(source: Source) -> Iterator[Record]:
    top = _Block("", 0, {}, [])
    _fill(top, _tokens(source), source, depth=0)
    drafts = [_draft(block, source) for block in top.blocks if block.key == "graph"]
    return named_records(drafts, source)


def write(graphs: Iterable[nx.Graph], file: TextIO) -> None:
    for graph in named_copies(graphs):
        file.writelines(f"{line}\n" for line in nx.generate_gml(graph))


def _tokens(source: Source) -> Iterator[str]:
    text = source.document()
    source.line = 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == '"' and token.count('"') == 1:
            raise InputError("a quote is never closed")
        if token[0] not in "\n#":
            yield token
        source.line += token.count("\n")


def _fill(block: _Block, tokens: Iterator[str], source: Source, depth: int) -> None:
    """Read pairs into `block` up to its closing bracket."""
    check_nesting(depth)
    for key in tokens:
        if key == "]" and depth:
            return
        if not _KEY.fullmatch(key):
            raise InputError(f"expected a GML key, got {excerpt(key)}")
        value = next(tokens, "]")
        if value == "]":
            raise InputError(f"the key {excerpt(key)} has no value")
        if value == "[":
            block.blocks.append(_Block(key.lower(), source.line, {}, []))
            _fill(block.blocks[-1], tokens, source, depth + 1)
        else:
            text = value.strip('"').strip()
            block.values[key.lower()] = _ENTITY.sub(lambda found: html.unescape(found[0]), text)
    if depth:
        source.line = block.line
        raise InputError(f"the bracket after {excerpt(block.key)} is never closed")


def _draft(graph: _Block, source: Source) -> Draft:
    def required(block: _Block, key: str) -> str:
        source.line = block.line
        if key not in block.values:
            raise InputError(f"the {block.key} has no {key}")
        return block.values[key]

    name = graph.values.get("name") or graph.values.get("label", "")
    draft = Draft(name, graph.values.get("directed", "").lower() in ("1", "true"))
    nodes = [block for block in graph.blocks if block.key == "node"]
    for node in nodes:
        draft.declare(required(node, "id"))
    for edge in graph.blocks:
        if edge.key == "edge":
            draft.connect(required(edge, "source"), required(edge, "target"))
    labels = [node.values.get("label", "") for node in nodes]
    if all(labels) and len(set(labels)) == len(labels):
        draft.labels = dict(zip(draft.nodes, labels, strict=True))
    return draft

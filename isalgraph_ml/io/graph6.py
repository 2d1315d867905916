"""Brendan McKay's graph6, sparse6 and digraph6. Each line says which of the three it is.

NetworkX has no digraph6, walks every absent edge of graph6, and believes any node count.
"""

import re
from collections.abc import Iterator
from math import isqrt

import networkx as nx

from isalgraph_ml.errors import InputError
from isalgraph_ml.io import limits
from isalgraph_ml.io.records import Edge, Listing, Record
from isalgraph_ml.io.source import Source

# A character is 63 plus six bits, the highest first. A "digit" here is those six bits.
_TO_DIGITS = bytes((code - 63) % 256 for code in range(256))
_TO_CHARACTERS = bytes((digit + 63) % 256 for digit in range(256))
_SET_BITS = [[bit for bit in range(6) if digit & (32 >> bit)] for digit in range(64)]
_BIT_COUNTS = bytes(digit.bit_count() for digit in range(256))

_PREFIX = re.compile(r"(?:>>(?:graph|sparse|digraph)6<<)?([:&]?)")
_FOREIGN = re.compile(r"[^?-~]")
_NODES_PER_CHARACTER = 10


def read(source: Source) -> Iterator[Record]:
    unbacked = 0  # sparse6 spends nothing on isolated nodes, so a tiny file could fill the memory
    for line in source.entries():
        if line.endswith("6<<") and _PREFIX.fullmatch(line):
            continue
        record = _parse(line, source.place)
        unbacked += max(0, len(record.nodes) - _NODES_PER_CHARACTER * len(line))
        if unbacked > limits.MAX_NODES:
            raise InputError(f"the file is past the limit of {limits.MAX_NODES:,} isolated nodes")
        yield record


def fits(line: str) -> bool:
    """Whether a line has the characters and the length of one of the three formats."""
    if line.startswith(">>"):
        return True
    try:
        kind, nodes, body = _split(line)
        if kind != ":":
            _check_length(body, _cells(nodes, kind == "&"))
    except InputError:
        return False
    return True


def to_graph6(graph: nx.Graph) -> str:
    """A simple graph's graph6 line, or its digraph6 line if it is directed."""
    return _to_matrix(graph, graph.is_directed())


def to_digraph6(graph: nx.Graph) -> str:
    return _to_matrix(graph if graph.is_directed() else graph.to_directed(as_view=True), True)


def to_sparse6(graph: nx.Graph) -> str:
    if graph.is_directed():
        raise InputError("sparse6 cannot hold a directed graph; write digraph6")
    numbered = nx.convert_node_labels_to_integers(graph)
    return nx.to_sparse6_bytes(numbered, header=False).decode().strip()


def _parse(line: str, name: str) -> Record:
    kind, nodes, body = _split(line)
    limits.check_size(nodes)
    if kind == ":":
        return Record(name, range(nodes), _sparse_edges(nodes, body), Listing.PAIRS)
    _check_length(body, _cells(nodes, kind == "&"))
    limits.check_size(nodes, sum(body.translate(_BIT_COUNTS)))
    cells = [6 * at + bit for at, digit in enumerate(body) if digit for bit in _SET_BITS[digit]]
    if kind == "&":
        return Record(name, range(nodes), [divmod(cell, nodes) for cell in cells], Listing.ARCS)
    # The upper triangle is listed by columns, so column v starts at cell v (v - 1) / 2.
    edges = [(cell - (v := (1 + isqrt(1 + 8 * cell)) // 2) * (v - 1) // 2, v) for cell in cells]
    return Record(name, range(nodes), edges, Listing.PAIRS)


def _split(line: str) -> tuple[str, int, bytes]:
    """A line's kind ("", ":" or "&"), its node count, and the digits after that."""
    prefix = _PREFIX.match(line)
    assert prefix  # it matches the empty string
    if foreign := _FOREIGN.search(line, prefix.end()):
        raise InputError(f"{foreign.group()!r} at position {foreign.start()} is not graph6")
    digits = line[prefix.end() :].encode().translate(_TO_DIGITS)
    start, stop = (2, 8) if digits[:2] == b"??" else (1, 4) if digits[:1] == b"?" else (0, 1)
    if len(digits) < stop:
        raise InputError("the line ends inside its node count")
    nodes = 0
    for digit in digits[start:stop]:
        nodes = nodes << 6 | digit
    return prefix[1], nodes, digits[stop:]


def _cells(nodes: int, directed: bool) -> int:
    return nodes * nodes if directed else nodes * (nodes - 1) // 2


def _check_length(body: bytes, cells: int) -> None:
    needed = (cells + 5) // 6
    if len(body) != needed:
        raise InputError(
            f"graph6 needs {needed:,} characters after this node count, but there are {len(body):,}"
        )
    if body and body[-1] % (1 << (6 * needed - cells)):
        raise InputError("the last character is not graph6: it sets bits beyond the last edge")


def _sparse_edges(nodes: int, body: bytes) -> list[Edge]:
    width = max(nodes - 1, 0).bit_length()
    limits.check_size(nodes, 6 * len(body) // (width + 1) - nodes)  # a step is an edge or a jump
    edges: list[Edge] = []
    current = 0
    for number, step in enumerate(_bit_groups(body, width + 1)):
        advance, other = divmod(step, 1 << width)
        current += advance
        if current >= nodes or other >= nodes:
            if 6 * len(body) - number * (width + 1) > 6:  # more is left than padding could be
                raise InputError("the sparse6 line goes on past its last node")
            break
        if other > current:
            current = other
        else:
            edges.append((other, current))
    return edges


def _bit_groups(digits: bytes, width: int) -> Iterator[int]:
    held = count = 0
    for digit in digits:
        held, count = held << 6 | digit, count + 6
        while count >= width:
            count -= width
            group, held = divmod(held, 1 << count)
            yield group


def _to_matrix(graph: nx.Graph, directed: bool) -> str:
    nodes = len(graph)
    length = (_cells(nodes, directed) + 5) // 6
    if length + 5 > limits.MAX_LINE:
        raise InputError(f"{nodes:,} nodes are too many for graph6; write sparse6 or an edge list")
    number = {node: index for index, node in enumerate(graph)}
    body = bytearray(length)
    for source, target in graph.edges():
        u, v = number[source], number[target]
        cell = u * nodes + v if directed else _cells(max(u, v), False) + min(u, v)
        body[cell // 6] |= 32 >> cell % 6
    count = [nodes] if nodes < 63 else [63, nodes >> 12, nodes >> 6 & 63, nodes & 63]
    return "&" * directed + (bytes(count) + body).translate(_TO_CHARACTERS).decode()

"""Series of graphs whose strings are one edit apart. Every string decodes, so every step does."""

from typing import Any, cast

import networkx as nx
import numpy as np
from rapidfuzz.distance import Editops, Levenshtein

from isalgraph_ml.checks import check_optional, check_range
from isalgraph_ml.codec.decoding import decode
from isalgraph_ml.codec.encoding import encode, encode_many
from isalgraph_ml.codec.isomorphism import certificate
from isalgraph_ml.codec.machine import INSTRUCTIONS, SEPARATOR
from isalgraph_ml.similarity.inputs import read_alike, read_one


def interpolate(g: Any, h: Any) -> list[nx.Graph]:
    """The `distance(g, h) + 1` graphs along a shortest series of string edits from `g` to `h`.

    The ends are isomorphic to `g` and `h`. Each graph has its string in `.graph["isalgraph"]`.
    """
    ends = read_alike({"g": g, "h": h})
    first, last = encode_many(ends, workers=1)
    edits = Levenshtein.editops(first, last)
    strings = (cast(Editops, edits[:done]).apply(first, last) for done in range(len(edits) + 1))
    return [_decode_and_label(string, ends[0].directed) for string in strings]


def random_walk(graph: Any, steps: int, seed: int | None = None) -> list[nx.Graph]:
    """A copy of `graph` and `steps` more, each one random string edit from the one before.

    An edit that changes nothing up to isomorphism is drawn again. Components neither join nor
    split. Each graph has its string in `.graph["isalgraph"]`.
    """
    check_range("steps", steps, 0)
    check_optional("seed", seed, 0)
    random = np.random.default_rng(seed)
    start = read_one(graph, "graph")
    walk = [_decode_and_label(encode(start), start.directed)]
    for _ in range(steps):
        walk.append(_step(walk[-1], random))
    return walk


def _step(graph: nx.Graph, random: np.random.Generator) -> nx.Graph:
    here = certificate(graph)
    while True:  # ends, because inserting V always adds a node
        string = _edit_at_random(graph.graph["isalgraph"], random)
        neighbour = _decode_and_label(string, graph.is_directed())
        if certificate(neighbour) != here:
            return neighbour


def _edit_at_random(string: str, random: np.random.Generator) -> str:
    """Insert, delete or substitute an instruction, with equal chances. Separators stay."""
    kind = random.choice(["insert", "delete", "substitute"])
    place = int(random.integers(len(string) + 1))
    new = "" if kind == "delete" else random.choice(list(INSTRUCTIONS))
    if kind == "insert":
        return string[:place] + new + string[place:]
    if place == len(string) or string[place] == SEPARATOR:
        return string
    return string[:place] + new + string[place + 1 :]


def _decode_and_label(string: str, directed: bool) -> nx.Graph:
    graph = decode(string, directed)
    graph.graph["isalgraph"] = string
    return graph

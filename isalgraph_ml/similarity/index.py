"""Search among many graphs for those nearest a query."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

import networkx as nx
import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from isalgraph_ml.checks import check_range
from isalgraph_ml.codec.decoding import decode
from isalgraph_ml.codec.encoding import encoding_identity
from isalgraph_ml.errors import InputError, IsalGraphWarning
from isalgraph_ml.similarity import index_file, index_vectors
from isalgraph_ml.similarity.index_file import StoredIndex
from isalgraph_ml.similarity.index_inputs import METHOD, NamedStrings, encode_named
from isalgraph_ml.similarity.index_metrics import distance_bounds

CANDIDATES_PER_HIT = {"levenshtein": 100, "ged": 20}  # an edit distance costs far more
EDIT_BUDGETS = (5_000, 500_000)  # search steps for the edit distance to one candidate
_BLOCK_CELLS = 32_000_000  # distances held at once


class Embeds(Protocol):
    """What an index needs of an embedder."""

    target: str
    directed: bool
    fingerprint: str

    def embed_strings(self, strings: Sequence[str], names: Sequence[str]) -> np.ndarray: ...


@dataclass(frozen=True)
class Hit:
    """One indexed graph, and its distance from a query."""

    name: str  # the graph's own, or else its position
    position: int  # among the indexed graphs, from 0
    distance: int
    exact: bool  # false if an edit distance was out of reach, and this is an upper bound
    string: str
    directed: bool = field(repr=False)

    @property
    def graph(self) -> nx.Graph:
        """A copy of the graph up to isomorphism, with nodes 0, 1, ..."""
        graph = decode(self.string, self.directed)
        graph.name = self.name
        return graph


def build_index(graphs: Iterable[Any], path: str | Path, embedder: Embeds | None = None) -> "Index":
    """Index NetworkX, igraph or PyG graphs, and save the index as the file `path`."""
    path = Path(path).expanduser()
    _check_embedder(embedder)
    index_file.check_free(path)
    named = encode_named(graphs, "graphs", embedder.directed if embedder else None)
    if not named.strings:
        raise InputError(f"{path}: there are no graphs to index")
    vectors = _index_vectors(named, embedder)
    model = embedder.fingerprint if embedder else None
    content = index_vectors.to_bytes(vectors) if embedder else b""
    index_file.write_index(path, StoredIndex(named, encoding_identity(METHOD), model, content))
    return Index(named, embedder, vectors)


def load_index(path: str | Path, embedder: Embeds | None = None) -> "Index":
    """Open an index, with the embedder that built it. With none, search is exact."""
    path = Path(path).expanduser()
    _check_embedder(embedder)
    stored = index_file.read_index(path, with_vectors=embedder is not None)
    if embedder and embedder.fingerprint != stored.model:
        builder = "another model" if stored.model else "no model"
        raise InputError(
            f"{path}: this index was built with {builder}; build it again with this one, "
            "or give no model for an exact search"
        )
    if stored.encoding != encoding_identity(METHOD):
        graphs = _encoded_again(stored.graphs, path)
        return Index(graphs, embedder, _index_vectors(graphs, embedder))
    count = len(stored.graphs.strings)
    vectors = index_vectors.from_bytes(stored.vectors, count, path) if embedder else None
    return Index(stored.graphs, embedder, vectors)


class Index:
    """Graphs that can be searched. Get one from `build_index` or `load_index`."""

    def __init__(self, graphs: NamedStrings, embedder: Embeds | None, vectors: Any) -> None:
        self._strings, self._names, self.directed = graphs
        self._embedder, self._vectors = embedder, vectors
        self.metric = embedder.target if embedder else "levenshtein"

    def __len__(self) -> int:
        return len(self._strings)

    def search(
        self, queries: Iterable[Any], k: int = 10, *, candidates: int | None = None
    ) -> list[list[Hit]]:
        """For each query, its `k` nearest graphs by `metric`: nearest first, then as indexed.

        With an embedder, they are the best of the `candidates` graphs whose vectors are nearest
        the query's: by default 100 a hit, or 20 for edit distance, and enough for ten hits.
        """
        check_range("k", k, 1)
        if candidates is None:
            candidates = CANDIDATES_PER_HIT[self.metric] * max(k, 10)
        check_range("candidates", candidates, k)
        candidates = min(int(candidates), len(self))
        strings, names, _ = encode_named(queries, "queries", self.directed)
        if not self._embedder:
            return list(self._scan(strings, k))
        vectors = self._embedder.embed_strings(strings, names)
        results = [
            self._rerank(string, index_vectors.nearest(self._vectors, vector, candidates), k)
            for string, vector in zip(strings, vectors, strict=True)
        ]
        if unsettled := sum(not hit.exact for hits in results for hit in hits):
            message = f"{unsettled:,} edit distance(s) were out of reach, and are upper bounds"
            warnings.warn(message, IsalGraphWarning, stacklevel=2)
        return results

    def _scan(self, queries: list[str], k: int) -> Iterator[list[Hit]]:
        """RapidFuzz compares many short queries with a string at once, so they go in blocks."""
        block = max(_BLOCK_CELLS // len(self), 1)
        for first in range(0, len(queries), block):
            some = queries[first : first + block]
            for row in cdist(some, self._strings, scorer=Levenshtein.distance, workers=-1):
                yield [self._hit(position, row[position], True) for position in _least(row, k)]

    def _rerank(self, query: str, positions: np.ndarray, k: int) -> list[Hit]:
        """A brief search rules most candidates out, and a long one settles the others."""
        positions = np.sort(positions)
        strings = [*(self._strings[position] for position in positions.tolist()), query]
        low, high = np.zeros((2, len(positions)), np.int64)
        unsettled = np.arange(len(positions))
        for budget in EDIT_BUDGETS:
            last = np.full_like(unsettled, len(positions))
            bounds = distance_bounds(strings, unsettled, last, self.metric, self.directed, budget)
            low[unsettled], high[unsettled] = bounds
            best = _least(high, k)
            unsettled = np.flatnonzero((low < high) & (low <= high[best[-1]]))
            if not len(unsettled):
                break
        return [self._hit(positions[i], high[i], low[i] == high[i]) for i in best.tolist()]

    def _hit(self, position: int, distance: int, exact: bool) -> Hit:
        name, string = self._names[position], self._strings[position]
        return Hit(name, int(position), int(distance), bool(exact), string, self.directed)


def _least(values: np.ndarray, k: int) -> np.ndarray:
    """The places of the `k` least values, in order. Of equal values, the earlier comes first."""
    last = min(k, len(values)) - 1
    close = np.flatnonzero(values <= np.partition(values, last)[last])
    return close[np.argsort(values[close], kind="stable")[:k]]


def _check_embedder(embedder: Any) -> None:
    if embedder is not None and not hasattr(embedder, "embed_strings"):
        raise InputError(
            f"embedder: expected what load_embedder returns, got {type(embedder).__name__}"
        )


def _index_vectors(graphs: NamedStrings, embedder: Embeds | None) -> Any:
    if embedder is None:
        return None

    def embed(positions: np.ndarray) -> np.ndarray:
        strings, names = ([items[i] for i in positions.tolist()] for items in graphs[:2])
        return embedder.embed_strings(strings, names)

    return index_vectors.build_vectors(len(graphs.strings), embed)


def _encoded_again(graphs: NamedStrings, path: Path) -> NamedStrings:
    """The stored strings still decode to the same graphs, but a query's would not match them."""
    warnings.warn(
        f"{path}: its strings come from another release of igraph or of the encoder, so they are "
        "encoded again at every load; build the index again to save that time",
        IsalGraphWarning,
        stacklevel=3,
    )
    decoded = (decode(string, graphs.directed) for string in graphs.strings)
    return graphs._replace(strings=encode_named(decoded, "graphs", graphs.directed).strings)

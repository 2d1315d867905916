"""Exact search against search with a model, by the size of the index, in CPU time on one thread.

The indexed graphs are distinct edited copies of the default data's training strings. They are not
encoded again, since both kinds of search would pay the same for that. The queries are test graphs.
"""

import argparse
import gc
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import faiss
import networkx as nx
import numpy as np
import torch

import isalgraph_ml as ig
from isalgraph_ml.config import DataConfig
from isalgraph_ml.data.pairs import vary
from isalgraph_ml.data.sources import load_data
from isalgraph_ml.embedding.embedder import Embedder, load_embedder
from isalgraph_ml.similarity.index import Hit, Index
from isalgraph_ml.similarity.index_inputs import NamedStrings
from isalgraph_ml.similarity.index_vectors import build_vectors, to_bytes
from isalgraph_ml.training.embedder_report import distinct_strings

QUERIES, LONE_QUERIES, CHUNK = 100, 20, 50_000

Result = TypeVar("Result")


def timed(job: Callable[[], Result]) -> tuple[Result, float]:
    gc.freeze()  # or a sweep of all that exists would be charged to some job
    began = time.process_time()
    return job(), time.process_time() - began


def edited_strings(originals: list[str], count: int) -> list[str]:
    """Each is an edit of an original or of an earlier one."""
    random = np.random.default_rng(0)
    pool, seen = list(originals), set(originals)
    while len(pool) < len(originals) + count:
        parent, donor = pool[random.integers(len(pool))], pool[random.integers(len(originals))]
        if (string := vary(parent, donor, random)) not in seen:
            seen.add(string)
            pool.append(string)
    return pool[len(originals) :]


def time_search(
    search: Callable[[list[nx.Graph]], list[list[Hit]]], queries: list[nx.Graph]
) -> tuple[list[list[Hit]], str]:
    """The hits, and the milliseconds a query: asked alone, and all at once."""
    search(queries[:1])
    _, alone = timed(lambda: [search([query]) for query in queries[:LONE_QUERIES]])
    results, together = timed(lambda: search(queries))
    return results, f"{1000 * alone / LONE_QUERIES:.1f} | {1000 * together / len(queries):.1f}"


def recall(found: list[list[Hit]], exact: list[list[Hit]]) -> float:
    """The share of hits that are no further than the last exact one."""
    pairs = zip(found, exact, strict=True)
    return float(np.mean([hit.distance <= best[-1].distance for own, best in pairs for hit in own]))


def compare(
    strings: list[str], vectors: np.ndarray, embedder: Embedder, queries: list[nx.Graph]
) -> None:
    graphs, size = NamedStrings(strings, strings, False), f"{len(strings):,}"
    exact, times = time_search(Index(graphs, None, None).search, queries)
    print(f"| {size} | exact | {times} | 1 |")
    nearest, seconds = timed(lambda: build_vectors(len(strings), vectors.__getitem__))
    for candidates in (200, 1000):
        search = partial(Index(graphs, embedder, nearest).search, candidates=candidates)
        found, times = time_search(search, queries)
        print(f"| {size} | model, {candidates} candidates | {times} | {recall(found, exact):.3f} |")
    print(f"FAISS took {seconds:.1f} s, for {len(to_bytes(nearest)) / 1e6:.0f} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", help="a Levenshtein embedder of the default data")
    parser.add_argument("--sizes", type=int, nargs="+", default=[10**3, 10**4, 10**5, 10**6])
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    faiss.omp_set_num_threads(1)

    embedder, data = load_embedder(arguments.model), load_data(DataConfig())
    queries = [ig.decode(string) for string in distinct_strings(data, "test", QUERIES)]
    embedder.embed(queries)  # loads the compiled code, so that no timing includes that
    strings = edited_strings(list(data.strings("train")), max(arguments.sizes))
    chunks = [strings[first : first + CHUNK] for first in range(0, len(strings), CHUNK)]
    vectors, seconds = timed(lambda: np.concatenate(list(map(embedder.embed_strings, chunks))))
    length = np.mean(list(map(len, strings)))
    print(f"Embedding {len(strings):,} strings of mean length {length:.0f} took {seconds:.0f} s")
    print("| Graphs | Search | ms, alone | ms, in a batch | Recall at 10 |\n|---|---|---|---|---|")
    for size in arguments.sizes:
        compare(strings[:size], vectors, embedder, queries)


if __name__ == "__main__":
    main()

"""Nearest vectors, by FAISS: a full scan of a few, and an inverted file of many."""

import math
from collections.abc import Callable
from pathlib import Path

import faiss
import numpy as np

from isalgraph_ml.errors import InputError

MOST_SCANNED = 10_000  # vectors; past this many, they are clustered and kept at a byte a number
_SAMPLE_PER_CLUSTER = 40
_CANDIDATES_PER_PROBE = 8
_CHUNK = 50_000


def build_vectors(count: int, embed: Callable[[np.ndarray], np.ndarray]) -> faiss.Index:
    """Index `count` vectors. `embed` makes those at some positions, so few are held at once."""
    if count <= MOST_SCANNED:
        vectors = embed(np.arange(count))
        index = faiss.index_factory(vectors.shape[1], "Flat")
        index.add(vectors)
        return index
    clusters = min(2 * math.isqrt(count), count // _SAMPLE_PER_CLUSTER)
    random = np.random.default_rng(0)
    sample = embed(random.choice(count, clusters * _SAMPLE_PER_CLUSTER, replace=False))
    index = faiss.index_factory(sample.shape[1], f"IVF{clusters},SQ8")
    index.train(sample)
    for first in range(0, count, _CHUNK):
        index.add(embed(np.arange(first, min(first + _CHUNK, count))))
    return index


def nearest(index: faiss.Index, vector: np.ndarray, count: int) -> np.ndarray:
    """The positions of the `count` vectors nearest `vector`, or nearly those."""
    if not isinstance(index, faiss.IndexIVF):
        return index.search(vector[None], count)[1][0]
    settings = faiss.SearchParametersIVF()
    settings.nprobe = math.ceil(count / _CANDIDATES_PER_PROBE)
    while True:
        positions = index.search(vector[None], count, params=settings)[1][0]
        if positions[-1] >= 0 or settings.nprobe >= index.nlist:
            return positions
        settings.nprobe *= 4  # the nearest clusters held too few


def to_bytes(index: faiss.Index) -> bytes:
    return faiss.serialize_index(index).tobytes()


def from_bytes(content: bytes, count: int, path: Path) -> faiss.Index:
    try:
        index = faiss.deserialize_index(np.frombuffer(content, np.uint8))
    except RuntimeError as error:
        raise InputError(f"{path}: FAISS cannot read its vectors; build it again") from error
    if index.ntotal != count:
        raise InputError(f"{path}: damaged: it has {index.ntotal:,} vectors for {count:,} graphs")
    return index

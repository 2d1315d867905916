"""Training, validation and test splits that never put isomorphic graphs on two sides."""

import hashlib

import numpy as np

from isalgraph_ml.codec.isomorphism import certificate
from isalgraph_ml.data.cache import Corpus
from isalgraph_ml.errors import InputError

_INVARIANT_METHODS = ("auto", "canonical", "invariant")


def isomorphism_classes(corpus: Corpus) -> np.ndarray:
    """For each graph, the index of the first graph that is isomorphic to it."""
    first: dict[bytes, int] = {}
    classes = np.empty(len(corpus), np.int64)
    for index in range(len(corpus)):
        if corpus.method in _INVARIANT_METHODS:
            key = corpus[index].encode()
        else:
            key = certificate(corpus.topology(index))
        classes[index] = first.setdefault(hashlib.blake2b(key, digest_size=16).digest(), index)
    return classes


def complete_splits(
    given: dict[str, np.ndarray], classes: np.ndarray, shares: dict[str, float], seed: int
) -> dict[str, np.ndarray]:
    """Keep the splits that are given, and carve those missing out of "train", class by class."""
    missing = [name for name in shares if name not in given]
    train = given["train"]
    held_out = [indices for name, indices in given.items() if name != "train"]
    free = np.setdiff1d(classes[train], classes[np.concatenate([train[:0], *held_out])])
    counts = [max(1, round(shares[name] * len(free))) for name in missing]
    if missing and sum(counts) >= len(free):
        raise InputError(
            f"only {len(free)} of the graphs differ up to isomorphism, which is too few to hold "
            "some out; add graphs, or give a folder with train, val and test files"
        )
    free = np.random.default_rng(seed).permutation(free)
    splits = dict(given)
    for name, count in zip(missing, counts, strict=True):
        chosen = np.isin(classes[train], free[:count])
        splits[name], train, free = train[chosen], train[~chosen], free[count:]
    return splits | {"train": train}

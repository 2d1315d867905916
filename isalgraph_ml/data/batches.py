"""Batches as pure functions of the seed and the step, so that a resumed run sees the same ones."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from isalgraph_ml.codec.orders import ORDERS
from isalgraph_ml.codec.stepwise import communities, to_phrases
from isalgraph_ml.data.cache import Corpus
from isalgraph_ml.data.features import View, trace
from isalgraph_ml.tokenizer import PAD, to_ids

MAX_PADDING = 0.08


class LengthBuckets:
    """Passes over some graphs, in batches of like length that hold about `tokens` positions."""

    def __init__(self, indices: np.ndarray, lengths: np.ndarray, tokens: int, seed: int) -> None:
        self.indices, self.lengths, self.seed = indices, lengths[indices], seed
        self.bounds = _cut(np.sort(self.lengths).tolist(), tokens)
        self._shuffled = lru_cache(maxsize=1)(self._shuffle)

    def __len__(self) -> int:
        """The batches in one pass."""
        return len(self.bounds) - 1

    def __getitem__(self, step: int) -> np.ndarray:
        epoch, place = divmod(step, len(self))
        by_length, batches = self._shuffled(epoch)
        return by_length[self.bounds[batches[place]] : self.bounds[batches[place] + 1]]

    def _shuffle(self, epoch: int) -> tuple[np.ndarray, np.ndarray]:
        random = np.random.default_rng([self.seed, epoch])
        by_length = np.argsort(self.lengths + random.random(len(self.lengths)))
        return self.indices[by_length], random.permutation(len(self))


def _cut(lengths: list[int], tokens: int) -> list[int]:
    """Where batches begin in a sorted list: before one would be too full, or too padded."""
    bounds, real = [0], 0
    for i, length in enumerate(lengths):
        padded = length * (i + 1 - bounds[-1])
        if real and (padded > tokens or real + length < (1 - MAX_PADDING) * padded):
            bounds.append(i)
            real = 0
        real += length
    return [*bounds, len(lengths)]


class TensorView(NamedTuple):
    """A `View`, as tensors."""

    whole: Tensor
    landmarks: Tensor
    bare_legal: Tensor
    nodes: Tensor
    aimed_legal: Tensor
    step: Tensor
    birth: Tensor
    column: Tensor

    @classmethod
    def of(cls, view: View, device: torch.device | str = "cpu") -> "TensorView":
        return cls(*(torch.from_numpy(array).to(device) for array in view))


class PhraseBatch(NamedTuple):
    view: TensorView
    classes: Tensor  # (B,)
    choices: Tensor  # (B, T), -1 in the padding


class PhraseBatches:
    """Graphs as stepwise phrases, from a fresh start each time."""

    def __init__(self, corpus: Corpus, order: str, classes: np.ndarray) -> None:
        self.corpus, self.order, self.classes = corpus, order, classes
        self.lengths = corpus.edges + 1  # a few more, if there are marks or separators
        self._prepared: Callable[[int], tuple[np.ndarray, np.ndarray]]
        self._prepared = lru_cache(maxsize=50_000)(self._prepare)

    def __call__(self, indices: np.ndarray, random: np.random.Generator) -> PhraseBatch:
        directed, order = self.corpus.directed, ORDERS.index(self.order)
        seeds = random.integers(2**32, size=len(indices)).tolist()
        phrases = []
        for index, seed in zip(indices.tolist(), seeds, strict=True):
            edges, community = self._prepared(index)
            phrases.append(to_phrases(edges, directed, order, community, seed)[0])
        lengths = np.array([len(own) for own in phrases])
        view, choices = trace(np.concatenate(phrases), lengths, directed)
        classes = torch.from_numpy(self.classes[indices])
        return PhraseBatch(TensorView.of(view), classes, torch.from_numpy(choices))

    def _prepare(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        nodes, edges, _ = self.corpus.topology(index)
        return edges, communities(nodes, edges, self.order)


class TokenBatches:
    """Graphs as the (B, T) token ids of their cached strings."""

    def __init__(self, corpus: Corpus) -> None:
        self.corpus = corpus
        self.lengths = corpus.lengths + 1

    def __call__(self, indices: np.ndarray, random: np.random.Generator) -> Tensor:
        ids = np.full((len(indices), self.lengths[indices].max() + 1), PAD)
        for row, index in zip(ids, indices, strict=True):
            row[: self.lengths[index] + 1] = to_ids(self.corpus[index])
        return torch.from_numpy(ids)

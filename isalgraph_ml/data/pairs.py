"""Batches for an embedder: a few strings, and the distance of every pair among them.

Like all batches, they are a pure function of the seed and their number. Nothing is kept between
them, so memory does not grow with the pairs.
"""

from typing import NamedTuple

import numpy as np

from isalgraph_ml.codec.isomorphism import certificate
from isalgraph_ml.codec.machine import INSTRUCTIONS
from isalgraph_ml.data.sources import SplitData
from isalgraph_ml.similarity.index_metrics import built_by, distance_bounds

EDIT_BUDGET = 2_000  # search steps for one edit distance
FEWEST_GRAPHS, MOST_GRAPHS = 8, 128  # in a batch
NEAR_SHARE = 0.25  # of a batch: edited copies of other graphs in it
EDITED_SHARE = 0.5  # of the rest
SPLICED_SHARE = 0.3  # of the edits


class Pairs(NamedTuple):
    """Bounds on the distances, which are equal if it is known. Pairs are in `pdist` order."""

    strings: list[str]
    low: np.ndarray
    high: np.ndarray


def all_pairs(strings: list[str], target: str, directed: bool, budget: int = EDIT_BUDGET) -> Pairs:
    left, right = np.triu_indices(len(strings), 1)
    return Pairs(strings, *distance_bounds(strings, left, right, target, directed, budget))


class PairBatches:
    """Training strings, many of them edited.

    Every string decodes, so an edit gives a new graph at no cost, and one near the original.
    """

    def __init__(self, data: SplitData, target: str, tokens: int, seed: int) -> None:
        self.corpus, self.train = data.corpus, data.splits["train"]
        self.target, self.seed = target, seed
        mean_length = self.corpus.lengths[self.train].mean() + 1
        self.graphs = int(np.clip(tokens / mean_length, FEWEST_GRAPHS, MOST_GRAPHS))
        held_out = np.concatenate([data.splits["val"], data.splits["test"]])
        self.held_out = {hash(certificate(self.corpus.topology(index))) for index in held_out}

    def __getitem__(self, number: int) -> Pairs:
        random = np.random.default_rng([self.seed, number])
        near = round(NEAR_SHARE * self.graphs)
        originals = self._draw(self.graphs - near, random)
        strings = [self._vary(string, random) for string in originals[:near]]
        for string in originals:
            strings.append(self._vary(string, random) if random.random() < EDITED_SHARE else string)
        return all_pairs(strings, self.target, self.corpus.directed)

    def _draw(self, count: int, random: np.random.Generator) -> list[str]:
        return [self.corpus[i] for i in self.train[random.integers(len(self.train), size=count)]]

    def _vary(self, string: str, random: np.random.Generator) -> str:
        """An edited copy of `string`, unless that would build a held-out graph."""
        [donor] = self._draw(1, random)
        varied = vary(string, donor, random)
        is_held_out = hash(certificate(built_by(varied, self.corpus.directed))) in self.held_out
        return string if is_held_out else varied


def vary(string: str, donor: str, random: np.random.Generator) -> str:
    """`string` with the end of `donor` for its own, or with one or two instructions edited."""
    if random.random() < SPLICED_SHARE:
        share = random.random()
        return string[: round(share * len(string))] + donor[round(share * len(donor)) :]
    letters = donor or INSTRUCTIONS
    for _ in range(random.integers(1, 3)):
        place, letter = random.integers(len(string) + 1), letters[random.integers(len(letters))]
        new, dropped = ((letter, 0), ("", 1), (letter, 1))[random.integers(3)]
        string = string[:place] + new + string[place + dropped :]
    return string

"""What both samplers share: turning scores into choices, and shrinking a batch as it finishes."""

from typing import NamedTuple

import numpy as np
import torch

from isalgraph_ml.codec.jit import compiled
from isalgraph_ml.config import SamplingConfig
from isalgraph_ml.errors import SamplingError
from isalgraph_ml.models.transformer import Memory

NO_CHOICE = -1
BATCH_GRAPHS = 256
BATCH_STEPS = 200_000  # graphs times their length limit, which bounds a batch's memory


class Draw(NamedTuple):
    string: str
    cut_off: bool  # by the length limit


def batch_size(limit: int) -> int:
    return max(1, min(BATCH_GRAPHS, BATCH_STEPS // limit))


def to_numpy(scores: torch.Tensor) -> np.ndarray:
    array = scores.float().cpu().numpy()
    if np.isnan(array.max()):
        raise SamplingError("the model's scores are NaN: its weights are damaged, or it diverged")
    return array


def choose(scores: np.ndarray, settings: SamplingConfig, random: np.random.Generator) -> np.ndarray:
    """A column for each row, by its softmax; NO_CHOICE for a row that is all masked."""
    dice = random.random(len(scores))
    return _choose(scores, float(settings.temperature), float(settings.min_p), dice)


@compiled
def _choose(scores: np.ndarray, temperature: float, min_p: float, dice: np.ndarray) -> np.ndarray:
    choices = np.full(len(scores), NO_CHOICE)
    totals = np.empty(scores.shape[1])
    reach = temperature * np.log(max(min_p, 1e-12))
    for row in range(len(scores)):
        best = -np.inf
        for score in scores[row]:
            best = max(best, score)
        if best == -np.inf:
            continue
        total = 0.0
        for column, score in enumerate(scores[row]):
            if score - best >= reach:
                total += np.exp((score - best) / temperature)
            totals[column] = total
        choices[row] = 0
        while totals[choices[row]] <= dice[row] * total:
            choices[row] += 1
    return choices


def survivors(going: np.ndarray, memory: Memory) -> np.ndarray:
    """The rows that go on, in their new order. The last ones fill the places of the finished."""
    rows = np.arange(going.sum())
    holes = np.flatnonzero(~going[: len(rows)])
    if len(holes):
        rows[holes] = len(rows) + np.flatnonzero(going[len(rows) :])
        memory.move(torch.from_numpy(rows[holes]), torch.from_numpy(holes))
    return rows

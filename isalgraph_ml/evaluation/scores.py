"""From sets of graphs to one flat dictionary of scores."""

import math
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from statistics import fmean
from typing import Any

from isalgraph_ml.errors import InputError, IsalGraphWarning
from isalgraph_ml.evaluation import sbm
from isalgraph_ml.evaluation.descriptors import STATISTICS, describe
from isalgraph_ml.evaluation.graph_set import GraphSet
from isalgraph_ml.evaluation.mmd import Cloud
from isalgraph_ml.evaluation.validity import FAMILIES, are_valid
from isalgraph_ml.similarity.inputs import listed

Validity = str | Callable[[Any], bool] | None

FOUR_STATISTICS = ("degree", "clustering", "orbit", "spectral")
_SMALLEST_DIVISOR = 1e-5
_Z_95 = 1.959963984540054


def evaluate(
    generated: Iterable[Any],
    reference: Iterable[Any],
    train: Iterable[Any] | None = None,
    *,
    validity: Validity = None,
    statistics: Iterable[str] = STATISTICS,
) -> dict[str, float]:
    """Score `generated` graphs against held-out `reference` graphs. See docs/evaluation.md.

    `train` adds novelty and the ratios. `validity` is "planar", "tree", "lobster", "sbm",
    "skeleton" or a function of a graph. `statistics` picks the MMDs. A score that cannot be
    computed is absent. Directions count for uniqueness and novelty, and for nothing else.
    """
    return Evaluator(reference, train, validity=validity, statistics=statistics)(generated)


class Evaluator:
    """`evaluate` for many sets of samples: what depends only on the data is computed once."""

    def __init__(
        self,
        reference: Iterable[Any],
        train: Iterable[Any] | None = None,
        *,
        validity: Validity = None,
        statistics: Iterable[str] = STATISTICS,
    ) -> None:
        self._statistics = _checked_statistics(statistics)
        self._validity = _checked_validity(validity)
        self._reference = GraphSet(reference, "reference")
        self._train = None if train is None else GraphSet(train, "train")

    def __call__(self, generated: Iterable[Any]) -> dict[str, float]:
        graphs = listed(generated, "generated")
        samples = GraphSet(graphs, "generated")
        if self._train and self._train.directed != samples.directed:
            raise InputError("generated and train must be both directed, or both undirected")
        mmds = self._mmds(samples)
        return {
            "samples": len(graphs),
            **self._shares(samples, self._verdicts(graphs, samples)),
            **{f"mmd_{name}": mmd for name, mmd in mmds.items()},
            **_ratios(mmds, self._train_mmds),
            **self._total_variations(samples),
        }

    def _verdicts(self, graphs: Sequence[Any], samples: GraphSet) -> list[bool] | None:
        if self._validity is None:
            return None
        if isinstance(self._validity, str):
            return are_valid(samples.shapes, self._validity)
        return [bool(self._validity(graph)) for graph in graphs]

    def _shares(self, samples: GraphSet, valid: list[bool] | None) -> dict[str, float]:
        keys = samples.certificates
        shares = {} if valid is None else {"valid": fmean(valid)}
        shares["unique"] = len(samples.classes) / len(keys)
        if self._train is None:
            return shares
        shares["novel"] = fmean(key not in self._train.classes for key in keys)
        if valid is not None:
            first_verdicts = dict(zip(reversed(keys), reversed(valid), strict=True))
            good = sum(first_verdicts[key] for key in samples.classes - self._train.classes)
            shares["vun"] = good / len(keys)
            shares["vun_low"], shares["vun_high"] = _wilson_interval(good, len(keys))
        return shares

    def _mmds(self, graphs: GraphSet) -> dict[str, float]:
        clouds = describe(graphs.shapes, self._statistics)
        return {name: cloud.mmd(self._reference_clouds[name]) for name, cloud in clouds.items()}

    def _total_variations(self, samples: GraphSet) -> dict[str, float]:
        pairs = {"tv_size": (samples.sizes, self._reference.sizes)}
        if self._validity == "skeleton":
            pairs["tv_ring_size"] = (samples.ring_sizes, self._reference.ring_sizes)
            pairs["tv_ring_count"] = (samples.ring_counts, self._reference.ring_counts)
        return {key: _total_variation(a, b) for key, (a, b) in pairs.items() if a and b}

    @cached_property
    def _reference_clouds(self) -> dict[str, Cloud]:
        return describe(self._reference.shapes, self._statistics)

    @cached_property
    def _train_mmds(self) -> dict[str, float]:
        return self._mmds(self._train) if self._train else {}


def _checked_statistics(statistics: Iterable[str]) -> tuple[str, ...]:
    if not isinstance(statistics, Iterable):
        raise InputError(f"statistics: expected a list of names, got {statistics!r}")
    chosen = [statistics] if isinstance(statistics, str) else list(statistics)
    for name in chosen:
        if name not in STATISTICS:
            raise InputError(f"statistics: {name!r} is not one of {', '.join(STATISTICS)}")
    return tuple(name for name in STATISTICS if name in chosen)


def _checked_validity(validity: Validity) -> Validity:
    if not (validity is None or callable(validity) or validity in FAMILIES):
        raise InputError(
            f"validity: {validity!r} is not a function, or one of {', '.join(FAMILIES)}"
        )
    if validity == "sbm" and not sbm.available():
        warnings.warn(f"validity is left out: {sbm.HOW_TO_INSTALL}", IsalGraphWarning, stacklevel=4)
        return None
    return validity


def _ratios(mmds: dict[str, float], train_mmds: dict[str, float]) -> dict[str, float]:
    """The samples' MMDs over the training set's, one by one and averaged."""
    each = {
        name: mmds[name] / divisor
        for name, divisor in train_mmds.items()
        if divisor >= _SMALLEST_DIVISOR
    }
    ratios = {f"ratio_{name}": ratio for name, ratio in each.items()}
    four = [each[name] for name in FOUR_STATISTICS if name in each]
    if four and set(FOUR_STATISTICS) <= set(mmds):
        ratios["ratio"] = fmean(four)
    # The published tables divide by values rounded to four places, and skip those that are then 0.
    rounded = {name: round(divisor, 4) for name, divisor in train_mmds.items()}
    five = [mmds[name] / divisor for name, divisor in rounded.items() if divisor > 0]
    if five and set(STATISTICS) <= set(mmds):
        ratios["ratio_five"] = fmean(five)
    return ratios


def _wilson_interval(successes: int, trials: int) -> tuple[float, float]:
    centre = successes + _Z_95**2 / 2
    spread = _Z_95 * math.sqrt(successes * (trials - successes) / trials + _Z_95**2 / 4)
    low, high = ((centre + sign * spread) / (trials + _Z_95**2) for sign in (-1, 1))
    return (low if successes else 0.0, high if successes < trials else 1.0)


def _total_variation(a: Counter[int], b: Counter[int]) -> float:
    a_total, b_total = a.total(), b.total()
    return sum(abs(a[key] / a_total - b[key] / b_total) for key in a.keys() | b.keys()) / 2

"""`order=auto`: short trials, scored on samples, since loss cannot choose between node orders."""

import math
import warnings
from dataclasses import replace
from statistics import fmean

import torch

from isalgraph_ml.codec.orders import ORDERS
from isalgraph_ml.config import Config
from isalgraph_ml.console import console
from isalgraph_ml.data.sources import SplitData
from isalgraph_ml.errors import InputError, IsalGraphWarning
from isalgraph_ml.evaluation.scores import FOUR_STATISTICS, Evaluator
from isalgraph_ml.generation.generator import Generator
from isalgraph_ml.training.fitting import fit, process_count
from isalgraph_ml.training.generators import GeneratorLearner
from isalgraph_ml.training.report import MAX_REFERENCE, topologies

TRIAL_SHARE = 0.1  # of the run's steps, for each order
TRIAL_SAMPLES = 128
_NOISE = 1e-4  # smaller MMDs count as equal


def choose_order(config: Config, data: SplitData) -> str:
    """The order whose samples have the lowest geometric mean of MMDs to the validation graphs."""
    if config.model.kind != "phrase":
        raise InputError("order=auto needs model=phrase")
    if process_count(config) > 1:
        raise InputError("order=auto runs in one process: find the order so, then name it")
    evaluator = Evaluator(topologies(data, "val", MAX_REFERENCE), statistics=FOUR_STATISTICS)
    trainer = replace(config.trainer, steps=math.ceil(TRIAL_SHARE * config.trainer.steps), rounds=1)
    distances = {}
    for order in ORDERS:
        torch.manual_seed(config.seed)
        learner = GeneratorLearner(replace(config, order=order, trainer=trainer), data)
        fit(learner)
        generator = Generator(learner.network.eval(), learner.generator_card, list)
        with warnings.catch_warnings(action="ignore", category=IsalGraphWarning):
            scores = evaluator(generator.sample(TRIAL_SAMPLES, config.seed))
        logs = [math.log(scores[f"mmd_{name}"] + _NOISE) for name in FOUR_STATISTICS]
        distances[order] = math.exp(fmean(logs))
        console.print(f"Trial of order={order}: mean MMD {distances[order]:.5f}")
    return min(distances, key=distances.__getitem__)

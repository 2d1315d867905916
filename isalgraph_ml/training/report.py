"""What a generation run leaves behind: samples, their pictures and scores, and the splits."""

from pathlib import Path

import numpy as np

from isalgraph_ml.checks import check_choice
from isalgraph_ml.codec.decoding import decode
from isalgraph_ml.codec.graph import Topology
from isalgraph_ml.config import Config, EvaluationConfig
from isalgraph_ml.data.sources import SplitData
from isalgraph_ml.evaluation import plots
from isalgraph_ml.evaluation.descriptors import STATISTICS
from isalgraph_ml.evaluation.scores import Evaluator
from isalgraph_ml.evaluation.validity import FAMILIES
from isalgraph_ml.generation.generator import Generator
from isalgraph_ml.io import write_graphs

PICTURED = 12
MAX_REFERENCE = 5_000
MAX_TRAIN_FOR_MMD = 50_000  # an MMD compares all pairs


def check_evaluation(config: EvaluationConfig) -> None:
    """Find a mistake in these settings before training, and not after."""
    check_choice("evaluation.validity", config.validity, None, "auto", *FAMILIES)
    for name in config.statistics:
        check_choice("each of evaluation.statistics", name, *STATISTICS)


def _evaluator(config: Config, data: SplitData, reference: list[Topology]) -> Evaluator:
    validity = config.evaluation.validity
    if validity == "auto":
        validity = "skeleton" if data.molecules else None
    train = topologies(data, "train")
    statistics = config.evaluation.statistics if len(train) <= MAX_TRAIN_FOR_MMD else []
    return Evaluator(reference, train, validity=validity, statistics=statistics)


def report_samples(
    generator: Generator, config: Config, data: SplitData, folder: Path
) -> dict[str, float]:
    """Draw samples with no constraint or rejection, and score them against held-out graphs."""
    directed, split = data.corpus.directed, config.evaluation.split
    for name in data.splits:
        graphs = (decode(string, directed) for string in data.strings(name))
        write_graphs(graphs, folder / f"{name}.g6")
    samples = generator.sample(config.evaluation.samples, config.seed)
    write_graphs(samples, folder / "samples.g6")

    rows = {"Samples": samples[:PICTURED], "Training graphs": topologies(data, "train", PICTURED)}
    plots.draw_rows(rows, folder / "samples.png")
    reference = topologies(data, split, MAX_REFERENCE)
    plots.draw_histograms(samples, reference, folder / "histograms.png")
    scores = _evaluator(config, data, reference)(samples)
    return scores | {"cut_off": sum(graph.graph["cut_off"] for graph in samples)}


def topologies(data: SplitData, split: str, most: int | None = None) -> list[Topology]:
    indices = data.splits[split]
    if most is not None and len(indices) > most:
        indices = np.random.default_rng(0).choice(indices, most, replace=False)
    return [data.corpus.topology(index) for index in indices]

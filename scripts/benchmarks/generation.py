"""Score finished generation runs: python scripts/benchmarks/generation.py RUN [RUN ...]

No sample is constrained or rejected. Each run is scored against its own test split.
"""

import argparse
import json
import random
from pathlib import Path
from statistics import fmean, stdev

import yaml

import isalgraph_ml as ig
from isalgraph_ml.evaluation.scores import Evaluator

PUBLISHED_SAMPLES, PUBLISHED_SEEDS = 40, 5


def describe(scores: dict[str, float]) -> str:
    keys = ("valid", "vun", "vun_low", "vun_high", "ratio", "tv_ring_size", "tv_ring_count")
    return ", ".join(f"{key} {scores[key]:.3f}" for key in keys if key in scores)


def score(run: Path) -> None:
    config = yaml.safe_load((run / "config.yaml").read_text())
    scores = json.loads((run / "metrics.json").read_text())
    count, min_p = config["evaluation"]["samples"], config["sampling"]["min_p"]
    train, val, test = (ig.read_graphs(run / f"{split}.g6") for split in ("train", "val", "test"))
    validity = config["evaluation"]["validity"]
    evaluator = Evaluator(test, train, validity="skeleton" if validity == "auto" else validity)
    generator = ig.load_generator(run)

    print(f"{run}: trained for {scores['train_seconds']:.0f} s")
    print(f"  {count} samples, min_p {min_p}: {describe(scores)}")
    if min_p:
        untrimmed = generator.sample(count, config["seed"], min_p=0)
        print(f"  {count} samples, min_p 0: {describe(evaluator(untrimmed))}")
    if len(val) >= count:
        real = random.Random(0).sample(val, count)
        print(f"  {count} real validation graphs: {describe(evaluator(real))}")
    seeds = range(1, PUBLISHED_SEEDS + 1)
    trials = [evaluator(generator.sample(PUBLISHED_SAMPLES, seed)) for seed in seeds]
    for key in ("vun", "ratio_five"):
        if values := [trial[key] for trial in trials if key in trial]:
            print(f"  published protocol: {key} {fmean(values):.3f} +- {stdev(values):.3f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="+", type=Path)
    for folder in parser.parse_args().runs:
        score(folder)

"""Where a training step's time goes, and how fast both generators sample.

python scripts/benchmarks/throughput.py training [OVERRIDE ...]
python scripts/benchmarks/throughput.py sampling PLAIN_RUN PHRASE_RUN
"""

import argparse
import time
import warnings
from collections.abc import Callable
from statistics import fmean

import torch
from transformers import AutoModelForCausalLM

import isalgraph_ml as ig
from isalgraph_ml.data.batches import PhraseBatch
from isalgraph_ml.data.sources import load_data
from isalgraph_ml.generation.choosing import BATCH_GRAPHS
from isalgraph_ml.tokenizer import PAD, from_ids
from isalgraph_ml.training.composing import compose
from isalgraph_ml.training.generators import GeneratorLearner

WARM_UP, STEPS = 10, 150
SAMPLING_SECONDS = 5  # at least; whole batches are timed


def training(overrides: list[str]) -> None:
    config = compose(overrides)
    learner = GeneratorLearner(config, load_data(config.data))
    optimizer = learner.configure_optimizers()
    batching, whole, real, positions = 0.0, 0.0, 0, 0
    for step in range(WARM_UP + STEPS):
        began = time.perf_counter()
        batch = learner.train_batch(step)
        made = time.perf_counter()
        learner.loss(batch)[0].backward()
        optimizer.step()
        optimizer.zero_grad()
        if step >= WARM_UP:
            batching, whole = batching + made - began, whole + time.perf_counter() - began
            used = batch.choices >= 0 if isinstance(batch, PhraseBatch) else batch[:, 1:] != PAD
            real, positions = real + int(used.sum()), positions + used.numel()
    print(f"a step {1000 * whole / STEPS:.1f} ms, of which making its batch {batching / whole:.1%}")
    print(f"padding {1 - real / positions:.1%} of positions")


def sampling(plain_run: str, phrase_run: str) -> None:
    plain, phrase = ig.load_generator(plain_run), ig.load_generator(phrase_run)
    stock = AutoModelForCausalLM.from_pretrained(f"{plain_run}/model")

    def generate(count: int) -> list:
        torch.manual_seed(0)
        return [ig.decode(from_ids(ids)) for ids in stock.generate(num_return_sequences=count)]

    rates = [
        _rate("plain, transformers' generate", generate),
        _rate("plain", lambda count: plain.sample(count, seed=0, min_p=0)),
        _rate("phrase", lambda count: phrase.sample(count, seed=0)),
    ]
    print(f"plain / generate {rates[1] / rates[0]:.1f}; phrase / plain {rates[2] / rates[1]:.1f}")


def _rate(name: str, sample: Callable[[int], list]) -> float:
    sample(2)
    graphs, began = [], time.perf_counter()
    while time.perf_counter() - began < SAMPLING_SECONDS:
        graphs += sample(BATCH_GRAPHS)
    rate = len(graphs) / (time.perf_counter() - began)
    print(f"{name}: {rate:.1f} graphs/s, of {fmean(map(len, graphs)):.1f} nodes on average")
    return rate


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["training", "sampling"])
    parser.add_argument("arguments", nargs="*")
    chosen = parser.parse_args()
    warnings.simplefilter("ignore")
    print(f"{torch.get_num_threads()} thread(s)")
    training(chosen.arguments) if chosen.what == "training" else sampling(*chosen.arguments)

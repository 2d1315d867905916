"""Classify the graphs of a TU set, such as MUTAG, with a stock BERT on our tokenizer.

Prints cross-validated accuracy beside two baselines. The model sees no node or edge labels.
"""

import argparse
import tempfile
from collections import Counter, defaultdict
from typing import Any

import numpy as np
from transformers import (
    BertConfig,
    BertForSequenceClassification,
    PrinterCallback,
    Trainer,
    TrainingArguments,
    set_seed,
)

import isalgraph_ml as ig


def assign_folds(strings: list[str], labels: np.ndarray, count: int, seed: int) -> np.ndarray:
    """Each graph's fold. Isomorphic graphs have one string, so they go to one fold together."""
    groups = defaultdict(list)
    for index, string in enumerate(strings):
        groups[string].append(index)
    shuffled = list(groups.values())
    np.random.default_rng(seed).shuffle(shuffled)

    folds = np.empty(len(strings), int)
    filled = np.zeros((count, labels.max() + 1))  # (folds, classes)
    for members in sorted(shuffled, key=len, reverse=True):
        classes = np.bincount(labels[members], minlength=filled.shape[1])
        fold = (filled @ classes).argmin()  # the one with the fewest graphs of these classes
        folds[members] = fold
        filled[fold] += classes
    return folds


def bert_guesses(
    strings: list[str], labels: np.ndarray, test: np.ndarray, epochs: int, seed: int
) -> np.ndarray:
    """Train a new model on the graphs outside `test`, and classify the graphs inside it."""
    set_seed(seed)
    tokenizer = ig.build_tokenizer()
    config = BertConfig(
        vocab_size=len(tokenizer),
        pad_token_id=tokenizer.pad_token_id,
        bos_token_id=tokenizer.bos_token_id,
        eos_token_id=tokenizer.eos_token_id,
        max_position_embeddings=max(map(len, strings)) + 2,
        id2label={label: str(label) for label in range(labels.max() + 1)},
        hidden_size=32,
        intermediate_size=64,
        num_hidden_layers=2,
        num_attention_heads=2,
        attention_probs_dropout_prob=0.0,
    )
    rows = [
        {**tokenizer(string), "label": int(y)} for string, y in zip(strings, labels, strict=True)
    ]
    with tempfile.TemporaryDirectory() as scratch:
        arguments = TrainingArguments(
            scratch,
            num_train_epochs=epochs,
            per_device_train_batch_size=16,
            learning_rate=2e-3,
            warmup_steps=0.1,
            seed=seed,
            use_cpu=True,
            disable_tqdm=True,
            save_strategy="no",
            report_to="none",
        )
        trainer: Any = Trainer(
            BertForSequenceClassification(config),
            arguments,
            train_dataset=[rows[index] for index in np.flatnonzero(~test)],
            processing_class=tokenizer,
        )
        trainer.remove_callback(PrinterCallback)
        trainer.train()
        output = trainer.predict([rows[index] for index in np.flatnonzero(test)])
    return output.predictions.argmax(-1)


def size_guesses(sizes: np.ndarray, labels: np.ndarray, test: np.ndarray) -> np.ndarray:
    """For each graph in `test`, the commonest class of the training graphs nearest in size."""
    gaps = np.abs(sizes[test, None] - sizes[~test])  # (test, train)
    return np.array([commonest(labels[~test][row == row.min()]) for row in gaps])


def commonest(labels: np.ndarray) -> int:
    return Counter(labels).most_common(1)[0][0]


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="a TU set with graph labels")
    parser.add_argument("--folds", type=int, default=10)
    parser.add_argument("--epochs", type=int, default=20)
    parser.add_argument("--repeats", type=int, default=2, help="each with new folds and seeds")
    options = parser.parse_args(argv)

    graphs = ig.read_graphs(options.folder)
    if not all("y" in graph.graph for graph in graphs):
        parser.error(f"{options.folder} has no graph labels")
    strings = ig.encode_many(graphs, workers=1)
    labels = np.unique([graph.graph["y"] for graph in graphs], return_inverse=True)[1]
    sizes = np.array([len(graph) for graph in graphs])
    print(f"{len(graphs)} graphs, {len(set(strings))} up to isomorphism")

    accuracies = defaultdict(list)
    for seed in range(options.repeats):
        folds = assign_folds(strings, labels, options.folds, seed)
        for test in (folds == fold for fold in np.unique(folds)):
            guesses = {
                "majority class": commonest(labels[~test]),
                "node count alone": size_guesses(sizes, labels, test),
                "BERT": bert_guesses(strings, labels, test, options.epochs, seed),
            }
            for name, guess in guesses.items():
                accuracies[name].append(np.mean(guess == labels[test]))
    for name, scores in accuracies.items():
        print(
            f"{name:18}{np.mean(scores):.1%} (standard deviation over folds {np.std(scores):.1%})"
        )


if __name__ == "__main__":
    main()

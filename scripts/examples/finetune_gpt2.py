"""Teach distilgpt2 to answer "a tree with 7 nodes:" with a graph, using the stock Trainer.

Prints how often the decoded graph fits its prompt, before and after training.
"""

import argparse
import random
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import cycle, islice, product
from statistics import mean
from typing import Any, NamedTuple

import networkx as nx
import torch
from transformers import (
    AutoModelForCausalLM,
    AutoTokenizer,
    DataCollatorForSeq2Seq,
    Trainer,
    TrainingArguments,
    set_seed,
)

import isalgraph_ml as ig
from isalgraph_ml.tokenizer import add_instructions

Row = dict[str, list[int]]

BATCH_SIZE = 12
IGNORED = -100  # the label that the loss skips
SIZES = range(4, 11)
QUICK_GPT2 = {  # no dropout, as each row is seen once, and the kernels that are fastest on a CPU
    "attn_pdrop": 0.0,
    "embd_pdrop": 0.0,
    "resid_pdrop": 0.0,
    "activation_function": "gelu_pytorch_tanh",
    "attn_implementation": "eager",
}


def random_tree(nodes: int) -> nx.Graph:
    return nx.random_labeled_tree(nodes, seed=random.getrandbits(32))


def random_unicyclic(nodes: int) -> nx.Graph:
    graph = random_tree(nodes)
    graph.add_edge(*random.choice(list(nx.non_edges(graph))))
    return graph


FAMILIES: dict[str, Callable[[int], nx.Graph]] = {
    "path": nx.path_graph,
    "cycle": nx.cycle_graph,
    "star": lambda nodes: nx.star_graph(nodes - 1),
    "tree": random_tree,
    "unicyclic graph": random_unicyclic,
}
EDGES_BEYOND_A_TREE = {"tree": 0, "unicyclic graph": 1}


class Prompt(NamedTuple):
    family: str
    nodes: int

    def __str__(self) -> str:
        return f"a {self.family} with {self.nodes} nodes:"

    def example(self) -> nx.Graph:
        return FAMILIES[self.family](self.nodes)

    def fits(self, graph: nx.Graph) -> bool:
        if len(graph) != self.nodes or not nx.is_connected(graph):
            return False
        if self.family in EDGES_BEYOND_A_TREE:
            return graph.number_of_edges() == self.nodes - 1 + EDGES_BEYOND_A_TREE[self.family]
        return nx.is_isomorphic(graph, self.example())


# Each family has one size that training never pairs with it.
HELD_OUT = [Prompt(*pair) for pair in zip(FAMILIES, [6, 9, 5, 7, 9], strict=True)]
SEEN = [Prompt(*pair) for pair in product(FAMILIES, SIZES) if pair not in HELD_OUT]


def training_rows(tokenizer: Any, ids: dict[str, int], count: int) -> list[Row]:
    """Prompts with their answers. Only the answers count towards the loss."""
    weights = [2 if prompt.family in EDGES_BEYOND_A_TREE else 1 for prompt in SEEN]
    prompts = random.choices(SEEN, weights, k=count)
    strings = ig.encode_many([prompt.example() for prompt in prompts], workers=1)
    rows = []
    for prompt, string in zip(prompts, strings, strict=True):
        question = tokenizer.encode(str(prompt))
        answer = [*(ids[character] for character in string), tokenizer.eos_token_id]
        rows.append({"input_ids": question + answer, "labels": [IGNORED] * len(question) + answer})
    return rows


@contextmanager
def only_tokens(model: Any, tokens: list[int]) -> Iterator[None]:
    """Cut the model's vocabulary down to `tokens`, and put the trained rows back afterwards.

    Over half of a step on a CPU would go to the 50,000 tokens that these rows never use.
    """
    table = model.get_input_embeddings().weight.detach().clone()  # tied to the output layer
    model.resize_token_embeddings(len(tokens)).weight.data.copy_(table[tokens])
    yield
    table[tokens] = model.get_input_embeddings().weight.detach()
    model.resize_token_embeddings(len(table), mean_resizing=False).weight.data.copy_(table)


def train(model: Any, tokenizer: Any, rows: list[Row], bf16: bool) -> None:
    used = sorted({token for row in rows for token in row["input_ids"]})
    renumbered = {token: index for index, token in enumerate(used)} | {IGNORED: IGNORED}
    pad = DataCollatorForSeq2Seq(tokenizer)

    def collate(batch: list[Row]) -> Any:
        padded = pad(batch)
        for column in ("input_ids", "labels"):
            padded[column].apply_(renumbered.get)
        return padded

    with tempfile.TemporaryDirectory() as scratch, only_tokens(model, used):
        arguments = TrainingArguments(
            scratch,
            num_train_epochs=1,
            per_device_train_batch_size=BATCH_SIZE,
            learning_rate=2e-4,
            warmup_steps=0.05,
            adam_beta2=0.95,
            bf16=bf16,
            use_cpu=model.device.type == "cpu",
            logging_steps=0.1,
            save_strategy="no",
            report_to="none",
        )
        Trainer(model, arguments, collate, train_dataset=rows).train()
    model.config.use_cache = True  # the Trainer turns it off


def answers(model: Any, tokenizer: Any, ids: dict[str, int], prompts: list[Prompt]) -> list[str]:
    """One sampled string for each prompt. The model may write only instructions, and the end."""
    characters = {token: character for character, token in ids.items()}
    texts = [str(prompt) for prompt in prompts]
    batch = tokenizer(texts, return_tensors="pt", padding=True, padding_side="left")
    output = model.eval().generate(
        **batch.to(model.device),
        do_sample=True,
        max_new_tokens=30,
        prefix_allowed_tokens_fn=lambda *_: [*characters, tokenizer.eos_token_id],
        pad_token_id=tokenizer.eos_token_id,
    )
    written = output[:, batch["input_ids"].shape[1] :].tolist()
    return ["".join(characters.get(token, "") for token in row) for row in written]


def scores(model: Any, tokenizer: Any, ids: dict[str, int], samples: int) -> dict[str, list[float]]:
    """For each family, the share of fitting graphs on its seen prompts and on its held-out one."""
    shares = {}
    for held_out in HELD_OUT:
        seen = [prompt for prompt in SEEN if prompt.family == held_out.family]
        prompts = [*islice(cycle(seen), samples), *[held_out] * samples]
        strings = answers(model, tokenizer, ids, prompts)
        fits = [
            prompt.fits(ig.decode(string)) for prompt, string in zip(prompts, strings, strict=True)
        ]
        shares[held_out.family] = [mean(fits[:samples]), mean(fits[samples:])]
    return shares | {"all": [mean(column) for column in zip(*shares.values(), strict=True)]}


def print_table(before: dict[str, list[float]], after: dict[str, list[float]]) -> None:
    print(f"{'':16}{'seen prompts':>16}{'held-out prompts':>20}")
    for family in before:
        seen, held_out = (
            f"{old:.0%} -> {new:.0%}"
            for old, new in zip(before[family], after[family], strict=True)
        )
        print(f"{family:16}{seen:>16}{held_out:>20}")


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="distilbert/distilgpt2", help="a GPT-2 name or folder")
    parser.add_argument("--steps", type=int, default=560)
    parser.add_argument("--samples", type=int, default=30, help="for each cell of the table")
    parser.add_argument("--bf16", action="store_true", help="faster, where the hardware has it")
    parser.add_argument("--output", help="a folder to save the model and tokenizer in")
    options = parser.parse_args(argv)

    set_seed(0)
    tokenizer = AutoTokenizer.from_pretrained(options.model)
    tokenizer.pad_token = tokenizer.eos_token
    model = AutoModelForCausalLM.from_pretrained(options.model, **QUICK_GPT2)
    model.to("cuda" if torch.cuda.is_available() else "cpu")
    ids = add_instructions(tokenizer, model)

    rows = training_rows(tokenizer, ids, options.steps * BATCH_SIZE)
    before = scores(model, tokenizer, ids, options.samples)
    train(model, tokenizer, rows, options.bf16)
    if options.output:
        model.save_pretrained(options.output)
        tokenizer.save_pretrained(options.output)
    print_table(before, scores(model, tokenizer, ids, options.samples))


if __name__ == "__main__":
    main()

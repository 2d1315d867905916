"""Sampling from the plain model, an instruction at a time."""

import numpy as np
import torch
from transformers import LlamaForCausalLM

from isalgraph_ml.config import SamplingConfig
from isalgraph_ml.generation.choosing import Draw, batch_size, choose, survivors, to_numpy
from isalgraph_ml.models.plain import next_scores
from isalgraph_ml.models.transformer import Memory
from isalgraph_ml.tokenizer import BOS, EOS, PAD, from_ids


def draw_plain(
    model: LlamaForCausalLM,
    count: int,
    limit: int,
    settings: SamplingConfig,
    random: np.random.Generator,
) -> list[Draw]:
    draws: list[Draw] = []
    while len(draws) < count:
        batch = min(count - len(draws), batch_size(limit))
        said = _say(model, batch, limit, settings, random)
        draws += [Draw(from_ids(ids), EOS not in ids) for ids in said]
    return draws


@torch.inference_mode()
def _say(
    model: LlamaForCausalLM,
    batch: int,
    limit: int,
    settings: SamplingConfig,
    random: np.random.Generator,
) -> np.ndarray:
    config = model.config
    shape = (batch, config.num_attention_heads, limit, config.hidden_size)
    memory = Memory(config.num_hidden_layers, *shape, model.device)
    said = np.full((batch, limit), PAD)
    live, tokens = np.arange(batch), np.full(batch, BOS)
    while len(live) and memory.steps < limit:
        scores = next_scores(model, torch.from_numpy(tokens).to(model.device), memory)
        said[live, memory.steps - 1] = tokens = choose(to_numpy(scores), settings, random)
        rows = survivors(tokens != EOS, memory)
        live, tokens = live[rows], tokens[rows]
    return said

"""Sampling from the phrase model: a batch of machines runs beside the network."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from numba.typed import List

from isalgraph_ml.codec import machine as m
from isalgraph_ml.codec import phrases as p
from isalgraph_ml.codec.decoding import to_string
from isalgraph_ml.codec.jit import compiled
from isalgraph_ml.config import SamplingConfig
from isalgraph_ml.data import features, sketch
from isalgraph_ml.data.batches import TensorView
from isalgraph_ml.generation.choosing import (
    NO_CHOICE,
    Draw,
    batch_size,
    choose,
    survivors,
    to_numpy,
)
from isalgraph_ml.generation.constraints import Guard
from isalgraph_ml.models.phrase import PhraseModel
from isalgraph_ml.models.transformer import WINDOW, Memory

_DEAD_END = -1  # stands for the kind of a phrase where every choice was masked


@dataclass
class Request:
    """One graph to draw."""

    size: int
    label: int
    limit: int  # in phrases
    prefix: np.ndarray  # (phrases, 2) that the sample must begin with
    guard: Guard | None


def draw_phrases(
    model: PhraseModel,
    requests: Sequence[Request],
    directed: bool,
    settings: SamplingConfig,
    random: np.random.Generator,
) -> list[Draw | None]:
    """A draw for each request, or None where its constraints led to a dead end."""
    draws: list[Draw | None] = [None] * len(requests)
    waiting = sorted(range(len(requests)), key=lambda i: -requests[i].limit)  # like sizes together
    while waiting:
        size = batch_size(requests[waiting[0]].limit)
        batch, waiting = waiting[:size], waiting[size:]
        said = _say(model, [requests[i] for i in batch], directed, settings, random)
        for i, phrases in zip(batch, said, strict=True):
            if phrases[-1, 0] != _DEAD_END:
                draws[i] = Draw(
                    to_string(p.spell(phrases, directed)), bool(phrases[-1, 0] != p.END)
                )
    return draws


@torch.inference_mode()
def _say(
    model: PhraseModel,
    requests: list[Request],
    directed: bool,
    settings: SamplingConfig,
    random: np.random.Generator,
) -> list[np.ndarray]:
    config, device = model.config, model.device
    sizes, labels, limits = np.array([(r.size, r.label, r.limit) for r in requests]).T.copy()
    B, T = len(requests), int(limits.max())
    sketches = _new_sketches(sizes, T, directed)
    memory = Memory(config.layers, B, config.heads, WINDOW, config.width, device)
    keys = torch.empty(B, T, config.pointer_width, device=device)
    tables = model.tables()
    steered = any(request.guard for request in requests)

    said, lengths = np.zeros((B, T, 2), np.int32), np.zeros(B, np.int64)
    live = np.arange(B)
    while len(live):
        step = memory.steps
        arrays, firsts = _observe(sketches, live, T)
        view = TensorView.of(arrays, device)
        hidden = model.read(view, torch.from_numpy(labels[live]).to(device), tables, memory)
        keys[torch.from_numpy(live), step] = model.key(hidden)
        scores = to_numpy(model.score(view, hidden, keys.flatten(0, 1), tables))
        phrases = _to_phrases(choose(scores, settings, random), firsts)
        for row, i in enumerate(live if steered else []):
            if step < len(requests[i].prefix):
                phrases[row] = requests[i].prefix[step]
            else:
                _steer(requests[i], phrases[row], scores[row], firsts[row], settings, random)
        said[live, step], lengths[live] = phrases, step + 1
        going = (phrases[:, 0] > p.END) & (step + 1 < limits[live])
        rows = survivors(going, memory)
        live = live[rows]
        _advance(sketches, live, phrases[rows])
    return [phrases[:length] for phrases, length in zip(said, lengths, strict=True)]


def _steer(
    request: Request,
    phrase: np.ndarray,
    scores: np.ndarray,
    first: int,
    settings: SamplingConfig,
    random: np.random.Generator,
) -> None:
    """Mask `phrase` and choose again, until the guard lets one through.

    That draws from the masked scores, without the cost of testing choices that never come up.
    """
    assert request.guard is not None
    while phrase[0] != _DEAD_END and request.guard.objection(*phrase.tolist()):
        scores[features.to_choice(phrase[0], phrase[1], first)] = -np.inf
        phrase[:] = _to_phrases(choose(scores[None], settings, random), np.array([first]))[0]


@compiled
def _new_sketches(sizes: np.ndarray, max_phrases: int, directed: bool) -> List:
    sketches = List()
    for size in sizes:
        sketches.append(sketch.new_sketch(size, max_phrases, directed))
    return sketches


@compiled
def _observe(sketches: List, live: np.ndarray, steps: int) -> tuple[features.View, np.ndarray]:
    """The view of the live sketches, and the first node of each one's open component."""
    firsts, ring_nodes = np.empty(len(live), np.int64), 0
    for row, i in enumerate(live):
        registers = sketches[i].machine.registers
        firsts[row] = registers[m.FIRST]
        ring_nodes += registers[m.NODES] - registers[m.FIRST]
    view, filled = features.new_view(len(live), ring_nodes), 0
    for row, i in enumerate(live):
        filled = features.observe(sketches[i], view, row, i * steps, filled)
    return view, firsts


@compiled
def _to_phrases(choices: np.ndarray, firsts: np.ndarray) -> np.ndarray:
    phrases = np.full((len(choices), 2), _DEAD_END)
    for row, choice in enumerate(choices):
        if choice != NO_CHOICE:
            phrases[row, 0], phrases[row, 1] = features.to_phrase(choice, firsts[row])
    return phrases


@compiled
def _advance(sketches: List, live: np.ndarray, phrases: np.ndarray) -> None:
    for row, i in enumerate(live):
        sketch.advance(sketches[i], phrases[row, 0], phrases[row, 1])

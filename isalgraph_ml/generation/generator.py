"""A trained generator, as users meet it."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from isalgraph_ml.checks import check_optional, check_range
from isalgraph_ml.codec.decoding import decode, to_program
from isalgraph_ml.codec.graph import Topology
from isalgraph_ml.codec.isomorphism import certificate
from isalgraph_ml.codec.machine import run
from isalgraph_ml.config import SamplingConfig
from isalgraph_ml.errors import InputError, IsalGraphWarning, SamplingError
from isalgraph_ml.generation.card import GeneratorCard
from isalgraph_ml.generation.choosing import Draw
from isalgraph_ml.generation.constraints import Constraints
from isalgraph_ml.generation.phrase_sampler import draw_phrases
from isalgraph_ml.generation.plain_sampler import draw_plain
from isalgraph_ml.generation.requests import NodeCount, Requests
from isalgraph_ml.models.store import read_model
from isalgraph_ml.models.transformer import to_device

PATIENCE = 1000  # draws in a row that may be of no use before sampling gives up


def load_generator(path: str | Path, device: str = "cpu") -> "Generator":
    """Load a run folder, a `.ckpt` file or an exported model folder."""
    stored = read_model(path)
    card = GeneratorCard.of(stored)
    return Generator(to_device(stored.restore(card.build_network), device), card, stored.strings)


class Generator:
    """Draws graphs like those it was trained on. Get one from `load_generator`."""

    def __init__(
        self, network: Any, card: GeneratorCard, training_strings: Callable[[], Iterable[str]]
    ) -> None:
        self.network = network
        self._card, self._training_strings = card, training_strings

    def sample(
        self,
        num_samples: int,
        seed: int | None = None,
        *,
        novel: bool = False,
        temperature: float | None = None,
        min_p: float | None = None,
        nodes: NodeCount = None,
        max_degree: int | None = None,
        connected: bool = False,
        acyclic: bool = False,
        planar: bool = False,
        predicate: Callable[[nx.Graph], bool] | None = None,
        start: Any = None,
        label: int | str | None = None,
    ) -> list[nx.Graph]:
        """Draw graphs. Each is the decoding of the string in its `graph["isalgraph"]`.

        `novel` keeps only graphs isomorphic neither to a training graph nor to each other.
        `temperature` and `min_p` default to the run's. The arguments from `nodes` on hold for
        every sample, and need the phrase model; docs/sampling.md describes them.
        """
        check_range("num_samples", num_samples, 0)
        check_optional("seed", seed, 0)
        given = {"temperature": temperature, "min_p": min_p}
        settings = replace(self._card.sampling, **{k: v for k, v in given.items() if v is not None})
        constraints = Constraints(max_degree, connected, acyclic, planar, predicate)
        random = np.random.default_rng(seed)

        if self._card.model.kind == "phrase":
            requests = Requests(self._card, constraints, nodes, label, start)
            draw = partial(self._draw_phrases, requests, settings, random)
        elif constraints or any(wish is not None for wish in (nodes, start, label)):
            raise InputError("constraints, nodes, start and label need a model=phrase generator")
        else:
            draw = partial(self._draw_plain, settings, random)

        graphs = self._collect(num_samples, draw, novel)
        if cut_off := sum(graph.graph["cut_off"] for graph in graphs):
            message = f"{cut_off} of {len(graphs)} samples were cut off by the length limit"
            warnings.warn(message, IsalGraphWarning, stacklevel=2)
        return graphs

    def _collect(
        self, count: int, draw: Callable[[int], list[nx.Graph | None]], novel: bool
    ) -> list[nx.Graph]:
        graphs: list[nx.Graph] = []
        seen: set[bytes] = set()
        dead_ends = repeats = 0  # since the last graph that was kept
        while len(graphs) < count:
            if dead_ends + repeats >= PATIENCE:
                raise SamplingError(_shortfall(len(graphs), count, dead_ends, repeats))
            for graph in draw(max(count - len(graphs), dead_ends + repeats)):
                if graph is None:
                    dead_ends += 1
                elif novel and not self._is_novel(graph, seen):
                    repeats += 1
                else:
                    graphs.append(graph)
                    dead_ends = repeats = 0
        return graphs[:count]

    def _is_novel(self, graph: nx.Graph, seen: set[bytes]) -> bool:
        key = certificate(graph)
        is_new = key not in seen and key not in self._training_classes
        seen.add(key)
        return is_new

    @cached_property
    def _training_classes(self) -> set[bytes]:
        """Worked out here rather than stored, since certificates depend on igraph's release."""
        directed = self._card.directed
        programs = map(to_program, set(self._training_strings()))
        return {certificate(Topology(*run(program, directed), directed)) for program in programs}

    def _draw_plain(
        self, settings: SamplingConfig, random: np.random.Generator, count: int
    ) -> list[nx.Graph | None]:
        draws = draw_plain(self.network, count, self._card.max_tokens, settings, random)
        return [self._graph(draw, {}) for draw in draws]

    def _draw_phrases(
        self, requests: Requests, settings: SamplingConfig, random: np.random.Generator, count: int
    ) -> list[nx.Graph | None]:
        wanted, facts = zip(*requests.draw(count, random), strict=True)
        draws = draw_phrases(self.network, wanted, self._card.directed, settings, random)
        return [
            None if draw is None or (draw.cut_off and requests.sized) else self._graph(draw, own)
            for draw, own in zip(draws, facts, strict=True)
        ]

    def _graph(self, draw: Draw, facts: dict[str, Any]) -> nx.Graph:
        graph = decode(draw.string, self._card.directed)
        graph.graph.update(facts, isalgraph=draw.string, cut_off=draw.cut_off)
        return graph


def _shortfall(found: int, count: int, dead_ends: int, repeats: int) -> str:
    if dead_ends > repeats:
        cause = f"{dead_ends} draws in a row could not meet the constraints"
    else:
        cause = f"{repeats} draws in a row were not novel; ask for fewer, or raise the temperature"
    return f"the model supplied only {found} of {count} graphs: {cause}"

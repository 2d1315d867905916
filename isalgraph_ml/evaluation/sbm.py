"""The validity test of the stochastic block model benchmark (Martinkus et al. 2022).

It needs graph-tool, which pip cannot install. So the fit runs in any Python that has it.
"""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np
from scipy.special import chdtrc

from isalgraph_ml.errors import InputError, IsalGraphError
from isalgraph_ml.evaluation.shape import Shape

INTERPRETER_VARIABLE = "ISALGRAPH_ML_GRAPH_TOOL_PYTHON"
HOW_TO_INSTALL = (
    "the SBM test needs graph-tool: install it (apt install python3-graph-tool, or from "
    f"conda-forge), or set {INTERPRETER_VARIABLE} to a Python that has it"
)

_SYSTEM_PYTHONS = ("/usr/bin/python3", "python3")
_FEWEST_BLOCKS, _MOST_BLOCKS = 2, 5
_SMALLEST_BLOCK, _LARGEST_BLOCK = 20, 40
_DENSITY_INSIDE, _DENSITY_BETWEEN = 0.3, 0.005
_GRAPHS_PER_PROCESS = 16  # enough to be worth the second that graph-tool takes to load


def available() -> bool:
    """Whether some Python on this machine has graph-tool."""
    return _interpreter() is not None


def are_valid(shapes: Sequence[Shape]) -> list[bool]:
    """For each graph, whether the communities that graph-tool finds fit the benchmark's model."""
    python = _interpreter()
    if python is None:
        raise IsalGraphError(HOW_TO_INSTALL)
    hopeful = [index for index, shape in enumerate(shapes) if _has_a_possible_size(shape)]
    processes = min(_cores(), -(-len(hopeful) // _GRAPHS_PER_PROCESS))
    shares = [hopeful[first::processes] for first in range(processes)]
    verdicts = [False] * len(shapes)
    with ThreadPoolExecutor(max(processes, 1)) as pool:
        fits = pool.map(partial(_find_blocks, python), ([shapes[i] for i in s] for s in shares))
        for share, fit in zip(shares, fits, strict=True):
            for index, blocks in zip(share, fit, strict=True):
                verdicts[index] = fits_the_model(shapes[index], blocks)
    return verdicts


def fits_the_model(shape: Shape, blocks: Sequence[int]) -> bool:
    """Whether the blocks have the right number and sizes, and their densities pass a Wald test."""
    _, block_of, sizes = np.unique(blocks, return_inverse=True, return_counts=True)
    if not _FEWEST_BLOCKS <= len(sizes) <= _MOST_BLOCKS:
        return False
    if sizes.min() < _SMALLEST_BLOCK or sizes.max() > _LARGEST_BLOCK:
        return False
    arcs = np.zeros((len(sizes), len(sizes)))
    np.add.at(arcs, tuple(block_of[shape.edges].T), 1)
    density = (arcs + arcs.T) / (np.outer(sizes, sizes) - np.diag(sizes))
    return bool(chdtrc(1, np.abs(_wald_statistics(density))).mean() > 0.9)


def _wald_statistics(density: np.ndarray) -> np.ndarray:
    """For each pair of blocks, how far the density is from the model's.

    The published code holds the densities between blocks in an `np.matrix`, which turns its square
    and its product into matrix products. They are kept here, so that the verdicts are the same.
    """
    inside = np.diag(density)
    between = density - np.diag(inside)
    error = between - _DENSITY_BETWEEN
    wald = (error @ error) / (between @ (1 - between) + 1e-6)
    np.fill_diagonal(wald, (inside - _DENSITY_INSIDE) ** 2 / (inside * (1 - inside) + 1e-6))
    return wald


def _has_a_possible_size(shape: Shape) -> bool:
    """Whether a fit could pass. It sees no node after the last one that has an edge."""
    nodes = shape.edges.max(initial=-1) + 1
    return _FEWEST_BLOCKS * _SMALLEST_BLOCK <= nodes <= _MOST_BLOCKS * _LARGEST_BLOCK


def _cores() -> int:
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(int(limit), 1) if limit.isdecimal() else os.cpu_count() or 1


def _find_blocks(python: str, shapes: Sequence[Shape]) -> list[list[int]]:
    script = Path(__file__).with_name("sbm_fit.py")
    edges = json.dumps([shape.edges.tolist() for shape in shapes])
    done = subprocess.run([python, script], input=edges, capture_output=True, text=True)
    if done.returncode:
        cause = done.stderr.strip().rpartition("\n")[2] or f"exit status {done.returncode}"
        raise IsalGraphError(f"the SBM test failed in {python}: {cause}")
    return json.loads(done.stdout)


def _interpreter() -> str | None:
    if _has_graph_tool(sys.executable):
        return sys.executable
    if named := os.environ.get(INTERPRETER_VARIABLE):
        if not _has_graph_tool(named):
            raise InputError(f"{INTERPRETER_VARIABLE}={named} is not a Python that has graph-tool")
        return named
    return next(filter(_has_graph_tool, _SYSTEM_PYTHONS), None)


@cache
def _has_graph_tool(python: str) -> bool:
    if not shutil.which(python):
        return False
    probe = [python, "-c", "import graph_tool.inference"]
    return subprocess.run(probe, stdin=subprocess.DEVNULL, capture_output=True).returncode == 0

"""A script that finds communities with graph-tool: lists of edges in, lists of blocks out, as JSON.

It runs in whichever Python has graph-tool, so it imports nothing from this package.
"""

import json
import math
import sys

import graph_tool
import numpy as np
from graph_tool.inference import minimize_blockmodel_dl

SEED = 1  # graph-tool takes 0 to mean "unseeded"
REFINEMENTS = 100


def find_blocks(edges: list[list[int]]) -> list[int]:
    """The block of each node. As in the published test, the graph is fitted with arcs both ways."""
    graph_tool.seed_rng(SEED)  # for each graph, so that its verdict does not depend on the others
    np.random.seed(SEED)
    graph = graph_tool.Graph(directed=True)
    graph.add_edge_list(sorted(edges + [[v, u] for u, v in edges]))
    state = minimize_blockmodel_dl(graph)
    for _ in range(REFINEMENTS):
        state.multiflip_mcmc_sweep(beta=math.inf, niter=10)
    return state.get_blocks().a.tolist()


if __name__ == "__main__":
    graph_tool.openmp_set_num_threads(1)  # threads would make the result differ between runs
    json.dump([find_blocks(edges) for edges in json.load(sys.stdin)], sys.stdout)

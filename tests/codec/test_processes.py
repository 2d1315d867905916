"""What only a fresh interpreter shows: imports, compilation and signals."""

import os
import signal
import subprocess
import sys

import pytest

# Sends itself Ctrl-C during a search that would otherwise outlast the test.
INTERRUPTED = """
import os, signal, threading, networkx as nx, isalgraph_ml as ig
from isalgraph_ml.codec import methods
methods.CANONICAL_BUDGET = 10**18
signal.signal(signal.SIGINT, signal.default_int_handler)
ig.encode(nx.path_graph(20))
hard = nx.gnp_random_graph(40, 0.5, seed=0)
threading.Timer(0.6, os.kill, [os.getpid(), signal.SIGINT]).start()
"""


def run(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, capture_output=True, text=True, timeout=180, env=os.environ | environment
    )


@pytest.mark.parametrize(
    "call", ["ig.encode(hard, 'canonical')", "ig.encode_many([hard] * 50, 'canonical', 2)"]
)
def test_ctrl_c_stops_a_search(call):
    result = run(INTERRUPTED + call)
    assert result.returncode == -signal.SIGINT
    assert result.stderr.endswith("KeyboardInterrupt\n")


def test_only_a_real_compilation_is_announced(tmp_path):
    code = "import networkx as nx, isalgraph_ml.codec.graph as g\n"
    code += "g.components(g.as_topology(nx.path_graph(2)))"
    first, second = (run(code, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2))
    assert first.stderr.count("compiling") == first.stderr.count("\n") == 1
    assert (second.returncode, second.stderr) == (0, "")


def test_encoding_loads_nothing_heavy_and_leaves_igraph_usable():
    result = run(
        "import sys, networkx as nx, isalgraph_ml as ig\n"
        "ig.encode(nx.house_graph())\n"
        "print(sorted({'torch', 'matplotlib'} & set(sys.modules)))\n"
        "import igraph\n"
        "print(ig.encode(igraph.Graph.Full(3)), len(igraph.Graph.Full(3).community_leiden()) > 0)"
    )
    assert result.stdout == "[]\nVVPnC True\n", result.stderr

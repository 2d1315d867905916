from collections import defaultdict
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import isalgraph_ml as ig
from isalgraph_ml.codec.decoding import to_string
from isalgraph_ml.codec.graph import as_topology
from isalgraph_ml.codec.phrases import GROW, SPLIT, spell
from isalgraph_ml.codec.stepwise import communities, to_phrases
from isalgraph_ml.data.features import NODE_FEATURES, WHOLE_FEATURES, trace
from tests.helpers import decoded_graphs


def phrases_of(graph, seed=0):
    nodes, edges, directed = as_topology(graph)
    return to_phrases(edges, directed, 0, communities(nodes, edges, "cost"), seed)[0]


def named(features, rows):
    offsets = np.cumsum([0, *features.values()])[:-1]
    return dict(zip(features, (rows - offsets).T, strict=True))


def faces_of(built, phrases):
    targets, current = defaultdict(dict), 0
    for kind, target in phrases.tolist():
        current += kind in (GROW, SPLIT)
        if kind >= GROW:
            targets[current][target] = None
    graph = built.to_undirected()
    return [{v, *ends} for v in targets for ends in pairwise(targets[v]) if graph.has_edge(*ends)]


def expected_features(built, faces, node):
    graph, current = built.to_undirected(), len(built) - 1
    loose = [u for u in graph[node] if sum({node, u} < face for face in faces) < 2]
    return {
        "degree": graph.degree(node),
        "degree minus triangles": graph.degree(node) - nx.triangles(graph, node) + 8,
        "neighbours of degree 1": sum(graph.degree(u) == 1 for u in graph[node]),
        "loose edges": len(loose),
        "highest degree across a loose edge": max(map(graph.degree, loose), default=0),
        "lowest degree across a loose edge": min(map(graph.degree, loose), default=0),
        "distance to the current node": nx.shortest_path_length(graph, node, current),
        "common neighbours with the current node": len(set(graph[node]) & set(graph[current])),
        "loose edges to the current node's neighbours": len(set(loose) & set(graph[current])),
        "in-degree": built.in_degree(node) if built.is_directed() else 0,
    }


@pytest.mark.parametrize("directed", [False, True])
def test_features_and_masks_agree_with_networkx_on_each_prefix(directed):
    for graph in decoded_graphs(12, directed):
        phrases = phrases_of(graph)
        view, _ = trace(phrases, np.array([len(phrases)]), directed)
        whole = named(WHOLE_FEATURES, view.whole)
        for step in range(len(phrases)):
            built = ig.decode(to_string(spell(phrases[:step], directed)), directed)
            current, faces = len(built) - 1, faces_of(built, phrases[:step])
            ring = sorted(nx.node_connected_component(built.to_undirected(), current))
            found = named(NODE_FEATURES, view.nodes[view.step == step])
            legal = view.aimed_legal[view.step == step]
            assert whole["nodes left"][step] == len(graph) - len(built)
            for row, node in enumerate(ring):
                for name, value in expected_features(built, faces, node).items():
                    assert found[name][row] == np.clip(value, 0, NODE_FEATURES[name] - 1), name
                assert legal[row].tolist() == [
                    len(built) < len(graph),
                    node != current and not built.has_edge(current, node),
                    node != current and directed and not built.has_edge(node, current),
                ]


def test_cycle_lengths_are_those_of_the_rings():
    graph = nx.cycle_graph(5)
    nx.add_cycle(graph, [5, 6, 7])
    nx.add_path(graph, [0, 8, 5])
    phrases = phrases_of(graph)
    view, _ = trace(phrases, np.array([len(phrases)]), False)
    last = named(NODE_FEATURES, view.nodes[view.step == len(phrases) - 1])
    assert sorted(last["shortest cycle closed through it"]) == [0, 3, 3, 3, 5, 5, 5, 5, 5]

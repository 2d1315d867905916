"""One graph, a triangle with a tail beside an isolated node, typed out in every format."""

import networkx as nx
import pytest

strict = pytest.mark.filterwarnings("error::isalgraph_ml.errors.IsalGraphWarning")

NAMES = ["NA", "007", "7", "Zoë", "alone"]
EDGES = [("NA", "007"), ("007", "7"), ("NA", "7"), ("7", "Zoë")]
GRAPH = nx.Graph(EDGES)
GRAPH.add_node("alone")


def each_node(template):
    return "".join(template.format(name, at) + "\n" for at, name in enumerate(NAMES))


def each_edge(template):
    return "".join(template.format(*ends, *map(NAMES.index, ends)) + "\n" for ends in EDGES)


NAMED = {
    "g.csv": "source,target\n" + each_edge("{},{}") + "alone,\n",
    "g.tsv": "from\tto\tweight\n" + each_edge("{}\t{}\t1.5") + "alone\n",
    "g.edgelist": "# a comment\n" + each_edge("{} {}") + "alone\n",
    "g.graphml": (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '<graph id="G" edgedefault="undirected">\n'
        + each_node('<node id="{}"/>')
        + each_edge('<edge source="{}" target="{}"/>')
        + "</graph>\n</graphml>\n"
    ),
    "g.gexf": (
        '<gexf xmlns="http://gexf.net/1.3" version="1.3">\n<graph>\n<nodes>\n'
        + each_node('<node id="{}"/>')
        + "</nodes>\n<edges>\n"
        + each_edge('<edge source="{}" target="{}"/>')
        + "</edges>\n</graph>\n</gexf>\n"
    ),
    "g.gxl": (
        '<!DOCTYPE gxl SYSTEM "gxl-1.0.dtd">\n<gxl>\n<graph id="g" edgemode="undirected">\n'
        + each_node('<node id="{}"/>')
        + each_edge('<edge from="{}" to="{}"/>')
        + "</graph>\n</gxl>\n"
    ),
    "g.gml": (
        "graph [\n"
        + each_node('node [ id {1} label "{0}" ]')
        + each_edge("edge [ source {2} target {3} ]")
        + "]\n"
    ),
    "g.json": (
        '{"directed": false, "nodes": [\n'
        + each_node('{{"id": "{}"}},')[:-2]
        + '],\n"links": [\n'
        + each_edge('{{"source": "{}", "target": "{}"}},')[:-2]
        + "]}\n"
    ),
}
NUMBERED = {
    "g.g6": "Dx?\n",
    "g.s6": nx.to_sparse6_bytes(nx.from_graph6_bytes(b"Dx?"), header=False).decode(),
    "g.isal": "VVVPnC.W\n",
    "g.smi": "C1CC1O.[Cl-] g\n",
    "g.sdf": (
        "g\n  test\n\n  5  4  0  0  0  0  0  0  0  0999 V2000\n"
        + "    0.0000    0.0000    0.0000 C   0  0\n" * 5
        + "  1  2  1  0\n  2  3  1  0\n  1  3  1  0\n  3  4  1  0\nM  END\n$$$$\n"
    ),
}
SAMPLES = NAMED | NUMBERED


def shape(graph):
    """What must survive a file: direction, nodes and edges."""
    ends = tuple if graph.is_directed() else frozenset
    return graph.is_directed(), set(graph), set(map(ends, graph.edges()))


def assert_is_sample(graphs, name):
    (graph,) = graphs
    if name in NAMED:
        assert shape(graph) == shape(GRAPH)
    else:
        assert nx.is_isomorphic(graph, GRAPH)

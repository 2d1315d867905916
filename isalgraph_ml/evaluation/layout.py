"""Where to draw a graph's nodes. A position is a complex number, and an edge is about 1 long.

Nothing here depends on chance: a graph with its nodes in one order is always drawn one way.
"""

from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np
from rdkit import Chem
from rdkit.Chem import rdDepictor
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import pdist

from isalgraph_ml.evaluation.shape import Shape
from isalgraph_ml.evaluation.validity import is_skeleton

_MOST_NODES_FOR_MOLECULE = 60
_MOST_NODES_FOR_PLANAR = 200  # larger graphs skip the layouts that avoid crossings
_MOST_NODES_FOR_STRESS = 600  # and these get only the quick first guess
_PIVOTS = 50


class Layout(NamedTuple):
    positions: np.ndarray  # (nodes,) complex
    communities: np.ndarray  # (nodes,) all 0 unless the graph has clear communities


def lay_out(shape: Shape) -> Layout:
    """Lay out each component in the way that suits it, and pack them, largest first."""
    positions, communities = np.zeros(shape.nodes, complex), np.zeros(shape.nodes, int)
    components = shape.to_igraph().connected_components()
    members = sorted(components, key=len, reverse=True)
    for nodes in members:
        if len(nodes) > 1:
            edges = components.graph.induced_subgraph(nodes).get_edgelist()
            layout = _lay_out_connected(Shape(len(nodes), np.array(edges)))
            positions[nodes], communities[nodes] = _level(layout.positions), layout.communities
    _pack(positions, members)
    return Layout(positions, communities)


def _crossings(shape: Shape, positions: np.ndarray) -> int:
    """How many pairs of edges cross."""
    tails, heads = positions[shape.edges.T][:, :, None]
    tail_side, head_side = (
        ((end.T - tails) * (heads - tails).conj()).imag for end in (tails, heads)
    )
    straddles = tail_side * head_side < -1e-12
    return int(np.sum(straddles & straddles.T)) // 2


def _lay_out_connected(shape: Shape) -> Layout:
    is_small = shape.nodes <= _MOST_NODES_FOR_PLANAR
    if is_small and nx.is_planar(shape.to_networkx()):
        return Layout(_least_cluttered(shape), np.zeros(shape.nodes, int))
    communities = _communities(shape)
    is_bridge = np.not_equal(*communities[shape.edges.T])
    return Layout(_by_distances(shape, np.where(is_bridge, 3.0, 1.0)), communities)


def _least_cluttered(shape: Shape) -> np.ndarray:
    """The first layout of a planar graph that is clear, or else the one that comes closest."""
    tried = []
    for positions in _planar_candidates(shape):
        clutter = _crossings(shape, positions) + np.sum(pdist(_as_pairs(positions)) < 0.2)
        if not clutter:
            return positions
        tried.append((clutter, positions))
    return min(tried, key=lambda attempt: attempt[0])[1]


def _planar_candidates(shape: Shape) -> Iterator[np.ndarray]:
    lengths = np.ones(len(shape.edges))
    is_tree = len(shape.edges) < shape.nodes
    is_sparse = len(shape.edges) <= 1.25 * shape.nodes
    if is_sparse and shape.nodes <= _MOST_NODES_FOR_MOLECULE and is_skeleton(shape):
        yield _as_molecule(shape)
    yield _by_distances(shape, lengths)
    if is_tree:
        radial = np.array(shape.to_igraph().layout_reingold_tilford_circular().coords) @ [1, 1j]
        yield _reduce_stress(radial, dijkstra(_weighted(shape, lengths), directed=False))
    else:
        yield _barycentric(shape)


def _as_molecule(shape: Shape) -> np.ndarray:
    molecule = Chem.RWMol()
    for _ in range(shape.nodes):
        molecule.AddAtom(Chem.Atom("C"))
    for u, v in shape.edges.tolist():
        molecule.AddBond(u, v, Chem.BondType.SINGLE)
    Chem.SanitizeMol(molecule)
    rdDepictor.Compute2DCoords(molecule, bondLength=1.0, forceRDKit=True)
    return molecule.GetConformer().GetPositions() @ [1, 1j, 0]


def _by_distances(shape: Shape, lengths: np.ndarray) -> np.ndarray:
    """Positions whose distances follow the graph's: pivot scaling, then stress majorisation."""
    random = np.random.default_rng(0)
    is_large = shape.nodes > _MOST_NODES_FOR_STRESS
    graph = _weighted(shape, lengths)
    pivots = random.permutation(shape.nodes)[:_PIVOTS] if is_large else None
    distances = dijkstra(graph, directed=False, indices=pivots)
    squares = distances**2 - np.mean(distances**2, axis=0)
    _, weights, axes = np.linalg.svd(squares - squares.mean(axis=1)[:, None], full_matrices=False)
    guess = (np.sqrt(weights[:2]) * [1, 1j]) @ axes[:2]
    guess *= distances.max() / np.ptp(guess.real)
    guess += random.normal(0, 0.1, (shape.nodes, 2)) @ [1, 1j]  # parts nodes that are alike
    return guess if is_large else _reduce_stress(guess, distances)


def _reduce_stress(positions: np.ndarray, distances: np.ndarray) -> np.ndarray:
    inverse = np.divide(1, distances, out=np.zeros_like(distances), where=distances > 0)
    solver = np.linalg.pinv(np.diag(np.sum(inverse**2, axis=1)) - inverse**2, hermitian=True)
    for _ in range(min(300, 20_000 // len(positions))):
        pull = inverse / np.maximum(np.abs(positions[:, None] - positions), 1e-9)
        pairs = _as_pairs(positions)
        positions = solver @ (pull.sum(axis=1)[:, None] * pairs - pull @ pairs) @ [1, 1j]
    return positions


def _barycentric(shape: Shape) -> np.ndarray:
    """Tutte's drawing: the largest face is a circle, and other nodes are means of their neighbours.

    A hidden node in each other face keeps it open. Long edges are made stiffer, which spreads the
    nodes out, and any positive stiffness keeps the drawing free of crossings.
    """
    outer, *inner = sorted(_faces(shape), key=len, reverse=True)
    wide = [face for face in inner if len(face) > 3]
    spokes = [(shape.nodes + hub, node) for hub, face in enumerate(wide) for node in face]
    u, v = np.array([*shape.edges.tolist(), *spokes]).T
    nodes = shape.nodes + len(wide)
    pinned = np.zeros(nodes, complex)
    pinned[outer] = (
        np.sqrt(shape.nodes) / 2 * np.exp(2j * np.pi * np.arange(len(outer)) / len(outer))
    )
    stiffness = np.ones(len(u))
    for _ in range(10):
        system = np.zeros((nodes, nodes))
        system[u, v] = system[v, u] = -stiffness
        system -= np.diag(system.sum(axis=1))
        system[outer] = np.eye(nodes)[outer]
        positions = np.linalg.solve(system, pinned)
        stiffness = stiffness**0.7 * (np.abs(positions[u] - positions[v]) + 0.01)
    return positions[: shape.nodes]


def _faces(shape: Shape) -> list[list[int]]:
    _, embedding = nx.check_planarity(shape.to_networkx())
    walked: set[tuple[int, int]] = set()
    walks = [embedding.traverse_face(*arc, walked) for arc in embedding.edges if arc not in walked]
    return [list(dict.fromkeys(walk)) for walk in walks]


def _communities(shape: Shape) -> np.ndarray:
    """A few dense groups, if the graph clearly has them."""
    if shape.nodes <= _MOST_NODES_FOR_STRESS and len(shape.edges) > 2 * shape.nodes:
        found = shape.to_igraph().community_walktrap().as_clustering()
        between = np.mean(found.crossing())
        if len(found) <= 8 and between < 0.15:
            return np.array(found.membership)
    return np.zeros(shape.nodes, int)


def _level(positions: np.ndarray) -> np.ndarray:
    """Turn a drawing so that it is widest from left to right, and enlarge it if it is crowded."""
    centred = positions - positions.mean()
    turned = centred * np.exp(-0.5j * np.angle(np.sum(centred**2)))
    return turned * max((np.sqrt(len(turned)) - 1) / np.ptp(turned.real), 1)


def _pack(positions: np.ndarray, members: list[list[int]]) -> None:
    """Move the components onto shelves that together are about square."""
    sizes = np.array([np.ptp(_as_pairs(positions[nodes]), axis=0) + 1 for nodes in members])
    shelf_width = max(sizes[:, 0].max(), 1.2 * np.sqrt(sizes.prod(axis=1).sum()))
    x = top = shelf_height = 0.0
    for nodes, (width, height) in zip(members, sizes, strict=True):
        if x + width > shelf_width:
            x, top, shelf_height = 0.0, top - shelf_height, 0.0
        corner = complex(positions[nodes].real.min(), positions[nodes].imag.max())
        positions[nodes] += complex(x, top) - corner
        x, shelf_height = x + width, max(shelf_height, height)


def _weighted(shape: Shape, lengths: np.ndarray) -> csr_array:
    return csr_array((lengths, shape.edges.T.astype(np.int32)), shape=(shape.nodes, shape.nodes))


def _as_pairs(positions: np.ndarray) -> np.ndarray:
    return np.column_stack([positions.real, positions.imag])

"""Pictures of graphs and of their statistics. The path's suffix picks the format: png, svg, pdf."""

import math
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from isalgraph_ml.codec.graph import Topology
from isalgraph_ml.errors import InputError
from isalgraph_ml.evaluation.graph_set import GraphSet
from isalgraph_ml.evaluation.layout import lay_out
from isalgraph_ml.evaluation.shape import Shape
from isalgraph_ml.similarity.inputs import by_place, read_one
from isalgraph_ml.storage import atomic

_COLOURS = ("#2a6fb0", "#e07b28", "#3a9a6b", "#c8475a", "#8564b3", "#b09a2c", "#3aa6b5", "#8a6552")
_INK, _EDGE, _RULE = "#26303a", "#7d8894", "#dfe3e8"
_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_MOST_GRAPHS = 1024
_MOST_COLUMNS = 8  # in a labelled group

# Lengths on the page, in inches.
_CELL, _LONE_CELL, _TITLE, _HEADING, _LONGEST_EDGE = 1.9, 6.0, 0.32, 0.36, 0.5

Group = tuple[str, list[Topology], list[str]]  # a label, graphs and their titles


def draw_graphs(
    graphs: Iterable[Any], path: str | Path, titles: Iterable[Any] | None = None
) -> None:
    """Draw NetworkX, igraph or PyG graphs in a grid, with a title under each if given."""
    group = _read_group("", graphs, titles, "graphs")
    _draw_groups([group], _grid_columns(len(group[1])), path)


def draw_rows(
    rows: Mapping[str, Iterable[Any]],
    path: str | Path,
    titles: Mapping[str, Iterable[Any]] | None = None,
) -> None:
    """Draw labelled groups of graphs, one under another. `titles` has some of the same labels."""
    if not isinstance(rows, Mapping) or not isinstance(titles, Mapping | None):
        raise InputError("rows and titles: expected dictionaries from a label to a list")
    titles = titles or {}
    if stray := [label for label in titles if label not in rows]:
        raise InputError(f"titles: there is no row {stray[0]!r}")
    groups = [
        _read_group(str(label), graphs, titles.get(label), f"rows[{label!r}]")
        for label, graphs in rows.items()
    ]
    longest = max((len(graphs) for _, graphs, _ in groups), default=0)
    _draw_groups(groups, longest if longest <= _MOST_COLUMNS else _grid_columns(longest), path)


def draw_histograms(generated: Iterable[Any], reference: Iterable[Any], path: str | Path) -> None:
    """Draw the distributions of six statistics, for generated graphs against reference ones."""
    samples, data = GraphSet(generated, "generated"), GraphSet(reference, "reference")
    figure = Figure(figsize=(10, 5.2), layout="constrained")
    for axes, (name, measure) in zip(figure.subplots(2, 3).flat, _MEASURES.items(), strict=True):
        values = [np.hstack([measure(shape) for shape in side.shapes]) for side in (samples, data)]
        _draw_histogram(axes, name, *values)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=2, frameon=False)
    save(figure, path)


def save(figure: Figure, path: str | Path) -> None:
    """Write a figure atomically."""
    with atomic(_checked_path(path)) as draft:
        figure.savefig(draft, dpi=130, facecolor="white")


def _checked_path(path: str | Path) -> Path:
    if Path(path).suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a picture's name must end in one of {', '.join(_FORMATS)}")
    return Path(path)


def _read_group(
    label: str, graphs: Iterable[Any], titles: Iterable[Any] | None, name: str
) -> Group:
    topologies = [read_one(graph, place) for place, graph in by_place(graphs, name).items()]
    if isinstance(titles, str):
        raise InputError(f"titles: expected a list with a title for each of {name}, got a string")
    texts = [""] * len(topologies) if titles is None else [str(title) for title in titles]
    if len(texts) != len(topologies):
        raise InputError(f"{name}: there are {len(topologies)} graphs, but {len(texts)} titles")
    return label, topologies, texts


def _grid_columns(graphs: int) -> int:
    """For a grid that is wider than high, with few empty cells."""
    narrowest = max(math.ceil(math.sqrt(graphs)), min(graphs, 4), 1)
    return min(range(narrowest, narrowest * 3 // 2 + 1), key=lambda columns: -graphs % columns)


def _draw_groups(groups: Sequence[Group], columns: int, path: str | Path) -> None:
    """Draw on one set of axes that measures the page in inches, downwards from 0."""
    path = _checked_path(path)
    total = sum(len(graphs) for _, graphs, _ in groups)
    if not 1 <= total <= _MOST_GRAPHS:
        raise InputError(f"{path}: a picture holds 1 to {_MOST_GRAPHS} graphs, not {total}")
    cell = _LONE_CELL if total == 1 else _CELL
    figure = Figure()
    axes = figure.add_axes((0, 0, 1, 1))
    top = 0.0
    for colour, (label, graphs, titles) in enumerate(groups):
        if label:
            _draw_heading(axes, label, top, columns * cell)
            top -= _HEADING
        pitch = cell + (_TITLE if any(titles) else 0)
        for place, (graph, title) in enumerate(zip(graphs, titles, strict=True)):
            x, y = (place % columns + 0.5) * cell, top - place // columns * pitch
            _draw_graph(axes, graph, complex(x, y - cell / 2), cell, colour)
            text = _wrapped(title, letters=int(cell * 12), lines=2)
            _write(axes, x, y - cell, text, size=8, ha="center", va="top")
        top -= math.ceil(len(graphs) / columns) * pitch
    axes.set(xlim=(0, columns * cell), ylim=(top, 0))
    axes.set_axis_off()
    figure.set_size_inches(columns * cell, -top)
    save(figure, path)


def _draw_heading(axes: Axes, label: str, top: float, width: float) -> None:
    text = _wrapped(label, letters=int(width * 10), lines=1)
    _write(axes, 0.1, top - _HEADING + 0.1, text, size=10.5, weight="bold")
    axes.hlines(top - _HEADING + 0.03, 0.1, width - 0.1, color=_RULE, linewidth=1)


def _draw_graph(axes: Axes, graph: Topology, centre: complex, cell: float, colour: int) -> None:
    positions, communities = lay_out(Shape.of(graph))
    low = complex(positions.real.min(), positions.imag.min())
    span = complex(np.ptp(positions.real), np.ptp(positions.imag))
    unit = min(0.86 * cell / max(span.real, span.imag, 1), _LONGEST_EDGE * cell / _CELL)
    points = centre + (positions - low - span / 2) * unit
    radius = np.clip(
        min(0.2 * unit + 0.006, 0.13 * cell / math.sqrt(graph.nodes)), 0.008, 0.03 * cell
    )
    ends = points[graph.edges]  # (edges, 2)
    crowding = max(len(graph.edges) / (150 * cell), 1)
    width = np.clip(30 * radius, 0.45, 1.6) / math.sqrt(crowding)
    axes.add_collection(LineCollection(_xy(ends), colors=_EDGE, linewidths=width, zorder=1))
    if graph.directed:
        axes.add_collection(PolyCollection(_xy(_arrowheads(ends, radius)), color=_EDGE, lw=0))
    colours = np.take(_COLOURS, colour + communities, mode="wrap")
    area = (2 * 72 * radius) ** 2
    axes.scatter(
        points.real, points.imag, area, colours, edgecolors="white", lw=12 * radius, zorder=2
    )


def _arrowheads(ends: np.ndarray, radius: float) -> np.ndarray:
    """A triangle for each arc, whose tip touches the node at its head."""
    heading = np.exp(1j * np.angle(ends[:, 1:] - ends[:, :1]))
    return ends[:, 1:] - heading * radius * np.array([1, 3 + 0.8j, 3 - 0.8j])


def _xy(points: np.ndarray) -> list[np.ndarray]:
    return list(np.stack([points.real, points.imag], axis=-1))


def _wrapped(text: str, letters: int, lines: int) -> str:
    wrapped = [part for line in text.splitlines() for part in textwrap.wrap(line, letters)]
    return "\n".join(wrapped[:lines]) + ("…" if len(wrapped) > lines else "")


def _write(axes: Axes, x: float, y: float, text: str, **style: Any) -> None:
    """Names come from users' files, so a dollar sign in them must not start a formula."""
    axes.text(x, y, text, color=_INK, parse_math=False, usetex=False, **style)


_MEASURES: dict[str, Callable[[Shape], Any]] = {
    "Nodes in a graph": lambda shape: shape.nodes,
    "Edges in a graph": lambda shape: len(shape.edges),
    "Degree": Shape.degrees,
    "Clustering coefficient": Shape.clustering,
    "Ring size": lambda shape: np.array(shape.ring_sizes(), int),
    "Laplacian eigenvalue": lambda shape: shape.spectrum()[0].round(9),
}


def _draw_histogram(axes: Axes, name: str, generated: np.ndarray, reference: np.ndarray) -> None:
    both = np.concatenate([generated, reference])
    bins = _bins(both)
    ours, theirs = (
        np.histogram(side, bins)[0] / max(len(side), 1) for side in (generated, reference)
    )
    axes.stairs(ours, bins, label="Generated", color=_COLOURS[0], linewidth=1.8, zorder=2)
    axes.stairs(theirs, bins, label="Reference", color=_COLOURS[1], fill=True, alpha=0.4)
    axes.set_title(name if len(both) else f"{name} (none)", color=_INK, size=10.5, loc="left")
    axes.set_ylim(bottom=0, top=None if len(both) else 1)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=both.dtype.kind == "i", min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(_EDGE)
    axes.tick_params(color=_EDGE, labelcolor=_INK, labelsize=8.5)


def _bins(values: np.ndarray) -> np.ndarray:
    """About 25 bins. For counts, each holds equally many whole numbers."""
    if values.dtype.kind == "f":
        return np.linspace(0, max(math.ceil(values.max()), 1), 26)
    low, high = (values.min(), values.max()) if len(values) else (3, 3)
    step = math.ceil((high - low + 1) / 25)
    return np.arange(low - step, high + 2 * step + 1, step) - 0.5

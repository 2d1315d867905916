"""From a file, a folder, a glob or standard input to graphs."""

import glob
import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import networkx as nx

from isalgraph_ml.errors import InputError
from isalgraph_ml.io import (
    edge_lists,
    formats,
    gml,
    graph6,
    markup,
    molecules,
    node_link,
    strings,
    tu,
)
from isalgraph_ml.io.options import ReadOptions, read_options
from isalgraph_ml.io.records import Record, build
from isalgraph_ml.io.report import Report
from isalgraph_ml.io.source import Source, label, plain_path
from isalgraph_ml.io.text import STANDARD_STREAM

_READERS: dict[str, Callable[[Source], Iterator[Record]]] = {
    **dict.fromkeys(["graph6", "sparse6", "digraph6"], graph6.read),
    **dict.fromkeys(["edgelist", "csv", "tsv"], edge_lists.read),
    **dict.fromkeys(["graphml", "gexf", "gxl"], markup.read),
    **dict.fromkeys(["json", "jsonl"], node_link.read),
    "gml": gml.read,
    "isalgraph": strings.read,
    "tu": tu.read,
    "smiles": molecules.read_smiles,
    "sdf": molecules.read_sdf,
}
_SPLITS = {"train": "train", "val": "val", "valid": "val", "validation": "val", "test": "test"}
_NOT_DATA = re.compile(r"\.|(readme|licen[cs]e)\b", re.IGNORECASE)
_NOT_GRAPH_FILES = "passed over {} folder(s) or file(s) with no graph suffix"
_EMPTY_FILES = "found no graph in {} file(s)"


def read_graphs(
    path: str | Path, *, format: str | None = None, directed: bool | None = None, **options: Any
) -> list[nx.Graph]:
    """The simple graphs in a file, a folder or a glob, each with a `name`. "-" is standard input.

    The keywords are the fields of `ReadOptions`. Whatever is left out or guessed is reported in
    one `IsalGraphWarning` of each kind.
    """
    return list(iter_graphs(path, format=format, directed=directed, **options))


def iter_graphs(
    path: str | Path, *, format: str | None = None, directed: bool | None = None, **options: Any
) -> Iterator[nx.Graph]:
    """As `read_graphs`, a graph at a time. The warnings come when the iteration ends."""
    settings = read_options(format=format, directed=directed, **options)
    if not isinstance(path, str | os.PathLike) or path == "":
        raise InputError(f"expected the path of a file or folder, got {path!r}")
    report = Report()
    return _graphs(Path(path), _files(Path(path), settings, report), settings, report)


def find_splits(folder: str | Path) -> dict[str, Path] | None:
    """A folder's files by split, or None if it has no training file.

    The keys are "train" and whichever of "val" and "test" are there.
    """
    folder = Path(folder).expanduser()
    found: dict[str, Path] = {}
    for path in _contents(folder) if folder.is_dir() else []:
        split = _SPLITS.get(plain_path(path).stem.lower())
        if split and (path.is_dir() or formats.is_graph_file(path)):
            if split in found:
                raise InputError(
                    f"{folder}: both {found[split].name} and {path.name} could be the {split} split"
                )
            found[split] = path
    if "train" not in found:
        return None
    return {split: found[split] for split in ("train", "val", "test") if split in found}


def _graphs(
    path: Path, files: list[Path], options: ReadOptions, report: Report
) -> Iterator[nx.Graph]:
    total = 0
    try:
        for file in files:
            before = total
            with Source(file, options, report).opened() as source:
                for record in _READERS[formats.of(source)](source):
                    total += 1
                    yield build(record, options.directed, report)
            if total == before and len(files) > 1:
                report.note(_EMPTY_FILES, file.name)
    except GeneratorExit:  # the caller stopped early, and still needs to know
        report.warn(label(path))
        raise
    if not total:
        raise InputError("; ".join([f"{label(path)}: found no graphs", *report.cases()]))
    report.warn(label(path))


def _files(path: Path, options: ReadOptions, report: Report) -> list[Path]:
    if path == STANDARD_STREAM:
        return [path]
    name = os.path.expanduser(path)  # noqa: PTH111 (pathlib's raises on an unknown user)
    names = [name] if os.path.lexists(name) else glob.glob(name, recursive=True)  # noqa: PTH207
    if not names:
        raise InputError(f"{path}: no such file or folder")
    files = []
    for match in sorted(map(Path, names), key=_natural_order):
        files += _folder_files(match, options, report) if match.is_dir() else [match]
    return tu.without_siblings(list(dict.fromkeys(files)))


def _folder_files(folder: Path, options: ReadOptions, report: Report) -> list[Path]:
    if sets := tu.edge_files(folder):
        return sets
    files = []
    for path in _contents(folder):
        if formats.is_graph_file(path) or (options.format and path.is_file()):
            files.append(path)
        else:
            report.note(_NOT_GRAPH_FILES, path.name)
    return files


def _contents(folder: Path) -> list[Path]:
    try:
        paths = [path for path in folder.iterdir() if not _NOT_DATA.match(path.name)]
    except OSError as error:
        raise InputError(f"{folder}: cannot read: {error.strerror}") from error
    return sorted(paths, key=_natural_order)


def _natural_order(path: Path) -> tuple[list[str | int], Path]:
    """A key that puts g2 before g10."""
    parts = re.split(r"([0-9]+)", str(path))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], path

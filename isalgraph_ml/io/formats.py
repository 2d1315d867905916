"""The formats' names and suffixes, and how to tell a format by its content."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

from isalgraph_ml.errors import InputError
from isalgraph_ml.io import edge_lists, graph6, molecules, tu
from isalgraph_ml.io.source import Source, plain_path

SUFFIXES = {
    "graph6": ("g6", "graph6"),
    "sparse6": ("s6", "sparse6"),
    "digraph6": ("d6", "digraph6"),
    "isalgraph": ("isal",),
    "edgelist": ("edgelist", "edges", "el"),
    "csv": ("csv",),
    "tsv": ("tsv", "tab"),
    "graphml": ("graphml",),
    "gml": ("gml",),
    "gexf": ("gexf",),
    "gxl": ("gxl",),
    "json": ("json",),
    "jsonl": ("jsonl", "ndjson"),
    "tu": (),
    "smiles": ("smi", "smiles"),
    "sdf": ("sdf", "sd", "mol"),
}
_BY_SUFFIX = {suffix: name for name, suffixes in SUFFIXES.items() for suffix in suffixes}
_VAGUE_SUFFIXES = ("txt", "xml")  # graph files, but only their content says of which format

_INSTRUCTIONS = re.compile(r"[NnPpVvCcW.]+")
_SIGNATURES = {
    "graphml": re.compile(r"\A<.*<(\w+:)?graphml\b|\A<graphml\b", re.DOTALL),
    "gexf": re.compile(r"\A<.*<gexf\b|\A<gexf\b", re.DOTALL),
    "gxl": re.compile(r"\A<.*<gxl\b|\A<gxl\b", re.DOTALL),
    "json": re.compile(r'\A(\[\s*)?\{\s*"'),
    "gml": re.compile(r"^graph\s*\[\s", re.MULTILINE),
    "sdf": re.compile(r"\d V[23]000$", re.MULTILINE),
}


def named(name: str) -> str:
    """The format that a user means by a name or a suffix."""
    spelled = str(name).lower().removeprefix(".")
    if spelled not in SUFFIXES and spelled not in _BY_SUFFIX:
        raise InputError(f"{name!r} is not a format; they are {', '.join(SUFFIXES)}")
    return _BY_SUFFIX.get(spelled, spelled)


def by_suffix(path: Path) -> str | None:
    return _BY_SUFFIX.get(_suffix(path))


def is_graph_file(path: Path) -> bool:
    return path.is_file() and (_suffix(path) in _BY_SUFFIX or _suffix(path) in _VAGUE_SUFFIXES)


def of(source: Source) -> str:
    """An open file's format: the one asked for, else its suffix's, else its content's."""
    if source.options.format is not None:
        name = named(source.options.format)
    elif tu.is_edge_file(source.path):
        name = "tu"
    else:
        name = by_suffix(source.path) or _by_content(source)
    return _table_format(source) if name in ("csv", "tsv") else name


def _suffix(path: Path) -> str:
    return plain_path(path).suffix.lower().removeprefix(".")


def _has_edge_header(source: Source) -> bool:
    rows = (re.split(r"[\t,;| ]", line) for line in source.head()[:10])
    return any(edge_lists.is_header(row, source.options) for row in rows)


def _table_format(source: Source) -> str:
    """Whether a table lists edges or molecules."""
    options = source.options
    if options.smiles_column is not None:
        return "smiles"
    if options.source_column is not None or _has_edge_header(source):
        return "edgelist"
    if molecules.is_table(source):
        return "smiles"
    for number, cells in enumerate(zip_longest(*_leading_cells(source.head()), fillvalue=""), 1):
        if _are_smiles(cells):
            raise InputError(
                f"column {number} could be SMILES; "
                f"set the option smiles_column to {number}, or format to edgelist"
            )
    return "edgelist"


def _by_content(source: Source) -> str:
    head = source.head()
    text = "\n".join(head)
    for name, signature in _SIGNATURES.items():
        if signature.search(text):
            return name
    if text.startswith("<"):
        raise InputError("this XML is not GraphML, GEXF or GXL")
    if molecules.is_table(source) or _has_edge_header(source) or source.options.source_column:
        return "csv"
    lines = [line for line in head if line[0] not in "#%"]
    if not lines:
        return "graph6"  # any reader finds nothing here
    candidates = _line_formats(lines)
    if len(candidates) == 1:
        return candidates[0]
    doubt = f"it could be {' or '.join(candidates)}" if candidates else "cannot tell its format"
    raise InputError(f"{doubt}; set the option format")


def _line_formats(lines: list[str]) -> list[str]:
    """The formats that could have these first lines."""
    rows = _leading_cells(lines)
    firsts = [row[0] for row in rows]
    paired = 2 * sum(len(row) > 1 for row in rows) >= len(rows)
    are_graph6 = _most([graph6.fits(line) for line in lines])
    are_strings = _most([bool(_INSTRUCTIONS.fullmatch(line.split("\t")[0])) for line in lines])
    if paired and max(map(len, firsts)) < 3:  # V and C are likelier names than strings
        are_strings = False
    verdicts = {
        "graph6": are_graph6,
        "isalgraph": are_strings,
        "smiles": _are_smiles(firsts),
        "edgelist": paired and not are_graph6 and not are_strings,
    }
    return [name for name, fits in verdicts.items() if fits]


def _leading_cells(lines: list[str]) -> list[list[str]]:
    return [re.split(r"[\s,;|]+", line.replace('"', ""), maxsplit=2)[:2] for line in lines]


def _are_smiles(cells: Sequence[str]) -> bool:
    longer_than_names = max(map(len, cells)) > 2  # such as C, N and CO
    return longer_than_names and _most([molecules.looks_like_smiles(cell) for cell in cells])


def _most(verdicts: list[bool]) -> bool:
    """Whether enough lines fit to go on, so that the reader can name the damaged ones."""
    return sum(verdicts) > 2 / 3 * len(verdicts)

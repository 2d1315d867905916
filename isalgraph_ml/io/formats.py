"""The formats' names and suffixes, and how to tell a format by its content."""

import re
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
    "json": ("json", "jsonl"),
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
    if name in ("csv", "tsv") and _is_smiles_table(source):
        return "smiles"
    return name


def _suffix(path: Path) -> str:
    return plain_path(path).suffix.lower().removeprefix(".")


def _has_edge_header(source: Source) -> bool:
    rows = (re.split(r"[\t,;| ]", line) for line in source.head()[:10])
    return any(edge_lists.is_header(row, source.options) for row in rows)


def _is_smiles_table(source: Source) -> bool:
    options = source.options
    if options.smiles_column is not None:
        return True
    return molecules.is_table(source) and not (options.source_column or _has_edge_header(source))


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
    """The formats that could have these first lines. One damaged line in ten is overlooked."""

    def most(verdicts: list[object]) -> bool:
        return sum(map(bool, verdicts)) >= 0.9 * len(verdicts)

    rows = [re.split(r"[\s,;|]+", line, maxsplit=2) for line in lines]
    firsts = [row[0] for row in rows]
    paired = 2 * sum(len(row) > 1 for row in rows) >= len(rows)
    strings = [_INSTRUCTIONS.fullmatch(line.partition("\t")[0]) for line in lines]
    is_graph6 = most([graph6.fits(line) for line in lines])
    is_smiles = most([molecules.looks_like_smiles(first) for first in firsts])
    is_strings = most([*strings])
    if paired and max(map(len, firsts)) < 3:  # short names such as C and N are nodes
        is_smiles = is_strings = False
    verdicts = {
        "graph6": is_graph6,
        "isalgraph": is_strings,
        "smiles": is_smiles,
        "edgelist": paired and not is_graph6 and not is_strings,
    }
    return [name for name, fits in verdicts.items() if fits]

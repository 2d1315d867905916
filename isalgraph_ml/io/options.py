"""The options that settle what a file leaves open."""

from dataclasses import dataclass, field, fields
from typing import Any

from isalgraph_ml.errors import InputError

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def _option(text: str) -> Any:
    return field(default=None, metadata={"help": text})


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of `read_graphs`. One that is left at None is worked out from the file."""

    format: str | None = _option(
        "graph6, sparse6, digraph6, isalgraph, edgelist, csv, tsv, graphml, gml, gexf, gxl, json, "
        "jsonl, tu, smiles or sdf (default: by the suffix, else by the content)"
    )
    directed: bool | None = _option("read as directed or undirected, whatever the file says")
    encoding: str | None = _option("the text encoding, such as cp1250 or shift_jis")
    delimiter: str | None = _option("what separates a table's columns: a character, tab or space")
    header: bool | None = _option("whether a table's first row names its columns")
    skip_lines: int | None = _option("how many lines to skip at the top of a file")
    source_column: str | None = _option("the column where edges start: a name, or a number from 1")
    target_column: str | None = _option("the column where edges end")
    graph_column: str | None = _option("the column that names each row's graph or molecule")
    smiles_column: str | None = _option("the column of SMILES")

    def __post_init__(self) -> None:
        for name in ("directed", "header"):
            if getattr(self, name) not in (None, True, False):
                raise InputError(f"{name} must be true or false, not {getattr(self, name)!r}")
        if self.skip_lines is not None and not (
            isinstance(self.skip_lines, int) and self.skip_lines >= 0
        ):
            raise InputError(f"skip_lines must be 0 or more, not {self.skip_lines!r}")
        if self.delimiter is not None:
            delimiter = _DELIMITER_NAMES.get(self.delimiter, str(self.delimiter))
            if len(delimiter) != 1 or delimiter in '"\r\n':
                raise InputError(f"delimiter must be a character, tab or space, not {delimiter!r}")
            object.__setattr__(self, "delimiter", delimiter)
        if self.encoding is not None:
            try:
                "text".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(f"{self.encoding!r} is not a known text encoding") from None


def read_options(**given: Any) -> ReadOptions:
    known = [option.name for option in fields(ReadOptions)]
    for name in given:
        if name not in known:
            raise InputError(f"{name!r} is not a reading option; they are {', '.join(known)}")
    return ReadOptions(**given)

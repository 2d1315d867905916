"""Molecules as skeletons: a node for each heavy atom, an edge for each bond between two."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from isalgraph_ml.errors import InputError
from isalgraph_ml.io import limits
from isalgraph_ml.io.options import ReadOptions
from isalgraph_ml.io.records import Listing, Record
from isalgraph_ml.io.source import Source
from isalgraph_ml.io.tables import Row, Table, cell, has_column
from isalgraph_ml.io.text import excerpt

_SMILES_COLUMNS = ("smiles", "canonicalsmiles", "isomericsmiles", "smile", "smi", "cxsmiles")
_NAME_COLUMNS = (
    *("name", "title", "moleculename", "compoundname"),
    *("id", "molid", "moleculeid", "compoundid", "zincid", "chemblid", "cid"),
)
_ATOM = re.compile(r"\[[^\[\]]+\]|Cl|Br|[BCNOPSFIbcnops*]")
_SMILES = re.compile(rf"(?:{_ATOM.pattern})(?:{_ATOM.pattern}|[-0-9()=#$:/\\.%]){{0,2000}}")
_V3000_ATOMS = re.compile(r"V30 +COUNTS\s+([-+]?\d+)", re.IGNORECASE)
_EXTENSION = re.compile(r"^\|[^|]*\|\s*")  # CXSMILES, between the SMILES and the name
_LOG_PREFIX = re.compile(r"\[[\d:]+\] (SMILES Parse Error: |ERROR: )?")
_LEFT_OUT = "left out {} molecule(s)"


def looks_like_smiles(text: str) -> bool:
    if not _SMILES.fullmatch(text):  # which spares most files the import
        return False
    from rdkit import rdBase

    with rdBase.BlockLogs():
        return _parse_smiles(text) is not None


def is_header(row: Row, options: ReadOptions) -> bool:
    return has_column(row, options.smiles_column, _SMILES_COLUMNS)


def is_table(source: Source) -> bool:
    """Whether the options or a header say that the file has a column of SMILES."""
    return source.options.smiles_column is not None or any(
        is_header(re.split(r"[\t,;|]", line), source.options)
        or is_header(line.split()[:2], source.options)
        for line in source.head()[:10]
        if line[0] != "#"
    )


def read_smiles(source: Source) -> Iterator[Record]:
    options = source.options
    tabular = is_table(source) or options.header or options.delimiter or options.graph_column
    for smiles, name in _table_entries(source) if tabular else _line_entries(source):
        if record := _skeleton(source, _parse_smiles, smiles, name):
            yield record


def read_sdf(source: Source) -> Iterator[Record]:
    for block in _blocks(source):
        if record := _skeleton(source, _parse_block, "".join(block), block[0].strip()):
            yield record


def _line_entries(source: Source) -> Iterator[tuple[str, str]]:
    for line in source.entries():
        smiles, *rest = re.split(r"[\s,;]+", line, maxsplit=1)
        name = _EXTENSION.sub("", "".join(rest)).partition("\t")[0]
        yield smiles.strip('"'), name.strip()


def _table_entries(source: Source) -> Iterator[tuple[str, str]]:
    table = Table(source, lambda row: is_header(row, source.options))
    smiles = table.column("smiles_column", _SMILES_COLUMNS) or 0
    name = table.column("graph_column", _NAME_COLUMNS)
    for row in table:
        is_last = table.delimiter == " " and name == len(table.header or row) - 1
        yield cell(row, smiles), " ".join(row[name:]) if is_last else cell(row, name)


def _blocks(source: Source) -> Iterator[list[str]]:
    """The lines of each molecule, with the source at its first line."""
    block: list[str] = []
    start = size = 0
    for line in source.lines():
        if not block:
            start, size = source.line, 0
        if not line.startswith("$$$$"):
            block.append(line)
            if (size := size + len(line)) > limits.MAX_LINE:
                raise InputError(f"a molecule is past the limit of {limits.MAX_LINE:,} characters")
        elif block:
            source.line = start
            yield _from_title(block)
            block = []
    if any(map(str.strip, block)):
        source.line = start
        yield _from_title(block)


def _from_title(block: list[str]) -> list[str]:
    """A block whose counts line is its fourth, though blank lines were added or lost above it."""
    counts = next(
        (at for at, line in enumerate(block) if line.rstrip().endswith(("V2000", "V3000"))), 3
    )
    return ["\n"] * (3 - counts) + block[max(0, counts - 3) :]


def _parse_smiles(smiles: str) -> Any:
    from rdkit import Chem

    if not smiles.isascii():  # RDKit would stop at the character and keep what came before
        raise InputError("it has a character that is not SMILES")
    _check_atoms(len(_ATOM.findall(smiles)))
    return Chem.MolFromSmiles(smiles, sanitize=False)


def _parse_block(block: str) -> Any:
    from rdkit import Chem

    for claimed in _V3000_ATOMS.findall(block):  # RDKit would allocate them before reading any
        _check_atoms(float(claimed))
    return Chem.MolFromMolBlock(block, sanitize=False)


def _check_atoms(count: float) -> None:
    if not 0 <= count <= limits.MAX_ATOMS:
        raise InputError(f"it is past the limit of {limits.MAX_ATOMS:,} atoms")


def _skeleton(source: Source, parse: Callable[[str], Any], text: str, name: str) -> Record | None:
    """A molecule's record, or None and a note of the reason."""
    try:
        heavy = _heavy_atoms(_checked(parse, text))
    except InputError as error:
        what = f" {excerpt(name or text)}" if name or "\n" not in text else ""
        source.report.note(_LEFT_OUT, f"{source.place}{what} ({error})")
        return None
    number = {atom.GetIdx(): node for node, atom in enumerate(heavy)}
    edges = [
        (node, other)
        for node, atom in enumerate(heavy)
        for neighbour in atom.GetNeighbors()
        if (other := number.get(neighbour.GetIdx(), -1)) > node
    ]
    return Record(name or source.place, range(len(heavy)), edges, Listing.PAIRS, {"molecule": True})


def _heavy_atoms(molecule: Any) -> list[Any]:
    atoms = map(molecule.GetAtomWithIdx, range(molecule.GetNumAtoms()))
    if heavy := [atom for atom in atoms if atom.GetAtomicNum() != 1]:
        return heavy
    raise InputError("it has no heavy atom")


def _checked(parse: Callable[[str], Any], text: str) -> Any:
    """The molecule, if RDKit parses it and finds its chemistry sound."""
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        molecule = parse(text)
        if molecule is not None:
            try:
                Chem.SanitizeMol(molecule)
            except (ValueError, RuntimeError) as error:
                raise InputError(" ".join(str(error).split())[:100]) from error
            return molecule
    with rdBase.BlockLogs(), rdBase.CaptureErrorLog() as log:
        parse(text)
    reason = _LOG_PREFIX.sub("", log.messages.strip().partition("\n")[0])
    raise InputError(re.split(r" while parsing| for input", reason)[0][:100] or "it does not parse")

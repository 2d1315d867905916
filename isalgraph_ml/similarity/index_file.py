"""The index's file: an uncompressed zip archive, whose checksums show any damage.

It holds a JSON header, the strings, the names and, if a model built it, the FAISS index.
"""

import json
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from isalgraph_ml.codec.decoding import to_program
from isalgraph_ml.errors import InputError
from isalgraph_ml.similarity.index_inputs import NamedStrings
from isalgraph_ml.storage import atomic, check_version

FORMAT = 1
_HEADER, _STRINGS, _NAMES, _VECTORS = "index.json", "strings.txt", "names.json", "vectors.faiss"
_DAMAGE = (zipfile.BadZipFile, ValueError, LookupError, TypeError, AttributeError, EOFError)


@dataclass
class StoredIndex:
    graphs: NamedStrings
    encoding: dict[str, Any]  # what decided the strings
    model: str | None  # the embedder's fingerprint
    vectors: bytes  # empty without a model


def check_free(path: Path) -> None:
    """Refuse to overwrite anything but an index."""
    if not path.exists():
        return
    if path.is_file() and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            if {_HEADER, _STRINGS} <= set(archive.namelist()):
                return
    raise InputError(f"{path}: exists and is not an index, so it is not overwritten")


def write_index(path: Path, index: StoredIndex) -> None:
    strings, names, directed = index.graphs
    header = {"directed": directed, "encoding": index.encoding, "model": index.model}
    members: dict[str, str | bytes] = {
        _HEADER: json.dumps({"format": FORMAT, **header}),
        _STRINGS: "\n".join(strings),
        _NAMES: json.dumps(names),
        _VECTORS: index.vectors,
    }
    with atomic(path) as draft, zipfile.ZipFile(draft, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)


def read_index(path: Path, with_vectors: bool) -> StoredIndex:
    try:
        with zipfile.ZipFile(path) as archive:
            if any(member.compress_type != zipfile.ZIP_STORED for member in archive.infolist()):
                raise ValueError("it is compressed")
            header = json.loads(archive.read(_HEADER))
            check_version(header.get("format"), FORMAT, "index", path)
            graphs = _read_graphs(archive, bool(header["directed"]))
            vectors = archive.read(_VECTORS) if with_vectors else b""
            return StoredIndex(graphs, header["encoding"], header["model"], vectors)
    except OSError as error:
        raise InputError(f"{path}: cannot read an index: {error.strerror}") from error
    except (*_DAMAGE, RuntimeError) as error:
        if isinstance(error, InputError) and str(path) in str(error):
            raise
        raise InputError(f"{path}: damaged, or not an isalgraph-ml index ({error})") from error


def _read_graphs(archive: zipfile.ZipFile, directed: bool) -> NamedStrings:
    text, names = archive.read(_STRINGS).decode(), json.loads(archive.read(_NAMES))
    to_program(text.replace("\n", ""))  # checks the characters
    strings = text.split("\n")
    if not isinstance(names, list) or len(names) != len(strings):
        raise ValueError("its names do not match its strings")
    return NamedStrings(strings, list(map(str, names)), directed)

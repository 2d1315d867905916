"""The cache's file format. A shard is a line of JSON, then one line a graph.

A graph's line is `=` if its string is the exact canonical one and `~` if not, then the string.
"""

import hashlib
import json
import mmap
from pathlib import Path
from typing import Any

import numpy as np

from isalgraph_ml.errors import InputError
from isalgraph_ml.storage import check_version, write_text

FORMAT = 1


class Shard:
    """A shard on disk, checked and memory-mapped. Raises `InputError` if it is damaged."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            with path.open("rb") as file:
                self.header = json.loads(file.readline())
                body = file.tell()
                self._map = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            version, checksum = self.header["format"], self.header["sha256"]
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{path}: its header is damaged") from error
        check_version(version, FORMAT, "cache", path)
        data = np.frombuffer(self._map, np.uint8)
        if hashlib.sha256(data[body:].data).hexdigest() != checksum:
            raise InputError(f"{path}: its strings do not match their checksum")
        self._starts = np.flatnonzero(data == ord("\n")) + 1
        self.exact = data[self._starts[:-1]] == ord("=")
        self.lengths = np.diff(self._starts) - 2

    def __len__(self) -> int:
        return len(self.exact)

    def __getitem__(self, index: int) -> str:
        return self._map[self._starts[index] + 1 : self._starts[index + 1] - 1].decode()

    def __reduce__(self) -> tuple[type, tuple[Path]]:
        return Shard, (self.path,)  # a loader's worker maps the file for itself


def write_shard(
    path: Path, strings: list[str], exact: np.ndarray, settings: dict[str, Any]
) -> None:
    pairs = zip(exact, strings, strict=True)
    body = "".join(f"{'=' if is_exact else '~'}{string}\n" for is_exact, string in pairs)
    header = {"format": FORMAT, **settings, "sha256": hashlib.sha256(body.encode()).hexdigest()}
    write_text(path, f"{json.dumps(header)}\n{body}")

"""Atomic writes and format versions, for everything that this package stores."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from isalgraph_ml.errors import InputError, IsalGraphError, StorageError


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """Yield a draft path for a file or folder, and move the draft to `path` once it is whole.

    The draft keeps the suffixes of `path`, since many writers choose their format by them.
    """
    path = Path(path)
    draft = _hidden_sibling(path, "draft")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        _flush(draft)
        _replace(draft, path)
    except IsalGraphError:
        raise
    except OSError as error:
        raise StorageError(f"{path}: cannot write: {error.strerror or error}") from error
    finally:
        if draft.is_dir():
            shutil.rmtree(draft, ignore_errors=True)
        elif draft.exists():
            draft.unlink()


def write_text(path: str | Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic(path) as draft:
        draft.write_bytes(text.encode())


def check_version(found: object, newest: int, what: str, path: str | Path) -> None:
    """Refuse a stored `what` that has no format version, or one from a later release."""
    if not isinstance(found, int) or found < 1:
        raise InputError(f"{path}: not an isalgraph-ml {what}: it has no format version")
    if found > newest:
        raise InputError(
            f"{path}: this {what} has format {found}, but this release reads up to {newest}; "
            "upgrade isalgraph-ml"
        )


def _hidden_sibling(path: Path, role: str) -> Path:
    return path.parent / f".{role}-{uuid.uuid4().hex[:8]}-{path.name}"


def _flush(draft: Path) -> None:
    for file in draft.rglob("*") if draft.is_dir() else [draft]:
        if file.is_file():
            with file.open("rb+") as handle:
                os.fsync(handle.fileno())


def _replace(draft: Path, path: Path) -> None:
    if draft.is_dir() and path.is_dir():  # a rename cannot land on a folder that holds files
        old = path.rename(_hidden_sibling(path, "old"))
        draft.rename(path)
        shutil.rmtree(old)
    else:
        draft.replace(path)

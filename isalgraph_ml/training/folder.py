"""The run folder: who may write it, and the config that it keeps."""

import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

import yaml
from filelock import FileLock, Timeout

from isalgraph_ml.config import Config
from isalgraph_ml.errors import InputError, StorageError

CONFIG, METRICS, LAST = "config.yaml", "metrics.json", "checkpoints/last.ckpt"
_OUTPUTS = (CONFIG, "metrics.*", "checkpoints", "model", "*.png", "*.g6")


def new_folder_name() -> str:
    return f"runs/{time.strftime('%Y-%m-%d_%H-%M-%S')}_{uuid.uuid4().hex[:4]}"


def check_free(folder: Path, resuming: bool) -> None:
    """Refuse a folder in which a run would overwrite something."""
    if (folder / METRICS).exists():
        raise InputError(f"{folder}: holds a finished run, which is never overwritten")
    if resuming and (folder / CONFIG).exists():
        return
    if (folder / CONFIG).exists():
        raise InputError(f"{folder}: holds an unfinished run; add resume=true to go on with it")
    for pattern in _OUTPUTS:
        for path in folder.glob(pattern):
            raise InputError(f"{folder}: a run could overwrite {path.name}; choose another run_dir")


@contextmanager
def claimed(folder: Path, resuming: bool) -> Iterator[None]:
    """Keep other runs out of `folder`."""
    lock = FileLock(folder / ".lock", blocking=False)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(f"{folder}: another run is writing it") from None
    except OSError as error:
        raise StorageError(f"{folder}: cannot write: {error.strerror}") from error
    try:
        check_free(folder, resuming)
        yield
    finally:
        lock.release()


def as_yaml(config: Config) -> str:
    return yaml.safe_dump(asdict(config) | {"resume": None}, sort_keys=False, allow_unicode=True)

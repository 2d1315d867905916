"""How a trained model is stored: as an exported folder, or inside a Lightning checkpoint.

Both hold the same three things: the weights, a *card* of plain values that says how to build and
use the network, and a generator's training strings. Loading reads no other config, and a card
holds only numbers and names from fixed lists, so a file never chooses code to run.
"""

import gzip
import json
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from pickle import UnpicklingError
from typing import Any, TypeVar

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file
from transformers import PreTrainedModel
from transformers.utils import logging

from isalgraph_ml.errors import InputError, IsalGraphError, StorageError
from isalgraph_ml.io import limits
from isalgraph_ml.storage import atomic, check_version
from isalgraph_ml.tokenizer import build_tokenizer

FORMAT = 1
CARD, STRINGS, WEIGHTS = "isalgraph.json", "train.isal.gz", "model.safetensors"
CHECKPOINT_KEY = "isalgraph"

Network = TypeVar("Network", bound=PreTrainedModel)


@dataclass
class StoredModel:
    path: Path
    card: dict[str, Any]
    weights: dict[str, torch.Tensor]
    packed_strings: bytes

    def restore(self, build: Callable[[], Network]) -> Network:
        """The network that `build` makes, with these weights."""
        with torch.device("meta"):  # takes no memory, whatever size the card claims
            shapes = {name: tensor.shape for name, tensor in build().state_dict().items()}
        if shapes != {name: tensor.shape for name, tensor in self.weights.items()}:
            raise InputError(f"{self.path}: its weights do not fit the network that it describes")
        with torch.random.fork_rng([]):
            network = build()
        network.load_state_dict(self.weights)
        return network.eval()

    def strings(self) -> Iterator[str]:
        with reading(self.path), gzip.open(BytesIO(self.packed_strings), "rt") as lines:
            while line := lines.readline(limits.MAX_LINE + 2):
                if not line.endswith("\n"):
                    raise ValueError("a training string has no end")
                yield line[:-1]


def pack_strings(strings: Iterable[str]) -> bytes:
    return gzip.compress("".join(f"{string or 'W'}\n" for string in strings).encode(), 6, mtime=0)


def checkpoint_entry(card: dict[str, Any], packed_strings: bytes) -> dict[str, Any]:
    strings = torch.frombuffer(bytearray(packed_strings), dtype=torch.uint8)
    return {"card": {"format": FORMAT, **card}, "strings": strings}


def export(stored: StoredModel, network: PreTrainedModel, folder: Path) -> None:
    """Write the Hugging Face layout, with the card and the training strings beside it."""
    with atomic(folder) as draft, _no_progress_bars():
        try:
            network.save_pretrained(draft)
        except SafetensorError as error:
            raise StorageError(f"{folder}: cannot write: {error}") from error
        build_tokenizer().save_pretrained(draft)
        (draft / CARD).write_text(json.dumps(stored.card) + "\n")
        (draft / STRINGS).write_bytes(stored.packed_strings)


def read_model(path: str | Path) -> StoredModel:
    """Read a run folder, a `.ckpt` file or an exported folder."""
    path = _locate(Path(path).expanduser())
    with reading(path):
        if path.is_dir():
            card = json.loads((path / CARD).read_bytes())
            check_version(card.get("format"), FORMAT, "model", path)
            return StoredModel(path, card, load_file(path / WEIGHTS), (path / STRINGS).read_bytes())
        checkpoint = read_checkpoint(path)
        entry = checkpoint[CHECKPOINT_KEY]
        weights = {k.removeprefix("network."): v for k, v in checkpoint["state_dict"].items()}
        return StoredModel(path, entry["card"], weights, entry["strings"].numpy().tobytes())


def read_checkpoint(path: str | Path) -> dict[str, Any]:
    with reading(path):
        try:
            checkpoint = torch.load(path, map_location="cpu", weights_only=True)
        except UnpicklingError:
            raise InputError(
                f"{path}: refused: it is no checkpoint, or holds more than tensors and plain values"
            ) from None
        version = checkpoint.get(CHECKPOINT_KEY, {}).get("card", {}).get("format")
    check_version(version, FORMAT, "checkpoint", path)
    return checkpoint


@contextmanager
def reading(path: str | Path) -> Iterator[None]:
    """Turn whatever a damaged model makes its readers raise into one error that names it."""
    broken = (ValueError, LookupError, TypeError, AttributeError, RuntimeError, EOFError, OSError)
    try:
        yield
    except IsalGraphError as error:
        if str(path) in str(error):
            raise
        raise InputError(f"{path}: {error}") from error
    except (*broken, SafetensorError, zlib.error) as error:
        cause = f"{type(error).__name__}: {str(error).partition('. ')[0]}"
        raise InputError(f"{path}: damaged, or not an isalgraph-ml model ({cause})") from error


def _locate(path: Path) -> Path:
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if path.is_file() or (path / CARD).exists():
        return path
    for inner in ("model", "checkpoints/best.ckpt", "checkpoints/last.ckpt", "best.ckpt"):
        if (path / inner).exists():
            return path / inner
    raise InputError(f"{path}: holds no model; give a run folder, a .ckpt file or an export")


@contextmanager
def _no_progress_bars() -> Iterator[None]:
    shown = logging.is_progress_bar_enabled()
    logging.disable_progress_bar()
    try:
        yield
    finally:
        if shown:
            logging.enable_progress_bar()

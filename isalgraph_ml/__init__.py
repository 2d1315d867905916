"""Deep learning on IsalGraph strings.

The names below are the public interface. Each loads on first use, so importing is quick and
torch stays out until something needs it.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "decode": "codec.decoding",
    "encode": "codec.encoding",
    "encode_many": "codec.encoding",
    "read_graphs": "io",
    "write_graphs": "io",
    "build_tokenizer": "tokenizer",
    "evaluate": "evaluation",
    "train": "training.launch",
    "load_generator": "generation.generator",
    "IsalGraphDataset": "data.pyg",
    "add_instructions": "tokenizer",
    "draw_graphs": "evaluation.plots",
    "distance": "similarity.levenshtein",
    "distance_matrix": "similarity.levenshtein",
    "edit_distance": "similarity.edit_distance",
    "interpolate": "similarity.paths",
    "random_walk": "similarity.paths",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

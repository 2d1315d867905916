"""The paper's graph distance: the Levenshtein distance between two graphs' strings."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from isalgraph_ml.checks import check_optional
from isalgraph_ml.codec.encoding import encode_many
from isalgraph_ml.similarity.inputs import by_place, read_alike


def distance(g: Any, h: Any) -> int:
    """The fewest character edits between the strings of `g` and `h`: 0 exactly if isomorphic."""
    return Levenshtein.distance(*encode_many(read_alike({"g": g, "h": h}), workers=1))


def distance_matrix(
    graphs: Iterable[Any], others: Iterable[Any] | None = None, workers: int | None = None
) -> np.ndarray:
    """The `distance` from each of `graphs` (rows) to each of `others`, or of `graphs` (columns).

    All cores are used, unless `workers` says how many.
    """
    check_optional("workers", workers, 1)
    threads = int(workers or -1)
    firsts = by_place(graphs, "graphs")
    seconds = {} if others is None else by_place(others, "others")
    strings = encode_many(read_alike(firsts | seconds), workers=workers)
    rows = strings[: len(firsts)]
    columns = rows if others is None else strings[len(firsts) :]
    return cdist(rows, columns, scorer=Levenshtein.distance, dtype=np.int32, workers=threads)

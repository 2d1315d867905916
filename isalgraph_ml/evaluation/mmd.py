"""Squared maximum mean discrepancy, with a Gaussian kernel on total variation."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
from scipy.sparse import csr_array

from isalgraph_ml.codec.jit import hot

_BLOCK = 256  # vectors compared at a time: their columns stay in the processor's cache


def pack(vector: np.ndarray) -> bytes:
    """A vector's non-zero entries and their places: small, and equal for equal vectors."""
    places = np.flatnonzero(vector)
    return np.concatenate([places, vector[places]], dtype=np.float64).tobytes()


class Cloud:
    """A distribution of non-negative vectors. Shorter ones count as padded with zeros."""

    def __init__(self, packed: Iterable[bytes], bandwidth: float) -> None:
        counts = Counter(packed)
        self._bandwidth = bandwidth
        self._weights = np.array(list(counts.values())) / counts.total()
        self._rows = _unpack(counts)
        self._half_sums = self._rows.sum(axis=1) / 2
        self._own_kernel = self._mean_kernel(self)

    def mmd(self, other: "Cloud") -> float:
        """The biased estimate. This kernel is not positive definite, so it can dip below 0."""
        return self._own_kernel + other._own_kernel - 2 * self._mean_kernel(other)

    def _mean_kernel(self, other: "Cloud") -> float:
        total = 0.0
        for column in range(0, len(other._weights), _BLOCK):
            theirs = slice(column, column + _BLOCK)
            columns = other._rows[theirs].T.toarray(order="C")
            first = column if other is self else 0  # a symmetric matrix needs only one half
            for row in range(first, len(self._weights), _BLOCK):
                ours = slice(row, row + _BLOCK)
                # Half of |x - y| is half of x + y less their minimum, which is 0 wherever x is.
                distances = self._half_sums[ours, None] + other._half_sums[theirs]
                starts = self._rows.indptr[row:]
                _subtract_minima(distances, starts, self._rows.indices, self._rows.data, columns)
                kernel = np.exp(np.square(distances) * (-0.5 / self._bandwidth**2))
                copies = 2 if other is self and row != column else 1
                total += copies * (self._weights[ours] @ kernel @ other._weights[theirs])
        return float(total)


def _unpack(packed: Iterable[bytes]) -> csr_array:
    rows = [np.frombuffer(row).reshape(2, -1) for row in packed]
    starts = np.cumsum([0, *(row.shape[1] for row in rows)])
    places, values = np.concatenate(rows, axis=1)
    width = int(places.max(initial=0)) + 1
    return csr_array((values.copy(), places.astype(np.int32), starts), shape=(len(rows), width))


@hot
def _subtract_minima(
    out: np.ndarray, starts: np.ndarray, places: np.ndarray, values: np.ndarray, columns: np.ndarray
) -> None:
    """From `out[i, j]`, take the sum of the entrywise minima of sparse row i and column j."""
    for i in range(len(out)):
        row = out[i]
        for entry in range(starts[i], starts[i + 1]):
            if places[entry] < len(columns):
                value, others = values[entry], columns[places[entry]]
                for j in range(len(row)):
                    row[j] -= value if value < others[j] else others[j]

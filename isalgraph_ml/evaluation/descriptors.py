"""The five statistics by which graph generators are compared, with the field's bins and widths.

They follow GRAN (Liao et al. 2019) and, for wavelets, SPECTRE (Martinkus et al. 2022).
"""

from collections.abc import Iterable, Sequence

import numpy as np
import orbit_count

from isalgraph_ml.evaluation.mmd import Cloud, pack
from isalgraph_ml.evaluation.shape import Shape

BANDWIDTHS = {"degree": 1.0, "clustering": 0.1, "orbit": 30.0, "spectral": 1.0, "wavelet": 1.0}
STATISTICS = tuple(BANDWIDTHS)


def describe(shapes: Iterable[Shape], statistics: Sequence[str]) -> dict[str, Cloud]:
    """For each statistic, the distribution of its vectors over the graphs."""
    packed: dict[str, list[bytes]] = {name: [] for name in statistics}
    for shape in shapes:
        for name, vector in _vectors(shape, statistics).items():
            packed[name].append(pack(vector))
    return {name: Cloud(packed.pop(name), BANDWIDTHS[name]) for name in statistics}


def _vectors(shape: Shape, statistics: Sequence[str]) -> dict[str, np.ndarray]:
    vectors = {}
    if "degree" in statistics:
        vectors["degree"] = np.bincount(shape.degrees()) / shape.nodes
    if "clustering" in statistics:
        # Many coefficients lie on the edge of a bin, so the last digit must not vary.
        vectors["clustering"] = _histogram(shape.clustering().round(12), _CLUSTERING_BINS)
    if "orbit" in statistics:
        vectors["orbit"] = _mean_orbit_counts(shape)
    if "spectral" in statistics or "wavelet" in statistics:
        eigenvalues, eigenvectors = shape.spectrum()
        if "spectral" in statistics:
            # A bipartite graph has the eigenvalue 2, which rounding may push out of the last bin.
            vectors["spectral"] = _histogram(np.minimum(eigenvalues, 2), _SPECTRAL_BINS)
        if "wavelet" in statistics:
            energies = np.square(_wavelet_filters(eigenvalues)) @ np.square(eigenvectors).T
            vectors["wavelet"] = _histogram(energies, _WAVELET_BINS)
    return vectors


def _histogram(values: np.ndarray, bins: np.ndarray) -> np.ndarray:
    """One histogram for each row of `values`, end to end, summing to 1.

    Values beyond the last bin are left out, as in the published code.
    """
    values = np.atleast_2d(values)
    places = np.searchsorted(bins[1:-1], values, side="right")
    places += (len(bins) - 1) * np.arange(len(values))[:, None]
    counts = np.bincount(places[values <= bins[-1]])
    return counts / counts.sum()


def _mean_orbit_counts(shape: Shape) -> np.ndarray:
    """How often a node plays each of the 15 roles in connected subgraphs of up to four nodes."""
    if not len(shape.edges):  # orbit-count refuses these
        return np.zeros(1)
    return orbit_count.node_orbit_counts(shape.to_networkx(), graphlet_size=4).mean(axis=0)


def _wavelet_filters(eigenvalues: np.ndarray) -> np.ndarray:
    """The 12 spline filters of Hammond et al. 2011, a row each: a low pass and 11 band passes."""
    x = _WAVELET_SCALES * eigenvalues
    spline = ((x - 6) * x + 11) * x - 5
    bands = np.where(x < 1, x * x, np.where(x < 2, spline, 4 / np.maximum(x, 2) ** 2))
    return np.vstack([_SPLINE_PEAK * np.exp(-((eigenvalues / 0.06) ** 4)), bands])


_SPLINE_PEAK = 1 + 2 / 27**0.5
_WAVELET_SCALES = np.geomspace(20, 0.5, 11)[:, None]
_WAVELET_BINS = np.linspace(0, _SPLINE_PEAK, 101)
_CLUSTERING_BINS = np.linspace(0, 1, 101)
_SPECTRAL_BINS = np.linspace(-1e-5, 2, 201)

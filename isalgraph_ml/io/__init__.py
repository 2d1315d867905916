"""Graph files in and out."""

from isalgraph_ml.io.options import ReadOptions
from isalgraph_ml.io.reading import find_splits, iter_graphs, read_graphs
from isalgraph_ml.io.writing import write_graphs

__all__ = ["ReadOptions", "find_splits", "iter_graphs", "read_graphs", "write_graphs"]

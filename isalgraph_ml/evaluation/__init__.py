"""How close generated graphs come to real ones. Pictures are in `evaluation.plots`."""

from isalgraph_ml.evaluation.scores import evaluate

__all__ = ["evaluate"]

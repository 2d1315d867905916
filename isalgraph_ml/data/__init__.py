"""From users' graphs to batches: sources, splits, the string cache and the model's features."""

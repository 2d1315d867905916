"""Graphs as vectors, whose distances follow a distance between the graphs."""

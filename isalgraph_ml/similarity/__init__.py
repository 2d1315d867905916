"""Distances between graphs, and search by them."""

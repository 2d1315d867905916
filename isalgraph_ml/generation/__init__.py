"""Sampling graphs from trained generators, with or without constraints."""

# Turns a graph into a vector of twice its width.
kind: embedder
width: 64
layers: 2
heads: 2

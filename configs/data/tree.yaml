# Random trees of 64 nodes.
reference: generation/tree
origin: https://github.com/AndreasBergmeister/graph-generation, as train.g6, val.g6 and test.g6

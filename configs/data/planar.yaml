# Delaunay triangulations of 64 points (Martinkus et al. 2022).
reference: generation/planar
origin: https://github.com/AndreasBergmeister/graph-generation, as train.g6, val.g6 and test.g6

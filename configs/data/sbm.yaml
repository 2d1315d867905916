# Stochastic block models of 2 to 5 communities (Martinkus et al. 2022).
reference: generation/sbm
origin: https://github.com/AndreasBergmeister/graph-generation, as train.g6, val.g6 and test.g6

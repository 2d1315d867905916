# One step is one phrase: a run of moves and the instruction that ends it.
kind: phrase
width: 64
layers: 2
heads: 2

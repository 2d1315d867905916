# Random lobsters of 10 to 100 nodes.
reference: generation/lobster
origin: https://github.com/manuelmlmadeira/ConStruct, as train.g6, val.g6 and test.g6

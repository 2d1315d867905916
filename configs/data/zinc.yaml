# The skeletons of 24,445 ZINC molecules.
reference: molecules/zinc_24k.smi
origin: https://github.com/wengong-jin/icml18-jtnn, as a file of SMILES
# The MMD estimate is biased for small sets, so the ratio means little when the test set is much
# larger than the sample. This one is about as large.
test_share: 0.01
val_share: 0.05

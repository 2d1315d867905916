# The skeletons of 24,445 ZINC molecules.
reference: molecules/zinc_24k.smi
origin: https://github.com/wengong-jin/icml18-jtnn, as a file of SMILES

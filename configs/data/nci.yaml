# The skeletons of the NCI molecules in RDKit's wheel, unless data.path names other data.
path: null

# The 769 connected AIDS skeletons of up to 12 nodes, one for each isomorphism class.
reference: similarity/aids.g6
origin: the AIDS set of TUDataset (Morris et al. 2020), with data.max_nodes=12 data.deduplicate=true
test_share: 0.2

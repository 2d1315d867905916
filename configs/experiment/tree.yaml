# @package _global_
defaults:
  - override /data: tree

order: shell
trainer:
  steps: 2000
  batch_tokens: 500
sampling:
  min_p: 0.0
evaluation:
  samples: 256
  validity: tree
  statistics: [degree, clustering, orbit, spectral, wavelet]

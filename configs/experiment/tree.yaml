# @package _global_
defaults:
  - override /data: tree

order: shell
trainer:
  steps: 1500
  batch_tokens: 500
  lr: 0.015
  weight_decay: 0.1
  export: last
sampling:
  min_p: 0.01
evaluation:
  samples: 256
  validity: tree
  statistics: [degree, clustering, orbit, spectral, wavelet]

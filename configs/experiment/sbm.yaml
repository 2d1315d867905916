# @package _global_
defaults:
  - override /data: sbm

order: block
trainer:
  steps: 8000
  batch_tokens: 1000
sampling:
  min_p: 0.0
evaluation:
  samples: 256
  validity: sbm
  statistics: [degree, clustering, orbit, spectral, wavelet]

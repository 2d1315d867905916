# @package _global_
defaults:
  - override /data: zinc

order: cost
trainer:
  steps: 10000
  batch_tokens: 1000
sampling:
  min_p: 0.0
evaluation:
  samples: 256
  validity: skeleton
  statistics: [degree, clustering, orbit, spectral, wavelet]

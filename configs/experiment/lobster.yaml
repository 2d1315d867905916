# @package _global_
defaults:
  - override /data: lobster

order: cost
trainer:
  steps: 4000
  batch_tokens: 500
sampling:
  min_p: 0.0
evaluation:
  samples: 256
  validity: lobster
  statistics: [degree, clustering, orbit, spectral, wavelet]

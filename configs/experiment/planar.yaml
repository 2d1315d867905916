# @package _global_
defaults:
  - override /data: planar

order: shell
trainer:
  steps: 8000
  batch_tokens: 400
sampling:
  min_p: 0.0
evaluation:
  samples: 256
  validity: planar
  statistics: [degree, clustering, orbit, spectral, wavelet]

# @package _global_
defaults:
  - override /data: zinc

order: cost
trainer:
  steps: 8000
  batch_tokens: 1000
  lr: 0.01
  weight_decay: 0.02
  export: last
sampling:
  min_p: 0.0
evaluation:
  samples: 256
  validity: skeleton
  statistics: [degree, clustering, orbit, spectral, wavelet]

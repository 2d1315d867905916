# @package _global_
defaults:
  - override /data: planar

order: shell
trainer:
  steps: 9000
  batch_tokens: 400
  lr: 0.015
  weight_decay: 0.05
  export: last
sampling:
  min_p: 0.015
evaluation:
  samples: 256
  validity: planar
  statistics: [degree, clustering, orbit, spectral, wavelet]

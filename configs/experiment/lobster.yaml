# @package _global_
defaults:
  - override /data: lobster

order: cost
trainer:
  steps: 2500
  batch_tokens: 500
  lr: 0.015
  weight_decay: 0.1
  export: last
sampling:
  temperature: 1.4  # gives back the variety in degrees that so high a min_p takes away
  min_p: 0.2
evaluation:
  samples: 256
  validity: lobster
  statistics: [degree, clustering, orbit, spectral, wavelet]

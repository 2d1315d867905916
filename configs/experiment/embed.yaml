# @package _global_
# An embedder for the default data, or for yours, in a few minutes. Add target=ged for edit distance.
defaults:
  - override /model: embedder

trainer:
  steps: 6000
  batch_tokens: 700
  lr: 0.003

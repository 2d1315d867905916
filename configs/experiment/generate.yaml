# @package _global_
# A generator for the default data, or for yours, in about five minutes on two cores.
trainer:
  steps: 8000
  batch_tokens: 1000

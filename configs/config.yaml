# Every key, with its type and default, is in isalgraph_ml/config.py.
defaults:
  - isalgraph_schema
  - _self_
  - data: nci
  - model: phrase
  - trainer: default
  - logger: csv
  - experiment: generate
  - override hydra/job_logging: none

hydra:
  output_subdir: null

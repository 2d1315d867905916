seed: 0
run_dir: run
resume: null
init_from: null
order: cost
target: levenshtein
data:
  path: null
  reference: null
  origin: null
  read:
    format: null
    directed: null
    encoding: null
    delimiter: null
    header: null
    skip_lines: null
    source_column: null
    target_column: null
    graph_column: null
    smiles_column: null
  method: auto
  max_nodes: null
  deduplicate: null
  val_share: 0.1
  test_share: 0.1
  split_seed: 0
  cache_dir: null
  workers: null
model:
  kind: plain
  width: 8
  layers: 1
  heads: 2
  conditional: false
trainer:
  steps: 60
  rounds: 2
  batch_tokens: 200
  lr: 0.01
  weight_decay: 0.01
  export: last
  accelerator: auto
  devices: 1
  num_nodes: 1
  precision: 32-true
  threads: 1
  progress: true
logger:
  kind: csv
  project: isalgraph-ml
  offline: false
sampling:
  temperature: 1.0
  min_p: 0.0
evaluation:
  samples: 4
  split: test
  validity: auto
  statistics:
  - degree

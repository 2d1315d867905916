# Untested: the project has had no GPU.
accelerator: gpu
precision: bf16-mixed

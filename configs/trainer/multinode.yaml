# Untested. Start one process a device, with srun or torchrun, and give run_dir.
accelerator: gpu
precision: bf16-mixed
devices: 4
num_nodes: 2

# Two CPU processes under DDP.
accelerator: cpu
devices: 2
threads: 1

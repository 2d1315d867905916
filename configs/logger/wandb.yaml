# Weights & Biases as well. It goes online unless logger.offline=true.
kind: wandb

"""The machine and the encoders. NumPy and Numba only: nothing here loads torch."""

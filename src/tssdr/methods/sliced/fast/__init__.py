"""The compiled version, with all the kernels. Numba is slow to load, so import it late."""

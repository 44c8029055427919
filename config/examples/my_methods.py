"""A method of your own is one function."""

import numpy as np


def directional(z: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Directional regression (Li and Wang, 2007), for whitened rows `z` and their slices."""
    slices = [z[labels == label] for label in np.unique(labels)]
    means = np.array([rows.mean(axis=0) for rows in slices])
    gaps = np.array([rows.T @ rows / len(rows) - np.eye(z.shape[1]) for rows in slices])
    M = means.T @ means / len(means)
    return 2 * np.mean(gaps @ gaps, axis=0) + 2 * M @ M + 2 * np.trace(M) * M

"""The paper's lag matrices. Each takes whitened rows z[t - j] and the slice of each y[t]."""

import numpy as np

from tssdr.forecast.types import Array


def covariance(x: Array) -> Array:
    """Return the sample covariance matrix of the rows."""
    centred = x - x.mean(axis=0)
    return centred.T @ centred / (len(x) - 1)


def by_slice(z: Array, labels: Array, least: int = 1) -> list[Array]:
    """Return the rows of each slice that has at least `least`."""
    return [z[labels == label] for label in np.flatnonzero(np.bincount(labels) >= least)]


def sir(z: Array, labels: Array) -> Array:
    """Return Cov(E(z | slice))."""
    means = np.array([rows.mean(axis=0) for rows in by_slice(z, labels)])
    return covariance(means) if len(means) > 1 else np.zeros((z.shape[1], z.shape[1]))


def save(z: Array, labels: Array) -> Array:
    """Return E((I - Cov(z | slice))^2)."""
    gaps = np.array([np.eye(z.shape[1]) - covariance(rows) for rows in by_slice(z, labels, 2)])
    return np.mean(gaps @ gaps, axis=0)

import numpy as np


def ratio_rule(y, X, lags):  # directions from the first moments, up to the largest drop
    z = X - X.mean(axis=0)
    _, sizes, axes = np.linalg.svd([y[lag:] @ z[:-lag] for lag in lags], full_matrices=False)
    return {"directions": axes[: 1 + np.argmax(sizes[:-1] / sizes[1:])]}


def rate(truth, fit, sign):  # sign is -1 for too few, 0 for right, and 1 for too many
    return np.sign(fit.k - len(truth.directions)) == sign

import subprocess
from pathlib import Path

import numpy as np


def ppr(y, X, lags, k):
    table = "\n".join(" ".join(map(str, row)) for row in np.column_stack([y[1:], X[:-1]]))
    command = ["Rscript", Path(__file__).with_suffix(".R"), str(k)]
    return np.array(
        subprocess.check_output(command, input=table, text=True).split(), float
    ).reshape(k, -1)


def trace_correlation(truth, fit):  # 1 if the two spans are the same, and 0 at right angles
    P, Q = (np.linalg.pinv(rows) @ rows for rows in (truth.directions, fit.directions))
    return np.trace(P @ Q) / len(truth.directions)

"""Jacobi rotations, compiled: joint diagonalization, and the whitening that it starts from."""

import numpy as np

from tssdr.forecast.types import Array
from tssdr.methods.sliced.fast.compiled import inlined, kernel, unsigned

ORTHOGONAL = 1e-15  # a cosine that is rounding error
MAX_POLAR_SWEEPS = 30


@inlined
def best_angle(matrices: Array, i: int, k: int) -> float:
    """Return the rotation in the plane (i, k) that most reduces the off-diagonal squares."""
    difference = product = 0.0
    for j in range(unsigned(matrices.shape[2])):
        on, off = matrices[i, i, j] - matrices[k, k, j], 2 * matrices[i, k, j]
        difference += on * on - off * off
        product += on * off
    return np.arctan2(2 * product, difference) / 4


@inlined
def rotate(first: Array, second: Array, cos: float, sin: float) -> None:
    """Rotate two vectors in place."""
    for j in range(unsigned(len(first))):
        u, v = first[j], second[j]
        first[j], second[j] = cos * u + sin * v, cos * v - sin * u


@inlined
def sweep(matrices: Array, rows: Array, rotation: Array, tolerance: float) -> bool:
    """Rotate each pair in row order, and say whether all were tiny. `rows` views `matrices`."""
    p, converged = unsigned(len(rotation)), True
    for i in range(p):
        for k in range(i + unsigned(1), p):
            sin = np.sin(best_angle(matrices, i, k))
            cos = np.sqrt(1 - sin * sin)
            converged &= abs(sin) <= tolerance
            rotate(rows[i], rows[k], cos, sin)
            for a in range(p):
                rotate(matrices[a, i], matrices[a, k], cos, sin)
            rotate(rotation[i], rotation[k], cos, sin)
    return converged


@kernel
def joint_diagonalize(stacks: Array, tolerance: float, sweeps: int) -> tuple[Array, Array, Array]:
    """Diagonalize each window's matrices (windows, p, p, lags), overwriting them.

    Returns the rotations, the diagonals (windows, lags, p), and which windows converged. Every
    window starts from the identity, since a warm start can end in another local optimum.
    """
    windows, p, _, lags = stacks.shape
    rotations, diagonals = np.zeros((windows, p, p)), np.empty((windows, lags, p))
    converged = np.zeros(windows, np.bool_)
    for w in range(windows):
        matrices, rotation = stacks[w], rotations[w]
        rows = matrices.reshape(p, p * lags)
        for a in range(p):
            rotation[a, a] = 1.0
        for _ in range(sweeps):
            if sweep(matrices, rows, rotation, tolerance):
                converged[w] = True
                break
        for j in range(lags):
            for a in range(p):
                diagonals[w, j, a] = matrices[a, a, j]
    return rotations, diagonals, converged


@inlined
def orthogonalize(rows: Array, rotation: Array) -> bool:
    """Rotate each pair of rows to a right angle, and say whether all were already."""
    done = True
    for i in range(len(rows)):
        for k in range(i + 1, len(rows)):
            first = second = product = 0.0
            for j in range(unsigned(len(rows))):
                u, v = rows[i, j], rows[k, j]
                first, second, product = first + u * u, second + v * v, product + u * v
            if abs(product) > ORTHOGONAL * np.sqrt(first) * np.sqrt(second):
                done, cot = False, (first - second) / (2 * product)
                root = np.sqrt(1 + cot * cot) if abs(cot) < 1e100 else abs(cot)
                tan = np.copysign(1 / (abs(cot) + root), cot)
                cos = 1 / np.sqrt(1 + tan * tan)
                rotate(rows[i], rows[k], cos, cos * tan)
                rotate(rotation[i], rotation[k], cos, cos * tan)
    return done


@kernel
def symmetric_whitening(factor: Array, choleskys: Array) -> Array:
    """Return Q C^-1 for each lower triangle C, where Q is the polar rotation of factor @ C.

    For small matrices, one-sided Jacobi is several times quicker than a call of LAPACK's SVD.
    """
    p = len(factor)
    out, rotation = np.zeros_like(choleskys), np.empty((p, p))
    for w in range(len(out)):
        lower, polar = choleskys[w], out[w]
        rows = factor @ lower
        for a in range(p):
            for b in range(p):
                rotation[a, b] = a == b
        for _ in range(MAX_POLAR_SWEEPS):
            if orthogonalize(rows, rotation):
                break
        for k in range(p):
            squares = 0.0
            for b in range(p):
                squares += rows[k, b] ** 2
            for a in range(p):
                weight = rotation[k, a] / np.sqrt(squares)
                for b in range(p):
                    polar[a, b] += weight * rows[k, b]
        for a in range(p):
            for b in range(p - 1, -1, -1):
                for k in range(b + 1, p):
                    polar[a, b] -= polar[a, k] * lower[k, b]
                polar[a, b] /= lower[b, b]
    return out

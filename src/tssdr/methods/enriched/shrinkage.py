"""A ridge regression whose prior variances the data choose, by MacKay's (1992) evidence."""

import numpy as np

from tssdr.forecast.types import Array

UPDATES = 30
DAMPING = 0.7
LEAST_SIGNAL = 3  # a channel must show this many parameters' worth of signal, or it fades
FIRST_VARIANCE = 0.01
RANGE = (1e-10, 1e4)  # of a prior variance, over the noise's
EXACT = 1e-12  # a share of y's variance that is only rounding


class Shrunk:
    """The posterior of y on some regressors, one a row, each with a channel and a lag in `groups`.

    A coefficient's prior variance is its channel's factor times its lag's, so what is idle fades as
    a whole. `variances` are an earlier fit's, of the first regressors, to start from. `y`, `rows`
    and `residuals` are standardized and weighted; `coefficients`, after an intercept, are raw.
    """

    def __init__(
        self, y: Array, rows: Array, groups: Array, weights: Array, variances: Array | None = None
    ) -> None:
        self.roots, level, centre = np.sqrt(weights), y @ weights / len(y), rows @ weights / len(y)
        self.rows = (rows - centre[:, None]) * self.roots
        scale, spread = np.sqrt(np.vecdot(self.rows, self.rows) / len(y)), y.std() or 1
        scale[scale <= 1e-12 * np.abs(centre)] = np.inf  # a constant gets no coefficient
        self.rows /= scale[:, None]
        self.y = (y - level) / spread * self.roots
        self.gram, self.moments = self.rows @ self.rows.T, self.rows @ self.y
        self.variances = np.full(len(rows), FIRST_VARIANCE if variances is None else 1.0)
        if variances is not None:
            self.variances[: len(variances)] = variances
        for _ in range(UPDATES // 2):
            self._update(groups[0], LEAST_SIGNAL)
            self._update(groups[1], 0)
        found = np.linalg.solve(self.precision, self.moments)
        self.residuals, slopes = self.y - found @ self.rows, spread * found / scale
        self.coefficients = np.concatenate([[level - slopes @ centre], slopes])

    @property
    def precision(self) -> Array:
        """The posterior's, in units of the noise."""
        return self.gram + np.diag(1 / self.variances)

    def _update(self, group: Array, least_signal: float) -> None:
        """Move each group's factor towards its squared coefficients, per parameter determined."""
        inverse, total = np.linalg.inv(self.precision), self.y @ self.y
        found = inverse @ self.moments
        determined = np.maximum(1 - inverse.diagonal() / self.variances, 1e-12)
        sizes = found**2 / self.variances
        squares = max(total - found @ self.moments - sizes.sum(), EXACT * total, 1e-300)
        noise = squares / max(len(self.y) - 1 - determined.sum(), 1)
        size, count = (np.bincount(group, each)[group] for each in (sizes / noise, determined))
        ratios = size / (count + least_signal * np.minimum(count, 1))
        self.variances = np.clip(self.variances * ratios**DAMPING, *RANGE)

    def smoother(self) -> Array:
        """Return Q, for which the fitted values are Q'Q y. Regressors that faded are left out."""
        kept = np.flatnonzero(self.variances * len(self.y) > 1e-3)
        return (
            np.linalg.inv(np.linalg.cholesky(self.precision[np.ix_(kept, kept)])) @ self.rows[kept]
        )

    def held_out_errors(self, blocks: int) -> Array:
        """Return the errors in each stretch of time, from a fit to the rest with the same prior."""
        errors = []
        for rows, y, roots in zip(
            *(np.array_split(each, blocks, axis=-1) for each in (self.rows, self.y, self.roots)),
            strict=True,
        ):
            # Without the stretch, the rest is no longer centred.
            rest = len(self.y) - roots @ roots
            shift, drift = rows @ roots / rest, y @ roots / rest
            precision = self.precision - rows @ rows.T - rest * np.outer(shift, shift)
            found = np.linalg.solve(precision, self.moments - rows @ y - rest * drift * shift)
            errors.append(y - found @ rows + roots * (drift - found @ shift))
        return np.concatenate(errors)

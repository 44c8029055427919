"""Adding products one at a time, while one stands out from all the candidates."""

from collections.abc import Iterator
from math import log

import numpy as np

from tssdr.forecast.types import Array
from tssdr.methods.enriched.design import Design
from tssdr.methods.enriched.pairs import pair_candidates
from tssdr.methods.enriched.products import MARGIN, SCREENED, Candidate, Factor, Product
from tssdr.methods.enriched.shrinkage import Shrunk

MOST_FACTORS = 60
MOST_PRODUCTS = 12
ROWS_PER_PRODUCT = 60
CUTS = (0.15, 0.5, 0.85)  # quantiles
TRIED = 30
FINE_CUTS, STEEPNESSES = np.linspace(0.05, 0.95, 19), (2, 5, 12, 30)
NUDGES = np.linspace(-0.06, 0.06, 9)


class Search:
    """A shrunk fit, and the products that have been added to it since."""

    def __init__(self, design: Design, rows: Array, fit: Shrunk) -> None:
        self.design, self.rows = design, rows
        self.residuals, self.smoother = fit.residuals, fit.smoother()
        # A switch of the fitted value would be credited with undoing the shrinkage: undo it here.
        if (fitted := fit.y - fit.residuals).any():
            (unit,), (step,) = self.innovations(fitted[None])
            self.residuals = self.residuals - step * unit
            self.smoother = np.vstack([self.smoother, unit])
        self.leverages = np.vecdot(self.smoother.T, self.smoother.T) + 1 / len(fit.y)
        found = design.combinations(fit.coefficients, MOST_FACTORS)
        self.factors = [Factor.fitted(*combination, rows) for combination in found]
        self.values = np.array([*(factor(rows) for factor in self.factors), np.ones(len(fit.y))])
        self.cuts = np.quantile(self.values[:-1], CUTS, axis=1).T
        # Single precision is enough to screen.
        self.switched = self.values[:, SCREENED].astype(np.float32)
        gaps = self.switched[:-1, None] - self.cuts[:, :, None].astype(np.float32)
        self.switches = np.tanh(2 * gaps).reshape(-1, gaps.shape[-1])
        self.sizes = self.switched**2 @ self.switches.T**2
        self.charge = 0.0  # the thresholds of the products that were added
        self.has_pairs = len(design.weights) > 0

    def innovations(self, columns: Array) -> tuple[Array, Array]:
        """Return what each column adds to the fit, scaled, and its coefficient."""
        columns = columns - columns.mean(axis=1, keepdims=True)
        spanned, whole = columns @ self.smoother.T, np.vecdot(columns, columns)
        sizes = np.sqrt(np.maximum(whole - np.vecdot(spanned, spanned), 1e-9 * whole + 1e-300))
        units = (columns - spanned @ self.smoother) / sizes[:, None]
        return units, columns @ self.residuals / sizes

    def switch_candidates(self) -> Iterator[Candidate]:
        """Yield the most promising switches among single factors."""
        residuals = self.residuals[SCREENED].astype(np.float32)
        gains = ((self.switched * residuals) @ self.switches.T) ** 2 / (self.sizes + 1e-6)
        threshold = 2 * log(gains.size) + MARGIN
        for rank, place in enumerate(np.argsort(-gains, axis=None, kind="stable")[:TRIED].tolist()):
            u, (v, cut) = place // gains.shape[1], divmod(place % gains.shape[1], len(CUTS))
            product = Product([*self.factors, None][u], self.factors[v], self.cuts[v, cut])
            yield Candidate(product, product.of(self.values[u], self.values[v]), threshold)
            if rank == 0 and gains.flat[place] > threshold * np.mean(residuals**2) / 2:
                product = self.sharpened(product, self.values[u], self.values[v])
                column = product.of(self.values[u], self.values[v])
                yield Candidate(product, column, threshold + log(len(residuals)))

    def sharpened(self, product: Product, u: Array, v: Array) -> Product:
        """Return a switch with its numbers chosen, one after another, from finer grids."""

        def best(trials: list[Product]) -> Product:
            steps = self.innovations(np.array([trial.of(u, v) for trial in trials]))[1]
            return trials[np.abs(steps).argmax()]

        if product.u:
            product = best([product._replace(origin=at) for at in np.quantile(u, FINE_CUTS[::3])])
        product = best([product._replace(cut=at) for at in np.quantile(v, FINE_CUTS)])
        product = best([product._replace(steepness=value) for value in STEEPNESSES])
        return best([product._replace(cut=product.cut + nudge) for nudge in NUDGES])

    def add_best(self) -> Product | None:
        """Add the candidate that gains most over its threshold, among those that pass it.

        To pass, its heteroskedasticity-robust z^2 must, and the leave-one-out error must fall.
        """
        found = pair_candidates(self.design, self.rows, self.residuals, self.smoother)
        pairs = list(found) if self.has_pairs else []
        products, values, thresholds = zip(*pairs, *self.switch_candidates(), strict=True)
        columns = np.array(values)
        units, steps = self.innovations(columns)
        residuals, leverages = self.residuals - steps[:, None] * units, self.leverages + units**2
        left_out = residuals / np.maximum(1 - leverages, 1e-3)
        before = self.residuals / np.maximum(1 - self.leverages, 1e-3)
        errors = np.vecdot(left_out, left_out)
        passes = (steps**2 > units**2 @ before**2 * thresholds) & (errors < before @ before)
        if not passes.any():
            return None
        best = np.where(passes, len(before) * np.log(errors + 1e-300) + thresholds, np.inf).argmin()
        self.residuals, self.leverages = residuals[best], leverages[best]
        self.smoother = np.vstack([self.smoother, units[best]])
        self.has_pairs = int(best) < len(pairs)  # polishing is slow, so it stops once it has lost
        self.charge += thresholds[best]
        return products[best]

    def products(self) -> list[Product]:
        """Add products until none passes."""
        most = min(MOST_PRODUCTS, len(self.residuals) // ROWS_PER_PRODUCT)
        found: list[Product] = []
        while len(found) < most and (product := self.add_best()):
            found.append(product)
        return found

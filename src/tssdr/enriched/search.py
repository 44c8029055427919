"""Adding products one at a time, while one stands out from all the candidates."""

from collections.abc import Iterator
from math import log
from typing import NamedTuple

import numpy as np

from tssdr.enriched.design import Design
from tssdr.enriched.products import Factor, Product, polished_pair
from tssdr.enriched.shrinkage import Shrunk
from tssdr.methods.types import Array

MOST_FACTORS = 60
MOST_PRODUCTS = 12
ROWS_PER_PRODUCT = 60
CUTS = (0.15, 0.5, 0.85)  # quantiles
TRIED = 30
FINE_CUTS, STEEPNESSES = np.linspace(0.05, 0.95, 19), (2, 5, 12, 30)
NUDGES = np.linspace(-0.06, 0.06, 9)
MARGIN = 4  # of z^2, beyond twice the log of the number of candidates


class Candidate(NamedTuple):
    """A product, its values, and the z^2 that it must reach."""

    product: Product
    column: Array
    threshold: float


class Search:
    """A shrunk fit, and the products that have been added to it since."""

    def __init__(self, design: Design, rows: Array, fit: Shrunk) -> None:
        self.design, self.rows = design, rows
        self.residuals, self.smoother = fit.residuals, fit.smoother()
        # A switch of the fitted value would be credited with undoing the shrinkage: undo it here.
        if (fitted := fit.y - fit.residuals).any():
            (unit,), (step,) = self.innovations(fitted[None])
            self.residuals, self.smoother = (
                self.residuals - step * unit,
                np.vstack([self.smoother, unit]),
            )
        self.leverages = np.vecdot(self.smoother.T, self.smoother.T) + 1 / len(fit.y)
        found = design.combinations(fit.coefficients, MOST_FACTORS)
        self.factors = [Factor.fitted(*combination, rows) for combination in found]
        self.values = np.array([*(factor(rows) for factor in self.factors), np.ones(len(fit.y))])
        self.cuts = np.quantile(self.values[:-1], CUTS, axis=1).T
        # Single precision is enough to screen.
        self.switched = self.values.astype(np.float32)
        gaps = self.switched[:-1, None] - self.cuts[:, :, None].astype(np.float32)
        self.switches = np.tanh(2 * gaps).reshape(-1, len(fit.y))
        self.sizes = self.switched**2 @ self.switches.T**2
        self.charge = 0.0  # the thresholds of the products that were added
        self.has_pairs = len(design.weights) > 0

    def innovations(self, columns: Array) -> tuple[Array, Array]:
        """Return what each column adds to the fit, scaled, and its coefficient."""
        columns = columns - columns.mean(axis=1, keepdims=True)
        spanned, whole = columns @ self.smoother.T, np.vecdot(columns, columns)
        sizes = np.sqrt(np.maximum(whole - np.vecdot(spanned, spanned), 1e-9 * whole + 1e-300))
        return (columns - spanned @ self.smoother) / sizes[
            :, None
        ], columns @ self.residuals / sizes

    def switch_candidates(self) -> Iterator[Candidate]:
        """Yield the most promising switches among single factors."""
        residuals = self.residuals.astype(np.float32)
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
            return trials[
                np.abs(self.innovations(np.array([t.of(u, v) for t in trials]))[1]).argmax()
            ]

        if product.u:
            product = best([product._replace(origin=at) for at in np.quantile(u, FINE_CUTS[::3])])
        product = best([product._replace(cut=at) for at in np.quantile(v, FINE_CUTS)])
        product = best([product._replace(steepness=value) for value in STEEPNESSES])
        return best([product._replace(cut=product.cut + nudge) for nudge in NUDGES])

    def pair_candidates(self) -> Iterator[Candidate]:
        """Yield a product of two indices, and each switched by the other, at the best two lags."""
        design, rows, lags = self.design, self.rows, self.design.lags
        series = np.array([rows[design.of_x(np.ones(len(design.weights)), j) > 0] for j in lags])
        series -= series.mean(axis=2, keepdims=True)
        scale = series[0].std(axis=1) + 1e-300
        values, vectors = np.linalg.eigh(np.atleast_2d(np.cov(series[0] / scale[:, None])))
        whitening = (vectors / np.sqrt(np.maximum(values, 1e-9))).T / scale
        z, (count, p, n) = whitening @ series, series.shape
        flat = z.reshape(-1, n).astype(np.float32)
        moments = ((flat * self.residuals.astype(np.float32)) @ flat.T).reshape(count, p, count, p)
        norms = np.triu((moments**2).sum(axis=(1, 3)) / (1 + np.eye(count)))
        j, k = np.unravel_index(norms.argmax(), norms.shape)
        left, singular, right = np.linalg.svd(moments[j, :, k] / n)
        threshold = 2 * log(count * (count + 1) / 2) + MARGIN + (p - 1) * log(n)
        if n * singular[0] ** 2 < 0.5 * threshold * np.mean(self.residuals**2):
            return

        def factor(weights: Array, place: int) -> Factor:
            return Factor.fitted(
                "x", lags[place], design.of_x(weights @ whitening, lags[place]), rows
            )

        # Signs are free, so each index's largest weight is made positive.
        a, b = (w * np.sign(max(w @ whitening * scale, key=abs)) for w in (left[:, 0], right[0]))
        size = a @ moments[j, :, k] @ b / n
        for u, v, first, second, is_switch in (a, b, j, k, 0), (a, b, j, k, 1), (b, a, k, j, 1):
            start = np.concatenate([size * u, v * (1 + is_switch), [0]])
            found = polished_pair(
                z[first], z[second], start, bool(is_switch), self.residuals, self.smoother
            )
            steepness = float(np.linalg.norm(found[p:-1]))
            if not (steepness > is_switch and found[:p].any()):
                continue  # a gentle switch is the plain product
            unit_u, unit_v = (
                factor(found[:p] / np.linalg.norm(found[:p]), first),
                factor(found[p:-1] / steepness, second),
            )
            product = Product(
                unit_u, unit_v, -found[-1] / steepness if is_switch else None, steepness
            )
            yield Candidate(product, product(rows), threshold + is_switch * log(n))

    def add_best(self) -> Product | None:
        """Add the candidate that gains most over its threshold, among those that pass it.

        To pass, its heteroskedasticity-robust z^2 must, and the leave-one-out error must fall.
        """
        pairs = list(self.pair_candidates()) if self.has_pairs else []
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

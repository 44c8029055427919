"""A term's link as a function, and how it goes on beyond the data that it was fitted to."""

from typing import NamedTuple, Self

import numpy as np

from tssdr.forecast.types import Array
from tssdr.methods.refined.links import MOST_POLYNOMIAL, basis, derivatives
from tssdr.methods.refined.model import OWN, Model, Term

# Of a term's variance over the noise's: a weak curve stays level, and a strong one may go on.
WEAK, STRONG = 0.5, 10
OUTER, CONFIRMED = 0.05, 4  # the rows at each end, and the z^2 by which they confirm a bend
POLYNOMIAL_WIDTHS, SPLINE_WIDTHS = 5, 0.5  # of the data, for which a curve goes on
STEEPER = 1.5  # a spline's slope at an end, over that further in
CHORD = 0.2  # of the data's width, over which the slope at an end is taken


class Curve(NamedTuple):
    """A term's link. Past either end of its `reach` it goes on straight, with one of `slopes`."""

    knots: Array
    coefficients: Array
    reach: Array
    slopes: Array

    def __call__(self, u: Array) -> Array:
        inside = np.clip(u, *self.reach)
        values = self.coefficients @ basis(inside, self.knots, len(self.coefficients))
        return values + np.where(u < inside, *self.slopes) * (u - inside)

    def slopes_at(self, u: Array) -> Array:
        """Return the slopes of its formula, also outside its reach."""
        return self.coefficients @ derivatives(u, self.knots, len(self.coefficients))

    def joined(self, other: Self, is_other: Array) -> Self:
        """Return the curve that goes on like another, at each end for which `is_other` holds."""
        return self._replace(
            reach=np.where(is_other, other.reach, self.reach),
            slopes=np.where(is_other, other.slopes, self.slopes),
        )


def bends_to_the_ends(model: Model, term: Term, knots: Array, effect: Array) -> bool:
    """Say whether a link fits clearly better than one of its size that ends in straight lines."""
    u, partial = model.argument(term), effect + model.residuals
    inside = np.clip(u, *np.quantile(u, [OUTER, 1 - OUTER]))
    rival = basis(inside, knots, term.size) + derivatives(inside, knots, term.size) * (u - inside)
    design = np.column_stack([np.ones(len(u)), rival.T])
    left = partial - design @ np.linalg.lstsq(design, partial)[0]
    return bool(left @ left - model.squares > CONFIRMED * model.residuals.var())


def ways_on(model: Model, term: Term) -> list[Curve]:
    """Return the ways in which a term might go on beyond the data. The first is the one taken.

    By default that is a chord: a tangent would follow the last few rows, which are least certain.
    """
    u, coefficients = model.argument(term), model.coefficients[model.columns[term]]
    knots = np.empty(0) if term.direction == OWN else model.directions[term.direction].knots
    ends, outward = np.array([u.min(), u.max()]), np.ptp(u) * np.array([-1, 1])
    level = Curve(knots, coefficients, ends, np.zeros(2))
    if term.size == 1:
        return [level._replace(slopes=np.repeat(coefficients, 2))]

    inner_slopes = level.slopes_at(np.quantile(u, [OUTER, 1 - OUTER]))
    end_slopes = level.slopes_at(ends)
    keeps_its_way = inner_slopes * end_slopes > 0
    chord = level._replace(slopes=(level(ends) - level(ends - CHORD * outward)) / (CHORD * outward))
    tangent = chord.joined(level._replace(slopes=end_slopes), keeps_its_way)
    effect, noise = coefficients @ model.design[model.columns[term]], model.residuals.var()
    if not effect.var() > WEAK * noise:
        return [level, chord, tangent]

    is_spline, is_strong = term.size > MOST_POLYNOMIAL, effect.var() > STRONG * noise
    far = ends + (SPLINE_WIDTHS if is_spline else POLYNOMIAL_WIDTHS) * outward
    onward = Curve(knots, coefficients, far, level.slopes_at(far))
    keeps_its_way &= inner_slopes * onward.slopes > 0  # one that turns is a stand-in
    if is_spline:
        # Where the data end abruptly, the outer rows are too narrow to show it. The chord is not.
        further_in = np.minimum(np.abs(inner_slopes), np.abs(chord.slopes))
        steepens = np.abs(end_slopes) > STEEPER * further_in
        steepens &= np.abs(onward.slopes) > np.abs(end_slopes)
        return [chord.joined(onward, is_strong & keeps_its_way & steepens), chord, tangent]
    # Where a polynomial goes on, all of its rows vouch for that, so no other way is open.
    if is_strong:
        return [onward]
    goes_on = keeps_its_way & bends_to_the_ends(model, term, knots, effect)
    return [chord.joined(onward, goes_on), tangent.joined(onward, goes_on)]

"""Fitting times to reports, of which some are spoilt: a meal, a late tick, or ten hooks ticked off at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares, nnls
from scipy.special import stdtrit

Floats = NDArray[np.float64]
SHORTEST = 0.05
"""A step that seems to take less was ticked off together with another."""
FAR_OUT = 3.0
"""In robust standard deviations of the logarithm, where real times lie evenly about their middle."""
LEAST_SCALE = 0.03
"""Reports come to the minute or so, and so never agree better than this."""


class Fit(NamedTuple):
    """`margins` are half the width of each value's 95% interval. `kept` marks the steps that were believed."""

    values: Floats
    margins: Floats
    kept: NDArray[np.bool_]
    expected: Floats


def believed(terms: Floats, known: Floats, took: Floats, guess: Floats, before: Sequence[int]) -> NDArray[np.bool_]:
    """Which steps to fit to. `before` has the place of the step whose report each was timed from, or -1."""
    timed = took > SHORTEST

    def misses(values: Floats) -> Floats:
        return np.log(took[timed] / np.maximum(known + terms @ values, SHORTEST)[timed])

    kept = timed.copy()
    if timed.any():
        rough = least_squares(misses, np.maximum(guess, 0.01), bounds=(0, np.inf), loss="cauchy", f_scale=0.15)
        scale = max(1.4826 * float(np.median(np.abs(rough.fun - np.median(rough.fun)))), LEAST_SCALE)
        kept[timed] = np.abs(rough.fun) <= FAR_OUT * scale
    # A tick that is late lengthens one step and shortens the next. To drop only one of them would skew the rest.
    spoilt, short = ~kept, ~kept & (took < known + terms @ (rough.x if timed.any() else guess))
    for index, earlier in enumerate(before):
        if earlier >= 0:
            kept[index] &= not (
                spoilt[earlier] and not short[earlier] and took[index] < (known + terms @ rough.x)[index] / 2
            )
            kept[earlier] &= not short[index]
    return kept


def fitted(terms: Floats, known: Floats, took: Floats, kept: NDArray[np.bool_], guess: Floats) -> Fit:
    """Least squares, weighted by length. It gives the mean, which plans need; a robust loss would give less."""
    values, margins = guess, np.full(len(guess), np.inf)
    used = terms[kept].any(axis=0)
    freedom = int(kept.sum() - used.sum())
    if freedom > 0 and used.any() and np.linalg.matrix_rank(terms[kept][:, used]) == used.sum():
        values, weights = guess.copy(), 1 / np.maximum(took[kept].mean(), SHORTEST) * np.ones(kept.sum())
        for _ in range(3):
            design, target = terms[kept][:, used] * weights[:, None], (took - known)[kept] * weights
            values[used] = nnls(design, target)[0]
            weights = 1 / np.maximum(known + terms @ values, SHORTEST)[kept]
        variance = float(np.sum((target - design @ values[used]) ** 2)) / freedom
        margins[used] = stdtrit(freedom, 0.975) * np.sqrt(variance * np.diag(np.linalg.inv(design.T @ design)))
    return Fit(values, margins, kept, known + terms @ values)


def spreads(parts: Floats, misses: Floats, before: Sequence[int]) -> tuple[Floats, Floats]:
    """The coefficient of variation of each part of the steps' times, with its margin, by the bootstrap.

    A tick's own error adds to one step what it takes from the next, so twice their covariance is taken off.
    """
    earlier = np.array(before, dtype=int)
    squares = misses**2 + 2 * misses * np.where(earlier >= 0, misses[earlier], 0) * _ticks_err(misses, earlier)
    weights = 1 / np.maximum(parts.sum(axis=1), SHORTEST) ** 2
    design, target, random = parts**2 * weights[:, None], squares * weights, np.random.default_rng(0)
    drawn = (random.integers(len(misses), size=len(misses)) for _ in range(200))
    low, high = np.quantile([np.sqrt(nnls(design[rows], target[rows])[0]) for rows in drawn], [0.025, 0.975], axis=0)
    return np.sqrt(nnls(design, target)[0]), np.where(parts.any(axis=0), (high - low) / 2, np.inf)


def _ticks_err(misses: Floats, earlier: NDArray[np.int_]) -> bool:
    """Whether neighbours' misses cancel more than chance would have them."""
    products = (misses * misses[earlier])[earlier >= 0]
    return len(products) > 10 and bool(products.mean() < -2 * products.std() / np.sqrt(len(products)))

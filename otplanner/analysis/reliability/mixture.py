"""Two exponential kinds of stop, told apart by their lengths."""

import numpy as np

from otplanner.engine.arrays import Floats

LEAST_OF_A_KIND = 3
SHORTEST = 0.001  # minutes, the least that a plan accepts


def best_mixture(minutes: Floats) -> tuple[float, Floats, Floats, Floats] | None:
    """Log likelihood, shares, means and each stop's weights [kind, stop], by EM from several splits."""
    fits = []
    for level in (0.5, 0.8, 0.95):
        long = minutes > np.quantile(minutes, level)
        weights: Floats = np.array([~long, long], dtype=float)
        likelihood = -np.inf
        for _ in range(500):
            counts = weights.sum(axis=1)
            if counts.min() < 0.5:
                break
            shares, means = counts / len(minutes), np.maximum(weights @ minutes / counts, SHORTEST)
            logs = np.log(shares / means)[:, np.newaxis] - minutes / means[:, np.newaxis]
            totals = np.logaddexp(*logs)
            weights, before, likelihood = np.exp(logs - totals), likelihood, float(totals.sum())
            if likelihood - before < 1e-9 * len(minutes):
                break
        # A kind of stop that takes no time is only the log's rounding.
        if counts.min() >= LEAST_OF_A_KIND and means[1] > 1.5 * means[0] > 3 * SHORTEST:
            fits.append((likelihood, shares, means, weights))
    return max(fits, key=lambda fit: fit[0], default=None)

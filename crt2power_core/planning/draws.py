"""ICCs and correlations that could have given a pilot's estimates.

Draws follow an evenly spread sequence, so they are the same on every run, and their averages
settle sooner than those of random ones.
"""

import numpy as np
from scipy import special

from ..arrays import Floats
from ..trial.design import Design

DRAWS = 16_384
_STEPS = np.sqrt([2, 3, 5, 7, 11, 13])[:, None] % 1  # a Kronecker sequence in six dimensions
_DEVIATES = np.linspace(-6, 6, 481)
_BELOW_ONE = 1 - 1e-12


def plausible_correlations(design: Design, clusters: float, size: float) -> dict[str, Floats]:
    """`DRAWS` values each of rho01, rho02, rho1 and rho2, for one design."""
    cluster = np.concatenate([design.rho01, design.rho02, design.rho1])
    person = np.array([1, 1, design.rho2[0]]) - cluster
    kept, made = np.empty((6, 0)), 0
    # At worst, with ICCs of 0, about one draw in eight is kept.
    while kept.shape[1] < DRAWS:
        normal = special.ndtri((0.5 + _STEPS * np.arange(made + 1, made + DRAWS + 1)) % 1)
        made += DRAWS
        means = _inverse_wishart(person + size * cluster, clusters - 1, normal[:3])
        within = _inverse_wishart(person, clusters * (size - 1), normal[3:])
        between = (means - within) / size
        is_possible = (between[0] >= 0) & (between[0] * between[1] >= between[2] ** 2)
        kept = np.hstack([kept, np.vstack([between, between + within])[:, is_possible]])
    between, total = kept[:3, :DRAWS], kept[3:, :DRAWS]
    scale = np.sqrt(total[0] * total[1])
    shares = between[0] / total[0], between[1] / total[1], between[2] / scale, total[2] / scale
    clipped = np.clip(shares, -_BELOW_ONE, _BELOW_ONE)
    return dict(zip(("rho01", "rho02", "rho1", "rho2"), clipped, strict=True))


def _inverse_wishart(estimate: Floats, df: float, normal: Floats) -> Floats:
    """With scale df × estimate. A matrix is its two variances, then their covariance.

    The first variance, the second's regression on it and what that leaves have simple laws.
    """
    slope = estimate[2] / estimate[0]
    first = df * estimate[0] / _chi_square(df - 1, normal[0])
    left = df * max(estimate[1] - slope * estimate[2], 0) / _chi_square(df, normal[1])
    slope = slope + normal[2] * np.sqrt(left / (df * estimate[0]))
    return np.array([first, left + slope**2 * first, slope * first])


def _chi_square(df: float, normal: Floats) -> Floats:
    """The quantiles that match normal deviates, from a table: each exact one is slow."""
    table = np.log(2 * special.gammaincinv(df / 2, special.ndtr(_DEVIATES)))
    return np.exp(np.interp(normal, _DEVIATES, table))

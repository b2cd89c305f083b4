"""The model written out plainly, one design at a time, sharing no code with the core.

Matrices, adaptive quadrature and a scan from 1: slow, and easy to check by eye.
"""

import math
from fractions import Fraction

import numpy as np
from scipy import integrate, stats

KEYS = [
    "bonferroni",
    "sidak",
    "dap",
    "combined",
    "single_1df",
    "disjunctive_2df",
    "conjunctive_1sided",
    "conjunctive_2sided",
]
RESULTS = [(key, dist) for dist in ("Chi2", "F") for key in KEYS]
DEFAULTS = {"alpha": 0.05, "r": 1, "cv": 0, "dropout": 0, "delta1": 0, "delta2": 0}


def control_clusters(K, r):
    return math.ceil(Fraction(repr(float(r))) * int(K))


def estimates(d):
    """The covariance of the two estimated effects on the standardized scale, and the df."""
    K2 = control_clusters(d["K"], d["r"])
    n = d["m"] * (1 - d["dropout"])
    B = np.array([[d["rho01"], d["rho1"]], [d["rho1"], d["rho02"]]])
    E = np.array([[1, d["rho2"]], [d["rho2"], 1]]) - B
    V_inverse = np.linalg.inv(E + n * B)
    loss = d["cv"] ** 2 * n**2 * V_inverse @ B @ V_inverse @ E @ V_inverse
    return (1 / d["K"] + 1 / K2) * np.linalg.inv(n * V_inverse - loss), d["K"] + K2 - 4


def power(design, key, dist):
    d = DEFAULTS | design
    omega, df = estimates(d)
    if dist == "F" and df < 1:
        return None
    df = df if dist == "F" else None
    beta = np.array([d["beta1"], d["beta2"]])
    margin = np.array([d["delta1"], d["delta2"]]) * key.startswith("conjunctive")
    sign = np.where((beta < 0) & (margin == 0), -1, 1)
    se = np.sqrt(np.array([d["varY1"], d["varY2"]]) * np.diag(omega))
    z = sign * (beta - margin) / se
    c = sign.prod() * omega[0, 1] / math.sqrt(omega[0, 0] * omega[1, 1])
    R = np.array([[1, c], [c, 1]])

    alpha = d["alpha"]
    levels = {
        "bonferroni": alpha / 2,
        "sidak": 1 - (1 - alpha) ** 0.5,
        "dap": 1 - (1 - alpha) ** (1 / 2 ** (1 - abs(d["rho2"]))),
    }
    if key in levels:
        return chi_square_power(min(z**2), 1, levels[key], df)
    if key == "combined":
        return chi_square_power((z @ se) ** 2 / (se @ R @ se), 1, alpha, df)
    if key == "single_1df":
        return chi_square_power(z.sum() ** 2 / R.sum(), 1, alpha, df)
    if key == "disjunctive_2df":
        return chi_square_power(z @ np.linalg.solve(R, z), 2, alpha, df)

    two_sided = key == "conjunctive_2sided"
    tail = alpha / 2 if two_sided else alpha
    t = stats.norm.isf(tail) if df is None else stats.t.isf(tail, df)
    corners = [(1, 1), (1, -1), (-1, 1), (-1, -1)] if two_sided else [(1, 1)]
    return sum(both_exceed(a * z[0], b * z[1], a * b * c, t, df) for a, b in corners)


def chi_square_power(noncentrality, df1, level, df):
    root = math.sqrt(noncentrality)

    def exceeds(radius):
        if df1 == 1:
            return normal_cdf(root - radius) + normal_cdf(-root - radius)
        if abs(root - radius) > 10:
            return float(root > radius)

        def inside(angle):
            half_chord = radius * math.cos(angle)
            along = normal_cdf(half_chord - root) - normal_cdf(-half_chord - root)
            return along * half_chord * math.exp(-((radius * math.sin(angle)) ** 2) / 2)

        widest = math.asin(min(1, 10 / radius))
        return 1 - 2 * quad(inside, 0, widest) / math.sqrt(2 * math.pi)

    if df is None:
        return exceeds(math.sqrt(stats.chi2.isf(level, df1)))
    critical = math.sqrt(df1 * stats.f.isf(level, df1, df))
    return average_over_denominator(exceeds, critical, df, [root - 7, root, root + 7])


def both_exceed(z1, z2, c, t, df):
    def exceeds(x):
        # Plackett: the chance under independence, plus its derivative in c, integrated.
        h, k = z1 - x, z2 - x
        if min(h, k) < -9 or max(h, k) > 9:
            return normal_cdf(h) * normal_cdf(k)

        def slope(angle):
            return math.exp(-(k * k + ((h - k * math.sin(angle)) / math.cos(angle)) ** 2) / 2)

        return normal_cdf(h) * normal_cdf(k) + quad(slope, 0, math.asin(c)) / (2 * math.pi)

    if df is None or t == 0:
        return exceeds(t)
    weaker, middle, edge = min(z1, z2), (z1 + z2) / 2, 5 * math.sqrt(1 + c)
    bends = [weaker - 7, weaker, weaker + 7, middle - edge, middle, middle + edge]
    return average_over_denominator(exceeds, t, df, bends)


def average_over_denominator(chance, t, df, bends):
    """The mean of chance(t S), where S² is χ²(df) / df; `bends` are hints for the quadrature."""
    low, high = np.sqrt(stats.chi2.ppf([1e-13, 1 - 1e-13], df) / df)
    constant = math.log(2) + df / 2 * math.log(df / 2) - math.lgamma(df / 2)

    def density(s):
        return math.exp(constant + (df - 1) * math.log(s) - df * s * s / 2)

    points = sorted({round(x / t, 12) for x in bends if low < x / t < high})
    # Dividing by the density's own integral removes the rounding in `constant` at large df.
    return quad(lambda s: chance(t * s) * density(s), low, high, points) / quad(density, low, high)


def quad(function, low, high, points=None):
    options = {"epsabs": 1e-11, "epsrel": 1e-11, "limit": 200, "full_output": True}
    return integrate.quad(function, low, high, points=points or None, **options)[0]


def normal_cdf(x):
    return math.erfc(-x / math.sqrt(2)) / 2


def smallest(design, unknown, key, dist, limit):
    """The first K or m from 1 that reaches the target, or None if none does by `limit`."""
    for size in range(1, limit + 1):
        if (power(design | {unknown: size}, key, dist) or 0) >= design["power"]:
            return size
    return None

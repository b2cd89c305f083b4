"""Trials written out person by person: who is measured when, and each pair's covariance.

Like `plain`, this shares no code with the core.
"""

import numpy as np

from tests import plain


def observations(d, row):
    """The period, outcome (0 or 1) and person of every value from a cluster on this sequence."""
    found = []
    for t in (t for t, cell in enumerate(row) if cell != "."):
        for q, source in enumerate(plain.sources(d)):
            first = 1000 * (source in ("others", "cluster"))  # they are none of the m
            found += [(t, q, first + i) for i in range(round(plain.analysed(d, q + 1)))]
    return np.array(found).T


def full_covariance(d, row):
    period, outcome, person = observations(d, row)
    B, E = plain.components(d)
    times = range(len(row))
    of_cluster = np.array([[plain.between_periods(d, B, t, u) for u in times] for t in times])
    pair = outcome[:, None], outcome
    lasts = np.where(period[:, None] == period, 1, plain.lasting(d, "iac")[pair])
    of_person = E[pair] * lasts * (person[:, None] == person)
    return of_cluster[period[:, None], period, *pair] + of_person


def gls(design):
    """The effects' covariance, by least squares on every person's values."""
    d, information = plain.DEFAULTS | design, 0
    for row, count in plain.clusters(d):
        period, outcome, _ = observations(d, row)
        X = [plain.fixed_effects(d, row, t) for t in period]
        X = np.array([np.kron(x, np.eye(2)[q]) for x, q in zip(X, outcome, strict=True)])
        V = full_covariance(d, row)
        if "subsample" in plain.sources(d):
            # The model analyses each outcome's mean, and not who gave both.
            cells = np.unique(2 * period + outcome)[:, None] == 2 * period + outcome
            means = cells / cells.sum(axis=1, keepdims=True)
            X, V = means @ X, means @ V @ means.T
        information = information + count * X.T @ np.linalg.solve(V, X)
    return plain.effects_block(information)


def simulated_means(design, runs, generator):
    """One period's standardized cluster means under no effect, and the clusters' covariates.

    People are drawn, some drop out, and a person's covariate is regressed out of each outcome.
    """
    d = plain.DEFAULTS | design
    N, (B, E) = sum(count for _, count in plain.clusters(d)), plain.components(d)
    left = {
        level: np.sqrt([1 - d[f"r2_{level}{q}"] for q in "12"]) for level in ("cluster", "person")
    }
    covariates = generator.standard_normal((runs, N, d["cluster_covariates"]))
    means = generator.multivariate_normal([0, 0], B, (runs, N)) * left["cluster"]
    if d["cluster_covariates"]:
        means += covariates[:, :, :1] * np.sqrt(B.diagonal() * (1 - left["cluster"] ** 2))
    most = max(d["m"], d.get("m1", 0), d.get("m2", 0))
    own = generator.multivariate_normal([0, 0], E, (runs, N, most)) * left["person"]
    for q, source in enumerate(plain.sources(d)):
        if source == "cluster":
            continue
        values = own[:, :, : round(plain.analysed(d, q + 1)), q]
        if r2 := d[f"r2_person{q + 1}"]:
            x = generator.standard_normal(values.shape)
            values = values + x * np.sqrt(E[q, q] * r2)
            centred = x - x.mean(axis=2, keepdims=True)
            values = values - x * (centred * values).sum() / (centred * x).sum()
        means[:, :, q] += values.mean(axis=2)
    return means, covariates


def analyse(design, means, covariates):
    """Each run's estimates for the first treatment arm, and their estimated covariance."""
    counts = [count for _, count in plain.clusters(plain.DEFAULTS | design)]
    arms = np.repeat(np.eye(len(counts)), counts, axis=0)
    arms[:, -1] = 1
    X = np.concatenate([np.broadcast_to(arms, (len(means), *arms.shape)), covariates], axis=2)
    inverse = np.linalg.inv(X.mT @ X)
    fitted = inverse @ X.mT @ means
    residuals = means - X @ fitted
    pooled = residuals.mT @ residuals / (X.shape[1] - X.shape[2])
    return fitted[:, 0], pooled * inverse[:, :1, :1]

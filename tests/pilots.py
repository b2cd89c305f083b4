"""Made-up pilot data, and REML written out plainly to check the core against."""

import numpy as np
import pandas as pd
from scipy.optimize import minimize

BETWEEN = [[0.3, 0.2], [0.2, 0.8]]
WITHIN = [[2.0, -0.9], [-0.9, 4.0]]


def made_up(seed, clusters=12, sizes=(4, 12), between=BETWEEN, missing=0.1):
    random = np.random.default_rng(seed)
    site = np.repeat(np.arange(clusters), random.integers(*sizes, clusters, endpoint=True))
    values = random.multivariate_normal([10, 50], between, clusters)[site]
    values += random.multivariate_normal([0, 0], WITHIN, site.size) + (site % 2)[:, None]
    values[random.random(site.size) < missing, 0] = np.nan
    values[(random.random(site.size) < missing) & ~np.isnan(values[:, 0]), 1] = np.nan
    return pd.DataFrame({"site": site, "arm": site % 2, "a": values[:, 0], "b": values[:, 1]})


def dense_reml(data, by_arm=False, second_of_cluster=False):
    """From the full covariance matrix of every value, with numerical derivatives."""
    long = data.reset_index(names="person").melt(["person", "site", "arm"], ["a", "b"]).dropna()
    if second_of_cluster:
        long = long[(long["variable"] == "a") | ~long.duplicated(["site", "variable"])]
    y, q = long["value"].to_numpy(), (long["variable"] == "b").to_numpy(int)
    X = pd.get_dummies(q + 2 * by_arm * long["arm"].to_numpy()).to_numpy(float)
    same_site, same_person = (np.equal.outer(*[long[k].to_numpy()] * 2) for k in ("site", "person"))

    def matrices(p):
        roots = np.array([[[p[0], 0], [p[1], p[2]]], [[p[3], 0], [p[4], p[5]]]])
        roots[1, 1] *= not second_of_cluster
        return roots @ roots.mT

    def deviance(p):
        B, E = matrices(p)
        V = B[q][:, q] * same_site + E[q][:, q] * same_person
        solved = np.linalg.solve(V, np.column_stack([X, y]))
        information, score = X.T @ solved[:, :-1], X.T @ solved[:, -1]
        fitted = score @ np.linalg.solve(information, score)
        logs = np.linalg.slogdet(V)[1] + np.linalg.slogdet(information)[1]
        return logs + y @ solved[:, -1] - fitted

    y = y - X @ np.linalg.lstsq(X, y)[0]
    B, E = matrices(minimize(deviance, [0.5, 0.1, 0.5, 1.5, 0, 2], jac="3-point", tol=1e-7).x)
    variances = np.diag(B + E)
    both = np.sqrt(variances.prod())
    found = [*variances, *np.diag(B) / variances, B[0, 1] / both, (B + E)[0, 1] / both]
    return pd.Series(found, ["varY1", "varY2", "rho01", "rho02", "rho1", "rho2"])

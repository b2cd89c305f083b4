"""What a reader of a pilot's estimates should know before using them."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from ..arrays import Bools, Floats
from ..text import counted, plain, quoted
from ..trial import PARAMETERS
from .sample import Sample

_FEW_CLUSTERS = 10
_FEW_EVENTS = 10
_USUAL_SIZE = 5  # among clusters this large, one of a single row may be a slip
_CODES = [9, 77, 88, 97, 98, 99, 99.9, 777, 888, 997, 998, 999, 999.9, 8888, 9998, 9999, 99999]
_MISSING_CODES = np.array([*_CODES, *(-code for code in _CODES), -1, -7, -8])
_SUMMARIES = frozenset({"total", "totals", "grandtotal", "sum", "mean", "average", "overall"})
_WHO = {
    "cluster": "has one value in each cluster, so it was taken as measured on the cluster itself "
    "(measured_on{q} = cluster). Its ICC is 1, and rho2 does not apply.",
    "others": "is never in the same row as the other outcome, so it was taken as measured on "
    "other people (measured_on{q} = others, m{q} = {m}). rho2 does not apply.",
    "subsample": "was recorded for half of the people or fewer, so it was taken as measured on a "
    "subsample (measured_on{q} = subsample, m{q} = {m}). If the trial will measure everyone, "
    "change that.",
}


def about_the_data(sample: Sample) -> Iterator[str]:
    for name, column in zip(sample.names, sample.values.T, strict=True):
        distinct, counts = np.unique(column[~np.isnan(column)], return_counts=True)
        if (suspect := _look_like_codes(distinct)).any():
            yield (
                f"{name} is {' or '.join(map(plain, distinct[suspect]))} in "
                f"{counted(counts[suspect].sum(), 'row')}, apart from its other values. If that "
                "stands for missing, blank those cells: they were used as real values."
            )
        if distinct.size == 2:
            if distinct.tolist() != [0, 1]:
                low, high = map(plain, distinct)
                yield (
                    f"{name} is always {low} or {high}, and was used as those numbers. If it is "
                    "yes or no, recode it as 1 for yes and 0 for no, or the correlations may "
                    "have the wrong sign."
                )
            if counts.min() < _FEW_EVENTS:
                yield (
                    f"{name} takes its rarer value in only {counted(counts.min(), 'row')}, so "
                    "its estimates are rough."
                )
    rows = np.bincount(sample.cluster)
    if np.median(rows) >= _USUAL_SIZE and (lone := np.flatnonzero(rows == 1)).size:
        yield (
            f"{counted(lone.size, 'cluster has', 'clusters have')} just one row, first "
            f"{quoted(sample.cluster_names[lone[0]])}. Check for a mistyped name."
        )
    spellings: dict[str, str] = {}
    for name in sample.cluster_names:
        key = re.sub(r"\s+|^0+(?=\d)", "", name.casefold())
        if key in _SUMMARIES:
            yield f"{quoted(name)} was counted as a cluster. If it is a summary row, remove it."
        if spellings.setdefault(key, name) != name:
            yield (
                f"{quoted(spellings[key])} and {quoted(name)} were counted as two clusters. If "
                "they are one, spell each cluster's name in one way."
            )
            break


def about_the_fit(
    sample: Sample, found: Mapping[str, float], who: tuple[str, str], sizes: Mapping[str, int]
) -> Iterator[str]:
    for q, (name, kind) in enumerate(zip(sample.names, who, strict=True), 1):
        if kind in _WHO:
            yield f"{name} {_WHO[kind].format(q=q, m=sizes.get(f'm{q}'))}"
    if found["clusters"] < _FEW_CLUSTERS:
        yield (
            f"With only {counted(found['clusters'], 'cluster')}, the ICCs and rho1 are very "
            "uncertain. Try larger ICCs too before settling on a size."
        )
    if zero := [name for q, name in enumerate(sample.names, 1) if found[f"rho0{q}"] == 0]:
        yield (
            f"The ICC of {' and of '.join(zero)} is estimated as 0. That is common in a small "
            "pilot, but the true value is seldom 0, and planning on it can underpower the trial."
        )
    elif found["rho1"] ** 2 > (1 - 1e-4) * found["rho01"] * found["rho02"]:
        yield (
            "rho1 is at the limit that the ICCs allow: the clusters' effects on the two outcomes "
            "look perfectly correlated. That is common in a small pilot; try a value nearer 0 too."
        )
    if found["cv"] > (most := PARAMETERS["cv"].high):
        yield (
            f"Cluster sizes vary more (cv = {plain(found['cv'], 3)}) than a design can allow "
            f"for. The most is {plain(most)}, which may overstate the power."
        )


def _look_like_codes(distinct: Floats) -> Bools:
    """Usual codes for missing that lie far from the rest, or are the only negative values."""
    is_code = np.isin(distinct, _MISSING_CODES)
    rest = distinct[~is_code]
    if rest.size < 2:
        return np.zeros_like(is_code)
    gap = np.maximum(rest[0] - distinct, distinct - rest[-1])
    is_far = (gap > (rest[-1] - rest[0]) / 2) & (gap > 1)
    return is_code & (is_far | ((distinct < 0) & (rest[0] >= 0)))

"""The rows of a pilot that can be used, and who each outcome was measured on."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints
from ..errors import DesignError
from ..text import counted, quoted
from .columns import Labels, read_labels, read_outcome, shared_decimal_mark
from .reml import group_means

# An outcome is plainly on a subsample if at most this share of the other's people have it,
_SUBSAMPLE_SHARE = 0.5
_NESTED_SHARE = 0.95  # and at least this share of its own have the other.


class Sample(NamedTuple):
    names: tuple[str, str]  # the outcomes', quoted for messages
    values: Floats  # rows × 2, NaN where missing
    cluster: Ints  # by row, from 0
    cluster_names: list[str]
    arm: Ints  # by cluster, from 0
    arm_names: list[str]  # empty if no arm was given
    left_out: dict[str, int]  # rows, by reason


def usable_sample(
    data: pd.DataFrame, cluster: Hashable, outcomes: tuple[Hashable, Hashable], arm: Hashable | None
) -> Sample:
    roles = {"cluster": cluster, "outcome1": outcomes[0], "outcome2": outcomes[1]}
    roles |= {} if arm is None else {"arm": arm}
    columns = {role: _column(data, role, label) for role, label in roles.items()}
    if len(set(roles.values())) < len(roles):
        raise DesignError("The cluster, the two outcomes and the arm must be different columns.")
    pair = columns["outcome1"], columns["outcome2"]
    mark = shared_decimal_mark(pair)
    values = np.column_stack([read_outcome(column, mark) for column in pair])
    clusters = read_labels(columns["cluster"])
    arms = Labels(np.zeros(len(clusters.names), dtype=np.intp), [])
    if arm is not None:
        arms = _arms_of(clusters, read_labels(columns["arm"]), quoted(str(arm)))

    kept, left_out = np.ones(len(values), dtype=bool), {}
    for reason, lacking in (
        ("no cluster", clusters.codes < 0),
        ("neither outcome", np.isnan(values).all(axis=1)),
        ("no arm for their cluster", np.append(arms.codes, -1)[clusters.codes] < 0),
    ):
        if count := int((kept & lacking).sum()):
            left_out[reason] = count
        kept &= ~lacking
    if not kept.any():
        reasons = ", ".join(f"{counted(n, 'row')} with {why}" for why, n in left_out.items())
        raise DesignError(f"No row can be used: the data has {reasons or 'no rows'}.")
    used_clusters, cluster_codes = np.unique(clusters.codes[kept], return_inverse=True)
    used_arms, arm_codes = np.unique(arms.codes[used_clusters], return_inverse=True)
    return Sample(
        (quoted(str(outcomes[0])), quoted(str(outcomes[1]))),
        values[kept],
        cluster_codes,
        [clusters.names[i] for i in used_clusters],
        arm_codes,
        [arms.names[i] for i in used_arms] if arms.names else [],
        left_out,
    )


def measured_on(sample: Sample) -> tuple[str, str]:
    """Raises DesignError, with the cause, where the model cannot be estimated."""
    seen = ~np.isnan(sample.values)
    for q, name in enumerate(sample.names):
        _check_outcome(sample, q, name)
    has_both = ~np.isnan(group_means(sample.values, sample.cluster)).any(axis=1)
    _need_clusters(sample.arm[has_both], "both outcomes")
    varies = [_varies_within(sample.values[:, q], sample.cluster) for q in (0, 1)]
    if not any(varies):
        raise DesignError(
            "Neither outcome varies within a cluster. Give a row for each person, and check that "
            "the cluster's column names clusters, not people."
        )
    counts, shared = seen.sum(axis=0), seen.all(axis=1).sum()
    rarer = int(counts[1] <= counts[0]) if all(varies) else varies.index(False)
    if not all(varies):
        kind = "cluster"
    elif not shared:
        kind = "others"
    else:
        _check_pairs(sample)
        is_few = counts[rarer] <= _SUBSAMPLE_SHARE * counts[1 - rarer]
        kind = "subsample" if is_few and shared >= _NESTED_SHARE * counts[rarer] else "everyone"
    return ("everyone", kind) if rarer else (kind, "everyone")


def _column(data: pd.DataFrame, role: str, label: Hashable) -> "pd.Series[Any]":
    labels: list[Hashable] = [*data.columns]
    if not isinstance(label, Hashable):
        raise DesignError(f"{role} must be a column's name; got {type(label).__name__}.")
    if labels.count(label) > 1:
        raise DesignError(f"{role}: more than one column is named {quoted(str(label))}.")
    if label in labels:
        return data.iloc[:, labels.index(label)]
    if label is not None and label in data.index.names:
        return pd.Series(data.index.get_level_values(data.index.names.index(label)), data.index)
    listed = ", ".join(quoted(str(name)) for name in labels[:20])
    raise DesignError(f"{role}: no column is named {quoted(str(label))}. There are {listed}.")


def _arms_of(clusters: Labels, arms: Labels, name: str) -> Labels:
    """Each cluster's arm, which need be given in only one of its rows."""
    known = (clusters.codes >= 0) & (arms.codes >= 0)
    cluster, arm = clusters.codes[known], arms.codes[known]
    by_cluster = np.full(len(clusters.names), -1)
    by_cluster[cluster] = arm
    if (mixed := np.flatnonzero(by_cluster[cluster] != arm)).size:
        where = cluster[mixed[0]]
        one, other = (quoted(arms.names[i]) for i in (arm[mixed[0]], by_cluster[where]))
        raise DesignError(
            f"The arm, {name}, varies within the cluster {quoted(clusters.names[where])}: it is "
            f"both {one} and {other}. A whole cluster must be in one arm. If each arm numbers "
            "its clusters afresh, give them distinct names; if there are periods, keep one."
        )
    return Labels(by_cluster, arms.names)


def _check_outcome(sample: Sample, q: int, name: str) -> None:
    values = sample.values[:, q]
    clusters = np.unique(sample.cluster[~np.isnan(values)])
    if not clusters.size:
        raise DesignError(f"{name} has no values. Choose another column.")
    if absent := set(sample.arm.tolist()) - set(sample.arm[clusters].tolist()):
        raise DesignError(
            f"{name} has no values in the arm {quoted(sample.arm_names[min(absent)])}. Remove "
            "that arm's rows, or choose another outcome."
        )
    _need_clusters(sample.arm[clusters], name)
    if not _varies_within(values, sample.arm[sample.cluster]):
        where = " within each arm" * (len(sample.arm_names) > 1)
        raise DesignError(
            f"{name} is the same for everyone{where}, so it has no variance. Choose another column."
        )
    if np.nanmax(values) - np.nanmin(values) < 1e-100:
        raise DesignError(f"{name} is too small to compute with. Give it in smaller units.")


def _need_clusters(arm: Ints, what: str) -> None:
    arms = max(np.unique(arm).size, 1)
    if arm.size < arms + 2:
        raise DesignError(
            f"Too few clusters: the data has {counted(arm.size, 'cluster')} with {what}, and at "
            f"least {arms + 2} are needed{f' with {arms} arms' * (arms > 1)}."
        )


def _varies_within(values: Floats, group: Ints) -> bool:
    seen = ~np.isnan(values)
    values, group = values[seen], group[seen]
    one_of_each = np.empty(group.max() + 1)
    one_of_each[group] = values
    # A spreadsheet's formulas can leave equal values a rounding error apart.
    return bool((np.abs(values - one_of_each[group]) > 1e-14 * np.abs(values)).any())


def _check_pairs(sample: Sample) -> None:
    """The likelihood has no peak if, within clusters, the pairs of outcomes lie on a line."""
    both = ~np.isnan(sample.values).any(axis=1)
    values, cluster = sample.values[both], sample.cluster[both]
    one, other = sample.names
    if len(values) - np.unique(cluster).size < 2 or not all(
        _varies_within(column, cluster) for column in values.T
    ):
        raise DesignError(
            f"Only {counted(len(values), 'person has', 'people have')} both {one} and {other}: "
            "too few, or too alike within clusters, to show how one person's outcomes relate. If "
            "the outcomes belong to different people, give each a row of their own."
        )
    deviations = values - group_means(values, cluster)[cluster]
    if np.abs(np.corrcoef(deviations.T)).min() > 1 - 1e-8:
        raise DesignError(
            f"Within clusters, {one} determines {other} exactly, so they are one outcome. "
            "Choose another column."
        )

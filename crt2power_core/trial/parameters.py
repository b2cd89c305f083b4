"""The one table of inputs. Validation, the form, links, files and the public functions read it."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any, Literal, NamedTuple, TypeAlias

from ..text.formatting import plain
from .schedule import MOST_PERIODS
from .structure import CLUSTER, MEASURED_ON, OTHERS, SUBSAMPLE, TRIAL_DESIGNS, Structure

Unknown: TypeAlias = Literal["power", "K", "m"]
UNKNOWNS: tuple[Unknown, ...] = ("power", "K", "m")

MAX_K = 100_000
MAX_M = 1_000_000


class Condition(NamedTuple):
    """When an input applies. Given at any other time, it is ignored with a note, or refused."""

    holds: Callable[[Structure], bool]
    otherwise: str  # follows "is not used" or, if it refuses, "must be <its default>"
    refuses: bool = False


@dataclass(frozen=True)
class Parameter:
    name: str
    meaning: str
    low: float = -inf
    high: float = inf
    low_open: bool = False
    high_open: bool = False
    default: float | None = None
    is_count: bool = False
    is_share: bool = False  # people often think of it as a percentage
    is_optional: bool = False  # it has no default, yet may be left out
    words: tuple[str, ...] = ()  # it is one of these, and not a number
    when: Condition | None = None

    def applies(self, structure: Structure) -> bool:
        return self.when is None or self.when.holds(structure)

    @property
    def is_required(self) -> bool:
        """Wherever it applies."""
        return self.default is None and not self.is_optional

    @property
    def allowed(self) -> str:
        """The range in words, to follow "must be"."""
        low, high = plain(self.low), plain(self.high)
        if self.low == -inf:
            return "a finite number"
        if self.high == inf:
            return f"above {low}" if self.low_open else f"{low} or more"
        if self.low_open:
            return f"strictly between {low} and {high}"
        return f"from {low} to below {high}" if self.high_open else f"from {low} to {high}"


def _pair(
    stem: str, meaning: str, when: Callable[[int], Condition] | None = None, **limits: Any
) -> tuple[Parameter, ...]:
    return tuple(
        Parameter(f"{stem}{q}", f"outcome {q}'s {meaning}", when=when and when(q), **limits)
        for q in (1, 2)
    )


def _on_people(q: int) -> Condition:
    return Condition(
        lambda s: s.measured_on[q - 1] != CLUSTER, f"as outcome {q} is measured on the cluster"
    )


def _on_a_set_number(q: int) -> Condition:
    return Condition(
        lambda s: s.measured_on[q - 1] in (SUBSAMPLE, OTHERS),
        f"as outcome {q} is not measured on a subsample or on others",
    )


def _on_people_over_time(q: int) -> Condition:
    return Condition(
        lambda s: s.has_periods and _on_people(q).holds(s),
        f"as outcome {q} is not measured on people in two or more periods",
    )


def _in(*designs: str) -> Condition:
    otherwise = f"in this trial_design. To use it, set trial_design to {' or '.join(designs)}"
    return Condition(lambda s: s.trial_design in designs, otherwise)


_OVER_TIME = Condition(lambda s: s.has_periods, "as the trial has one period")
_IN_ARMS = Condition(
    lambda s: not s.K_counts_all, "in this trial_design, where K counts all clusters", refuses=True
)
_ONE_PERIOD = Condition(
    lambda s: not s.has_periods,
    "with two or more periods, where a fixed covariate would be counted twice (enter the "
    "adjusted variances and correlations instead)",
    refuses=True,
)


def _on_people_once(q: int) -> Condition:
    return _ONE_PERIOD._replace(holds=lambda s: not s.has_periods and _on_people(q).holds(s))


_SHARE: dict[str, Any] = {"low": 0, "high": 1, "high_open": True, "is_share": True}
_UP_TO_1: dict[str, Any] = {"low": 0, "high": 1, "is_share": True}

# The inputs of the paper's trial.
_BASIC = (
    Parameter("power", "the target power", low_open=True, **_SHARE),
    Parameter("K", "clusters in the treatment arm", 1, MAX_K, is_count=True),
    Parameter("m", "people per cluster", 1, MAX_M, is_count=True),
    Parameter("alpha", "the false positive rate", 1e-6, 1, False, True, 0.05, is_share=True),
    *_pair("beta", "effect"),
    *_pair("varY", "total variance", low=0, low_open=True),
    *_pair("rho0", "ICC", _on_people, **_SHARE),
    Parameter("rho1", "the outcomes' correlation in different people of a cluster"),
    Parameter("rho2", "the outcomes' correlation in one person",
              when=Condition(lambda s: s.shares_people, "as nobody gives both outcomes")),
    Parameter("r", "control clusters per treatment cluster", 0.01, 100, default=1, when=_IN_ARMS),
    Parameter("cv", "the coefficient of variation of cluster size", 0, 1.5, default=0),
    Parameter("dropout", "the share of people lost", default=0, **_SHARE),
    *_pair("delta", "margin", default=0),
)  # fmt: skip

# The numbers that other kinds of trial add.
_FURTHER = (
    *_pair("m", "people per cluster", _on_a_set_number, low=1, high=MAX_M, is_count=True),
    *_pair("r2_person", "share of variance within clusters that covariates explain",
           _on_people_once, default=0, **_SHARE),
    *_pair("r2_cluster", "share of variance between clusters that covariates explain",
           lambda _: _ONE_PERIOD, default=0, **_SHARE),
    Parameter("cluster_covariates", "the number of covariates measured on the cluster", 0, 20,
              default=0, is_count=True, when=_ONE_PERIOD),
    Parameter("treatment_arms", "the arms that are each compared with control", 1, 5,
              default=1, is_count=True, when=_IN_ARMS),
    *_pair("cac", "cluster autocorrelation: the share of the cluster effect that lasts",
           lambda _: _OVER_TIME, **_UP_TO_1),
    *_pair("iac", "share of the person effect that lasts; above 0, the same people are followed",
           _on_people_over_time, default=0, **_SHARE),
    Parameter("cac12", "the share of the cluster effects' covariance that lasts",
              is_optional=True, **_UP_TO_1,
              when=Condition(lambda s: s.has_periods and not s.decay,
                             "with one period, or with decay")),
    Parameter("iac12", "the share of the person effects' covariance that lasts",
              is_optional=True, **_UP_TO_1,
              when=Condition(lambda s: s.has_periods and s.shares_people,
                             "with one period, or where nobody gives both outcomes")),
)  # fmt: skip

# The inputs that make up a Structure.
_CHOICES = (
    *_pair("better", "better direction", words=("higher", "lower"), is_optional=True),
    *_pair("measured_on", "source", words=MEASURED_ON, is_optional=True),
    Parameter("trial_design", "the layout", words=TRIAL_DESIGNS, is_optional=True),
    Parameter("periods", "the number of periods, not counting a baseline", 1, MOST_PERIODS,
              is_count=True, is_optional=True, when=_in("parallel", "baseline", "crossover")),
    Parameter("steps", "the number of steps", 2, MOST_PERIODS - 1,
              is_count=True, when=_in("stepped_wedge")),
    Parameter("transition", "the unmeasured periods after each switch", 0, MOST_PERIODS - 3,
              default=0, is_count=True, when=_in("stepped_wedge")),
    Parameter("schedule", "a row per sequence, such as 011/001", when=_in("custom")),
    Parameter("decay", "whether the cluster effect fades with each period",
              words=("no", "yes"), is_optional=True, when=_OVER_TIME),
)  # fmt: skip

PARAMETERS: dict[str, Parameter] = {p.name: p for p in (*_BASIC, *_FURTHER, *_CHOICES)}
BASIC_INPUTS = tuple(parameter.name for parameter in _BASIC)
NUMBER_INPUTS = (*BASIC_INPUTS, *(parameter.name for parameter in _FURTHER))
CHOICE_INPUTS = tuple(parameter.name for parameter in _CHOICES)
MAY_BE_UNKNOWN = ("rho1", "rho2")

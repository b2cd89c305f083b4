"""The one table of inputs. Validation, the form, the guide, links and files all read it."""

from dataclasses import dataclass
from math import inf
from typing import Any, Literal, TypeAlias

from ..text.formatting import plain

Unknown: TypeAlias = Literal["power", "K", "m"]
UNKNOWNS: tuple[Unknown, ...] = ("power", "K", "m")

MAX_K = 100_000
MAX_M = 1_000_000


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

    @property
    def allowed(self) -> str:
        """The range in words, to follow "must be"."""
        low, high = plain(self.low), plain(self.high)
        if self.low == -inf:
            return "a finite number"
        if self.high == inf:
            return f"above {low}"
        if self.low_open:
            return f"strictly between {low} and {high}"
        return f"from {low} to below {high}" if self.high_open else f"from {low} to {high}"


def _pair(stem: str, meaning: str, **limits: Any) -> tuple[Parameter, ...]:
    return tuple(Parameter(f"{stem}{q}", f"outcome {q}'s {meaning}", **limits) for q in (1, 2))


_SHARE: dict[str, Any] = {"low": 0, "high": 1, "high_open": True, "is_share": True}

_TABLE = (
    Parameter("power", "the target power", low_open=True, **_SHARE),
    Parameter("K", "clusters in the treatment arm", 1, MAX_K, is_count=True),
    Parameter("m", "people per cluster", 1, MAX_M, is_count=True),
    Parameter("alpha", "the false positive rate", 1e-6, 1, False, True, 0.05, is_share=True),
    *_pair("beta", "effect"),
    *_pair("varY", "total variance", low=0, low_open=True),
    *_pair("rho0", "ICC", **_SHARE),
    Parameter("rho1", "the outcomes' correlation in different people of a cluster"),
    Parameter("rho2", "the outcomes' correlation in one person"),
    Parameter("r", "control clusters per treatment cluster", 0.01, 100, default=1),
    Parameter("cv", "the coefficient of variation of cluster size", 0, 1.5, default=0),
    Parameter("dropout", "the share of people lost", default=0, **_SHARE),
    *_pair("delta", "margin", default=0),
)

PARAMETERS: dict[str, Parameter] = {parameter.name: parameter for parameter in _TABLE}

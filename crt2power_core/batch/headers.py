"""Which input a column's header means."""

import difflib
import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ..trial.parameters import PARAMETERS

_GREEK = str.maketrans({"α": "alpha", "β": "beta", "ρ": "rho", "δ": "delta"})
_SYNONYMS = {
    "power": ("targetpower",),
    "K": ("k1", "treatmentclusters", "clustersperarm"),
    "m": ("clustersize", "meanclustersize", "peoplepercluster"),
    "alpha": (
        "alphalevel",
        "significancelevel",
        "siglevel",
        "falsepositiverate",
        "fwer",
        "typeierror",
        "type1error",
        "typeierrorrate",
        "type1errorrate",
    ),
    "r": ("allocationratio",),
    "cv": ("coefficientofvariation", "clustersizecv", "clustersizevariation"),
    "dropout": ("dropoutrate", "attrition", "attritionrate", "losstofollowup", "withdrawalrate"),
    **{f"beta{q}": (f"effect{q}",) for q in "12"},
    **{f"varY{q}": (f"var{q}", f"variance{q}", f"variancey{q}") for q in "12"},
    **{f"rho0{q}": (f"icc{q}", f"iccy{q}") for q in "12"},
    **{f"delta{q}": (f"margin{q}", f"deltas{q}") for q in "12"},
}
_NAMES = {name.lower(): name for name in PARAMETERS} | {
    synonym: name for name, synonyms in _SYNONYMS.items() for synonym in synonyms
}
_HINTS = {
    "significance": "alpha", "ratio": "r", "allocation": "r", "ltfu": "dropout",
    "k2": "r", "withdrawal": "dropout", "retention": "dropout",
    "margin": "delta1", "margins": "delta1", "deltas": "delta1", "delta": "delta1",
}  # fmt: skip


class HeaderMatch(NamedTuple):
    name: str  # "" if the header resembles no input
    is_certain: bool


@lru_cache(maxsize=1024)
def match_header(header: str) -> HeaderMatch:
    """Case, spaces and punctuation never matter; a typo or an added word is a doubtful match."""
    text = unicodedata.normalize("NFKC", header[:100]).casefold().translate(_GREEK)
    words = re.findall(r"[^\W_]+", text)
    key = "".join(words)
    if key in _NAMES:
        # Under "dropout (%)", 0.5 could be a half or half a percent.
        return HeaderMatch(_NAMES[key], "%" not in text)
    runs = words + [first + second for first, second in pairwise(words)]
    for run in runs:
        if run in _NAMES and (len(run) > 1 or run == words[0]):
            return HeaderMatch(_NAMES[run], False)
    close = difflib.get_close_matches(key, _NAMES, n=1, cutoff=0.79)
    if close:
        return HeaderMatch(_NAMES[close[0]], False)
    return HeaderMatch(next((_HINTS[word] for word in words if word in _HINTS), ""), False)

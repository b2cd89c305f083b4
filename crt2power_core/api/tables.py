"""Builds the DataFrames that the public functions return."""

from functools import cache

import pandas as pd

from ..arrays import Floats
from ..inference.methods import TESTS


def table_by_test(
    values: Floats, columns: tuple[str, ...], tests: tuple[str, ...] = tuple(TESTS)
) -> pd.DataFrame:
    return pd.DataFrame(values, index=index_of(tests, "test"), columns=index_of(columns))


def index_of(names: tuple[str, ...], title: str | None = None) -> "pd.Index[str]":
    # Making an index of text costs pandas a tenth of the time of a whole power table.
    return _index(names).copy(name=title, deep=True)


@cache
def _index(names: tuple[str, ...]) -> "pd.Index[str]":
    return pd.Index(names)

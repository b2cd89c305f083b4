"""Reads the data files of SPSS, Stata and SAS, with their missing-value codes as missing."""

import re
import warnings
from collections.abc import Callable
from typing import IO, Any, NamedTuple

import pandas as pd

from .sheet import SheetError

# How each format starts, and the name of its reader in pyreadstat.
_FORMATS = (
    (rb"\$FL[23]@", "SPSS", "read_sav"),
    (rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01", "Stata", "read_dta"),
    (rb"\x00{12}\xc2\xea\x81\x60", "SAS", "read_sas7bdat"),
    (rb"HEADER RECORD\*{7}LIB", "SAS", "read_xport"),
)


class Dataset(NamedTuple):
    table: pd.DataFrame
    value_labels: dict[str, dict[Any, str]]  # by column


def read_dataset(
    file: IO[bytes], choose: Callable[[list[str]], list[str]], most_cells: int | None = None
) -> Dataset | None:
    """None for any other kind of file. `choose` picks, from the columns' names, those to read.

    With `most_cells`, reading stops one row past that many cells.
    """
    file.seek(0)
    start = file.read(32)
    found = next((known for known in _FORMATS if re.match(known[0], start)), None)
    if not found:
        return None
    import pyreadstat  # only these files need it

    _, program, reader = found

    def read(**options: Any) -> Any:
        file.seek(0)
        try:
            with warnings.catch_warnings(action="ignore"):
                return getattr(pyreadstat, reader)(file, **options)
        except Exception as error:  # its own kinds, and Python's for bad text and dates
            raise SheetError(
                f"This {program} file is damaged, or cannot be read. Export it as CSV."
            ) from error

    names = choose(read(metadataonly=True)[1].column_names)
    limit = most_cells // max(len(names), 1) + 1 if most_cells else 0
    table, about = read(usecols=names, row_limit=limit)
    return Dataset(table, about.variable_value_labels)

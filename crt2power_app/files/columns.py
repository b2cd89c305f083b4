"""Works out what each column of a scenario file is."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from crt2power_core.batch import RESULT_COLUMNS, kept_columns, match_header
from crt2power_core.text import exact, quoted
from crt2power_core.trial import PARAMETERS, UNKNOWNS

from ..hosting.worker import JobFailed

HEADER_WITHIN_ROWS = 100
LOOKS_LIKE_A_HEADER = 4  # inputs named in one row
OPTIONAL = [name for name, p in PARAMETERS.items() if p.default is not None]
REQUIRED = [name for name, p in PARAMETERS.items() if p.default is None and name not in UNKNOWNS]


class Column(NamedTuple):
    position: int
    name: str
    is_input: bool


def inputs_named(cells: Sequence[object]) -> int:
    matches = (match_header(cell) for cell in cells[:1000] if isinstance(cell, str) and cell)
    return len({match.name for match in matches if match.is_certain})


def header_text(cell: str | float) -> str:
    return cell.strip() if isinstance(cell, str) else exact(cell)


def read_columns(
    header: list[str], filled: Collection[int], numeric: Collection[int], notices: list[str]
) -> list[Column]:
    """The columns to keep. The positions in `filled` hold anything; in `numeric`, numbers."""
    kept = {i: name for i, name in kept_columns(header).items() if name or i in filled}
    matches = {i: match_header(name) for i, name in kept.items() if name not in RESULT_COLUMNS}
    inputs = {}
    for name in PARAMETERS:
        rivals = [i for i, match in matches.items() if match == (name, True)]
        chosen = rivals if len(rivals) == 1 else [i for i in rivals if kept[i] == name]
        listed = " and ".join(quoted(kept[i]) for i in rivals)
        if rivals and len(chosen) != 1:
            raise JobFailed(f"The columns {listed} all mean {name}. Keep one, or rename the rest.")
        if len(rivals) > 1:
            notices.append(f"Of the columns {listed}, only {quoted(name)} was used as {name}.")
        if chosen:
            inputs[chosen[0]] = name

    for i, (name, _) in matches.items():
        if name and name not in inputs.values():
            doubt = f"The column {quoted(kept[i])} looks like {name} ({PARAMETERS[name].meaning})"
            if i in numeric:
                shares = ", with shares written as 0.05 or 5%" * ("%" in kept[i])
                raise JobFailed(
                    f"{doubt}. If it is, name it {name}{shares}. If not, give it another name, "
                    f"or add a column {name}."
                )
            notices.append(f"{doubt}, but holds no numbers, so it was not used as an input.")
    _require(inputs.values())
    if unnamed := [i + 1 for i in numeric if i in kept and not kept[i] and i > min(inputs)]:
        raise JobFailed(f"Column {unnamed[0]} holds numbers but has no header. Name or remove it.")
    # No list of synonyms is complete, so say which numbers were passed over for which defaults.
    unused = [quoted(kept[i]) for i in matches if i in numeric and i not in inputs and kept[i]]
    if unused and (absent := [name for name in OPTIONAL if name not in inputs.values()]):
        defaults = ", ".join(f"{name} = {PARAMETERS[name].default:g}" for name in absent)
        notices.append(
            f"Not used as inputs: {', '.join(unused[:10])}. Taken by default: {defaults}."
        )
    return [Column(i, inputs.get(i, name), i in inputs) for i, name in kept.items()]


def _require(present: Collection[str]) -> None:
    if missing := [name for name in REQUIRED if name not in present]:
        raise JobFailed(f"The file has no column for {', '.join(missing)}. Please add it.")
    if sum(name in present for name in UNKNOWNS) < 2:
        raise JobFailed("The file needs columns for at least two of power, K and m.")

"""Decides, over a whole file, which of the inputs beyond the paper's it gives."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from crt2power_core.batch import (
    FURTHER_INPUTS,
    STANDS_FOR,
    Candidate,
    choose_columns,
    is_empty,
    match_header,
    resembled_input,
)
from crt2power_core.text import quoted
from crt2power_core.trial import FORM_PARAMETERS

from ..sheets import Row, Value

NOT_IN_FILE = -1  # the position of an input that only a setting gives


class Further(NamedTuple):
    read: dict[str, int]  # each input's position
    settings: dict[str, Value]  # those that are taken, the paper's inputs among them
    words: set[tuple[str, str]]  # the inputs read, with each word that they hold
    notices: list[str]
    pointed_out: set[int]  # the positions that have a notice


class FurtherSurvey:
    def __init__(self, header: list[str]) -> None:
        self._header = header
        names = {i: match.name for i, match in enumerate(map(match_header, header)) if match[1]}
        self._candidates = {
            i: Candidate(name, header[i]) for i, name in names.items() if name in FURTHER_INPUTS
        }
        # The inputs that others may stand for, while no row has left them blank.
        self._always_given = {i: name for i, name in names.items() if name in STANDS_FOR.values()}

    def add(self, block: list[Row]) -> None:
        def column(i: int) -> set[Value]:
            return {cells[i] if i < len(cells) else "" for _, cells in block}

        for i, candidate in self._candidates.items():
            candidate.add(column(i))
        for i in [i for i in self._always_given if any(map(is_empty, column(i)))]:
            del self._always_given[i]

    def decide(self, settings: Mapping[str, Value], filled: Collection[int]) -> Further:
        places, candidates = list(self._candidates), list(self._candidates.values())
        for name in settings:
            if name in FURTHER_INPUTS:
                if all(candidate.name != name for candidate in candidates):
                    places.append(NOT_IN_FILE)
                    candidates.append(Candidate(name, name))
                next(c for c in candidates if c.name == name).add([settings[name]])
        wanted = set(STANDS_FOR.values()) - {*self._always_given.values(), *settings}
        chosen = choose_columns(candidates, wanted)
        notices = [
            f"The {'setting' if places[i] == NOT_IN_FILE else 'column'} "
            f"{quoted(candidates[i].header)} was not used as an input: {why}."
            for i, why in chosen.unread.items()
        ]
        pointed_out = {places[i] for i in chosen.unread}
        named = [candidate.name for candidate in candidates]
        for i, header in enumerate(self._header):
            if i in filled and (name := resembled_input(header, named, wanted)) in FURTHER_INPUTS:
                pointed_out.add(i)
                shares = ", with shares written as 0.05 or 5%" * ("%" in header)
                notices.append(
                    f"The column {quoted(header)} was not used as an input. If it is {name} "
                    f"({FORM_PARAMETERS[name].meaning}), name it {name}{shares}."
                )
        return Further(
            {name: places[i] for name, i in chosen.read.items()},
            {n: v for n, v in settings.items() if n in chosen.read or n not in FURTHER_INPUTS},
            {(name, word) for name, i in chosen.read.items() for word in candidates[i].words},
            list(dict.fromkeys(notices)),
            pointed_out,
        )

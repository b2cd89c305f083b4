"""Design links, format 1: `?v=1&tab=K&m=300&...`. What a release has written must always open."""

from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode

from crt2power_core.text import exact, quoted
from crt2power_core.trial import UNKNOWNS

from .entry import Entry, read_form
from .examples import CIRCL
from .fields import CHOICES, DEFAULTS, KEPT, NAME_FIELDS, Texts, choice, forms_of, number_fields

VERSION = "1"
_LONGEST_VALUE = 200
_MOST_NOTICES = 12


class Opened(NamedTuple):
    texts: dict[str, str]
    notices: list[str]


def write_link(texts: Texts, entry: Entry | None = None) -> str:
    """The query string. A bad field is kept as typed, so that a reload loses nothing."""
    entry = entry or read_form(texts)
    pairs = {"v": VERSION, "tab": choice(texts, "tab")}
    for name in number_fields(entry.forms):
        known = name in entry.numbers
        pairs[name] = exact(entry.numbers[name]) if known else texts[name][:_LONGEST_VALUE]
    pairs |= {name: choice(texts, name) for name in CHOICES}
    pairs |= dict(zip(NAME_FIELDS, entry.typed_names, strict=True))
    pairs |= {name: texts[name] for name, usual in KEPT.items() if texts.get(name, usual) != usual}
    return urlencode(pairs)


def read_link(query: str) -> Opened:
    """Every field's text, and a notice of all that could not be taken as it stood."""
    given, notices = _read_pairs(query)
    kept = {name: given.pop(name, default) for name, default in KEPT.items()}
    texts = {**DEFAULTS, **given}
    in_use = number_fields(forms_of(texts))
    numbers_given = [name for name in given if name not in (*CHOICES, *NAME_FIELDS)]
    if numbers_given and "tab" not in given:
        texts["tab"] = next((name for name in UNKNOWNS if name not in given), "power")

    borrowed = [name for name in in_use if name not in given and CIRCL[name] != DEFAULTS[name]]
    texts |= {name: CIRCL[name] for name in borrowed}
    needed = [name for name in borrowed if name != texts["tab"]]
    if numbers_given and needed:
        notices.append(
            f"The link does not give {', '.join(needed)}, so the worked example's values are "
            "shown. Please check them."
        )
    if unused := [name for name in numbers_given if name not in in_use]:
        notices.append(
            f"The link gives {', '.join(unused)}, but enters that outcome another way, so this "
            "was not used."
        )
    errors = read_form(texts).blocking_errors
    notices += [f"The link has a bad {name}. {errors[name]}" for name in given if name in errors]
    if len(notices) > _MOST_NOTICES:
        notices[_MOST_NOTICES:] = [f"There are {len(notices) - _MOST_NOTICES} more problems."]
    return Opened(texts | kept, notices)


def _read_pairs(query: str) -> tuple[dict[str, str], list[str]]:
    given: dict[str, str] = {}
    notices = []
    for key, raw in parse_qsl(query.removeprefix("?"), keep_blank_values=True):
        value = " ".join(raw.splitlines())[: None if key in KEPT else _LONGEST_VALUE]
        if key == "v":
            if value != VERSION:
                notices.append(
                    f"The link has format v={quoted(value)}, and this app knows only "
                    f"v={VERSION}. Please check every input."
                )
        elif key not in DEFAULTS and key not in KEPT:
            notices.append(f"The link has an unknown key, {quoted(key)}, which was not used.")
        elif key in CHOICES and value not in CHOICES[key]:
            notices.append(
                f"The link has a bad {key}, {quoted(value)}, which was not used. "
                f"It must be one of {', '.join(CHOICES[key])}."
            )
        elif given.setdefault(key, value) != value:
            notices.append(f"The link gives {key} more than once; the first value is shown.")
    return given, notices

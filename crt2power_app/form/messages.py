"""The core's messages use the inputs' names; the form's use its labels."""

import re

from crt2power_core import DesignError
from crt2power_core.trial import Parameter, read_number

from .labels import LABELS

_ELSEWHERE = {"rho1": "ρ₁", "rho2": "ρ₂"}


def subject(name: str) -> str:
    """What a message calls a field."""
    return _ELSEWHERE.get(name) or (LABELS[name].text if name in LABELS else name)


def in_plain_words(message: str, name: str, called: str = "") -> str:
    if message.startswith(name + " "):
        message = (called or subject(name)) + message.removeprefix(name)
    return re.sub(r"\brho[12]\b", lambda found: _ELSEWHERE[found[0]], message)


def read_field(text: str, parameter: Parameter, called: str = "") -> float:
    """One number on its own, or a DesignError worded for the form."""
    try:
        return read_number(text, parameter)
    except DesignError as error:
        raise DesignError(in_plain_words(str(error), parameter.name, called)) from None

"""Numbers as people write them, both ways.

May import only `errors`.
"""

from .formatting import (
    counted,
    exact,
    given_percent,
    one_line,
    percent,
    plain,
    quoted,
    round_to_digits,
)
from .parsing import could_be_thousands, decimal_mark, is_blank, parse_number, parse_ratio

__all__ = [
    "could_be_thousands",
    "counted",
    "decimal_mark",
    "exact",
    "given_percent",
    "is_blank",
    "one_line",
    "parse_number",
    "parse_ratio",
    "percent",
    "plain",
    "quoted",
    "round_to_digits",
]

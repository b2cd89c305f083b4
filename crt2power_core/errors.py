"""The exception and the warning that the public functions use."""


class DesignError(ValueError):
    """An input is missing, is not a number, or lies outside its allowed range."""


class DesignWarning(UserWarning):
    """A result needs attention, most often a test that has no answer; the text says why."""

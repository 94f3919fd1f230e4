"""The one error that bad input raises."""


class InputError(ValueError):
    """A file, option or parameter is unusable. The message is one line that names the cause."""

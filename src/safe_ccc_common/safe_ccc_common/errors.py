"""The one error that bad input raises, and the one warning that doubtful input gives."""


class InputError(ValueError):
    """A file, option or parameter is unusable. The message is one line that names the cause."""


class InputWarning(UserWarning):
    """Part of an input is ignored or looks mistaken. The message is one line that says which."""

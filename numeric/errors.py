"""The one error that users are meant to see."""

__all__ = ["InputError"]


class InputError(ValueError):
    """Bad input. The message is one line that names the place and the cause."""

"""The one error that users are meant to see."""

from collections.abc import Iterator
from contextlib import contextmanager

__all__ = ["InputError"]


class InputError(ValueError):
    """Bad input. The message is one line that names the place and the cause."""


@contextmanager
def blaming(place: object, unless: str | None = None) -> Iterator[None]:
    """Put a place, such as a file's name, before any refusal that does not start with `unless`."""
    try:
        yield
    except InputError as error:
        if unless and str(error).startswith(unless):
            raise
        raise InputError(f"{place}: {error}") from None

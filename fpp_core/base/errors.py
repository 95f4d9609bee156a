"""The errors that users can mend."""

from collections.abc import Iterator
from contextlib import contextmanager


class FppError(Exception):
    """Bad input or a failed service. The message is one line with the cause and the remedy."""

    def __init__(self, message: str) -> None:
        super().__init__(" ".join(message.splitlines()))


class CancelledError(FppError):
    """The work was stopped before it had anything to return."""

    def __init__(self, message: str = "Cancelled before there was a result.") -> None:
        super().__init__(message)


class StaleError(FppError):
    """An edit was meant for work that has changed since it was seen."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}, perhaps in another tab, so nothing was changed. This page is now up to date.")


@contextmanager
def unreadable_as(message: str) -> Iterator[None]:
    """Turn whatever a third-party parser raises on a damaged file into our own error."""
    try:
        yield
    except FppError:
        raise
    except Exception as error:
        raise FppError(message) from error

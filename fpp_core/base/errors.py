"""The errors that users can mend."""

from collections.abc import Iterator
from contextlib import contextmanager

from fpp_core.base.notes import Kind, Note, Weight


class FppError(Exception):
    """Bad input or a failed service. As text it is one line, with the cause and then the remedy."""

    def __init__(self, message: str, remedy: str = "", kind: Kind = Kind.BAD_INPUT) -> None:
        """`message` states the cause, and `remedy` what the user can do about it. Both are whole sentences."""
        self.cause, self.remedy, self.kind = _one_line(message), _one_line(remedy), kind
        super().__init__(str(self.note))

    @property
    def note(self) -> Note:
        """The same as a record, which can be stored, sent to another process, or shown among other notes."""
        return Note(self.kind, self.cause, self.remedy, Weight.ERROR)


class CancelledError(FppError):
    """The work was stopped before it had anything to return."""

    def __init__(self, message: str = "Cancelled before there was a result.") -> None:
        super().__init__(message, kind=Kind.CANCELLED)


class StaleError(FppError):
    """An edit was meant for work that has changed since it was seen."""

    def __init__(self, change: str, remedy: str = "This page is now up to date.") -> None:
        """`change` says what has happened, such as "That result has been deleted"."""
        super().__init__(f"{change}, perhaps in another tab, so nothing was changed.", remedy, Kind.STALE)


@contextmanager
def unreadable_as(cause: str, remedy: str = "", kind: Kind = Kind.DAMAGED_FILE) -> Iterator[None]:
    """Turn whatever a third-party parser raises on a damaged file into our own error."""
    try:
        yield
    except FppError:
        raise
    except Exception as error:
        raise FppError(cause, remedy, kind) from error


def _one_line(text: str) -> str:
    return " ".join(text.splitlines())

"""Small pieces of every page. Users' text goes through these, never through Markdown."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import streamlit as st

from fpp_core.base.errors import FppError
from fpp_core.base.notes import Note, in_words

PENDING_ERROR, PENDING_NOTE, DRAFTS = "pending_error", "pending_note", "drafts"


def drafts() -> dict[str, Any]:
    """This tab's unfinished business, such as an outline or an upload. It goes when another project is opened."""
    return st.session_state.setdefault(DRAFTS, {})


def heading(text: str, detail: str = "") -> None:
    below = f'<p class="fpp-quiet">{escape(detail)}</p>' if detail else ""
    st.html(f'<h1 class="fpp-heading">{escape(text)}</h1>{below}')


def quiet(*lines: str) -> None:
    if lines:
        st.html("".join(f'<p class="fpp-quiet">{escape(line)}</p>' for line in lines))


def titled(title: str, *lines: str) -> None:
    st.html(f"<b>{escape(title)}</b>" + "".join(f'<p class="fpp-quiet">{escape(line)}</p>' for line in lines))


def sentences(lines: Iterable[str]) -> None:
    st.html(f'<ul class="fpp-list">{"".join(f"<li>{escape(line)}</li>" for line in lines)}</ul>')


def filling(kind: str) -> Any:
    """A container that app.css makes as high as the window allows."""
    return st.container(height=330, border=False, key=f"fill_{kind}")


def notice(tone: str, lines: str | Iterable[Note | str]) -> None:
    """`tone` is error, warning or info."""
    paragraphs = "".join(f"<p>{escape(line)}</p>" for line in in_words([lines] if isinstance(lines, str) else lines))
    if paragraphs:
        role = "alert" if tone == "error" else "status"
        st.html(f'<div class="fpp-notice fpp-{tone}" role="{role}">{paragraphs}</div>')


@contextmanager
def explained() -> Iterator[None]:
    """Show bad input as a message at this place in the page."""
    try:
        yield
    except FppError as error:
        notice("error", str(error))


def safely(action: Callable[..., object], *args: Any, **kwargs: Any) -> Callable[[], None]:
    """A callback whose complaint about bad input stays at the top of the page until the next one."""

    def callback() -> None:
        st.session_state.update({PENDING_ERROR: None, PENDING_NOTE: None})
        try:
            action(*args, **kwargs)
        except FppError as error:
            st.session_state[PENDING_ERROR] = str(error)

    return callback


def bound(widget: Callable[..., Any], label: str, value: Any, save: Callable[[Any], object], /, **options: Any) -> None:
    """A widget that shows a stored value and saves its changes, so that the value survives the page."""
    key = options.pop("key", label)
    st.session_state[key] = value
    widget(label, key=key, on_change=safely(lambda: save(st.session_state[key])), **options)


def upload(label: str, key: str, take: Callable[[bytes, str], object], **options: Any) -> None:
    """Hands each uploaded file to `take` once, and is then empty for the next."""
    turn = st.session_state.get(f"{key}_turn", 0)

    def taken() -> None:
        file = st.session_state.get(f"{key}_{turn}")
        if file and st.session_state.get(f"{key}_turn", 0) == turn:  # the browser may report it twice
            st.session_state[f"{key}_turn"] = turn + 1
            safely(take, file.getvalue(), file.name)()

    st.file_uploader(label, key=f"{key}_{turn}", on_change=taken, **options)


def numbers_in(text: str, what: str) -> tuple[float, ...]:
    try:
        return tuple(float(word.strip(",")) for word in text.replace(";", " ").replace(", ", " ").split())
    except ValueError:
        raise FppError(f"The {what} must be numbers with spaces between them, and a point for decimals.") from None


def percentage(label: str, meaning: str | None = None) -> Any:
    return st.column_config.NumberColumn(label, format="%.0f%%", help=meaning)


def whole_number(label: str, meaning: str | None = None) -> Any:
    return st.column_config.NumberColumn(label, format="%,.0f", help=meaning)

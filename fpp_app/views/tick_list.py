"""A list of sentences, some of which can be ticked.

Streamlit's tables cut long sentences off, and its checkboxes read Markdown and are slow by the hundred.
"""

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st
from streamlit.components.v2 import component

from fpp_app.folders import ASSETS

_SCRIPT = (ASSETS / "tick_list.js").read_text(encoding="utf-8")


class Line(NamedTuple):
    """One line of the list."""

    text: str
    node: int | None = None  # what a tick on it stands for; without one, it cannot be ticked
    mark: str = ""  # a word at its end, which app.css colours


def tick_list(lines: Sequence[Line], key: str, tick_unmarked: str = "") -> None:
    """Show the list. It belongs in a form, so that a tick does not rerun the page. A new `key` clears the ticks.

    `tick_unmarked` labels a box above the list that ticks all lines without a mark.
    """
    # Nodes travel as text, as their ids outgrow JavaScript's numbers.
    shown = [
        {"text": line.text, "value": "" if line.node is None else str(line.node), "mark": line.mark} for line in lines
    ]
    # Registered anew in each run, as the server imports the views before Streamlit has its registry.
    mount = component("tick_list", html='<div class="fpp-ticks"></div>', js=_SCRIPT, isolate_styles=False)
    mount(key=key, data={"lines": shown, "all": tick_unmarked}, default={"ticked": []}, on_ticked_change=lambda: None)


def ticked(key: str) -> list[int]:
    """Return the nodes that were ticked when the form around a list was sent."""
    return [int(value) for value in st.session_state[key]["ticked"]]

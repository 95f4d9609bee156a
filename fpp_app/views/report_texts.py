"""The planner's own title and notes for the report's first page."""

import streamlit as st

from fpp_app.widgets import explained, notice
from fpp_app.work.edits.results import Texts, save_texts, texts_of
from fpp_app.work.tab import Tab
from fpp_core.projects.result import LONGEST_REMARKS, LONGEST_TITLE, Result

CHANGED_ELSEWHERE = {
    "title": "The title has been changed meanwhile, perhaps in another tab, to:",
    "remarks": "The notes have been changed meanwhile, perhaps in another tab, to:",
}


def texts_button(tab: Tab, result: Result) -> None:
    """Show the button that opens the dialogue for a result's title and notes."""
    if st.button("Title, notes"):
        _dialogue(tab, result, seen=texts_of(result))


# A dialogue, as a click on Report straight after typing would race with the saving of the text.
@st.dialog("The report's first page", dismissible=False)
def _dialogue(tab: Tab, result: Result, seen: Texts) -> None:
    """Let the planner write the texts. `seen` holds the stored ones that they know of, for as long as it is open."""
    usual = f"Station plan for {tab.project.instance.about.name}"
    with st.form("texts", border=False):
        typed = {
            "title": st.text_input("Title of the report", result.title, max_chars=LONGEST_TITLE, placeholder=usual),
            "remarks": st.text_area("Your notes", result.remarks, max_chars=LONGEST_REMARKS),
        }
        with st.container(horizontal=True):
            save = st.form_submit_button("Save", type="primary")
            discard = st.form_submit_button("Discard")
    if save:
        with explained():
            in_the_way = save_texts(tab, result.id, typed, seen)
            if not in_the_way:
                st.rerun()
            _show_other_texts(in_the_way)
            seen.update(in_the_way)  # so that the next Save overwrites them
    elif discard:
        st.rerun()


def _show_other_texts(texts: Texts) -> None:
    lines = []
    for field, text in texts.items():
        lines.append(CHANGED_ELSEWHERE[field])
        lines += f"“{text}”".splitlines() if text else ["(nothing)"]
    lines.append("Nothing has been saved. Press Save again to overwrite that with yours, or Discard to keep it.")
    notice("warning", lines)

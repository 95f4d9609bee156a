"""The planner's own title and notes for the report's first page."""

import streamlit as st

from fpp_app.widgets import explained
from fpp_app.work.edits.results import set_texts
from fpp_app.work.tab import Tab
from fpp_core.projects.result import LONGEST_REMARKS, LONGEST_TITLE, Result


def texts_button(tab: Tab, result: Result) -> None:
    """Show the button that opens the dialogue for a result's title and notes."""
    if st.button("Title, notes"):
        _dialogue(tab, result)


# A dialogue, as a click on Report straight after typing would race with the saving of the text.
@st.dialog("The report's first page", dismissible=False)
def _dialogue(tab: Tab, result: Result) -> None:
    usual = f"Station plan for {tab.project.instance.about.name}"
    with st.form("texts", border=False):
        title = st.text_input("Title of the report", result.title, max_chars=LONGEST_TITLE, placeholder=usual)
        remarks = st.text_area("Your notes", result.remarks, max_chars=LONGEST_REMARKS)
        with st.container(horizontal=True):
            save = st.form_submit_button("Save", type="primary")
            discard = st.form_submit_button("Discard")
    if save:
        with explained():
            set_texts(tab, result.id, title=title, remarks=remarks)
            st.rerun()
    elif discard:
        st.rerun()

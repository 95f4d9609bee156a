"""The frame around every page: whose work it is, the navigation, and the running job."""

import streamlit as st

from fpp_app.folders import ASSETS, SITE
from fpp_app.gate import COOKIE, new_token, valid_token
from fpp_app.widgets import DRAFTS, PENDING_ERROR, PENDING_NOTE, explained, notice, quiet
from fpp_app.work import warmup
from fpp_app.work.job import Job
from fpp_app.work.tab import Tab
from fpp_app.work.workspace import Workspace, workspace_of
from fpp_core.base.notes import in_words

STEPS = {"area": "1 Area", "stations": "2 Current stations", "solve": "3 Solve", "compare": "4 Compare"}
MORE = {"residents": "Demand", "parking": "Zones and quotas", "solvers": "Compare solvers", "project": "Project"}


def page(name: str) -> st.Page:
    return st.Page(SITE / "pages" / f"{name}.py", title=(STEPS | MORE)[name], default=name == "area")


def link(name: str, label: str) -> None:
    st.page_link(page(name), label=label, icon=":material/arrow_forward:")


def go(name: str) -> None:
    """Change the page from a callback."""
    st.session_state["next_page"] = name


def run() -> None:
    icon = str(ASSETS / "icon.svg")
    st.set_page_config(page_title="Fleet SnappedList Planner", page_icon=icon, layout="wide")
    chosen = st.navigation({"": [*map(page, STEPS)], "More": [*map(page, MORE)]}, position="top")
    st.logo(str(ASSETS / "logo.svg"), size="large")
    st.html(ASSETS / "app.css")
    warmup.start()
    if name := st.session_state.pop("next_page", None):
        st.switch_page(page(name))
    space = _workspace()
    # Looked at first: a job that ends during this run must still have its progress bar, which reruns the page.
    running, busy = space.job if space.job and space.job.running else None, space.busy
    if space.unsaved:
        space.save()
    _take_up(Tab(space))
    with st.container(key="messages"):  # floats, so that a message does not move the page under the mouse
        _messages(space, chosen.title)
    if running:
        with st.bottom:
            _progress(running, busy)
    _warn_of_loss(space)
    with explained():
        chosen.run()


def tab() -> Tab:
    """For a page: the work as this run of it shows it."""
    if "tab" not in st.session_state:
        # On a server's first request Streamlit runs a file of pages/ by itself, without app.py.
        st.navigation([*map(page, STEPS | MORE)], position="hidden")
        st.rerun()
    return st.session_state["tab"]


def tab_as_clicked() -> Tab:
    """For a button without a callback: the work as the run that drew the button showed it."""
    return st.session_state["tab_before"]


def just_arrived() -> bool:
    """Whether the run before this one was of another page."""
    return st.session_state["arrived"]


def _workspace() -> Workspace:
    """Work is tied to a random token in a cookie, which no link carries."""
    if "token" not in st.session_state:
        known = valid_token(st.context.cookies.get(COOKIE))
        st.session_state.update(token=known or new_token(), remembered=bool(known))
    return workspace_of(st.session_state["token"])


def _take_up(now: Tab) -> None:
    """What a tab has half done belongs to the project that it showed."""
    before = st.session_state.get("tab")
    if before and before.opening != now.opening:
        st.session_state.pop(DRAFTS, None)
    st.session_state.update(tab=now, tab_before=before or now)


def _warn_of_loss(space: Workspace) -> None:
    """These stay for as long as they are true."""
    with st.container(key="warnings"):
        if space.unsaved:
            notice("error", f"Your work is not being saved on the server; download it under Project. {space.unsaved}")
        if not st.session_state["remembered"]:
            notice(
                "warning", "This browser keeps no cookie, so a reload will not find your work. Save it under Project."
            )


def _messages(space: Workspace, title: str) -> None:
    job, state = space.job, st.session_state
    state["arrived"] = state.get("last_page") != title
    if state["arrived"]:
        state.update({"last_page": title, PENDING_ERROR: None, PENDING_NOTE: None})
    if job and not job.running and job.error:
        state[PENDING_ERROR], job.error = job.error, None
    if job and not job.running and job.notes:
        state[PENDING_NOTE], job.notes = " ".join(in_words(job.notes)), []
    errors = list(filter(None, [state.get(PENDING_ERROR), space.trouble]))
    if errors or state.get(PENDING_NOTE):

        def dismiss() -> None:
            state[PENDING_ERROR] = state[PENDING_NOTE] = space.trouble = None

        with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="message"):
            notice("error" if errors else "info", errors or state[PENDING_NOTE])
            st.button("Close", on_click=dismiss)


@st.fragment(run_every=0.5)
def _progress(job: Job, was_busy: bool) -> None:
    if not job.running or was_busy == job.dispensable:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        quiet("Stopping…" if job.monitor.cancelled else ": ".join(filter(None, [job.title, job.message])))
        st.progress(job.done)
        st.button("Cancel", on_click=job.monitor.cancel, disabled=job.monitor.cancelled)

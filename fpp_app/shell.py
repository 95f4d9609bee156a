"""The frame around every page: whose work it is, the navigation, and the running job."""

import re
import secrets

import streamlit as st

from fpp_app.folders import ASSETS, SITE
from fpp_app.widgets import PENDING_ERROR, explained, notice, quiet
from fpp_app.work import warmup
from fpp_app.work.job import Job
from fpp_app.work.workspace import Workspace, workspace_of

COOKIE = "fpp_token"
STEPS = {"area": "1 Area", "stations": "2 Current stations", "solve": "3 Solve", "compare": "4 Compare"}
MORE = {"residents": "Residents", "parking": "Where cars may park", "solvers": "Compare solvers", "project": "Project"}


def page(name: str) -> st.Page:
    return st.Page(SITE / "pages" / f"{name}.py", title=(STEPS | MORE)[name], default=name == "area")


def link(name: str, label: str) -> None:
    st.page_link(page(name), label=label, icon=":material/arrow_forward:")


def go(name: str) -> None:
    """Change the page from a callback."""
    st.session_state["next_page"] = name


def run() -> None:
    icon = str(ASSETS / "icon.svg")
    st.set_page_config(page_title="Fleet Placement Planner", page_icon=icon, layout="wide")
    chosen = st.navigation({"": [*map(page, STEPS)], "More": [*map(page, MORE)]}, position="top")
    st.logo(str(ASSETS / "logo.svg"), size="large")
    st.html(ASSETS / "app.css")
    warmup.start()
    _remember_browser()
    if name := st.session_state.pop("next_page", None):
        st.switch_page(page(name))
    space = workspace()
    # Looked at first: a job that ends during this run must still have its progress bar, which reruns the page.
    running, busy = space.job if space.job and space.job.running else None, space.busy
    with st.container(key="messages"):  # floats, so that a message does not move the page under the mouse
        _messages(space, chosen.title)
    if running:
        with st.bottom:
            _progress(running, busy)
    with explained():
        chosen.run()


def workspace() -> Workspace:
    if "token" not in st.session_state:
        # On a server's first request Streamlit runs a file of pages/ by itself, without app.py.
        st.navigation([*map(page, STEPS | MORE)], position="hidden")
        st.rerun()
    return workspace_of(st.session_state["token"])


def _remember_browser() -> None:
    """Work is tied to a random token in a cookie, which no link carries."""
    if "token" not in st.session_state:
        known = st.context.cookies.get(COOKIE)
        valid = isinstance(known, str) and re.fullmatch(r"[0-9a-f]{48}", known)
        st.session_state["token"] = known if valid else secrets.token_hex(24)
    cookie = f"{COOKIE}={st.session_state['token']}; Path=/; Max-Age=34000000; SameSite=Lax"
    script = f"document.cookie = '{cookie}' + (location.protocol === 'https:' ? '; Secure' : '')"
    with st.container(key="cookie"):
        st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def _messages(space: Workspace, title: str) -> None:
    job, state = space.job, st.session_state
    if state.get("last_page") != title:
        state.update({"last_page": title, PENDING_ERROR: None})
    if job and not job.running and job.error:
        state[PENDING_ERROR], job.error = job.error, None
    if lines := list(filter(None, [state.get(PENDING_ERROR), space.trouble])):

        def dismiss() -> None:
            state[PENDING_ERROR] = space.trouble = None

        with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="message"):
            notice("error", lines)
            st.button("Close", on_click=dismiss)


@st.fragment(run_every=0.5)
def _progress(job: Job, was_busy: bool) -> None:
    if not job.running or was_busy == job.dispensable:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        quiet("Stopping…" if job.monitor.cancelled else ": ".join(filter(None, [job.title, job.message])))
        st.progress(job.done)
        st.button("Cancel", on_click=job.monitor.cancel, disabled=job.monitor.cancelled)

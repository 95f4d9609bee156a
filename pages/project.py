"""Saving and opening projects, and naming results."""

from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

import streamlit as st

from fpp_app import shell
from fpp_app.views.charts import describe
from fpp_app.widgets import bound, heading, quiet, safely, upload
from fpp_core import sample
from fpp_core.base import limits
from fpp_core.base.disk import read_file
from fpp_core.base.errors import FppError
from fpp_core.base.wording import quoted
from fpp_core.plans.project import Project
from fpp_core.plans.result import Result
from fpp_core.storage.projects import parse_project, project_file

space = shell.workspace()
project = space.project


def open_file(content: bytes, name: str) -> None:
    space.open(parse_project(content, name))
    shell.go("compare" if space.project.work.results else "area")


def reopen(path: Path) -> None:
    open_file(read_file(path, limits.MAP_FILE), "That earlier work")


def start_afresh() -> None:
    space.open(Project(sample()))
    shell.go("area")


def rename(result: Result, name: str) -> None:
    name = name.strip()
    if not name:
        raise FppError("A result needs a name. Type one.")
    if name != result.name and (space.project.work.unused_name(name) != name):
        raise FppError(f"The name {quoted(name)} is taken. Give each result its own.")
    space.change(lambda work: work.with_result(result.name, replace(result, name=name)))


def delete(result: Result) -> None:
    space.change(lambda work: work.with_result(result.name, None))


left, right = st.columns(2, gap="large")
with left:
    heading("Project", "Your work is saved on this server as you go, for this browser alone.")
    st.download_button(
        "Save the project as a file",
        lambda: project_file(space.project),
        "project.fpp",
        "application/octet-stream",
        on_click="ignore",
        type="primary",
        icon=":material/download:",
    )
    quiet("The file holds the area, your stations, the settings and all results. It opens anywhere, without internet.")
    upload("Open a project file", "project", open_file, disabled=space.busy)
    st.subheader("Earlier work", anchor=False)
    quiet("A new area, new residents or another project puts the work before it here. The last 20 are kept.")
    for path, label in space.shelf():
        with st.container(horizontal=True, vertical_alignment="center"):
            quiet(f"{datetime.fromtimestamp(path.stat().st_mtime):%d %b %Y, %H:%M} · {label}")
            st.button("Open", key=path.name, on_click=safely(reopen, path), disabled=space.busy)
    st.button("Start afresh with the sample", on_click=safely(start_afresh), disabled=space.busy)

with right:
    heading("Results", project.instance.about.name)
    for number, result in enumerate(project.work.results):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            label = describe(result.front.points[0])
            bound(st.text_input, label, result.name, partial(rename, result), key=f"name_{number}", max_chars=120)
            with st.popover("Delete", key=f"ask_{id(result.front)}"):
                st.button("Delete for good", key=f"delete_{number}", on_click=safely(delete, result))
    if not project.work.results:
        shell.link("solve", "None yet: solve")

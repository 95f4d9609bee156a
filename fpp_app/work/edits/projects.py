"""Putting another project in the place of the present one.

The present work goes on the shelf, so nothing is lost, and a page that is out of date may do this too.
"""

from fpp_app.work.tab import Tab
from fpp_core.projects.project import Project


def open_project(tab: Tab, project: Project) -> None:
    """Open a project, unless a job is still working on the present one."""
    with tab.space.lock:
        tab.space.require_idle()
        tab.space.open(project)


def reopen_project(tab: Tab, key: str) -> None:
    """Take the project with this key from the shelf, and open it."""
    with tab.space.lock:
        tab.space.require_idle()
        tab.space.open(tab.space.shelf.read(key), key)

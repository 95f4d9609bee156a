"""The only uses of private names in these tests. When the code moves, this file follows it, and no assertion does."""

from types import SimpleNamespace

from fpp_app.work.new_area import map_may_hold
from fpp_app.work.tab import Tab
from fpp_app.work.workspace import workspace_of
from fpp_core.cli.flags import make_parser
from fpp_core.storage.projects import parse_project, project_file


def saved_again(content):
    """Open the bytes of a project file, and return the bytes that saving it gives."""
    return project_file(parse_project(content, "project.fpp"))


def servers_work(token):
    """Open a browser's folder in FPP_DATA_DIR, and return its faults, its project, and its shelf, newest first.

    The project is the bytes of a project file, and each entry of the shelf is a label with such bytes.
    """
    space = workspace_of(token)
    return SimpleNamespace(
        faults=[fault for fault in (space.trouble, space.unsaved) if fault],
        project=project_file(space.project),
        shelf=[(entry.label, project_file(space.shelf.read(entry.key))) for entry in space.shelf.entries()],
    )


def offers_to_crop(token, area):
    """Return whether the app would offer to cut this area from the map that the browser uploaded."""
    return map_may_hold(Tab(workspace_of(token)), area)


def flag_values(line):
    """Parse a command line without running it, and return each flag's value by its name, such as `--max-walk`."""
    given = vars(make_parser().parse_args(line.split()))
    values = {name: list(value) if isinstance(value, tuple) else value for name, value in given.items()}
    return {"--" + name.replace("_", "-"): value for name, value in values.items()}

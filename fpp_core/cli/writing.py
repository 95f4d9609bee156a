"""The result and the exports that a command names: all of them, or none."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import permutations
from pathlib import Path

from tqdm import tqdm

from fpp_core.base.disk import check_writable, write_files
from fpp_core.base.errors import FppError
from fpp_core.base.notes import Note, in_words
from fpp_core.base.wording import count, proof, quoted
from fpp_core.cli.terminal import tell
from fpp_core.exports import plan_files
from fpp_core.exports.workbook import workbook
from fpp_core.plans.bookings import agreement
from fpp_core.projects.project import Project
from fpp_core.projects.result import Result, check_texts
from fpp_core.selections import findings
from fpp_core.selections.selection import Selection
from fpp_core.storage.results import result_file


def check_outputs(given: Namespace) -> None:
    paths = [
        Path(path)
        for path in (
            given.out,
            given.geojson,
            given.csv,
            given.coverage,
            given.report,
            given.workbook,
            getattr(given, "changes", None),
        )
        if path is not None
    ]
    if any(a.resolve().is_relative_to(b.resolve()) for a, b in permutations(paths, 2)):
        raise FppError("Two outputs name the same file. Give each its own.")
    if not given.users_per_car >= 0.01:
        raise FppError(f"The users per car are {given.users_per_car:g}. Give at least 0.01.")
    check_texts(given.title, given.notes)
    for path in paths:
        check_writable(path)


def write_outputs(given: Namespace, project: Project, result: Result, notes: Sequence[Note | str]) -> None:
    selection = Selection(project, replace(result, title=given.title, remarks=given.notes))
    if selection.cars.fault:
        raise FppError(selection.cars.fault.cause, selection.cars.fault.remedy)
    notes = [*in_words(notes), *_findings(selection)]
    front, users_a_car = replace(result.front, notes=tuple(notes)), project.scenario.settings.users_a_car
    makers: tuple[tuple[str | None, Callable[[], bytes]], ...] = (
        (given.out, lambda: result_file(front)),
        (given.geojson, lambda: plan_files.stations_geojson(selection.plan, users_a_car, selection.cars.planned)),
        (given.csv, lambda: plan_files.stations_csv(selection.plan, users_a_car, selection.cars.planned)),
        (given.coverage, lambda: plan_files.coverage_geojson(selection.plan)),
        (getattr(given, "changes", None), lambda: plan_files.changes_csv(selection.changes)),
        (given.report, lambda: _report(selection)),
        (given.workbook, lambda: workbook(selection)),
    )
    write_files({Path(path): make() for path, make in makers if path})
    top = front.points[0]
    tell(notes)
    tqdm.write(
        f"Wrote {given.out}: {count(len(front.points), 'point')}. The first has "
        f"{count(len(top.stations), 'station')}, {'' if top.moves is None else count(top.moves, 'move') + ', '}"
        f"{top.users:,.0f} of {count(project.instance.users, 'user')} and a "
        f"longest walk of {top.walk_m:.1f} m{'; ' + proof(top.gap) if proof(top.gap) else ''}."
    )


def _findings(selection: Selection) -> list[str]:
    """On the first point."""
    said, is_today = [findings.busy_warning(selection)], selection.result.front.under.by_hand
    if selection.today and (bookings := selection.result.scenario.today.figures("bookings")):
        said.append(agreement(selection.today, bookings).sentence)
    for one in selection.quotas:
        said.append(
            f"{quoted(one.quota.name)} has {count(one.held, 'station')}; its quota is {one.quota.rule(one.allowed)}."
        )
    for name, share, today in findings.layer_shares(selection):
        said.append(
            f"{name}: {share:.1%} of the users in the area covered"
            + ("." if today is None or is_today else f", against {today:.1%} today.")
        )
    if selection.cars.today and (selection.cars.planned or is_today):
        said.append(f"As listed today: {selection.cars.today.sentence}")
    return [
        *filter(None, said),
        *(
            [f"{'Split anew' if is_today else 'Planned'}: {selection.cars.planned.sentence}"]
            if selection.cars.planned
            else []
        ),
    ]


def _report(selection: Selection) -> bytes:
    from fpp_core.exports.report import report_html  # Jinja and Pillow would slow every solve's start

    return report_html(selection)

"""The result and the exports that a command names: all of them, or none."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import permutations
from pathlib import Path

from tqdm import tqdm

from fpp_core.base.disk import check_writable, write_files
from fpp_core.base.errors import FppError
from fpp_core.base.wording import count, proof, quoted
from fpp_core.cli.terminal import tell
from fpp_core.exports import plan_files
from fpp_core.exports.workbook import workbook
from fpp_core.plans.bookings import agreement
from fpp_core.plans.project import Project
from fpp_core.plans.proposal import Proposal
from fpp_core.plans.result import Result, check_texts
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


def write_outputs(given: Namespace, project: Project, result: Result, notes: Sequence[str]) -> None:
    proposal = Proposal(project, replace(result, title=given.title, remarks=given.notes))
    if proposal.cars_fault:
        raise FppError(proposal.cars_fault)
    notes = [*notes, *_findings(proposal)]
    front, users_a_car = replace(result.front, notes=tuple(notes)), project.work.settings.users_a_car
    makers: tuple[tuple[str | None, Callable[[], bytes]], ...] = (
        (given.out, lambda: result_file(front)),
        (given.geojson, lambda: plan_files.stations_geojson(proposal.plan, users_a_car, proposal.cars)),
        (given.csv, lambda: plan_files.stations_csv(proposal.plan, users_a_car, proposal.cars)),
        (given.coverage, lambda: plan_files.coverage_geojson(proposal.plan)),
        (getattr(given, "changes", None), lambda: plan_files.changes_csv(proposal.changes)),
        (given.report, lambda: _report(proposal)),
        (given.workbook, lambda: workbook(proposal)),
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


def _findings(proposal: Proposal) -> list[str]:
    """On the first point."""
    said, is_today = [proposal.busy_warning], proposal.result.front.under.by_hand
    if proposal.today and (bookings := proposal.current.figures("bookings")):
        said.append(agreement(proposal.today, bookings).sentence)
    for one in proposal.quotas:
        said.append(
            f"{quoted(one.quota.name)} has {count(one.held, 'station')}; its quota is {one.quota.rule(one.allowed)}."
        )
    for name, share, today in proposal.layer_shares:
        said.append(
            f"{name}: {share:.1%} of the users in the area covered"
            + ("." if today is None or is_today else f", against {today:.1%} today.")
        )
    if proposal.cars_today and (proposal.cars or is_today):
        said.append(f"As listed today: {proposal.cars_today.sentence}")
    return [
        *filter(None, said),
        *([f"{'Split anew' if is_today else 'Planned'}: {proposal.cars.sentence}"] if proposal.cars else []),
    ]


def _report(proposal: Proposal) -> bytes:
    from fpp_core.exports.report import report_html  # Jinja and Pillow would slow every solve's start

    return report_html(proposal)

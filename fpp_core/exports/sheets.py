"""A selection's tables, rounded for reading. The report and the workbook show the same ones."""

from collections.abc import Sequence
from dataclasses import dataclass

from fpp_core.base.notes import in_words
from fpp_core.base.wording import percent
from fpp_core.plans.cars import CarsAt
from fpp_core.plans.fallbacks import Fallback
from fpp_core.plans.plan import Plan
from fpp_core.plans.quota_counts import held_in
from fpp_core.projects.example import MADE_UP
from fpp_core.selections import findings
from fpp_core.selections.selection import Selection

Cell = str | float | None
WHOLE, TENTHS, SHARE, DEGREES, TEXT = ",.0f", ",.1f", ".0%", ".5f", ""  # how a column is written
FEW_USERS = 20  # at a station; with fewer, whole numbers would hide the differences


@dataclass(frozen=True)
class Sheet:
    title: str
    columns: dict[str, str]  # heading, and how it is written
    rows: list[list[Cell]]

    def __bool__(self) -> bool:
        return bool(self.rows)

    def without_empty_columns(self) -> "Sheet":
        used = [n for n in range(len(self.columns)) if any(row[n] not in (None, "") for row in self.rows)]
        columns = dict(column for n, column in enumerate(self.columns.items()) if n in used)
        return Sheet(self.title, columns, [[row[n] for n in used] for row in self.rows])


def written(value: Cell, style: str) -> str:
    if value is None or isinstance(value, str):
        return "–" if value is None else value
    return percent(value) if style == SHARE else format(value, style)


def users_style(plan: Plan) -> str:
    return TENTHS if plan.point.users < FEW_USERS * len(plan.stations) else WHOLE


def summary(selection: Selection) -> list[tuple[str, str, float | None, float | None]]:
    """Label, style, and the figures of today and of the plan."""
    plan, today = selection.plan, selection.today and selection.today.counted_like(selection.plan)

    def figures(one: Plan | None, cars: CarsAt | None) -> Sequence[float | None]:
        if one is None:
            return [None] * 8
        walks = one.mean_walk_m, one.point.walk_m
        return [one.point.users, one.covered_share, *walks, len(one.stations), *(cars or [None] * 3)]

    labels = {
        "Users within reach": WHOLE, "Share of all users": SHARE, "Mean walk (m)": WHOLE, "Longest walk (m)": WHOLE,
        "Stations": WHOLE, "Cars": WHOLE, "Bookings that find a car": SHARE, "Time that cars are in use": SHARE,
    }  # fmt: skip
    before, after = (cars.whole if cars else None for cars in (selection.cars.today, selection.cars.planned))
    rows = zip(labels, labels.values(), figures(today, before), figures(plan, after), strict=True)
    return [row for row in rows if row[2:] != (None, None)]


def changes(selection: Selection) -> Sheet:
    rows: list[list[Cell]] = []
    for change in selection.changes:
        old, new, moves = change.old, change.new, change.action == "move"
        place = new or old
        assert place
        names = old.name if old else None, new.name if new and change.action != "cars" else None
        rows.append(
            [
                change.action,
                *names,
                place.street,
                place.lat,
                place.lon,
                change.metres if moves else None,
                change.cars_before,
                change.cars,
            ]
        )
    columns = dict.fromkeys(("Change", "Current station", "New site", "Street"), TEXT) | {
        "Latitude": DEGREES,
        "Longitude": DEGREES,
    }
    return Sheet(
        "Changes", columns | dict.fromkeys(("Moved by (m)", "Cars today", "Cars"), WHOLE), rows
    ).without_empty_columns()


def stations(selection: Selection) -> Sheet:
    users, cars = users_style(selection.plan), selection.cars.planned
    columns = {
        "Station": TEXT, "Street": TEXT, "Latitude": DEGREES, "Longitude": DEGREES, "Users": users,
        "Sole users": users, "Mean walk (m)": WHOLE, "Cars": WHOLE, "Available": SHARE, "In use": SHARE,
    }  # fmt: skip
    rows: list[list[Cell]] = [
        [
            r.name,
            r.street,
            r.lat,
            r.lon,
            r.users,
            r.only_users,
            r.mean_walk_m,
            *(cars.at[r.node] if cars else [None] * 3),
        ]
        for r in sorted(selection.plan.rows, key=lambda row: row.kept)
    ]
    return Sheet("Stations", columns, rows).without_empty_columns()


def districts(selection: Selection) -> Sheet:
    ours = selection.plan.districts()
    before = (
        [c / u for _, u, c in selection.today.counted_like(selection.plan).districts()]
        if selection.today
        else [None] * len(ours)
    )
    rows: list[list[Cell]] = [
        [name, users, today, covered / users] for (name, users, covered), today in zip(ours, before, strict=True)
    ]
    columns = {"District": TEXT, "Users": WHOLE, "Covered today": SHARE, "Covered by the plan": SHARE}
    return Sheet("Districts", columns, rows).without_empty_columns()


def quotas(selection: Selection) -> Sheet:
    instance, today = selection.plan.instance, selection.today
    rows: list[list[Cell]] = [
        [
            one.quota.name,
            one.quota.rule(one.allowed),
            held_in(one.quota, instance, today.stations) if today else None,
            one.held,
            "yes" if one.met else "NO",
        ]
        for one in selection.quotas
    ]
    columns = {"Zone": TEXT, "Quota": TEXT, "Stations today": WHOLE, "In the plan": WHOLE, "Met": TEXT}
    return Sheet("Quotas", columns, rows).without_empty_columns()


def layers(selection: Selection) -> Sheet:
    rows: list[list[Cell]] = [[name, today, ours] for name, ours, today in findings.layer_shares(selection)]
    return Sheet(
        "Demand", {"Demand": TEXT, "Covered today": SHARE, "Covered by the plan": SHARE}, rows
    ).without_empty_columns()


def fallback_sites(selection: Selection, found: dict[int, list[Fallback]]) -> Sheet:
    rows: list[list[Cell]] = [
        [site.name, one.letter, one.street, one.address, one.lat, one.lon, one.metres, one.cost]
        for site in selection.new_sites
        for one in found[site.node]
    ]
    columns = dict.fromkeys(("New site", "Fallback", "Street", "Nearest address"), TEXT)
    columns |= {"Latitude": DEGREES, "Longitude": DEGREES, "Away (m)": WHOLE, "Costs users": TENTHS}
    return Sheet("Fallback sites", columns, rows).without_empty_columns()


def warnings(selection: Selection) -> list[str]:
    """What whoever acts on the plan must read first."""
    today = selection.result.scenario.current
    said = [str(MADE_UP)] if today and today.made_up else []
    said += selection.outdated.sentences
    said += [one.breach for one in findings.broken_quotas(selection)]
    return [*said, *in_words(filter(None, [findings.busy_warning(selection), selection.cars.fault]))]

"""A selection as one HTML file that opens offline and prints on A4. Its pages are in templates/."""

from datetime import date
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from fpp_core.base.wording import count, proof
from fpp_core.demand.residents import MOST_OUTLINES
from fpp_core.exports import palette, sheets
from fpp_core.exports.assumptions import assumptions
from fpp_core.exports.close_up import CloseUps
from fpp_core.exports.front_drawing import front_svg
from fpp_core.exports.map_drawing import AreaMap
from fpp_core.plans.changes import Change, change_line
from fpp_core.plans.summary import GAIN_LABELS, axis_of, gain_bands, gains_line, headline, walk_bands
from fpp_core.projects.result import BEST, TODAY
from fpp_core.selections import findings
from fpp_core.selections.fallback_sites import fallbacks_of
from fpp_core.selections.selection import Selection

CHANGES_ON_THE_FIRST_PAGE, EXAMPLES = 20, 6  # of a list that is far too long, a few leave the map its room


@cache
def _templates() -> Environment:
    loader = PackageLoader("fpp_core.exports")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals.update(palette=palette, count=count, written=sheets.written, zip=zip)
    return environment


def report_html(selection: Selection) -> bytes:
    page = (
        _templates()
        .get_template("report.html")
        .render(_first_page(selection, area := AreaMap(selection)) | _details(selection, area) | _sites(selection))
    )
    return page.encode(errors="replace")


def _first_page(selection: Selection, area: AreaMap) -> dict[str, object]:
    plan, result, name = selection.plan, selection.result, selection.plan.instance.about.name
    bands, labels = walk_bands(plan, result.reach_m)
    moves = [change for change in selection.changes if change.action != "cars"]
    if not selection.today:
        moves = [Change(None, site) for site in selection.new_sites]
    moves.sort(
        key=lambda change: ("close", "move", "open").index(change.action)
    )  # what closes is what a manager must not miss
    arrows = len(selection.new_sites) < len(plan.stations) / 2 or bool(plan.kept)
    return {
        "selection": selection,
        "proof": proof(findings.proved_gap(selection)),
        "title": result.title or (f"Station plan for {name[0].upper()}{name[1:]}" if name else "Station plan"),
        "day": f"{date.today():%d %B %Y}".lstrip("0"),
        "headline": headline(plan, selection.today),
        "warnings": sheets.warnings(selection),
        "summary": sheets.summary(selection),
        "map": area.draw("Map of the stations and the homes that they cover", bands, palette.WALKS, arrows),
        "arrows": arrows and any(change.action == "move" for change in moves),
        "walk_labels": labels,
        "change_line": change_line(moves),
        "moves": moves,
        "most_moves": CHANGES_ON_THE_FIRST_PAGE if len(moves) <= 3 * CHANGES_ON_THE_FIRST_PAGE else EXAMPLES,
    }


def _details(selection: Selection, area: AreaMap) -> dict[str, object]:
    plan, front, districts = selection.plan, selection.result.front, sheets.districts(selection)
    today = selection.today.counted_like(plan) if selection.today and not selection.is_today else None
    cost = findings.quota_cost(selection)
    return {
        "gains": today and gains_line(plan, today),
        "gains_map": today
        and area.draw("Map of the homes gained and lost", gain_bands(plan, today), palette.CHANGES, arrows=False),
        "gain_labels": GAIN_LABELS,
        "changes": sheets.changes(selection),
        "districts": districts
        if len(districts.rows) <= MOST_OUTLINES
        else None,  # a grid's cells are no reading matter
        "quotas": sheets.quotas(selection),
        "quota_cost": cost and cost.sentence(with_total=False),
        "layers": sheets.layers(selection),
        "stations": sheets.stations(selection),
        "front": _worth_drawing(selection)
        and front_svg(front.points, selection.series.get(TODAY, ()), selection.point, axis_of(front.under)),
        "assumptions": assumptions(selection),
    }


def _worth_drawing(selection: Selection) -> bool:
    """With kept stations, the walks of a front may differ by no more than a few steps."""
    axis = axis_of(selection.result.front.under)
    places = [axis.place(point) for point in selection.series[BEST]]
    return max(places) - min(places) >= (1 if axis.counts else 5)


def _sites(selection: Selection) -> dict[str, object]:
    instance, sites = selection.plan.instance, selection.new_sites
    found, close_ups = fallbacks_of(selection, [site.node for site in sites]), CloseUps(selection.plan)
    replaces = {change.new.node: change.old for change in selection.changes if change.new and change.action == "move"}
    return {
        "users_style": sheets.users_style(selection.plan),
        "sites": [
            {
                "row": site,
                "address": instance.nodes.address[at],
                "cross_street": (cross := instance.cross_street(at)),
                "replaces": replaces.get(site.node),
                "cars": selection.cars.planned and selection.cars.planned.at[site.node],
                "fallbacks": found[site.node],
                "map": close_ups.draw(site, cross[0] if cross else "", found[site.node]),
            }
            for site, at in zip(sites, instance.positions([site.node for site in sites]).tolist(), strict=True)
        ],
    }

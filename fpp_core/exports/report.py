"""A plan as one HTML file that opens offline and prints well."""

from collections.abc import Iterable, Sequence
from datetime import date
from html import escape

from fpp_core.base.wording import count
from fpp_core.exports import palette
from fpp_core.exports.drawings import front_svg, map_svg
from fpp_core.model.problem import TRADEOFFS
from fpp_core.plans.plan import Plan
from fpp_core.plans.proposal import Proposal
from fpp_core.plans.result import BEST, TODAY
from fpp_core.plans.summary import axis_of, decay_line, headline, walk_bands, walk_line

STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2530; background: #fff; max-width: 60rem;
       margin: 2rem auto; padding: 0 1rem; print-color-adjust: exact; }
h1 { font-size: 1.6rem; line-height: 1.25; margin: .2rem 0; }
h2 { font-size: 1.15rem; margin: 1.4rem 0 .4rem; break-after: avoid; }
figure { margin: .8rem 0; break-inside: avoid; }
figure.map svg { border: 1px solid #ddd; }
figcaption, .quiet { color: #555; font-size: .85rem; }
figcaption span { margin-right: 1em; white-space: nowrap; }
table { border-collapse: collapse; width: 100%; font-size: .85rem; }
th, td { padding: .2rem .5rem; border-bottom: 1px solid #ddd; text-align: right; }
.text { text-align: left; overflow-wrap: break-word; max-width: 18rem; }
tr { break-inside: avoid; }
@page { margin: 15mm; }
@media print { html { font-size: 12px; } body { margin: 0; font-size: 12px; } }
"""


def report_html(proposal: Proposal) -> bytes:
    plan, front, manual = proposal.plan, proposal.result.front, proposal.today
    instance, settings, current = plan.instance, front.under, proposal.current.nodes
    reach, tradeoff, curve = settings.reach_m, settings.tradeoff, proposal.series.get(TODAY, ())
    users_a_car, bound = proposal.now.work.settings.users_a_car, proposal.proof
    findings = [*proposal.outdated.sentences, *proposal.breaches, *proposal.findings]
    today = [_key("◆", palette.CURRENT, "current station")] if current else []
    homes = zip(palette.WALKS, walk_bands(plan, reach)[1], strict=True)
    map_key = [
        _key("⬤", palette.NEW, "new station, with parking (solid) and reach (dashed)"),
        *([_key("⬤", palette.CURRENT, "kept station")] if plan.kept else []),
        *today,
        "<br><span>Homes by walk:</span>",
        *(_key("●", colour, label) for (colour, _), label in homes),
    ]
    front_key = [_key("●", palette.FRONT, "best plans found"), _key("◯", palette.NEW, "this plan"), *today]
    title = escape(f"Station plan for {instance.about.name}" if instance.about.name else "Station plan")
    page = f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title><style>{STYLE}</style></head><body>
<p class="quiet">{title} · {date.today().isoformat()}</p>
<h1>{escape(headline(plan, manual))}</h1>
<p>{"; ".join(filter(None, [walk_line(plan), bound]))}.</p>{_list(findings)}
<figure class="map">{map_svg(plan, reach, settings.radius_m, current)}
<figcaption>{" ".join(map_key)}</figcaption></figure>
<h2>{TRADEOFFS[tradeoff]}</h2>
<figure>{front_svg(front.points, curve, proposal.point, axis_of(settings))}
<figcaption>{" ".join(front_key)}</figcaption></figure>
{"<h2>Changes</h2>" * bool(proposal.changes)}{_list([change.sentence for change in proposal.changes])}
<h2>Stations</h2>{_stations(plan, users_a_car)}{_districts(plan)}
<h2>Assumptions</h2>{_list(_assumptions(proposal, users_a_car))}
<h2>Credits</h2>
<p class="quiet">Streets and buildings © OpenStreetMap contributors, under the Open Database License
(openstreetmap.org/copyright). The model is from Changaival et al., “Optimization of Carsharing Fleet Placement
in Round-Trip Carsharing Service”, Applied Sciences 11(23), 11393, 2021. Made with Fleet Placement Planner.</p>
</body></html>
"""
    return page.encode(errors="replace")


def _assumptions(proposal: Proposal, users_a_car: float) -> list[str]:
    plan, front = proposal.plan, proposal.result.front
    settings, about = front.under, plan.instance.about
    lines = [
        f"People walk at most {settings.walk_m:g} m, and cars park within {settings.radius_m:g} m of a "
        f"station. A home counts if a station is within {plan.reach_m:.0f} m along streets and paths.",
        f"Suggested cars are a rule of thumb: one for every {count(users_a_car, 'user')} served.",
    ]
    if about.share and not about.layers:
        lines.append(f"{about.share * 100:g}% of residents are users: {plan.instance.users:,.0f} in all.")
    if plan.decay:
        lines.append(f"An assumption: fewer use a station the farther they walk. Users count {decay_line(plan.decay)}.")
    for one in proposal.quotas:
        lines.append(f"{one.quota.name}: {count(one.held, 'station')}, for a quota of {one.quota.rule(one.allowed)}.")
    lines += filter(None, [proposal.quota_cost])
    if plan.kept:
        lines.append(f"Kept as they are: {count(len(set(plan.kept) & set(plan.stations)), 'station')}.")
    if settings.sites_limited and proposal.pick.series == BEST:
        lines.append("New stations were limited to the allowed sites, outside no-go zones.")
    return [*lines, proposal.origin, *plan.instance.notes, *front.notes]


def _stations(plan: Plan, users_a_car: float) -> str:
    header = ["Station", "Street", "Users served", "Only it serves", "Mean walk (m)", "Longest walk (m)", "Cars"]
    rows = [
        [r.name, r.street, r.users, r.only_users, r.mean_walk_m, r.longest_walk_m, r.cars(users_a_car)]
        for r in plan.rows
    ]
    return '<p class="quiet">New stations are listed in the order best to open them.</p>' + _table(header, rows, 2)


def _districts(plan: Plan) -> str:
    rows = [[name, users, covered, 100 * covered / users] for name, users, covered in plan.districts()]
    if not 0 < len(rows) <= 200:  # a grid's cells are no reading matter
        return ""
    return "<h2>Districts</h2>" + _table(["District", "Users", "Covered", "Covered (%)"], rows, 1)


def _table(header: list[str], rows: Iterable[Sequence[object]], text_columns: int) -> str:
    def cells(tag: str, values: Sequence[object]) -> str:
        texts = (escape(v) if isinstance(v, str) else "–" if v is None else f"{v:,.0f}" for v in values)
        kinds = [' class="text"'] * text_columns + [""] * len(values)
        return "<tr>" + "".join(f"<{tag}{k}>{t}</{tag}>" for k, t in zip(kinds, texts, strict=False)) + "</tr>"

    body = "".join(cells("td", row) for row in rows)
    return f"<table><thead>{cells('th', header)}</thead><tbody>{body}</tbody></table>"


def _list(lines: Sequence[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(line)}</li>" for line in lines) + "</ul>" if lines else ""


def _key(symbol: str, colour: str, label: str) -> str:
    return f'<span><b style="color:{colour}">{symbol}</b> {label}</span>'

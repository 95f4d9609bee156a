"""What a selection rests on, in a planner's words."""

from fpp_core.base.notes import in_words
from fpp_core.base.wording import count, listed, proof, quoted
from fpp_core.demand.layers import TRANSIT, WORKPLACES
from fpp_core.plans.bookings import agreement
from fpp_core.plans.fallbacks import APART_M
from fpp_core.plans.summary import decay_line, minutes
from fpp_core.projects.result import BEST
from fpp_core.selections import findings
from fpp_core.selections.selection import Selection


def assumptions(selection: Selection) -> dict[str, list[str]]:
    topics = {
        "Who counts": _demand(selection),
        "Walking": _walking(selection),
        "Rules": _rules(selection),
        "Cars": _cars(selection),
        "How good the plan is": _quality(selection),
        "The data": [*in_words(selection.plan.instance.about.map_notes), *_lists(selection)],
    }
    return {topic: lines for topic, lines in topics.items() if lines}


def _demand(selection: Selection) -> list[str]:
    instance, about = selection.plan.instance, selection.plan.instance.about
    if about.share is None:
        lines = [f"The area's data has {count(instance.users, 'user')}, at their homes."]
    else:
        users = count(instance.residents * about.share, "user")
        lines = [f"{about.share * 100:g}% of {count(instance.residents, 'resident')} count, at their homes: {users}."]
    lines += [note.cause for note in about.population_notes]  # their remedies are for the planner
    lines += [
        " ".join([f"{quoted(layer.name)} adds {count(layer.users, 'user')}.", *in_words(layer.notes)])
        for layer in about.layers
    ]
    sources = {layer.source for layer in about.layers}
    absent = [
        words
        for source, words in ((WORKPLACES, "people at work"), (TRANSIT, "people who come by bus or train"))
        if source not in sources
    ]
    beyond = ", unless a layer above stands for them" if "" in sources else ""
    lines.append(f"Not counted{beyond}: {', '.join([*absent, 'visitors'])}, and anybody outside the area.")
    lines.append("Users are people within reach of a station. They are no forecast of bookings.")
    if selection.today and (bookings := selection.result.scenario.today.figures("bookings")):
        lines.append(f"For the current stations: {agreement(selection.today, bookings).sentence}")
    return lines


def _walking(selection: Selection) -> list[str]:
    plan, under = selection.plan, selection.result.front.under
    lines = [
        f"A user counts if a station is within {plan.reach_m:.0f} m along streets and paths: about "
        f"{minutes(plan.reach_m)} on foot."
    ]
    if under.radius_m:
        lines.append(f"A car may be parked up to {under.radius_m:g} m from its station, which adds to that walk.")
    if plan.decay:
        lines.append(f"Fewer use a station the farther they walk. By assumption, users count {decay_line(plan.decay)}.")
    return lines


def _rules(selection: Selection) -> list[str]:
    under, work, point = selection.result.front.under, selection.result.scenario, selection.point
    lines = [f"The plan may have up to {count(point.allowed, 'station')}."] if point.allowed else []
    if point.allowed_moves is not None:
        lines.append(f"At most {point.allowed_moves:,} of the current stations may move or close.")
    if under.tradeoff == "longest-walk" and point.limit_m is not None and point.limit_m < under.reach_m:
        lines.append(f"Nobody within reach may have to walk more than {point.limit_m:g} m.")
    if under.keep and selection.pick.series == BEST and not under.by_hand:
        everyone = set(under.keep) >= set(selection.result.scenario.today.nodes)
        names = listed([quoted(selection.plan.names.get(node, "unnamed")) for node in under.keep], 40)
        lines.append(
            f"All {len(under.keep):,} current stations must stay." if everyone else f"These must stay: {names}."
        )
    if selection.new_sites:
        lines.append("New stations stand on public streets for cars. Whether a space is free there is not checked.")
    if work.no_go:
        lines.append(f"No new station may stand in: {listed([quoted(zone.name) for zone in work.no_go], 40)}.")
    if work.sites:
        lines.append(f"New stations may stand only at {count(len(work.sites.stations), 'listed site')}.")
    lines += [
        f"{quoted(one.quota.name)} must hold {one.quota.rule(one.allowed)} of the stations." for one in selection.quotas
    ]
    if selection.new_sites:
        lines.append(
            f"A fallback site is at least {APART_M} m away and keeps these zones and quotas. Its cost is for "
            "that one change."
        )
    return lines


def _cars(selection: Selection) -> list[str]:
    if not (selection.cars.planned or selection.cars.today):
        return []
    fleet = selection.cars.fleet
    return [
        f"By assumption, a user books {fleet.hours_per_user:g} hours a week, and the busy hour has "
        f"{fleet.peak:g} times the mean load.",
        "Users book only at their nearest station, and nobody waits or walks on (Erlang's loss formula). "
        "That errs on the safe side.",
        "Each station gets one car, and each further car goes where it serves most, within the spaces that are known.",
    ]


def _quality(selection: Selection) -> list[str]:
    lines = [findings.origin(selection)]
    if selection.result.front.under.stopped:
        lines.append("The search was stopped early.")
    if selection.is_today and not proof(findings.proved_gap(selection)):
        return lines
    if not proof(findings.proved_gap(selection)):
        return [*lines, "There is no guarantee that no better plan exists."]
    if selection.point.gap == 0:
        lines.append("“Proved best” means that no placement under these rules reaches more of these users.")
    else:
        gap = proof(findings.proved_gap(selection))
        lines.append(f"It is {gap}: no placement under these rules can reach more of these users than that allows.")
    return [
        *lines,
        "It does not mean that the users are rightly estimated, that they will book, or that a permit will "
        "be given. Other plans may be as good.",
    ]


def _lists(selection: Selection) -> list[str]:
    listed_today = selection.result.scenario.current
    if listed_today is None:
        return []
    skipped = [f"Skipped in the list of current stations: {count(len(listed_today.skipped), 'row')}."]
    return [
        *in_words(listed_today.notes),
        *filter(None, [listed_today.doubt]),
        *skipped * bool(listed_today.skipped),
        *in_words(selection.result.scenario.today.notes),
    ]

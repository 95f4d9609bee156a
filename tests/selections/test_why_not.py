"""What one more station would add, and why it may not stand somewhere, against scoring each whole plan again."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from fpp_core import Quota, build
from fpp_core.model.scoring import score
from fpp_core.plans import additions
from fpp_core.projects.project import Project
from fpp_core.projects.result import BEST, Pick
from fpp_core.projects.scenario import Scenario
from fpp_core.selections import hand_edits
from fpp_core.selections.obstacles import Cause
from fpp_core.selections.one_more import one_more
from fpp_core.selections.permits import Verdict, marked
from fpp_core.selections.selection import Selection
from fpp_core.selections.why_not import answer, weakest_new_site
from fpp_core.solvers.options import Options
from tests.support.projects import TODAY, listed, no_go, solved
from tests.support.towns import at, furnished_town, rectangle

DECAY = (1, 0.8, 0.55, 0.3)
WEST = rectangle(-50, -50, 550, 1250)


@cache
def city():
    with tempfile.TemporaryDirectory() as folder:
        return build(furnished_town().write(Path(folder) / "town.osm"))


def planned(at_values=(400,), rules=None, **settings):
    project = Project(Scenario(city(), current=TODAY, **(rules or {})))
    return solved(project.configured(**{"stations": 3, "options": Options(at=at_values)} | settings))


def shown(project):
    return Selection(project, project.results[-1])


def rescored(plan, stations):
    return score(plan.instance, stations, plan.reach_m, plan.decay)


def by_rescoring(plan, ground, longest_m=np.inf, most_in_west=np.inf):
    """The gain at each node, from the whole plan's score; NaN where it is taken, or a limit is passed."""
    nodes = plan.instance.nodes
    is_west = nodes.lon < WEST.bounds[2]
    gains = np.full(len(nodes.id), np.nan)
    for position, node in enumerate(nodes.id.tolist()):
        point = rescored(plan, [*plan.stations, node])
        in_west = is_west[plan.instance.positions(point.stations)].sum()
        is_free = (ground.open_to_new[position] or node in plan.kept) and node not in plan.stations
        if is_free and point.walk_m <= longest_m + 0.001 and not (is_west[position] and in_west > most_in_west):
            gains[position] = point.users - plan.point.users
    return gains


def assert_same(found, expected):
    np.testing.assert_allclose(found, expected, atol=1e-5)
    assert np.nanmax(expected) > 0


def causes(project, x, y):
    found = answer(shown(project), one_more(shown(project)), at(city(), x, y))
    return [(obstacle.cause, obstacle.name) for obstacle in found.obstacles]


@pytest.mark.parametrize("decay", [(1,), DECAY])
@pytest.mark.parametrize(
    ("settings", "limits"),
    [
        ({}, {}),
        ({"tradeoff": "walk-limit", "at_values": (250,)}, {}),
        ({"at_values": (370,), "site_kinds": ("side-street", "car-park")}, {"longest_m": 370}),
        ({"rules": {"quotas": (Quota(WEST, max=1),)}}, {"most_in_west": 1}),
        ({"rules": {"quotas": (Quota(WEST, max="25%"),)}, "stations": 4}, {"most_in_west": 1}),
        ({"rules": {"quotas": (Quota(WEST, max="50%"),)}}, {"most_in_west": 2}),  # a fourth station makes room
        ({"rules": {"quotas": (Quota(WEST, min="100%"),)}}, {}),
        ({"tradeoff": "moves", "at_values": (2,), "site_kinds": ("side-street",)}, {}),
    ],
)
def test_every_figure_equals_a_rescoring(settings, limits, decay, monkeypatch):
    monkeypatch.setattr(additions, "PAIRS_AT_ONCE", 500)
    selection = shown(planned(decay=decay, **settings))
    plan, ground = selection.plan, selection.project.scenario.ground
    expected = by_rescoring(plan, ground, **limits)
    assert_same(one_more(selection).by_node, expected)
    if "longest_m" in limits or limits.get("most_in_west") == 1:
        assert np.isnan(expected).sum() > np.isnan(by_rescoring(plan, ground)).sum()
    base = one_more(selection)
    for position in np.flatnonzero(~np.isin(city().nodes.id, plan.stations)):
        assert bool(base.obstacles(position)) == np.isnan(expected[position])


def test_today_counts_with_the_reach_and_the_decay_of_the_plan_shown():
    selection = shown(planned((250,), tradeoff="walk-limit", decay=DECAY))
    today = replace(selection.plan, stations=selection.today.stations)
    assert today.reach_m <= 250
    assert_same(one_more(selection, to_today=True).by_node, by_rescoring(today, selection.project.scenario.ground))


def test_the_figures_follow_each_change_by_hand():
    project = planned(decay=DECAY)
    for x, y in (0, 0), (1200, 1000), (600, 200):
        base = one_more(shown(project))
        assert_same(base.by_node, by_rescoring(base.plan, project.scenario.ground))
        node = int(city().nodes.id[at(city(), x, y)])
        project = hand_edits.with_station(project, shown(project), node, instead_of=base.plan.stations[0])


def test_rules_made_since_the_solve_count_and_each_barred_place_has_its_cause():
    project = planned()
    refused = shown(project).new_sites[0]
    project = marked(project, shown(project), [refused.node], Verdict.REFUSED)
    project = project.configured(site_kinds=("side-street",), only_sites=False).updated(
        no_go=no_go(rectangle(50, 950, 150, 1250)),
        areas=no_go(rectangle(-50, -50, 1050, 1250)),
        sites=listed(("Yard", 1200, 5)),
    )
    base = one_more(shown(project))
    assert_same(base.by_node, by_rescoring(base.plan, project.scenario.ground))
    for position in np.flatnonzero(~np.isin(city().nodes.id, base.plan.stations)):
        assert bool(base.obstacles(position)) == np.isnan(base.by_node[position])
    assert causes(project, 50, 100) == [(Cause.NO_STREET, "")]
    assert causes(project, 80, 1200) == [(Cause.NO_GO, "Zone 1")]
    assert causes(project, 1120, 1200) == [(Cause.OUTSIDE_AREAS, "")]
    assert causes(project, 1200, 0) == []  # a bay needs neither a kind nor an area
    for (x, y), words in {(0, 200): "in a junction", (300, 300): "on a main road"}.items():
        (obstacle,) = base.obstacles(at(city(), x, y))
        assert obstacle.sentence == f"It is {words}, and you allow only side streets."
    without = shown(hand_edits.without_station(project, shown(project), refused.node))
    obstacles = one_more(without).obstacles(city().positions([refused.node])[0])
    assert (Cause.REFUSED, refused.name) in [(one.cause, one.name) for one in obstacles]
    assert causes(project.updated(areas=()).configured(only_sites=True), 80, 0) == [(Cause.NOT_LISTED, "")]


def test_a_barred_place_has_its_figure_but_no_offer():
    selection = shown(planned(decay=DECAY, site_kinds=("side-street",)))
    found = answer(selection, one_more(selection), at(city(), 1000, 200))
    gain = rescored(selection.plan, [*selection.plan.stations, found.spot.node]).users - selection.point.users
    assert (found.users, found.offers) == (pytest.approx(gain, abs=1e-5), [])
    assert gain > 0


def test_an_offer_brings_what_it_says_and_can_be_undone():
    project = planned((250,), tradeoff="walk-limit", decay=DECAY)
    seen = shown(project)
    plan, base = seen.plan, one_more(seen)
    found = answer(seen, base, int(np.nanargmax(base.by_node)))
    losses = {node: plan.point.users - rescored(plan, list({*plan.stations} - {node})).users for node in plan.stations}
    assert found.weakest_users == pytest.approx(min(losses.values()), abs=1e-5)
    assert losses[found.weakest.node] == pytest.approx(found.weakest_users, abs=1e-5)
    assert [offer.instead_of for offer in found.offers] == [None, found.weakest]
    for offer in found.offers:
        after = hand_edits.with_station(project, seen, found.spot.node, offer.instead_of and offer.instead_of.node)
        assert shown(after).point == offer.point
        assert shown(hand_edits.undone(after, shown(after))).pick == Pick(BEST, 0)


def test_an_approved_site_is_never_the_one_to_swap_out():
    project = planned()
    approved = []
    while weakest := weakest_new_site(shown(project)):
        assert weakest.node not in approved
        approved.append(weakest.node)
        project = marked(project, shown(project), [weakest.node], Verdict.APPROVED)
    assert len(approved) == 3


def test_a_full_zone_takes_a_swap_but_no_addition_and_a_swap_keeps_a_minimum():
    everywhere = Quota(rectangle(-50, -50, 1250, 1250), max=3, name="Town")
    project = planned(rules={"quotas": (everywhere,)})
    add, swap = answer(shown(project), one_more(shown(project)), at(city(), 0, 1200)).offers
    assert ([one.sentence for one in add.obstacles], swap.obstacles) == (
        ["The quota of “Town” allows at most 3 stations."],
        [],
    )
    project = planned(rules={"quotas": (Quota(WEST, min="100%"),)})
    add, swap = answer(shown(project), one_more(shown(project)), at(city(), 1200, 0)).offers
    assert (add.obstacles, [(one.cause, one.limit) for one in add.cautions]) == ([], [(Cause.QUOTA_SHORT, 4)])
    assert [(one.cause, one.limit) for one in swap.obstacles] == [(Cause.QUOTA_SHORT, 3)]


def test_a_swap_that_lengthens_the_longest_walk_beyond_the_limit_is_ruled_out():
    selection = shown(planned((370,)))
    base, verdicts = one_more(selection), set()
    for position in np.flatnonzero(city().nodes.candidate & ~np.isin(city().nodes.id, selection.plan.stations))[::4]:
        for offer in answer(selection, base, position).offers:
            too_long = rescored(selection.plan, offer.point.stations).walk_m > 370.001
            assert [one.cause for one in offer.obstacles] == ([Cause.LONGEST_WALK] if too_long else [])
            verdicts.add((offer.instead_of is None, too_long))
    assert len(verdicts) == 4

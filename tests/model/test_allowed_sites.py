"""Where a new station may stand, worked out by hand on a town whose kinds the test sets."""

from dataclasses import replace

import numpy as np
import pytest

from fpp_core import FppError, Problem, solve
from fpp_core.model.allowed_sites import SiteLimits, allowed_nodes
from fpp_core.model.permits import Permit
from fpp_core.model.site_kinds import SiteKind
from tests.support.projects import listed, node_at, town_instance
from tests.support.towns import latlon, rectangle

SIDE, MAIN, PARK = node_at(100, 0), node_at(500, 0), node_at(900, 0)


def with_kinds(**by_kind):
    city = town_instance()
    kinds = np.full(len(city.nodes.id), SiteKind.JUNCTION if by_kind else 0, np.uint8)
    for name, node in by_kind.items():
        kinds[city.positions([node])] = SiteKind[name]
    return replace(city, nodes=replace(city.nodes, kinds=kinds))


CITY = with_kinds(SIDE_STREET=SIDE, MAIN_ROAD=MAIN, CAR_PARK=PARK)
ADVISED = "side-street", "car-park"
BAY = listed(("Bay", 500, 30)).stations


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({}, {SIDE, PARK}),
        ({"bays": BAY}, {MAIN}),
        ({"bays": BAY, "only_bays": False}, {SIDE, MAIN, PARK}),
        ({"areas": rectangle(-9, -9, 600, 9)}, {SIDE}),
        ({"areas": rectangle(600, -9, 1200, 9), "bays": BAY}, {MAIN, PARK}),
        ({"bays": BAY, "only_bays": False, "no_go": rectangle(-9, -9, 600, 9)}, {PARK}),
        ({"refused": [Permit("A", *latlon(145, 0), node_at(150, 0))]}, {PARK}),
        ({"refused": [Permit("A", *latlon(200, 0), node_at(200, 0))]}, {SIDE, PARK}),
        ({"bays": BAY, "refused": [Permit("A", *latlon(500, 75), node_at(600, 80))]}, set()),
    ],
)
def test_kinds_areas_bays_zones_and_refusals_together(limits, expected):
    assert set(allowed_nodes(CITY, SiteLimits(kinds=ADVISED, **limits)).nodes) == expected


def test_an_area_that_does_not_know_its_kinds_allows_all_and_says_how_to_get_them():
    front = solve(Problem(with_kinds(), 1, site_kinds=ADVISED), at=[400])
    assert front.points[0].users == solve(Problem(with_kinds(), 1), at=[400]).points[0].users
    assert "Loading its map again brings the kinds" in front.notes[0]


def test_the_api_narrows_its_sites_by_kind():
    assert set(Problem(CITY, 1, site_kinds=ADVISED).sites) == {SIDE, PARK}
    assert Problem(CITY, 1, site_kinds="car-park", sites=[MAIN, PARK]).sites == (PARK,)
    assert Problem(CITY, 1).sites is None
    for kinds, message in (([], "No kind"), (["kerb"], "no kind of site “kerb”"), (["charger"], "No street is left")):
        with pytest.raises(FppError, match=message):
            Problem(CITY, 1, site_kinds=kinds)


def test_bays_on_one_street_point_become_one_site_with_a_note():
    first, second = listed(("A", 597, 9), ("B", 603, 9)).stations
    allowed = allowed_nodes(CITY, SiteLimits(bays=[replace(first, spaces=1), replace(second, spaces=2)]))
    (bay,) = allowed.bays.values()
    assert (bay.name, bay.lon, bay.spaces, "one site" in allowed.notes[0].cause) == ("A + B", first.lon, 3, True)

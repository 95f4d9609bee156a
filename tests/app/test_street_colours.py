"""The pieces of street that show a band for each node."""

import numpy as np
import pytest

from fpp_app.views.leaflet import street_lines
from fpp_app.views.scenes import PLAIN_STREET
from tests.support.projects import town_instance
from tests.support.towns import at

METRES_A_UNIT = 40_075_017 * np.cos(np.radians(50)) / 2**32


def metres_by_band(bands):
    lines = street_lines(town_instance(), bands)
    ends = np.frombuffer(lines.ends, "<u4").reshape(-1, 4).astype(float)
    metres = np.hypot(*(ends[:, :2] - ends[:, 2:]).T) * METRES_A_UNIT
    return [part.sum() for part in np.split(metres, np.cumsum(lines.counts)[:-1])]


def test_streets_of_one_band_are_drawn_whole_and_once():
    town = town_instance()
    assert metres_by_band(np.zeros(len(town.nodes.id), int)) == pytest.approx([14 * 1200], rel=0.01)


def test_a_node_colours_its_streets_halfway_to_its_neighbours():
    town = town_instance()
    bands = np.full(len(town.nodes.id), PLAIN_STREET)
    crossing, corner = at(town, 600, 600), at(town, 0, 0)
    bands[[crossing, corner]] = 0, 2
    halves = [town.graph[[node]].sum() / 2 for node in (crossing, corner)]
    assert metres_by_band(bands) == pytest.approx([halves[0], 0, halves[1]], rel=0.01)
    bands[corner] = PLAIN_STREET  # the same array, changed
    assert metres_by_band(bands) == pytest.approx(halves[:1], rel=0.01)

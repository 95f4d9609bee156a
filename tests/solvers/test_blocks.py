import numba
import numpy as np
import pytest

from fpp_core import Problem
from fpp_core.base.earth import along_a_curve
from fpp_core.base.progress import Watch
from fpp_core.solvers.auto.blocks import WIDTH, block_sum, blocks_of
from fpp_core.solvers.options import Options
from fpp_core.solvers.run import Run
from tests.support.projects import town_instance


def test_the_vector_sum_is_the_plain_one():
    cover = Run(Problem(town_instance(), 3), Options(), Watch()).cover(360)
    size, summed = len(cover.users), numba.njit(lambda *given: block_sum(given[0], given[1], given[2], given[3]))
    values = np.random.default_rng(0).normal(size=2 * size + WIDTH).astype(np.float32)
    start, entries = blocks_of(cover.links, size)
    assert cover.strands
    for site in range(cover.sites):
        plain = values[cover.near(site)].sum() + values[size + cover.far(site)].sum()
        assert summed(values, entries, start[site], start[site + 1]) == pytest.approx(plain, abs=1e-4)


def test_the_curve_goes_through_a_grid_from_neighbour_to_neighbour():
    x, y = (axis.ravel() for axis in np.mgrid[:16, :16])
    order = along_a_curve(x / 1e4, y / 1e4)
    assert sorted(order) == list(range(256))
    assert set(abs(np.diff(x[order])) + abs(np.diff(y[order]))) == {1}

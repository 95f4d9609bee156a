"""Long walks and many bands: the shortcuts that make them quick change no answer, and too much is refused."""

import random

import numpy as np
import pytest

from fpp_core import FppError, Problem, solve
from fpp_core.base.notes import Kind
from fpp_core.base.progress import Watch
from fpp_core.model.decay import Decay
from fpp_core.model.reach import estimate_size, find_reach
from fpp_core.solvers import heuristics
from fpp_core.solvers.options import Options
from fpp_core.solvers.run import Run
from fpp_core.storage.instances import parse_instance
from tests.support.graphs import street


def long_street(size, step_m):
    """Nodes in a row with one user each, too many for the slow answers that come with `street`."""
    files = {
        "nodes.csv": ["id,lon,lat", *(f"{n},{6 + n / 10000},50" for n in range(size))],
        "edges.csv": ["u,v,length_m", *(f"{n},{n + 1},{step_m}" for n in range(size - 1))],
        "buildings.csv": ["id,lon,lat,node,users", *(f"{n},6,50,{n},1" for n in range(size))],
    }
    return parse_instance({name: "\n".join(rows).encode() for name, rows in files.items()})


@pytest.mark.parametrize("limit_m", [1000, 900])
def test_of_sites_with_hundreds_of_demands_just_the_undominated_stay(limit_m):
    """The street is longer than a signature, so that demands share its bits."""
    size, step_m = 1500, 10
    problem = Problem(long_street(size, step_m), 2, walk_m=1000, radius_m=0)
    near, far = [], []
    for site in range(size):
        near.append({home for home in range(size) if abs(home - site) * step_m <= limit_m})
        far.append({home for home in range(size) if limit_m < abs(home - site) * step_m <= 1000})

    def is_dominated(site):
        rivals = (rival for rival in range(max(0, site - 100), min(size, site + 101)) if rival != site)
        return any(near[site] <= near[rival] and far[rival] <= far[site] for rival in rivals)

    cover = Run(problem, Options(), Watch()).cover(limit_m)
    assert cover.site_node.tolist() == [site for site in range(size) if not is_dominated(site)]


def test_a_home_counts_its_bands_share_in_the_banded_table():
    instance = street([1, 10, 100, 1000, 10000], 100).instance
    reach = find_reach(instance, np.array([0, 2]), 400, Watch()).banded(Decay((1, 0.5, 0.5, 0.25), 400), 400)
    users = [reach.users[reach.demand[reach.row(site)]].sum() for site in range(2)]
    assert users == [1 + 10 + 50 + 500 + 2500, 0.5 + 10 + 100 + 1000 + 5000]


@pytest.mark.parametrize("solver", ["greedy-weighted", "iterative-weighted"])
def test_the_heuristics_give_the_same_plan_in_small_slices(solver, monkeypatch):
    problem = Problem(street(random.Random(0).choices(range(1, 50), k=60), 70).instance, 4)
    in_one_slice = solve(problem, solver).points
    monkeypatch.setattr(heuristics, "SITES_A_SLICE", 7)
    assert solve(problem, solver).points == in_one_slice


@pytest.fixture
def unmeasured(monkeypatch):
    """Ends a solve with `MeasuredError` as soon as it starts to measure all walks."""

    def measure(*_):
        raise MeasuredError

    monkeypatch.setattr("fpp_core.solvers.run.find_reach", measure)


class MeasuredError(Exception):
    pass


@pytest.fixture(scope="module")
def avenue():
    """It is 12 km long, so at a walk of 20 km there are 12,000² = 144 million pairs."""
    return long_street(12_000, 1)


def test_the_estimate_of_the_pairs_by_hand(avenue):
    size = estimate_size(avenue, np.arange(12_000), 2000, Decay((1, 0.5), 2000))

    def within(metres):
        return 12_000 * (2 * metres + 1) - metres * (metres + 1)

    assert (size.pairs, size.banded_pairs) == pytest.approx((within(2000), within(2000) + within(1000)), rel=0.02)


TWENTY_BANDS = [1 - band / 25 for band in range(20)]


@pytest.mark.parametrize(
    ("stations", "rules", "options", "message"),
    [
        (10, {"walk_m": 20_000}, {}, r"about 8,600 MB, a walk of 20,000 m .* 6,000 MB of memory\. Shorten the walk"),
        (10, {"walk_m": 20_000}, {"time_limit": 60}, "MB of memory"),
        (10, {"walk_m": 1000, "decay": TWENTY_BANDS}, {}, "with 20 bands of decay .* memory.* Fewer bands"),
        (8000, {"walk_m": 3000}, {}, "placing 8,000 stations .* 10 minutes.* set a time limit"),
        (100, {"walk_m": 3000}, {"at": range(2000, 2050)}, "10 minutes"),
        (10, {"walk_m": 1000}, {"solver": "exact"}, "too large for the solver exact: about 2"),
    ],
)
def test_too_much_is_refused_before_the_walks_are_measured(avenue, unmeasured, stations, rules, options, message):
    with pytest.raises(FppError, match=message) as refusal:
        solve(Problem(avenue, stations, **rules), **options)
    assert refusal.value.kind is Kind.OVER_LIMIT


@pytest.mark.parametrize(
    ("stations", "rules", "options"),
    [
        (10, {"walk_m": 20_000}, {"at": [5000]}),
        (10, {"walk_m": 1000, "decay": [1, 0.8, 0.55, 0.3]}, {}),
        (8000, {"walk_m": 3000}, {"time_limit": 60}),
        (100, {"walk_m": 3000}, {"at": [2000]}),
    ],
)
def test_less_of_the_same_is_taken_on(avenue, unmeasured, stations, rules, options):
    with pytest.raises(MeasuredError):
        solve(Problem(avenue, stations, **rules), **options)

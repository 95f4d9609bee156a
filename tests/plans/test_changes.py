import itertools
import random

import pytest

from fpp_core.model.decay import Decay
from fpp_core.plans.changes import change_line, changes_between
from fpp_core.plans.plan import Plan
from tests.support.graphs import street


@pytest.mark.parametrize("seed", range(20))
def test_as_many_moves_as_can_be_with_the_least_distance(seed):
    dice, city = random.Random(seed), street([1] * 30).instance
    before, after = (dice.sample(range(1, 31), dice.randint(1, 6)) for _ in range(2))
    changes = changes_between(Plan(city, before, 100), Plan(city, after, 100))
    closed, opened = set(before) - set(after), set(after) - set(before)
    assert sorted(c.old.node for c in changes if c.old) == sorted(closed)
    assert sorted(c.new.node for c in changes if c.new) == sorted(opened)
    fewer, more = sorted((closed, opened), key=len)
    least = min(
        sum(abs(a - b) for a, b in zip(fewer, partners, strict=True))
        for partners in itertools.permutations(more, len(fewer))
    )
    moves = [abs(c.old.node - c.new.node) for c in changes if c.action == "move"]
    assert (len(moves), sum(moves)) == (len(fewer), least)


def test_changes_in_words():
    city = street([1] * 30).instance
    changes = changes_between(
        Plan(city, [1, 9, 20], 100, {1: "A", 9: "B", 20: "C"}), Plan(city, [1, 11], 100, kept=[1])
    )
    assert [change.sentence for change in changes] == ["Move “B” by 143 m, to New 1.", "Close “C”."]
    assert change_line(changes) == "1 to move, 1 to close"


def test_every_figure_of_a_plan_follows_the_decay():
    # Stations on 1 and 4: walks are 0, 100, 100, 0, 100 and 200 m. From the other station, 2 and 3 walk 200 m.
    plan = Plan(street([10, 20, 40, 80, 160, 320]).instance, [1, 4], 200, decay=Decay((1, 0.25), 200))
    assert plan.point.users == sum(row.users for row in plan.rows) == plan.users_by_walk([0, 150, 200]).sum() == 390
    assert [(row.node, row.users, row.only_users, row.adds_users) for row in plan.rows] == [
        (4, 360, 350, 365),
        (1, 30, 25, 25),
    ]
    assert plan.mean_walk_m == pytest.approx((220 * 100 + 80 * 200) / 390)

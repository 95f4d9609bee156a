import contextlib
import itertools
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fpp_core import FppError, load_instance, save_instance
from fpp_core.storage.instances import parse_instance
from tests.support.graphs import street
from tests.support.samples import damaged

INSTANCE = {name: text.encode() for name, text in street([1, 2, 3]).files().items()}


@settings(max_examples=300)
@given(st.sampled_from(list(INSTANCE)).flatmap(lambda n: st.tuples(st.just(n), damaged([INSTANCE[n]]))))
def test_any_damage_to_an_instance_gives_an_instance_or_our_own_error(file):
    with contextlib.suppress(FppError):
        assert parse_instance(INSTANCE | dict([file])).users > 0


def test_an_instance_without_our_own_columns_is_saved_whole(tmp_path):
    save_instance(street([1, 2, 4]).instance, tmp_path)
    assert load_instance(tmp_path).homes.users.tolist() == [1, 2, 4]


class Killed(BaseException):
    pass


@pytest.mark.parametrize("renames", range(9))
def test_a_kill_between_renames_leaves_one_whole_instance(renames, tmp_path, monkeypatch):
    old, new = street([1, 2, 4], metres=10).instance, street([8, 8, 8, 8], metres=20).instance
    save_instance(old, tmp_path)
    done = itertools.count()

    def or_killed(rename):
        def attempt(*arguments):
            if next(done) >= renames:
                raise Killed
            return rename(*arguments)

        return attempt

    with monkeypatch.context() as patched, pytest.raises(Killed):
        for name in ("rename", "replace"):
            patched.setattr(os, name, or_killed(getattr(os, name)))
        save_instance(new, tmp_path)
    found = load_instance(tmp_path)
    assert (len(found.nodes.id), found.edges.length_m.sum(), found.users) in [(3, 20, 7), (4, 60, 32)]
    save_instance(old, tmp_path)
    assert load_instance(tmp_path).users == 7
    assert {path.name for path in tmp_path.iterdir()} == {"nodes.csv", "edges.csv", "buildings.csv", "instance.json"}

import contextlib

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

import errno
import pickle

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from fpp_core.base.compiled import kernel


def double(number):
    return 2 * number


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


def test_the_cache_of_another_release_is_replaced(tmp_path):
    kernel(double)(1)
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(pickle.dumps(numba.__version__) + b"cfpp_core.moved_away\nLinks\n.")
    assert kernel(double)(2) == 4
    again = kernel(double)
    assert (again(3), again.stats.cache_hits.total()) == (6, 1)


def test_a_full_disk_only_costs_the_cache(monkeypatch):
    def no_space(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "save", no_space)
    assert kernel(double)(2) == 4

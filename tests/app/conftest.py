import errno
import os

import pytest


@pytest.fixture(autouse=True)
def no_warm_up(monkeypatch):
    monkeypatch.setattr("fpp_app.work.warmup.wait", lambda _: True)


@pytest.fixture
def disk(monkeypatch):
    """Set `full` to make every write fail."""

    class Disk:
        full = False

    def sync(_):
        if Disk.full:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", sync)
    return Disk

"""Starting the server, and refusing a second one on the same data folder."""

import asyncio
import errno
import os
import re
import socket
import subprocess
import sys
import threading
import urllib.request
from pathlib import Path
from types import SimpleNamespace

import pytest

from fpp_app import server
from fpp_app.work import folder_lock
from fpp_app.work.folder_lock import FolderLock
from fpp_core.base.errors import FppError
from tests.support.driver import Server

ROOT = Path(__file__).parents[2]


class StreamlitServer(Server):
    def command(self):
        flags = f"--server.port={self.port}", "--server.headless=true", f"--theme.base={ROOT / 'assets/theme.toml'}"
        return [sys.executable, "-m", "streamlit", "run", ROOT / "app.py", *flags, *self.flags]


def refusal_of(second):
    """Start a server that must end at once, and return its one line."""
    ended = subprocess.run(
        second.command(), env=second.env, cwd=second.folder, capture_output=True, text=True, timeout=30
    )
    assert (ended.returncode, len(ended.stderr.splitlines())) == (2, 1), ended.stderr
    return ended.stderr


def answers(url):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"{url}/_stcore/health", timeout=30) as answer:
        return answer.status == 200


def test_a_second_start_names_the_first_which_blocks_no_other_folder_and_nothing_once_killed(tmp_path):
    with Server(tmp_path, "--base-path", "team/planner") as first:
        same_port = Server(tmp_path)
        same_port.port = first.port
        for second in (same_port, StreamlitServer(tmp_path)):
            line = refusal_of(second)
            assert f" http://localhost:{first.port}/team/planner " in line
            assert "FPP_DATA_DIR" in line
        with StreamlitServer(tmp_path / "other") as other:
            assert answers(other.url)
        assert answers(f"{first.url}/team/planner")
    with StreamlitServer(tmp_path) as after_the_kill:
        assert f" http://localhost:{after_the_kill.port}/ " in refusal_of(Server(tmp_path))


def test_the_address_has_the_port_that_the_first_server_moved_on_to(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        # Streamlit moves on only from its default port, which tests must leave alone.
        start = (
            "from streamlit import config; from fpp_core.cli import main;"
            f"config._config_options_template['server.port']._get_val_func = lambda: {taken.getsockname()[1]};"
            "main(['app', '--no-browser'])"
        )
        first = subprocess.Popen([sys.executable, "-u", "-c", start], stdout=subprocess.PIPE, text=True)
        with first:
            try:
                url = next(found[0] for line in first.stdout if (found := re.search(r"http://localhost:\d+", line)))
                assert url != f"http://localhost:{taken.getsockname()[1]}"
                assert f" {url}/ " in refusal_of(Server(tmp_path))
            finally:
                first.kill()


def test_a_server_starts_where_it_cannot_write_and_logs_it(tmp_path):
    (tmp_path / "data").touch()  # unlike permissions, a file in the folder's place stops root too
    with Server(tmp_path) as running:
        assert answers(running.url)
    assert running.log.read_text().count("Cannot lock the data folder") == 1


def test_a_read_only_folder_is_not_taken_for_one_in_use(tmp_path, monkeypatch, caplog):
    def refuse(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    (tmp_path / folder_lock.LOCK_FILE).touch()
    (tmp_path / folder_lock.ADDRESS_FILE).write_text("http://localhost:1/")
    with monkeypatch.context() as patch:
        patch.setattr(os, "open", refuse)
        FolderLock(tmp_path).acquire()
    assert "Read-only file system" in caplog.text


def test_a_second_start_waits_for_the_address_and_never_gives_that_of_an_ended_server(tmp_path, monkeypatch):
    (tmp_path / folder_lock.ADDRESS_FILE).write_text("http://localhost:1/ended")
    first = FolderLock(tmp_path)
    first.acquire()
    with monkeypatch.context() as patch, pytest.raises(FppError, match="has given no address"):
        patch.setattr(folder_lock, "STARTING_SECONDS", 0)
        FolderLock(tmp_path).acquire()
    threading.Timer(0.2, first.publish_address, ["http://localhost:2/late"]).start()
    with pytest.raises(FppError, match="http://localhost:2/late"):
        FolderLock(tmp_path).acquire()


def test_the_browser_is_opened_unless_headless(tmp_path, monkeypatch):
    async def start():
        async with server.lifespan(None):
            pass

    opened = []
    options = {"server.address": "localhost", "server.port": 8600, "server.baseUrlPath": "a"}
    monkeypatch.setattr(server, "_locked_data_folder", lambda: FolderLock(tmp_path))
    monkeypatch.setattr(server, "Timer", lambda _, __, urls: SimpleNamespace(start=lambda: opened.extend(urls)))
    for headless in (True, False):
        monkeypatch.setattr(server.st, "get_option", (options | {"server.headless": headless}).get)
        asyncio.run(start())
    assert opened == ["http://localhost:8600/a"]

"""Starts the server, for `fpp app` and for `streamlit run app.py`."""

import socket
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from threading import Timer
from webbrowser import open as open_in_browser

import streamlit as st
from streamlit.web import cli

from fpp_app.folders import ASSETS, SITE, data_folder
from fpp_app.work import warmup
from fpp_app.work.folder_lock import FolderLock
from fpp_core.base.errors import FppError
from fpp_core.base.notes import Kind


def serve(address: str, port: int | None, base_path: str, open_browser: bool) -> None:
    """Run the server in this process until it is stopped. Without a `port`, it takes the first free one from 8501."""
    _locked_data_folder()  # first, because another port is no remedy for a second start
    _check_can_listen(address, port)
    flags = [f"--server.address={address}", f"--theme.base={ASSETS / 'theme.toml'}"]
    if port:
        flags.append(f"--server.port={port}")
    if base_path:
        flags.append(f"--server.baseUrlPath={base_path}")
    if not open_browser:
        flags.append("--server.headless=true")
    warmup.start()
    cli.main(["run", str(SITE / "app.py"), *flags], prog_name="streamlit")


def lock_data_folder_or_exit() -> None:
    """Refuse a second start as `fpp app` does. Under `streamlit run`, an error would end in a traceback."""
    try:
        _locked_data_folder()
    except FppError as error:
        print(f"fpp: {error}", file=sys.stderr)
        sys.exit(2)


@cache
def _locked_data_folder() -> FolderLock:
    """Lock the data folder on the first call, and keep the lock for as long as this process lives."""
    lock = FolderLock(data_folder())
    lock.acquire()
    return lock


def _check_can_listen(address: str, port: int | None) -> None:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        socket.create_server((address, port or 0), family=family).close()
    except OSError as error:
        where = f"{address}, port {port}" if port else address
        cause = f"cannot listen on {where}: {error.strerror}."
        raise FppError(cause, "Choose another.", Kind.SERVICE_FAILED) from error


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    """Make the server's address known. Only by now has Streamlit settled on a port."""
    url = _own_url()
    _locked_data_folder().publish_address(url)
    if not st.get_option("server.headless"):  # Streamlit opens the browser only for a script without middleware
        Timer(0.5, open_in_browser, [url]).start()
    yield


def _own_url() -> str:
    """Return the address at which a browser on this computer finds the app."""
    host = st.get_option("server.address")
    if not host or host in ("0.0.0.0", "::"):
        host = "localhost"
    elif ":" in host:
        host = f"[{host}]"
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    base_path = st.get_option("server.baseUrlPath").strip("/")
    return f"{scheme}://{host}:{st.get_option('server.port')}/{base_path}"

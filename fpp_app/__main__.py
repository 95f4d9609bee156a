"""Starts the server; `fpp app` runs this with its address, port, base path and whether to open a browser."""

import socket
import sys

from streamlit.web import cli

from fpp_app.folders import ASSETS, SITE
from fpp_app.work import warmup


def main(address: str, port: str, base_path: str, browser: str) -> None:
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        socket.create_server((address, int(port)), family=family).close()
    except OSError as error:
        where = f"{address}, port {port}" if int(port) else address
        print(f"fpp: cannot listen on {where}: {error.strerror}. Choose another.", file=sys.stderr)
        sys.exit(2)
    flags = [f"--server.address={address}", f"--theme.base={ASSETS / 'theme.toml'}"]
    flags += [f"--server.port={port}"] if int(port) else []
    flags += [f"--server.baseUrlPath={base_path}"] if base_path else []
    flags += ["--server.headless=true"] if browser == "no-browser" else []
    warmup.start()
    cli.main(["run", str(SITE / "app.py"), *flags], prog_name="streamlit")


main(*sys.argv[1:])

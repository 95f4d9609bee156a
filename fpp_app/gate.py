"""What the server does with a request before Streamlit sees it: check its Host, and hand out the key to the work."""

import ipaddress
import os
import re
import secrets

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

HOSTS = "FPP_ALLOWED_HOSTS"
COOKIE = "fpp_token"
COOKIE_SECONDS = 400 * 86_400  # the longest that browsers keep one; every visit renews it
REFUSAL = "Fleet Placement Planner does not answer to this name. Open it as localhost, or start it with --allow-host."


def valid_token(text: object) -> str | None:
    return text if isinstance(text, str) and re.fullmatch(r"[0-9a-f]{48}", text) else None


def new_token() -> str:
    return secrets.token_hex(24)


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        if not _answers_to(request.headers.get("host", "")):
            refusal = PlainTextResponse(REFUSAL, 403) if scope["type"] == "http" else WebSocketClose(1008)
            return await refusal(scope, receive, send)
        # Only on GET: a form that another site posts comes without our cookie, and must not replace it.
        if scope.get("method") != "GET" or not _is_page(request):
            return await self.app(scope, receive, send)

        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).append("set-cookie", _cookie(request))
            await send(message)

        return await self.app(scope, receive, send_with_cookie)


def _is_page(request: HTTPConnection) -> bool:
    """Not a file, which a cache might keep with its cookie, and not a part of somebody else's page."""
    ours_or_a_file = re.search(r"/(_stcore|media|component|static)/|\.\w+$", request.scope["path"])
    return not ours_or_a_file and request.headers.get("sec-fetch-dest", "document") in ("document", "iframe")


def _cookie(request: HTTPConnection) -> str:
    """From the server, as Safari deletes a script's cookie after a week. It takes the place of such a one."""
    token = valid_token(request.cookies.get(COOKIE)) or new_token()
    secure = "https" in (request.scope["scheme"], request.headers.get("x-forwarded-proto"))
    return f"{COOKIE}={token}; Path=/; Max-Age={COOKIE_SECONDS}; SameSite=Lax; HttpOnly" + "; Secure" * secure


def _answers_to(host: str) -> bool:
    """Another site can point its own name at this computer, and so use a server that listens on localhost."""
    name = re.sub(r":\d*$", "", host.lower()).strip("[]").rstrip(".")
    named = [allowed.lower() for allowed in os.environ.get(HOSTS, "").replace(",", " ").split()]
    if _is_local(name) or name in named:
        return True
    # A base path is set only for a proxy, which passes on the team's own name.
    return not named and (
        bool(st.get_option("server.baseUrlPath")) or not _is_local(st.get_option("server.address") or "")
    )


def _is_local(name: str) -> bool:
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")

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
    """Return the text if it has the form of our tokens, and otherwise None."""
    return text if isinstance(text, str) and re.fullmatch(r"[0-9a-f]{48}", text) else None


def new_token() -> str:
    """Return a random key to one browser's work."""
    return secrets.token_hex(24)


class Gate:
    """Middleware that refuses a foreign Host, and sends the browser's token with every page."""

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
    """Tell whether a request is for a page of the app.

    A file is not, because a cache might keep it with its cookie. Nor is a part of somebody else's page.
    """
    is_file_or_endpoint = re.search(r"/(_stcore|media|component|static)/|\.\w+$", request.scope["path"])
    return not is_file_or_endpoint and request.headers.get("sec-fetch-dest", "document") in ("document", "iframe")


def _cookie(request: HTTPConnection) -> str:
    """Return the Set-Cookie value that renews the browser's token, or gives it a new one.

    The server sets it because Safari deletes a script's cookie after a week. It replaces one that a script has set.
    """
    token = valid_token(request.cookies.get(COOKIE)) or new_token()
    cookie = f"{COOKIE}={token}; Path=/; Max-Age={COOKIE_SECONDS}; SameSite=Lax; HttpOnly"
    if "https" in (request.scope["scheme"], request.headers.get("x-forwarded-proto")):
        cookie += "; Secure"
    return cookie


def _answers_to(host: str) -> bool:
    """Tell whether the server answers to this Host header.

    Another site can point its own name at this computer, and so use a server that listens on localhost.
    """
    name = re.sub(r":\d*$", "", host.lower()).strip("[]").rstrip(".")
    allowed_names = os.environ.get(HOSTS, "").lower().replace(",", " ").split()
    if _is_local(name):
        return True
    if allowed_names:
        return name in allowed_names
    if st.get_option("server.baseUrlPath"):  # it is set only for a proxy, which passes on the team's own name
        return True
    return not _is_local(st.get_option("server.address") or "")


def _is_local(name: str) -> bool:
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")

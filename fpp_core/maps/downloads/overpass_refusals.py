"""Recognises the error pages with which Overpass refuses a query that it would also refuse on the next try."""

import math
from typing import Any

from fpp_core.maps.downloads.servers import Server, quoted_reason, stated_reason


def query_timeout_s(silence_s: int) -> int:
    """Return the time that a query allows the server, which is to give up before we do after `silence_s`.

    For as long, the server remembers the query, and refuses it the fourth time.
    """
    return math.ceil(0.8 * silence_s)


def check_refusal(server: Server, response: Any) -> None:
    """Raise an error that names the refusal, if the response is one. Only its text tells, not its status."""
    if "html" not in response.headers.get("Content-Type", ""):
        return
    if "duplicate_query" in stated_reason(response):
        cause = f"has had the same query too often, and its duplicate filter refuses it{quoted_reason(response)}"
        raise server.failure(cause, server.remedy_when_busy)

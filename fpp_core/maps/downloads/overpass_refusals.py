"""Recognises the error pages with which Overpass refuses a query that it would also refuse on the next try."""

import math
import re
from typing import Any

from fpp_core.maps.downloads.servers import Server, quoted_reason, stated_reason

# Areas have a database of their own. If it was never started, Overpass says so with status 504, as if it were busy, and
# in the same words as for its main database. If it has gone since, the status is 200, and the page names a file.
_TURNED_OFF = "(i.e. the database management system) is turned off"
_AREAS_GONE = re.compile(r"osm3s\S*_areas (Unix_Socket::\d|Dispatcher_Client::1)")


def query_timeout_s(silence_s: int) -> int:
    """Return the time that a query allows the server, which is to give up before we do after `silence_s`.

    For as long, the server remembers the query, and refuses it the fourth time.
    """
    return math.ceil(0.8 * silence_s)


def check_refusal(server: Server, query: str, response: Any) -> None:
    """Raise an error that names the refusal, if the response is one. Only its text tells, not its status."""
    if "html" not in response.headers.get("Content-Type", ""):
        return
    reason = stated_reason(response)
    if "duplicate_query" in reason:
        cause = f"has had the same query too often, and its duplicate filter refuses it{quoted_reason(response)}"
        raise server.failure(cause, server.remedy_when_busy)
    if "is_in(" in query and (_TURNED_OFF in reason or _AREAS_GONE.search(reason)):
        raise server.failure(f"runs without its optional areas{quoted_reason(response)}")
    if _TURNED_OFF in reason:
        raise server.failure(f"is out of service{quoted_reason(response)}")

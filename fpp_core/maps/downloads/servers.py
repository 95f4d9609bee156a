"""Asks a server, and names each way in which that can fail. Requests run in a child process, which Cancel can end."""

import html
import math
import os
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from fpp_core.base.child import run_in_child
from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.base.notes import Kind
from fpp_core.base.progress import Watch
from fpp_core.base.wording import count, quoted

Answer = TypeVar("Answer")
USER_AGENT = "fleet-placement-planner/1 (carsharing station planning)"
DEFAULT_TIMEOUT_S = 180
TRIES = 3
BUSY_PAUSE_S, LONGEST_PAUSE_S = 30, 120  # Overpass's operators ask for the first after a 429
_BUSY = {429: "has had too many requests", 503: "is out of service", 504: "is too busy"}


@dataclass(frozen=True)
class Server:
    """A server that we download from, with the words for its failures."""

    role: str  # what messages call it, such as "place search"
    setting: str  # the variable that holds its address
    url: str
    timeout_s: int  # of silence in one request
    remedy_when_busy: str = "Wait a few minutes"

    def failure(self, cause: str, remedy: str = "Try again later") -> FppError:
        """Return the error for a failure of this server.

        `cause` continues "The <role>", as "is too busy" does. `remedy` is a sentence without its full stop.
        """
        return FppError(
            f"The {self.role} {cause}.", f"{remedy}, or use a map file (.osm.pbf) instead.", Kind.SERVICE_FAILED
        )

    def send(self, method: str, url: str, **options: Any) -> Any:
        """Send one request, and return the response whatever its status. `options` are those of `requests`."""
        import requests  # slow to import, and only the child that downloads needs it

        headers = {"User-Agent": USER_AGENT, **options.pop("headers", {})}
        with self.failures():
            return requests.request(method, url, headers=headers, timeout=self.timeout_s, **options)

    def ask(
        self,
        method: str,
        url: str,
        watch: Watch,
        before: Callable[[], None] | None = None,
        check: Callable[[Any], None] | None = None,
        **options: Any,
    ) -> Any:
        """Return a response that is no error. A busy server is asked again.

        `before` runs ahead of each try. `check` sees each response first, and raises where another try cannot help.
        """
        for tried in range(1, TRIES + 1):
            if before:
                before()
            response = self.send(method, url, **options)
            if check:
                check(response)
            asked = response.headers.get("Retry-After", "")
            pause = int(asked) if asked.isdecimal() else BUSY_PAUSE_S
            if response.status_code not in _BUSY or tried == TRIES or pause > LONGEST_PAUSE_S:
                break
            wait(pause, f"The {self.role} is busy", watch)
        self._require_data(response, pause)
        return response

    def _require_data(self, response: Any, pause: int) -> None:
        """Raise an error if the response is a refusal or a web page. `pause` is the wait that a busy server wants."""
        if response.status_code in _BUSY:
            cause = f"{_BUSY[response.status_code]} (HTTP {response.status_code}){quoted_reason(response)}"
            raise self.failure(cause, advice_to_wait(pause) if pause > LONGEST_PAUSE_S else self.remedy_when_busy)
        if response.status_code == 406:
            cause = "turns this program or this network away (HTTP 406), as it does with heavy or commercial users"
            raise self.failure(cause, f"Name another server in {self.setting}")
        if not response.ok:
            raise self.failure(f"refused the request (HTTP {response.status_code}){quoted_reason(response)}")
        if "html" in response.headers.get("Content-Type", ""):
            cause = f"sent a web page instead of data{quoted_reason(response)}"
            raise self.failure(cause, "Try again later; check its address, and whether your network wants a login")

    @contextmanager
    def failures(self) -> Iterator[None]:
        """Turn a failure to reach the server, or to read its answer, into an error that names the cause."""
        import requests  # as above

        try:
            yield
        except (requests.RequestException, ValueError, KeyError, TypeError, AttributeError) as error:
            if isinstance(error, requests.Timeout) or "timed out" in str(error):
                raise self.failure(f"did not answer within {self.timeout_s} s") from error
            if isinstance(error, requests.exceptions.SSLError):
                remedy = "Behind a company's proxy, name its certificate in REQUESTS_CA_BUNDLE"
                raise self.failure("has a certificate that cannot be checked", remedy) from error
            if isinstance(error, requests.ConnectionError):
                raise self.failure("cannot be reached", "Check the internet connection") from error
            if isinstance(error, requests.exceptions.MissingSchema | requests.exceptions.InvalidURL):
                raise self.failure("has no valid address", f"Correct {self.setting}") from error
            raise self.failure("sent an answer that is cut off or unreadable") from error


def timeout_s() -> int:
    """Return the seconds of silence after which a request is given up."""
    with unreadable_as("FPP_DOWNLOAD_TIMEOUT is not a number.", "Set it to seconds, such as 180.", Kind.BAD_INPUT):
        return max(1, math.ceil(float(os.environ.get("FPP_DOWNLOAD_TIMEOUT") or DEFAULT_TIMEOUT_S)))


def advice_to_wait(seconds: int) -> str:
    """Return the remedy of waiting so long, rounded up to whole minutes."""
    return f"Wait {count(math.ceil(seconds / 60), 'minute')} before the next try"


def wait(seconds: int, cause: str, watch: Watch) -> None:
    """Sleep for so many seconds, and count them down in the progress messages after `cause`."""
    for left in range(seconds, 0, -1):
        watch.step(0, f"{cause}; asking again in {left} s")
        time.sleep(1)


def in_turn(lock: threading.Lock, function: Callable[..., Answer], args: tuple[Any, ...], watch: Watch) -> Answer:
    """Run `function(*args, watch)` in a child process, once the lock is free.

    The public servers ask for one request at a time from a whole application, not from each of its users.
    """
    while not lock.acquire(timeout=0.2):
        watch.step(0, "Waiting for another download to finish")
    try:
        return run_in_child(function, args, watch, grace=0)
    finally:
        lock.release()


def stated_reason(response: Any) -> str:
    """Return the server's own words for a failure: its plain text, the error that its page states, or the title."""
    text = response.text[:20_000]
    if "text/plain" in response.headers.get("Content-Type", ""):
        return " ".join(text.split())
    for pattern in (r"(?is)>\s*Error\s*</strong>:?(.*?)</p>", r"(?is)<title>(.*?)</title>"):
        if found := re.search(pattern, text):
            return " ".join(html.unescape(re.sub("<[^>]*>", " ", found[1])).split())
    return ""


def quoted_reason(response: Any) -> str:
    """Return the server's own words as the end of a sentence, or nothing if it gave none."""
    reason = stated_reason(response)
    return f": {quoted(reason, 250)}" if reason else ""

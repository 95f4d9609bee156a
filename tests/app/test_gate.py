import http.client

import pytest

from fpp_app import gate
from tests.support.driver import Server


@pytest.fixture(scope="module")
def get(tmp_path_factory):
    def request(path, method="GET", **headers):
        connection = http.client.HTTPConnection("localhost", server.port)
        connection.request(method, path, headers={name.replace("_", "-"): value for name, value in headers.items()})
        answer = connection.getresponse()
        cookies = [value for name, value in answer.getheaders() if name == "set-cookie" and "fpp_token" in value]
        connection.close()
        return answer.status, cookies

    with Server(tmp_path_factory.mktemp("gate"), "--allow-host", "planner.example") as server:
        yield request


def test_the_server_sets_the_cookie_and_renews_an_old_one(get):
    (first,), (second,) = get("/")[1], get("/solve")[1]
    assert (first != second, "HttpOnly" in first, "Secure" in first) == (True, True, False)
    (renewed,) = get("/", Cookie=f"fpp_token={'7' * 48}", X_Forwarded_Proto="https")[1]
    assert (renewed.startswith(f"fpp_token={'7' * 48};"), "Max-Age" in renewed, "Secure" in renewed) == (True,) * 3


def test_nothing_but_a_page_replaces_the_cookie(get):
    assert (
        get("/favicon.png")[1]
        == get("/_stcore/health")[1]
        == get("/", "POST")[1]
        == get("/", Sec_Fetch_Dest="image")[1]
        == []
    )


def test_a_foreign_host_name_is_refused(get):
    names = "localhost", "127.0.0.1:80", "[::1]:80", "planner.example", "other.example", "localhost.other.example"
    assert [get("/", Host=name)[0] for name in names] == [200, 200, 200, 200, 403, 403]
    socket = {
        "Upgrade": "websocket",
        "Connection": "Upgrade",
        "Sec_WebSocket_Version": "13",
        "Sec_WebSocket_Key": "A" * 22 + "==",
    }
    assert [get("/_stcore/stream", Host=name, **socket)[0] for name in ("localhost", "other.example")] == [101, 403]


@pytest.mark.parametrize(
    ("address", "base_path", "answers"),
    [("localhost", "", False), ("localhost", "planner", True), ("0.0.0.0", "", True)],
)
def test_the_released_set_ups_for_a_team_keep_their_names(address, base_path, answers, monkeypatch):
    monkeypatch.setattr(gate.st, "get_option", {"server.address": address, "server.baseUrlPath": base_path}.get)
    assert gate._answers_to("team.example") == answers

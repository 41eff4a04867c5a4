"""Routes, headers, caching and turn-taking."""

import gzip
import mimetypes
import re
import threading
from importlib.resources import files
from unittest.mock import Mock

import pytest

from app import server
from components.hosting import assets, url_prefix
from components.hosting.turns import Turns
from tests.support.wire import answer
from tuning import StudyError
from tuning.basics.work import between_pieces
from tuning.study import preset


@pytest.fixture
def client():
    return server.test_client()


def test_the_health_check_answers_and_unknown_paths_do_not(client):
    assert [client.get(path).text for path in ("/health", "/healthz")] == ["OK", "OK"]
    assert client.get("/").status_code == 200
    for path in ("/other", "/assets/1/other.js", "/_dash-component-suites/dash/other.js"):
        assert client.get(path).status_code == 404


@pytest.mark.parametrize("path", ["/", "/healthz", "/nothing"])
def test_every_response_has_the_security_headers(client, path):
    headers = client.get(path).headers
    policy = dict(part.split(" ", 1) for part in headers["Content-Security-Policy"].split("; "))
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert (policy["default-src"], policy["frame-ancestors"]) == ("'self'", "'self'")
    assert "unsafe" not in policy["script-src"]


def test_a_whole_number_too_long_for_a_browser_is_sent_back_as_a_float():
    study = preset("lecture") | {"view": {"too large": 10**30}}
    assert answer({"page": {"study": study}})["page"]["study"]["view"]["too large"] == 1e30


def named_files(client):
    return re.findall(r'(?:src|href)="([^"?]+(\.m?js|\.css|\.ico))', client.get("/").text)


def test_every_script_and_style_is_compressed_and_cached(client):
    assert client.get("/").headers["Cache-Control"] == "no-cache"
    named = [address for address, suffix in named_files(client) if suffix != ".ico"]
    assert len(named) > 10
    for address in named:
        found = client.get(address, headers={"Accept-Encoding": "gzip"})
        assert gzip.decompress(found.data) == client.get(address).data
        if address.endswith(assets.PLOTLY):  # its address, which is Dash's, holds no version
            again = client.get(address, headers={"If-None-Match": found.headers["ETag"]})
            assert (again.status_code, again.data) == (304, b"")
            continue
        assert found.cache_control.max_age >= 365 * 86400
        assert not found.cache_control.no_cache


@pytest.mark.parametrize("name", ["scripts/state/page.js", assets.STYLES])
def test_another_releases_file_is_served_but_not_kept(client, name):
    found = client.get(f"/assets/0123456789ab/{name}")
    assert (found.status_code, found.headers["Cache-Control"]) == (200, "no-cache")


def test_the_styles_come_in_one_request(client):
    (address,) = [address for address, suffix in named_files(client) if suffix == ".css"]
    served = client.get(address).data
    assert all(file.read_bytes() in served for file in assets.FOLDER.rglob("*.css"))


def test_dash_loads_one_module_of_ours_and_plotly_as_it_comes(client):
    scripts = re.findall(r'<script[^>]* src="([^"?]+)', client.get("/").text)
    assert [each for each in scripts if "/assets/" in each] == [f"/{assets.URL_PATH}/main.mjs"]
    (plotly,) = [address for address, _ in named_files(client) if "/plotly/" in address]
    assert client.get(plotly).data == (files("plotly") / "package_data/plotly.min.js").read_bytes()


def test_types_do_not_come_from_the_machine(client, monkeypatch):
    mimetypes.init()
    types = {".css": "text/css", ".ico": "image/x-icon"}
    types |= dict.fromkeys((".js", ".mjs"), "text/javascript")
    for suffix in types:
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    lazy = "/_dash-component-suites/dash/dcc/async-graph.js", ".js"
    imported = f"/{assets.URL_PATH}/scripts/state/page.js", ".js"
    for address, suffix in [*named_files(client), lazy, imported]:
        assert client.get(address).mimetype == types[suffix], address
    assert client.get("/assets/1/other.js").mimetype == "text/html"


def test_no_route_takes_a_malformed_call_or_one_that_is_too_large(client):
    rules = [rule for rule in server.url_map.iter_rules() if "POST" in rule.methods]
    routes = [rule.rule for rule in rules if rule.endpoint != "fit"]
    assert len(routes) == 3
    for route in routes:
        for body in ("", "[]", "{}", '{"other": 1}'):
            assert client.post(route, data=body, content_type="application/json").status_code == 400
        assert client.post(route, json={"request": " " * 1_000_000}).status_code == 413


DASH_CALL = {
    "output": "job-reply.data",
    "outputs": {"id": "job-reply", "property": "data"},
    "inputs": [{"id": "job-request", "property": "data", "value": {}}],
    "changedPropIds": ["job-request.data"],
}


@pytest.mark.parametrize(
    "change",
    [{"output": "x.y"}, {"outputs": []}, {"inputs": []}, {"state": [1]}, {"changedPropIds": 1}],
)
def test_a_call_that_dash_could_not_read_is_refused_and_not_logged(client, caplog, change):
    assert client.post("/_dash-update-component", json=DASH_CALL).status_code == 200
    caplog.clear()
    assert client.post("/_dash-update-component", json=DASH_CALL | change).status_code == 400
    assert not caplog.records


@pytest.mark.parametrize("fault", [KeyError, TypeError, FileNotFoundError])
@pytest.mark.parametrize(
    ("route", "call"), [("/_job", {"request": {}}), ("/_dash-update-component", DASH_CALL)]
)
def test_a_fault_of_ours_is_logged_with_its_traceback(
    client, caplog, monkeypatch, route, call, fault
):
    monkeypatch.setattr("components.hosting.callbacks.answer_job", Mock(side_effect=fault))
    assert client.post(route, json=call).status_code == 500
    assert [(each.levelname, each.exc_info[0]) for each in caplog.records] == [("ERROR", fault)]
    caplog.clear()


def test_a_setting_that_cannot_be_used_is_named(monkeypatch):
    monkeypatch.setenv("LOOPWRIGHT_PREFIX", '"><script>')
    with pytest.raises(StudyError, match="LOOPWRIGHT_PREFIX"):
        url_prefix()


def test_long_work_waits_between_its_pieces_for_a_short_request(monkeypatch):
    monkeypatch.setattr("components.hosting.turns.LONGEST_PAUSE", 60)
    turns, order, paused = Turns(), [], threading.Event()

    def long_work():
        with turns.take(short=False):
            paused.set()
            between_pieces.get()()
            order.append("long")

    with turns.take(short=True):
        (thread := threading.Thread(target=long_work)).start()
        paused.wait()
        thread.join(0.2)
        order.append("short")
    thread.join()
    assert order == ["short", "long"]


def test_a_request_that_runs_long_gives_up_its_place(monkeypatch):
    monkeypatch.setattr("components.hosting.turns.SHORT_SECONDS", -1)
    monkeypatch.setattr("components.hosting.turns.LONGEST_QUEUING", 60)
    turns, answered = Turns(), threading.Event()

    def slider():
        with turns.take(short=True):
            answered.set()

    with turns.take(short=True):
        threading.Thread(target=slider).start()
        assert not answered.wait(0.2)
        between_pieces.get()()
        assert answered.wait(30)

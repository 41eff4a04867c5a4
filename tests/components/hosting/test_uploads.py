"""The route that fits a file: its options, its limit, and the end of a large fit's process."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import orjson
import pytest

from app import server
from components.application import create_app
from tests.support.archives import zipped
from tests.support.browser import ROOT
from tests.support.plant_tests import as_csv, recorded
from tests.support.servers import LOOPBACK, free_port, gunicorn, running, workers_of
from tests.support.wire import answer
from tuning import StudyError

T, U, Y = recorded()
TIMED, UNTIMED = as_csv(T, U, Y).encode(), as_csv(U, Y, header="CV,PV").encode()


def body(content, **options):
    return orjson.dumps({"page": answer({})["page"], "options": options}) + b"\n" + content


def fit(content, **options):
    return server.test_client().post("/_fit", data=body(content, **options)).json


def shown(node):
    """The properties of every component that is not hidden."""
    if isinstance(node, list):
        for each in node:
            yield from shown(each)
    elif isinstance(node, dict) and not node.get("hidden"):
        yield node
        yield from shown(list(node.values()))


def fields(reply):
    return {
        each["data-field"]: each.get("data-value") for each in shown(reply) if "data-field" in each
    }


@pytest.mark.parametrize(
    ("content", "key", "text", "said"),
    [
        (UNTIMED, "sample_time", "0", "The sample time must be more than 0"),
        (UNTIMED, "sample_time", "1e12 s", "The sample time is too long"),
        (UNTIMED, "sample_time", "soon", "Sample time: 'soon' is not a number"),
        (TIMED, "start", "7 min", "From: type a time before the record's end, at 398 s"),
        (TIMED, "end", "0", "To: type a time after the stretch's start, at 0 s"),
    ],
    ids=range(5),
)
def test_a_refused_box_stays_with_its_message_among_the_other_controls(content, key, text, said):
    reply = fit(content, **{key: text})
    assert {f"fit.{key}", "fit.time", "fit.input", "fit.start", "fit.dates"} <= fields(reply).keys()
    assert "fit.tune" not in fields(reply)
    (alert,) = [each["children"] for each in shown(reply) if each.get("role") == "alert"]
    assert alert.startswith(said)


def test_a_choice_that_leaves_no_table_can_be_taken_back():
    assert "fit.decimal" in fields(fit(b"words", decimal="comma"))


def test_a_box_takes_a_unit_after_its_number():
    def study(**options):
        return orjson.loads(fields(fit(UNTIMED, **options))["fit.tune"])

    assert study(sample_time="2 s", end="4.5min") == study(sample_time="2", end="270")
    assert study(sample_time="2 min") == study(sample_time="120 s", time_unit="min")


def test_a_setting_lowers_the_limit_in_the_route_and_on_the_page(monkeypatch):
    monkeypatch.setenv("LOOPWRIGHT_MAX_FILE_MB", "0.5")
    assert "limit of 0.5 MB" in fit(bytes(500_001))["notice"]
    assert "limit of 5 MB" in fit(zipped("xl/worksheets/sheet1.xml", bytes(5_000_001)))["notice"]
    assert server.test_client().post("/_fit", data=bytes(1_500_001)).status_code == 413
    assert "up to 0.5 MB" in str(answer({"edits": [{"field": "view.tab", "value": "fit"}]}))
    assert getattr(create_app().layout, "data-file-limit") == 500_000


@pytest.mark.parametrize("setting", ["21", "0", "lots"])
def test_a_limit_that_cannot_be_used_stops_the_server(monkeypatch, setting):
    monkeypatch.setenv("LOOPWRIGHT_MAX_FILE_MB", setting)
    with pytest.raises(StudyError, match="LOOPWRIGHT_MAX_FILE_MB"):
        create_app()


@pytest.mark.slow
def test_a_large_file_is_fitted_apart(monkeypatch):
    small = fit(TIMED)
    monkeypatch.setattr("components.hosting.uploads.SMALL_BYTES", 100)
    monkeypatch.setattr("components.hosting.uploads.answer_fit", None)
    assert fields(fit(TIMED)) == fields(small)


@contextmanager
def plain_command(path):
    port = free_port()
    command = [sys.executable, "app.py", "--port", str(port)]
    with running(
        command, port, cwd=ROOT, env=os.environ | {"PYTHONPATH": path}, stdout=subprocess.DEVNULL
    ) as process:
        yield port, process, process.pid


@contextmanager
def one_worker(path):
    with gunicorn(WEB_CONCURRENCY="1", PYTHONPATH=path) as (port, master):
        yield port, master, workers_of(master)[0]


def eventually(found):
    for _ in range(400):
        if result := found():
            return result
        time.sleep(0.05)
    raise TimeoutError


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] == "Z"
    except OSError:
        return True


@pytest.mark.skipif(sys.platform != "linux", reason="Children are found through /proc.")
@pytest.mark.parametrize("serve", [plain_command, one_worker])
@pytest.mark.slow
def test_a_large_fit_ends_when_its_browser_goes_or_its_server_stops(serve, tmp_path):
    # The child's fit is made endless, so that it cannot end by finishing.
    (tmp_path / "sitecustomize.py").write_text(
        "import sys, time\n"
        "if 'serve_one' in sys.orig_argv[-1]:\n"
        "    class Pipe:\n"
        "        buffer = property(lambda self: time.sleep(100))\n"
        "    sys.stdout = Pipe()\n"
    )
    request = body(bytes(1_100_000))
    head = f"POST /_fit HTTP/1.1\r\nHost: test\r\nContent-Length: {len(request)}\r\n\r\n"

    def children():
        with suppress(OSError):  # a thread may end meanwhile
            lists = Path(f"/proc/{parent}/task").glob("*/children")
            return "".join(map(Path.read_text, lists)).split()

    with serve(str(tmp_path)) as (port, process, parent):
        for is_stopped in (False, True):
            with socket.create_connection((LOOPBACK, port)) as browser:
                browser.sendall(head.encode() + request)
                (child,) = eventually(children)
                process.send_signal(signal.SIGTERM) if is_stopped else browser.close()
                eventually(lambda child=child: has_ended(child))

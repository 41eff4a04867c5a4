"""Limits, a prefix behind nginx, replicas, and a worker that dies."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

from tests.conftest import needs
from tests.support.browser import ROOT, STUDY, Dashboard
from tests.support.servers import LOOPBACK, free_port, get, gunicorn, running, workers_of

KNOB = "designs.1.loops.1.lambda"
NGINX = shutil.which("nginx", path=os.environ["PATH"] + os.pathsep + "/usr/sbin")
LOCATION = re.search(r"```nginx(.*?)```", (ROOT / "docs/hosting.md").read_text("utf-8"), re.S)[1]
PREFIX = "/tools/loopwright/"
COURSE = "https://lms.example.edu"


@pytest.fixture(scope="module")
def replicas():
    if sys.platform != "linux":
        pytest.skip("Workers are found through /proc.")
    settings = {"LOOPWRIGHT_PREFIX": PREFIX, "LOOPWRIGHT_FRAME_ANCESTORS": COURSE}
    with ExitStack() as stack:
        yield [stack.enter_context(gunicorn(WEB_CONCURRENCY="1", **settings)) for _ in range(2)]


@pytest.fixture
def proxied(replicas, tmp_path):
    """nginx as the manual sets it up, sending each request to the next replica."""
    needs(NGINX, "There is no nginx.")
    port = free_port()
    servers = " ".join(f"server {LOOPBACK}:{each};" for each, _ in replicas)
    folders = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (tmp_path / "nginx.conf").write_text(f"""
        daemon off; master_process off; pid nginx.pid; events {{}}
        http {{
            {" ".join(f"{name}_temp_path {name};" for name in folders)}
            log_format who "$upstream_addr $request_method"; access_log who.log who;
            upstream loopwright {{ {servers} }}
            server {{ listen {LOOPBACK}:{port}; {LOCATION} }}
        }}""")
    command = [NGINX, "-p", tmp_path, "-c", "nginx.conf", "-e", "error.log"]
    with running(command, port, health=f"{PREFIX}healthz"):
        yield f"http://{LOOPBACK}:{port}{PREFIX}", tmp_path / "who.log"


@pytest.mark.slow
def test_two_replicas_take_turns_behind_nginx(proxied, replicas, browser):
    address, log = proxied
    board = Dashboard(browser, address)
    board.choose("example", "lecture")
    board.type("designs.0.name", "Mine")
    board.press("view.tab", "tradeoffs")
    board.finish_jobs()
    board.page.wait_for_selector(".contourlayer path", state="attached")
    board.press("view.tab", "tune")
    assert (board.row(0)[0], board.box("designs.0.name").input_value()) == ("1.69", "Mine")
    board.context.close()
    assert not board.errors
    assert all(url.startswith(address) for url in board.requests)
    answered = [line.split()[0] for line in log.read_text().splitlines() if "POST" in line]
    assert min(answered.count(f"{LOOPBACK}:{port}") for port, _ in replicas) >= 3


@pytest.mark.slow
def test_the_page_keeps_its_study_when_the_worker_is_killed_in_mid_drag(replicas, browser):
    port, master = replicas[0]
    board = Dashboard(browser, f"http://{LOOPBACK}:{port}{PREFIX}")
    board.type("designs.1.name", "Mine")
    (worker,) = workers_of(master)
    # Stopped first, so that a request is certain to be in its hands when it dies.
    os.kill(worker, signal.SIGSTOP)
    with board.page.expect_request(STUDY):
        move = board.grab(KNOB)
        move(0.6)
    time.sleep(0.2)
    os.kill(worker, signal.SIGKILL)
    move(0.7)
    board.release()
    assert workers_of(master) != [worker]
    value, row = board.box(KNOB).input_value(), board.row(1)
    fresh = Dashboard(browser, board.page.url)
    assert (fresh.box(KNOB).input_value(), fresh.row(1)) == (value, row)
    assert fresh.box("designs.1.name").input_value() == "Mine"
    assert float(value) > 2.4
    for each in (board, fresh):
        each.context.close()


def test_the_prefix_may_be_taken_off_or_left_on_and_a_course_may_frame_the_page(replicas):
    port, _ = replicas[0]
    for path in ("/", PREFIX, PREFIX[:-1]):
        response, page = get(port, path)
        assert f'src="{PREFIX}assets/'.encode() in page
    assert response.getheader("Content-Security-Policy").endswith(f"'self' {COURSE}")


def test_a_second_server_does_not_share_the_port(replicas):
    port, _ = replicas[0]
    command = [sys.executable, "-m", "gunicorn", "app:server", "--bind", f"{LOOPBACK}:{port}"]
    options = {"cwd": ROOT, "env": os.environ | {"PORT": str(port)}, "text": True}
    with subprocess.Popen(command, stderr=subprocess.PIPE, **options) as second:
        try:
            complaint = second.communicate(timeout=60)[1]
        finally:
            second.terminate()
    assert second.returncode == 1
    assert f"{port}: the port is already in use" in complaint.splitlines()[-1]


@pytest.mark.parametrize(("path", "size"), [("/_study", 2e6), ("/_fit", 22e6)])
def test_an_oversized_request_is_refused_before_it_is_read(replicas, path, size):
    with socket.create_connection((LOOPBACK, replicas[0][0]), timeout=20) as connection:
        head = f"POST {path} HTTP/1.1\r\nHost: test\r\nContent-Type: application/json\r\n"
        connection.sendall(f"{head}Content-Length: {size:.0f}\r\n\r\n".encode())
        assert b" 413 " in connection.recv(100)

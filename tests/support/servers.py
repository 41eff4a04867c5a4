"""Run the app as it is hosted, on loopback, and talk to it as the page does."""

import gzip
import http.client
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import orjson

from tests.support.browser import ROOT

LOOPBACK = "127.0.0.1"


def free_port():
    with socket.create_server((LOOPBACK, 0)) as probe:
        return probe.getsockname()[1]


def get(port, path, **headers):
    """The response, and its body as it was sent."""
    connection = http.client.HTTPConnection(LOOPBACK, port, timeout=30)
    try:
        connection.request(
            "GET", path, headers={k.replace("_", "-"): v for k, v in headers.items()}
        )
        response = connection.getresponse()
        return response, response.read()
    finally:
        connection.close()


@contextmanager
def running(command, port, health="/healthz", **options):
    """Gives the process once it answers."""
    with subprocess.Popen(command, **options) as process:
        try:
            for _ in range(600):
                assert process.poll() is None, f"{command} stopped"
                with suppress(ConnectionError):
                    if get(port, health)[1] == b"OK":
                        break
                time.sleep(0.1)
            else:
                raise TimeoutError(command)
            yield process
        finally:
            process.terminate()


@contextmanager
def gunicorn(folder=ROOT, **settings):
    """Gives the port and the master process."""
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "app:server", "--bind", f"{LOOPBACK}:{port}"]
    with running(
        [*command, "--log-level", "warning"],
        port,
        cwd=folder,
        env=os.environ | {"PORT": str(port), "PYTHONPATH": ""} | settings,
    ) as master:
        while len(workers_of(master)) < int(settings.get("WEB_CONCURRENCY", 2)):
            time.sleep(0.05)
        yield port, master


def workers_of(master):
    listed = Path(f"/proc/{master.pid}/task/{master.pid}/children").read_text()
    return [int(pid) for pid in listed.split()]


class Client:
    """One kept-alive connection, opened again if the server has closed it, as a browser does."""

    def __init__(self, port):
        self.connection = http.client.HTTPConnection(LOOPBACK, port, timeout=60)

    def post(self, path, body):
        headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
        for is_last in (self.connection.sock is None, True):
            try:
                self.connection.request("POST", path, body, headers)
                response = self.connection.getresponse()
                break
            except ConnectionError:
                self.connection.close()
                if is_last:
                    raise
        content = response.read()
        zipped = response.getheader("Content-Encoding") == "gzip"
        return response.status, gzip.decompress(content) if zipped else content

    def call(self, callback, request):
        status, content = self.post(f"/_{callback}", orjson.dumps({"request": request}))
        assert status == 200, status
        return orjson.loads(content)

    def edit(self, page, field, value="", live=False):
        edits = [{"field": field, "value": str(value)}]
        return self.call("study", {"page": page, "edits": edits, "live": live})

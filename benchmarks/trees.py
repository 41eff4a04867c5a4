"""This tree and another commit, side by side, and a client that asks each as its page does.

A benchmark's first argument names that commit. The default is the latest release.
"""

import io
import re
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import orjson

from tests.support.browser import ROOT
from tests.support.servers import Client

LATEST_RELEASE = "d0066ab"


@contextmanager
def trees() -> Iterator[dict[str, Path]]:
    """Give each tree's folder by its name. The other commit is taken from git's history."""
    commit = next(iter(sys.argv[1:]), LATEST_RELEASE)
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        yield {commit: Path(folder), "now": ROOT}


class Page:
    """Holds what a browser would. `size` is that of the last reply, once it is unzipped."""

    def __init__(self, port: int, study: dict) -> None:
        self.client = Client(port)
        # Older commits have no route of their own for the study.
        self.has_endpoint = self.client.post("/_study", b"{}")[0] not in (404, 405)
        self.page, self.held, self.size = {"study": study}, [], 0
        self.edit({"show": ""})

    def edit(self, values: dict[str, object], *, live: bool = False) -> dict:
        edits = [{"field": field, "value": str(value)} for field, value in values.items()]
        request = {"page": self.page, "edits": edits, "live": live}
        reply = self._at_endpoint(request) if self.has_endpoint else self._through_dash(request)
        assert "notice" not in reply, reply["notice"]
        self.page = reply["page"]
        return reply

    def _at_endpoint(self, request: dict) -> dict:
        held = {} if request["live"] else {"held": self.held}
        content = self._post("/_study", {"request": request | held})
        if not request["live"]:
            self.held = [each.decode() for each in {*re.findall(rb'{"#":"(.*?)"', content)}]
        return orjson.loads(content)

    def _through_dash(self, request: dict) -> dict:
        call = {
            "output": "study-reply.data",
            "outputs": {"id": "study-reply", "property": "data"},
            "inputs": [{"id": "study-request", "property": "data", "value": request}],
            "changedPropIds": ["study-request.data"],
        }
        content = self._post("/_dash-update-component", call)
        return orjson.loads(content)["response"]["study-reply"]["data"]

    def _post(self, path: str, body: dict) -> bytes:
        status, content = self.client.post(path, orjson.dumps(body))
        assert status == 200, status
        self.size = len(content)
        return content

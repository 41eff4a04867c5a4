"""Replay the Dockerfile's own steps without a Docker engine, and drive the result."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from tests.support.browser import ROOT, Dashboard, upload
from tests.support.plant_tests import as_csv, recorded
from tests.support.servers import LOOPBACK, free_port, running, workers_of

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="The image is a Linux one.")
STEPS = re.findall(r"^([A-Z]+) (.*)$", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
STEP = dict(STEPS)
IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0
USER, GROUP = map(int, STEP["USER"].split(":"))
# In a mount namespace of its own, as with `docker run --read-only`: only /dev/shm can be written.
READ_ONLY = (
    "mount -t tmpfs tmpfs /dev/shm && for place in / /tmp /var/tmp; do mount --rbind $place $place"
    ' && mount -o remount,bind,ro $place || exit 1; done; exec "$@"'
)


def as_the_images_user():
    if not IS_ROOT:
        return []
    user = ["setpriv", f"--reuid={USER}", f"--regid={GROUP}", "--clear-groups"]
    return ["unshare", "--mount", "sh", "-c", READ_ONLY, "sh", *user]


def base_python():
    """One that stands in for the base image's, and that its user may run."""
    version = re.fullmatch(r"python:([\d.]+)-slim", STEP["FROM"])[1]
    found = shutil.which(f"python{version}", path="/usr/local/bin:/usr/bin")
    return found or sys.executable


@pytest.fixture(scope="module")
def image():
    """The folder to work in, and the environment."""
    with tempfile.TemporaryDirectory() as name:
        (root := Path(name)).chmod(0o755)
        subprocess.run([base_python(), "-m", "venv", "--without-pip", root / "usr"], check=True)
        pip = [sys.executable, "-m", "pip", "--quiet", "--python", root / "usr/bin/python"]
        environment, folder = {"PATH": f"{root}/usr/bin:/usr/bin:/bin", "HOME": "/"}, root
        for instruction, rest in STEPS:
            match instruction, shlex.split(rest):
                case "ENV", pairs:
                    environment |= dict(pair.split("=") for pair in pairs)
                case "WORKDIR", [path]:
                    (folder := root / path.lstrip("/")).mkdir(parents=True)
                case "COPY", [*sources, target]:
                    for source in sources:
                        copy(ROOT / source, folder / target)
                case "RUN", ["pip", *arguments]:
                    # The host's own settings say where its packages come from.
                    # Compiling every library would take longer than all the rest.
                    subprocess.run([*pip, *arguments, "--no-compile"], cwd=folder, check=True)
                case "RUN", command:
                    subprocess.run(command, cwd=folder, env=environment, check=True)
                case _:
                    assert instruction in ("FROM", "USER", "EXPOSE", "HEALTHCHECK", "CMD")
        yield folder, environment


def copy(source, target):
    if source.is_dir():
        shutil.copytree(source, target, ignore=shutil.ignore_patterns("__pycache__"))
    else:
        shutil.copy(source, target)


def status(pid, key):
    return re.search(rf"{key}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]


def test_every_requirement_is_pinned():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    assert [line for line in lines if not re.match(r"[\w.-]+==\S+", line)] == []


@pytest.mark.slow
def test_the_image_serves_the_page_as_its_own_user_with_nothing_to_write_to(image, browser):
    (folder, environment), port = image, free_port()
    options = {"cwd": folder, "env": environment | {"PORT": str(port), "WEB_CONCURRENCY": "3"}}
    health = json.loads(STEP["HEALTHCHECK"].partition("CMD ")[2])
    assert subprocess.run(health, capture_output=True, **options).returncode == 1
    with running([*as_the_images_user(), *json.loads(STEP["CMD"])], port, **options) as master:
        assert subprocess.run(health, **options).returncode == 0
        board = Dashboard(browser, f"http://{LOOPBACK}:{port}/")
        assert board.row(0)[0] == "1.60"
        workers = workers_of(master)
        assert len(workers) == 3
        assert "0" not in [status(pid, "Uid") for pid in (master.pid, *workers)]
        if IS_ROOT:
            assert os.statvfs(f"/proc/{master.pid}/root/tmp").f_flag & os.ST_RDONLY

        board.press("view.tab", "fit")
        large = as_csv(*recorded(t=np.arange(0, 400, 0.005)))
        assert len(large) > 1e6
        assert "First order" in upload(board, large)
        board.context.close()
        assert not board.errors

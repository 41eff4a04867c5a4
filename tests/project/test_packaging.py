"""An installed copy serves the whole page from any folder, and says what it needs."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest

from components.version import VERSION
from tests.conftest import needs
from tests.support.browser import ROOT, Dashboard, served

PARTS = ["app.py", "assets", "components", "tuning", "pyproject.toml", "README.md", ".gitignore"]
PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def wheel(source, folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, source], check=True)
    return next(folder.glob("*.whl"))


def git_url(source, folder):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "Copy"]):
        subprocess.run(["git", *command], cwd=source, check=True, capture_output=True)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
@pytest.mark.slow
def test_installed_command_serves_the_page(browser, tmp_path, package):
    source, site = tmp_path / "source", tmp_path / "site"
    source.mkdir()
    for part in PARTS:
        (shutil.copytree if (ROOT / part).is_dir() else shutil.copy)(ROOT / part, source / part)
    subprocess.run(
        [*PIP, "install", *OFFLINE, "--target", site, package(source, tmp_path)], check=True
    )
    shutil.rmtree(source)
    assert (site / f"loopwright-{VERSION}.dist-info").is_dir()
    command, environment = (
        [site / "bin/loopwright", "--port", "0"],
        os.environ | {"PYTHONPATH": str(site)},
    )
    with served(command, cwd=tmp_path, env=environment) as address:
        board = Dashboard(browser, address)
        assert board.row(0)[0] == "1.60"
        assert (
            board.page.evaluate("getComputedStyle(document.querySelector('.page')).display")
            == "grid"
        )
        board.context.close()


def test_every_library_that_is_imported_is_declared():
    files = [ROOT / "app.py", *ROOT.glob("components/**/*.py"), *ROOT.glob("tuning/**/*.py")]
    source = "\n".join(file.read_text("utf-8") for file in files)
    imported = set(re.findall(r"^ *(?:from(?= \S+ import)|import) (\w+)", source, re.MULTILINE))
    libraries = imported - sys.stdlib_module_names - {"app", "components", "tuning"}
    providers = packages_distributions()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = {re.match(r"[\w-]+", line)[0] for line in project["dependencies"]}
    assert {providers[name][0].lower().replace("_", "-") for name in libraries} <= declared


# Stands in for a Python: its venv links to it, and its pip has wheels for one file's libraries.
PYTHON = """#!/bin/sh
case "$*" in
    "-m venv .venv") mkdir -p .venv/bin; [ -e .venv/bin/python ] || ln -s "$0" .venv/bin/python;;
    "-m pip install --only-binary :all: -r {has_wheels}") cp {has_wheels} installed;;
    "-m pip"*) echo "ERROR: No matching distribution found" >&2; exit 1;;
    app.py) echo served;;
    *) exec "{real}" "$@";;
esac
"""


def make_run(folder, has_wheels):
    needs(shutil.which("make"), "There is no make.")
    for name in ("Makefile", "pyproject.toml", "requirements.txt"):
        shutil.copy(ROOT / name, folder)
    python = folder / f"python-for-{os.path.basename(has_wheels)}"
    python.write_text(PYTHON.format(has_wheels=has_wheels, real=sys.executable))
    python.chmod(0o755)
    command, bare = ["make", "--silent", "run", f"PYTHON={python}"], {"PATH": os.environ["PATH"]}
    return subprocess.run(command, cwd=folder, env=bare, capture_output=True, text=True)


def test_make_falls_back_to_the_ranges_where_the_pins_have_no_wheels(tmp_path):
    assert make_run(tmp_path, ".venv/ranges.txt").stdout.endswith("are used.\nserved\n")
    assert "flask>=3.1" in (tmp_path / "installed").read_text().splitlines()


def test_make_says_in_one_line_what_it_needs_and_that_mend_works(tmp_path):
    ours, _makes_own = make_run(tmp_path, "nothing").stderr.splitlines()
    assert "Python 3.11 to 3.14: make PYTHON=" in ours
    assert make_run(tmp_path, "requirements.txt").stdout == "served\n"

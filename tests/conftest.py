import logging
import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support.browser import CHROMIUM, FOUR_DESIGNS, Dashboard, chromium, served

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_fault_of_ours(caplog):
    """The server logs a fault and answers all the same, so a test must look for it."""
    yield
    faults = [each for each in caplog.get_records("call") if each.levelno >= logging.ERROR]
    assert not faults, "\n".join(map(logging.Formatter().format, faults))


def needs(present, reason):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def browser():
    needs(CHROMIUM, "There is no chromium on PATH.")
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server_log(tmp_path_factory):
    return tmp_path_factory.mktemp("server") / "log"


@pytest.fixture(scope="session")
def address(server_log):
    with server_log.open("a") as log, served(stderr=log) as url:
        yield url


@pytest.fixture(scope="session")
def shared(browser, address):
    return Dashboard(browser, address + FOUR_DESIGNS)


@pytest.fixture
def fresh(board, address):
    """Loaded anew, for a test that depends on what is no part of the study."""
    board.reopen(address + FOUR_DESIGNS)
    return board


@pytest.fixture
def board(shared, address, server_log):
    """A page that shows four structures on one plant."""
    shared.start_again()
    shared.errors.clear()
    shared.requests.clear()
    server_log.write_text("")
    yield shared
    assert "Traceback" not in server_log.read_text()
    shared.assert_blameless(address)

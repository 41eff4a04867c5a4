"""Links, files and undo. The fixtures are version 1, and must open in every later release."""

import base64
import json
import zlib

import pytest

import tuning
from tests.support.browser import ROOT
from tests.support.user import User
from tests.support.wire import answer
from tuning.study import EXAMPLES
from tuning.study.files import from_fragment

SAVED = ROOT / "tests/saved"
LINK = (SAVED / "version-1.link").read_text().strip()
FILE = (SAVED / "version-1.json").read_text("utf-8")
KNOB = "designs.1.loops.1.lambda"


def upload(user, content):
    return user.do("file", base64.b64encode(content).decode())


def test_version_one_opens_whole():
    saved = json.loads(FILE)
    assert from_fragment(LINK) == tuning.Study(**saved)
    designs = tuning.evaluate(saved).to_dict()["designs"]
    assert [design["worst_ms"] for design in designs] == pytest.approx(
        [1.813, 2.028, 1.717, 1.488, 1.809], rel=1e-3
    )
    for user in (User().do("link", LINK), upload(User(), FILE.encode())):
        assert tuning.evaluate(user.study).to_dict()["designs"] == designs
        assert user.study["view"]["designs"][2]["hidden"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_link_writes_every_knob_out_and_restores_the_page(name):
    user = User(name)
    saved = from_fragment(user.reply["link"]).to_dict()
    results = tuning.evaluate(saved).to_dict()["designs"]
    assert saved["horizon"] > 0
    for design, result in zip(saved["designs"], results, strict=True):
        assert design["loops"] == [loop["settings"] for loop in result["loops"]]
    assert User().do("link", user.reply["link"]).study == user.study


def test_a_saved_value_outlives_its_default():
    saved = json.loads(User().do("download").reply["download"]["text"])
    saved["designs"][0]["loops"][0]["tau_c"] = 5.5
    assert upload(User(), json.dumps(saved).encode()).loop(0, 0)["tau_c"] == 5.5


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_a_file_opens_however_it_was_saved(encoding, ending):
    user = upload(User(), FILE.replace("\n", ending).encode(encoding))
    assert user.study == upload(User(), FILE.encode()).study


def bomb():
    return "study=" + base64.urlsafe_b64encode(zlib.compress(b" " * 50_000_000)).decode()


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("link", LINK[:-9], "damaged"),
        ("link", LINK[:60] + LINK[60].swapcase() + "A" + LINK[62:], "damaged"),
        ("link", "#é", "damaged"),
        ("link", bomb(), "256 kB"),
        ("file", base64.b64encode(FILE[:-20].encode()).decode(), "not valid JSON"),
        ("file", base64.b64encode(b'{"version": 7}').decode(), "update Loopwright"),
    ],
    ids=range(6),
)
def test_damage_gets_a_message_and_loses_nothing(field, value, words):
    user = User().do(KNOB, 3).do("plant.processes.0", "oops")
    before = user.page
    assert words in user.do(field, value).reply["notice"]
    assert user.page == before


def test_a_damaged_link_stays_in_the_address_of_a_new_page():
    reply = answer({"edits": [{"field": "link", "value": LINK[:-9]}]})
    assert "link" not in reply
    assert reply["page"]["study"]["designs"]


def test_a_foreign_view_cannot_break_the_page():
    view = {
        "tab": [],
        "designs": [{"colour": 99, "automatic": [["lambda"]]}, 3],
        "selected": "x",
        "mine": 1,
    }
    user = upload(User(), json.dumps(json.loads(FILE) | {"view": view}).encode())
    assert user.study["view"]["mine"] == 1

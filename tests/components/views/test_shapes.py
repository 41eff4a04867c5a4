"""The shapes that show the table's figures lie on the curves that are drawn."""

import base64

import numpy as np
import orjson
import pytest

from components.figures.base import points_to_keep
from components.page import replies
from tests.support.studies import manual, study
from tests.support.user import User


def frame(user, plot):
    return {
        each["uid"]: each for each in user.do("show", live=True).reply["traces"][f"plot-{plot}"]
    }


def points(trace):
    packed = (trace[axis] for axis in "xy")
    return [np.frombuffer(base64.b64decode(each["bdata"]), each["dtype"]) for each in packed]


def assert_gaps_end_on_their_curves(traces):
    for uid, trace in traces.items():
        for key, (kind, *place) in trace.get("meta", {}).items():
            if kind == "gap" and key != "offset":
                x, y = points(trace)
                found = np.interp(place[2], x, y)
                if uid.endswith("size"):
                    found = np.exp(np.interp(np.log(place[2]), np.log(x), np.log(y)))
                assert found == pytest.approx(place[3], abs=0.02 * abs(place[3] - place[1])), uid


def assert_the_locus_meets_its_shapes(trace):
    x, y = points(trace)
    locus = np.interp(np.arange(0, len(x) - 1, 0.02), np.arange(len(x)), x + 1j * y)
    for key, (kind, *place) in trace["meta"].items():
        if kind == "arc":
            assert np.nanmin(np.abs(locus + np.exp(1j * np.radians(place[0])))) < 0.015, key
        if kind == "circle":
            assert np.nanmin(np.abs(locus + 1)) == pytest.approx(place[0], abs=0.015)


@pytest.mark.parametrize(
    "data",
    [
        study("exp(-0.2s)/(s-1)", manual(2.5, ki=1), steps={"setpoint": -3, "load": -2}),
        study("-exp(-s)/(5s+1)", manual(-3, ki=-1), signals={"y": {"start": 1e5}}),
        # A resonance, whose later crossover sets the delay margin.
        study("exp(-4s)/((s+1)(s^2+0.1s+1))", manual(0.2, ki=0.13)),
    ],
)
def test_shapes_lie_on_their_curves(data):
    user = User().open(data)
    bode, steps = frame(user, "bode"), [frame(user, name) for name in ("setpoint", "load")]
    assert [steps[0]["d0y"]["meta"]["overshoot"][0], steps[1]["d0y"]["meta"]["peak"][0]] == [
        "gap"
    ] * 2
    assert bode["d0phase"]["meta"].keys() == {"phase", "delay"}
    for traces in (bode, *steps):
        assert_gaps_end_on_their_curves(traces)
    assert_the_locus_meets_its_shapes(frame(user, "nyquist")["d0locus"])


def test_a_figure_is_drawn_only_on_the_loop_that_it_is_of():
    user = User().do("case", "padhan-1")
    whole = frame(user, "nyquist")["d0locus"]["meta"]
    assert whole["worst_ms"] == ["words", " is the outer loop’s"]
    outer = frame(user.do("view.level", "outer"), "nyquist")["d0locus"]["meta"]
    assert outer["worst_ms"][:2] == ["circle", pytest.approx(1 / 1.64, abs=0.003)]
    assert (outer["phase"][0], whole["phase"]) == ("arc", ["words", " is the outer loop’s"])
    assert frame(user, "bode")["d0phase"]["meta"]["phase"][0] == "gap"
    assert "phase" not in frame(user.do("view.level", "whole"), "bode")["d0phase"].get("meta", {})


def test_thinning_keeps_a_curve_within_its_tolerance():
    along = np.sort(np.random.default_rng(0).uniform(0, 10, 400))
    curve = np.sin(along**2 / 4)
    kept = points_to_keep(along, curve[None], 0.002)
    assert kept.sum() < 300
    assert np.abs(np.interp(along, along[kept], curve[kept]) - curve).max() < 0.004


def test_a_frame_of_four_designs_is_under_25_kb():
    page = User("compare-stable").do("view.selected", 1).page
    edits = [{"field": "designs.1.loops.1.lambda", "value": "2.9"}]
    reply = replies.answer({"page": page, "edits": edits, "live": True})
    assert len(orjson.loads(reply)["traces"]) == 4
    assert len(reply) < 25_000

"""Limits, noise and nonlinearity."""

import base64
import re

import numpy as np
import pytest

from components.panels.run_table import run_table
from components.state.page import Page, Preferences
from components.state.scene import Scene
from tests.support.user import User, nodes, text_of
from tests.support.wire import plain
from tuning.study import preset


def test_the_page_edits_the_timeline_and_says_what_is_linear():
    user = (
        User("saturation")
        .do("timeline.steps.1.remove")
        .do("timeline.steps.add")
        .do("timeline.square_wave.period", "50")
        .do("limits.valve.rate", "")
    )
    assert [step["at"] for step in user.study["timeline"]["steps"]] == [0, 120, 160]
    assert user.study["limits"]["valve"] == {"min": -0.7, "max": 0.7}
    assert "describe the linear loop" in user.text


def dryer(**more):
    brief = {"end": 500, "steps": [{"at": 20, "size": 5}]}
    data = preset("sticky-valve")
    return User().open(data | {"designs": data["designs"][:1], "timeline": brief} | more)


def drawn(user):
    """The run's layout, and its curves by name. The set point is the first."""
    graph = next(node for node in nodes(user.tree) if node["type"] == "Graph")
    traces, layout = graph["props"]["figure"]["data"], graph["props"]["figure"]["layout"]
    return layout, {
        trace.get("uid", number): np.frombuffer(base64.b64decode(trace["y"]["bdata"]), "<f4")
        for number, trace in enumerate(traces)
    }


def box(user, field):
    holder = next(node for node in user.fields() if node["props"]["data-field"] == field)
    return holder["props"]["children"][1]["props"]["data-text"]


def test_the_view_speaks_in_true_values():
    user = dryer()
    layout, curves = drawn(user)
    assert [curves[key][0] for key in (0, "d0y", "d0u", "d0demand")] == [120, 120, 40, 40]
    assert [curves[0][-1], curves["umin"][0], curves["umax"][0]] == [125, 0, 100]
    assert layout["yaxis"]["title"]["text"] == "Air temperature<br>(°C)"
    assert 35 < layout["yaxis2"]["range"][0] < layout["yaxis2"]["range"][1] < 55
    assert "IAE of the run (°C·s)" in user.text
    assert re.search(
        r"Air temperature swings 3\.\d+\s°C from peak to peak, every 1\d\d\ss", user.text
    )


def test_limits_are_typed_as_true_values_and_kept_as_changes():
    user = dryer(limits={}).do("limits.valve.max", "44.1").do("limits.valve.min", "41")
    assert user.study["limits"]["valve"] == {"max": 4.1}
    assert box(user, "limits.valve.max") == "44.1"
    assert user.draft("limits.valve.min") == "It starts at 40%, so its min must be that or less."
    assert "Use its range, 0 to 100%" in user.text
    assert user.do("limits.valve.take").study["limits"]["valve"] == {"min": -40, "max": 60}
    assert not user.page["drafts"]
    assert "Use its range" not in user.text


def test_windup_is_drawn_on_request():
    user = dryer(valve={}, limits={"valve": {"max": 2}}).do("view.integral_term", "true")
    assert drawn(user)[1]["d0integral"].max() < 42.1
    layout, curves = drawn(user.do("limits.anti_windup", "false"))
    assert curves["d0u"].max() == 42
    assert 50 < curves["d0integral"].max() < layout["yaxis3"]["range"][1]
    assert "d0integral" not in drawn(user.do("view.integral_term", "false"))[1]


def test_the_reactor_is_not_shifted_twice():
    signals = {"y": {"start": 1.316, "name": "<b>C</b>"}, "u": {"start": 3.29}}
    user = User().open(preset("reactor") | {"signals": signals}).do("limits.valve.max", "5")
    layout, curves = drawn(user)
    assert curves["d0y"][0] == pytest.approx(1.316)
    assert [curves["d0u"].max(), curves["umax"][0]] == pytest.approx([5, 5])
    assert "<b>" not in layout["yaxis"]["title"]["text"]


def test_the_finished_table_has_the_page_s_figures_and_no_buttons():
    user = dryer()
    table, *notes = plain(run_table(Scene.of(Page(**user.page), Preferences())))
    assert text_of(user.reply["readouts"]["rows"]) in text_of(table)
    assert notes == user.reply["readouts"]["run-notes"] != []
    assert all(node["type"] != "Button" for node in nodes(table))

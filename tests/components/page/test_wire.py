import json

import numpy as np
import orjson
import pytest
from dash import dcc, html
from plotly.io.json import to_json_plotly

from components.page import replies
from components.page.shell import layout
from components.state.wire import as_a_part, encoded, frozen
from tests.support.user import User
from tests.support.wire import plain, unpacked
from tuning.basics import cache


def without_nulls(found):
    return {key: value for key, value in found.items() if value is not None}


def test_components_are_written_as_dash_writes_them():
    tree = [
        layout(),
        html.Div([html.B(0), "text"], key="k", hidden=False, **{"data-a": 1, "aria-b": "c"}),
        dcc.Graph(id="plot", figure={"data": [{"y": [1, 2]}]}),
    ]
    by_dash = json.loads(to_json_plotly(tree), object_hook=without_nulls)
    assert plain(tree) == by_dash


@pytest.mark.parametrize("kept", [frozen, as_a_part])
def test_a_number_from_numpy_can_stand_in_any_piece(kept):
    assert b'"children":0.25' in encoded({"piece": kept(html.B(np.float64(0.25)))})


def test_parts_that_the_browser_holds_are_not_sent_again():
    request = {"page": User("compare-stable").page, "edits": [{"field": "show"}]}
    held = orjson.loads(replies.answer(request))["parts"]
    request["edits"] = [{"field": "designs.1.loops.1.lambda", "value": "2.5"}]
    whole, short = (replies.answer(request | {"held": each}) for each in ([], [*held]))
    assert len(short) < len(whole) / 1.5
    first, second = (unpacked(orjson.loads(each), held) for each in (whole, short))
    assert first | {"parts": None} == second | {"parts": None}


def test_what_is_remembered_is_what_would_be_built(monkeypatch):
    """Each edit changes something that only some of the page depends on."""
    user = User("heat-exchanger")
    for field, value in [
        ("designs.1.loops.0.lambda", 2.6),
        ("designs.0.loops.0.b", 0.5),
        ("designs.1.open", "true"),
        ("designs.1.name", "Mine"),
        ("view.vendor", "band"),
        ("signals.y.start", 60),
        ("designs.1.feedforward.rule", "static"),
        ("view.load", "measured_load"),
        ("view.level", "inner"),
        ("view.function", "S"),
        ("designs.0.hidden", "true"),
        ("designs.present", "single"),
        ("mismatch.processes.0.gain", 20),
        ("designs.2.remove", ""),
        ("view.tab", "export"),
    ]:
        remembered = user.do(field, value).do("show").reply
        with monkeypatch.context() as forgetting:
            forgetting.setattr(cache, "_entries", {})
            assert user.do("show").reply == remembered, field

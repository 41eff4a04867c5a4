"""Follow docs/walkthrough.md. Whatever it quotes under a step must be on the screen after it."""

import re

import orjson

from tests.support.browser import ROOT
from tests.support.user import User, nodes, text_of
from tests.support.wire import answer_fit


def screens():
    user = User().do("view.tab", "fit")
    request = {"page": user.page, "sample": True, "options": {"sample": "in-auto"}}
    fit = [*answer_fit(orjson.dumps(request) + b"\n")["panels"].values()]
    yield text_of(fit)
    onward = next(node for node in nodes(fit) if node["props"].get("data-field") == "fit.tune")
    yield user.do("fitted", onward["props"]["data-value"]).text
    user.do("signals.y.range", "0 to 150").do("scan_time", 1).do("new_setpoint", 85)
    yield user.do("view.vendor", "pide-dependent").text
    yield user.do("designs.1.loops.0.tau_c", 25).text
    yield user.do("view.load", "measured_load").do("view.selected", 2).text
    user.do("view.selected", 1).do("view.tab", "export")
    yield user.text + text_of(user.do("download", "report").reply["download"]["report"]["tree"])


def test_each_step_shows_what_the_walkthrough_says():
    steps = (ROOT / "docs/walkthrough.md").read_text("utf-8").split("\n## ")[1:]
    for step, screen in zip(steps, screens(), strict=True):
        quoted = [" ".join(each.split()) for each in re.findall(r"“(.*?)”", step, re.S)]
        shown = " ".join(screen.split())
        assert quoted
        assert [each for each in quoted if each not in shown] == []

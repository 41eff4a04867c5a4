import pytest

import tuning
from tests.support.studies import CASES, PAIR, run, study
from tests.support.user import User, nodes, text_of
from tests.support.wire import answer, answer_job


def test_mismatch_is_the_same_as_an_actual_plant_and_survives_an_edit():
    errors = {"processes": [{}, {"gain": 0.5, "lag": -0.2, "delay": 0.5}, {"gain": 1}]}
    relative = run(PAIR, {}, mismatch=errors, horizon=80)
    absolute = run(PAIR, {}, actual={"processes": [PAIR[0], "3 exp(-3s)/(4s+1)"]}, horizon=80)
    assert relative["loops"][0]["controller"] == run(PAIR, {})["loops"][0]["controller"]
    assert relative["responses"]["load"]["iae"] == pytest.approx(
        absolute["responses"]["load"]["iae"]
    )
    user = User().do("mismatch.processes.1.gain", "25").do("plant.processes.1.lags", "9")
    assert user.study["mismatch"]["processes"][1] == {"gain": 0.25}
    assert "Mismatch is on" in user.text


def test_padhan_3_survives_under_two_percent_of_secondary_dead_time():
    assert 0.01 < tuning.tolerances(CASES["padhan-3"])["processes.0.delay"]["up"] < 0.02
    user = User().do("case", "padhan-3").do("view.tab", "robustness")
    assert "−1.4% to +1.4%" in text_of(user.finish("tolerances"))


def fitted_jacket():
    signals = {"y": {"name": "<b>Batch</b>", "unit": "°C", "start": 60}, "u": {"unit": "%"}}
    uncertainty = {"processes": [{"gain": 3.3e-5, "lag": 420, "delay": 330}]}
    data = study("0.00040899/(s(1185.1s+1))", {"form": "PID"}, signals=signals)
    return User().open(data | {"uncertainty": uncertainty, "source": {"file": "jacket.csv"}})


def figure_in(children):
    return next(node["props"]["figure"] for node in nodes(children) if node["type"] == "Graph")


def test_a_fits_uncertainty_is_the_box_until_it_is_put_aside_or_cleared():
    user = fitted_jacket()
    assert "it fails with a dead time of 290 s" in user.text
    user.do("view.tab", "robustness")
    assert "fitted to jacket.csv: G gain 0.000376 to 0.000442\xa0°C/% per s" in user.text
    envelope = user.finish("envelope")
    assert "G dead time 330\xa0s" in text_of(envelope)
    output = figure_in(envelope)["layout"]["yaxis"]
    assert output["title"]["text"] == "&lt;b&gt;Batch&lt;/b&gt; (°C)"
    assert output["range"][0] < 60 < output["range"][1] < 62
    assert "up to +284\xa0s" in text_of(user.finish("tolerances"))

    user.do("view.box", 20)
    assert "This box adds no dead time" in user.text
    assert figure_in(user.finish("region"))["layout"]["xaxis"]["title"]["text"] == "dead time (s)"
    user.do("uncertainty.processes.0.delay", -1)
    assert user.draft("uncertainty.processes.0.delay") == "Dead time ±: A width cannot be negative."
    user.do("uncertainty.processes.0.delay", "± 20")
    assert "dead time 0 to 20.0\xa0s" in user.text
    assert "May be unstable" not in user.text
    assert "uncertainty" not in user.do("uncertainty.clear").study


def test_a_slider_adds_dead_time_where_there_is_none_and_only_the_region_is_redone():
    user = fitted_jacket().do("view.tab", "robustness")
    field, before = "mismatch.processes.0.extra_delay", user.reply["jobs"]
    assert field in [each["props"]["data-field"] for each in user.fields()]
    user.do(field, 300)
    assert user.study["mismatch"] == {"processes": [{"extra_delay": 300}]}
    assert "Unstable: " in user.text
    pairs = list(zip(before, user.reply["jobs"], strict=True))
    assert [old["name"] for old, new in pairs if old["work"] != new["work"]] == ["region"]


@pytest.mark.parametrize(
    ("field", "value", "slide", "panels"),
    [
        ("view.tab", "robustness", "", ["plot-setpoint", "plot-load"]),
        ("view.tab", "robustness", "Region", ["job-region"]),
        ("view.tab", "tradeoffs", "Region", ["job-frontier", "job-best"]),
        ("lesson", "unstable/1", "Nyquist", ["plot-nyquist"]),
    ],
)
def test_presenting_shows_one_slide_and_computes_no_other(field, value, slide, panels):
    page = User().do(field, value).do("view.slide", slide).page
    request = {"page": page, "preferences": {"presenting": True}}
    shown = [node["props"].get("id", "") for node in nodes(answer(request)["panels"]["main"])]
    assert [name for name in shown if name.startswith(("plot-", "job-"))] == panels
    assert answer_job(request | {"name": "map", "done": [1]}) == {"done": [1], "children": []}

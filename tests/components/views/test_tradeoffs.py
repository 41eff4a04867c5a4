from tests.support.studies import first, study
from tests.support.user import User, nodes, text_of


def test_the_best_found_becomes_a_design_with_one_click():
    user = User().do("view.tab", "tradeoffs")
    children = user.finish("best")
    assert "above the best found" in text_of(children)
    add = next(node["props"] for node in nodes(children) if node["type"] == "Button")
    user.do(add["data-field"], add["data-value"])
    assert user.study["designs"][2]["name"] == "Best found from Cascade"


def test_a_design_with_one_knob_has_a_sweep_and_says_why_it_has_no_map():
    user = User("compare-integrating").do("view.tab", "tradeoffs")
    assert "A map needs two knobs" in text_of(user.finish("map"))
    assert "present value" in text_of(user.finish("sweep"))


def test_figures_carry_the_users_units_with_a_scan_time():
    signals = {"y": {"unit": "°C"}, "u": {"unit": "kg/h"}}
    data = study("2 exp(-s)/(5s+1)", {"tau_c": 3}, signals=signals, scan_time=1, horizon=40)
    user = User().open(data).do("view.tab", "tradeoffs").do("view.x_axis", "tv")
    plot = next(node for node in nodes(user.finish("frontier")) if node["type"] == "Graph")
    titles = [plot["props"]["figure"]["layout"][key]["title"]["text"] for key in ("xaxis", "yaxis")]
    assert titles == ["valve travel, TV (kg/h)", "error, IAE (°C·s)"]
    iae = first(data)["responses"]["load"]["iae"]
    assert f"has IAE {iae:.2f}\xa0°C·s" in text_of(user.finish("best"))

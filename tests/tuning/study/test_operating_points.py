"""One tuning for several operating points, and a schedule across them."""

import pytest

import tuning
from tests.support.studies import EVERY_STRUCTURE, first, gains, run, study
from tuning.evaluation import Evaluation, in_full

RATES = ["1.9exp(-28s)/(70s+1)", "1.1exp(-16s)/(45s+1)", "0.6exp(-11s)/(32s+1)"]


def across(texts, loop, own=1, **design):
    points = [{"name": f"p{at}", "processes": [text]} for at, text in enumerate(texts)]
    data = study(texts[own], loop, operating_points=points)
    return data | {"designs": [data["designs"][0] | design]}


def peaks(design):
    return [point["worst_ms"] for point in design["operating_points"]]


@pytest.mark.parametrize(
    ("texts", "k_c", "ms", "least"),
    [
        (["exp(-2s)/(2s+1)", "6exp(-s)/(60s+1)"], 0.752, [1.6, 1.6], 11.22),
        (RATES, 0.56, [1.6, 1.2, 1.09], 93.9),
    ],
)
def test_optimal_has_the_least_mean_error(texts, k_c, ms, least):
    design = first(across(texts, {"rule": "optimal"}))
    errors = [point["responses"]["load"]["iae"] for point in design["operating_points"]]
    assert sum(errors) / len(errors) == pytest.approx(least, rel=0.01)
    assert gains(design)[0] == pytest.approx(k_c, rel=0.03)
    assert peaks(design) == pytest.approx(ms, rel=0.005)


@pytest.mark.parametrize("structure", ["single", "smith"])
def test_a_default_and_a_target_hold_at_every_point(structure):
    assert 1.6 < max(peaks(first(across(RATES, {}, 2, structure=structure)))) <= 2
    assert max(peaks(first(across(RATES, {"ms": 1.5}, 2, structure=structure)))) == pytest.approx(
        1.5, rel=1e-4
    )


def test_a_written_knob_means_what_it_means_on_the_plant_and_a_failure_is_told():
    design = first(across(RATES, {"tau_c": 11}, 2))
    assert gains(design) == gains(run(RATES[2], {"tau_c": 11}))
    assert [point["stable"] for point in design["operating_points"]] == [False, True, True]
    assert design["warnings"][0].startswith("Unstable at the operating point p0")
    assert design["warnings"][1].startswith("Fragile at the operating point p1")


def test_where_no_default_holds_the_failure_is_shown():
    design = first(across(["-exp(-s)/(5s+1)", "exp(-s)/(5s+1)"], {}))
    assert [point["stable"] for point in design["operating_points"]] == [False, True]


@pytest.mark.parametrize(
    "loop",
    [{}, {"ms": 1.5}, {"rule": "synthesis"}, {"rule": "optimal"}, {"rule": "simc", "pv_filter": 2}],
)
def test_a_schedule_tunes_each_point_alone_and_saving_keeps_it(loop):
    data = across(RATES, loop, scheduled=True)
    alone = [gains(run(text, loop)) for text in RATES]
    for each in (data, in_full(Evaluation(data))):
        assert [gains(point) for point in first(each)["operating_points"]] == alone


@pytest.mark.parametrize(("data", "index"), EVERY_STRUCTURE)
@pytest.mark.parametrize("scheduled", [False, True])
def test_every_structure_runs_at_a_point(data, index, scheduled):
    other = [*data["plant"]["processes"][:-1], f"1.05*{data['plant']['processes'][-1]}"]
    design = data["designs"][index] | {"scheduled": scheduled}
    points = [{"name": "same"}, {"name": "other", "processes": other}]
    found = first(data | {"designs": [design], "operating_points": points})
    same, there = found["operating_points"]
    assert (same["worst_ms"], there["stable"]) == (found["worst_ms"], True)
    assert there["responses"]["load"]["iae"] != same["responses"]["load"]["iae"]


@pytest.mark.parametrize(
    ("points", "key"),
    [
        ([{"name": "a"}] * 7, "operating_points"),
        ([{"name": "a", "processes": ["1/s", "1/s"]}], "operating_points.0"),
        ([{"name": "a", "processes": ["1/("]}], "operating_points.0.processes.0"),
        ([{}], "operating_points.0.name"),
    ],
)
def test_a_bad_point_is_named(points, key):
    with pytest.raises(tuning.StudyError, match=f"^{key}: "):
        run(RATES[0], {}, operating_points=points)

"""Drawings of equipment: the loops that they show, and that no line runs through a word."""

import re
from itertools import combinations, pairwise

import numpy as np
import pytest

from components.diagrams.equipment import LAYOUTS, equipment_drawing
from components.diagrams.equipment.loops import Scheme, draw_instruments
from components.diagrams.equipment.pen import HEIGHT, WIDTH, Pen
from components.state.look import COLOURS, ON_DARK
from components.state.page import Page, Preferences
from components.state.scene import Scene
from tests.support.user import nodes
from tests.support.wire import plain
from tuning import Study
from tuning.basics import DesignError
from tuning.structures import STRUCTURES
from tuning.study import EXAMPLES, preset

FED = {"feedforward": {"rule": "lead_lag"}}


def drawn(study, **preferences):
    found = equipment_drawing(Scene.of(Page(study=study), Preferences(**preferences)))
    return None if found is None else plain(found)["props"]["children"]


def tags(svg):
    texts = [node["props"] for node in nodes(svg) if node["type"] == "text"]
    return sorted(text["children"] for text in texts if "tag" in text["className"])


@pytest.mark.parametrize(
    ("name", "index", "added", "expected"),
    [
        ("heat-exchanger", 0, {}, "FT TC TT TT"),
        ("heat-exchanger", 1, FED, "FC FT TC TT TT TY"),
        ("heat-exchanger", 2, {}, "FC FT TC TT TT model model"),
        ("level", 1, FED, "FC FT FT FY LC LT"),
        ("paper-machine", 1, {}, "AT WC WT model"),
        ("two-valves", 1, {}, "TC TT TT ZC"),
    ],
)
def test_the_selected_design_s_instruments_are_drawn_in_its_colour(name, index, added, expected):
    study = preset(name)
    study["designs"][index] |= added
    study["view"]["selected"] = index
    assert tags(drawn(study)) == expected.split()
    assert drawn(study)["props"]["color"] == COLOURS[index]
    assert drawn(study, dark=True)["props"]["color"] == ON_DARK[index]


def test_its_name_says_what_each_controller_does():
    assert drawn(preset("two-valves"))["props"]["aria-label"].endswith(
        "ZC reads the small valve and moves the large valve. "
        "TC reads the blend temperature and moves the small valve."
    )


def test_with_no_design_and_no_measured_load_only_the_rest_is_drawn():
    study = preset("heat-exchanger") | {"designs": [], "steps": {}}
    del study["plant"]["measured_load"]
    assert tags(drawn(study)) == ["FT", "TT"]


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("heat-exchanger", {"wiring": "parallel"}),
        ("heat-exchanger", {"processes": ["1/(s+1)"]}),
        ("heat-exchanger", {"processes": ["1/(s+1)"] * 3}),
        ("heat-exchanger", {"fast_input": "1/(s+1)"}),
        ("two-valves", {"fast_input": None}),
        ("servo", {"measured_load": "1/(s+1)"}),
    ],
)
def test_a_plant_that_is_laid_out_otherwise_has_no_drawing(name, change):
    study = preset(name)
    assert drawn(study | {"plant": study["plant"] | change}) is None


@pytest.mark.parametrize("view", [{}, {"drawing": "windmill"}, {"drawing": ["level"]}])
def test_a_study_that_names_no_known_drawing_has_none(view):
    assert drawn(preset("level") | {"view": view}) is None


def test_every_drawing_is_used_and_fits_each_example_that_names_it():
    named = [study for study in map(preset, EXAMPLES) if "drawing" in study.get("view", {})]
    assert {study["view"]["drawing"] for study in named} == LAYOUTS.keys()
    for study in named:
        assert LAYOUTS[study["view"]["drawing"]].fits(Study(**study).model)


def schemes(plant):
    """Of every structure that suits the plant, with and without feedforward."""
    for structure in STRUCTURES.values():
        try:
            places = structure.loops(plant)
        except DesignError:
            continue
        for is_fed in {False, plant.measured_load is not None}:
            yield Scheme.of(structure, places, is_fed=is_fed)


def box_of(text):
    """In a wide font."""
    width = 6.4 * len(text["children"])
    share = {"label after": 0, "label before": 1}.get(text["className"], 0.5)
    left = text["x"] - share * width
    return np.array([[left, text["y"] - 8], [left + width, text["y"] + 1]])


def points_along(lines):
    for line in lines:
        corners = np.array(re.findall(r"([\d.]+) ([\d.]+)", line["d"]), float)
        for start, end in pairwise(corners):
            yield from np.linspace(start, end, 80)


@pytest.mark.parametrize("name", LAYOUTS)
def test_no_word_meets_a_signal_line_another_word_or_the_edge(name):
    layout, plant = LAYOUTS[name], Study(**preset(name)).model
    for scheme in set(schemes(plant)):
        pen = Pen()
        layout.draw(pen)
        draw_instruments(pen, layout, scheme, has_load=True)
        boxes = [box_of(part) for part in pen.parts if part["@"] == "text"]
        lines = [part for part in pen.parts if part["className"] == "signal"]
        assert len(lines) == 2 * len(scheme.moves) + (3 if scheme.fed else 0)
        points = np.array([*points_along(lines)])
        for low, high in boxes:
            assert (low >= 0).all()
            assert (high <= (WIDTH, HEIGHT)).all()
            assert not ((low < points) & (points < high)).all(axis=1).any(), scheme
        for one, other in combinations(boxes, 2):
            assert not ((one[0] < other[1]) & (other[0] < one[1])).all(), scheme

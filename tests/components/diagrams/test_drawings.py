"""What is drawn: diagrams whose text fits, the plant in use, and no error from any lesson."""

import pytest

from components.diagrams import DRAWINGS
from tests.support.studies import PREDICTORS_AND_FEEDFORWARD
from tests.support.user import User, nodes, text_of
from tuning.structures import STRUCTURES


def test_the_fast_input_is_shown_only_while_a_design_uses_it():
    def shown():
        return text_of([n for n in nodes(user.tree) if n["props"].get("className") == "formulas"])

    user = User("compare-stable")
    plant = user.study["plant"]
    assert "Gf" in shown()
    user.do("designs.3.remove")
    assert "Gf" not in shown()
    assert user.study["plant"] == plant
    user.do("designs.add", "midranging")
    assert "Gf" in shown()


def test_every_structure_has_a_drawing():
    assert DRAWINGS.keys() == STRUCTURES.keys()


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("filtered smith", ["filter 20.0"]),
        ("integrating_smith", ["K₀ 0.1000", "Kc 0.0769"]),
        ("ajmeri_ali", ["kc 8.500", "Kc 1.25   Ti 0.100"]),
        ("single with feedforward", ["Gd", "lead 1.000   lag 1.412"]),
    ],
)
def test_a_diagram_has_the_design_s_values(name, values):
    drawn = text_of(User().open(PREDICTORS_AND_FEEDFORWARD[name]).reply["readouts"]["diagram"])
    assert [value for value in values if value not in drawn] == []

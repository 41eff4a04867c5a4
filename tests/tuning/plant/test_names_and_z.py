"""A name before a plant is left out, and a printout in z is called discrete."""

import pytest

from tuning import StudyError
from tuning.plant import parse_process


@pytest.mark.parametrize(
    "name", ["G_(p)(s)=", "G_(p) (s) = ", "G_(p1) =", "G_[m](s) :=", "Y_(1)(s)/U_(1)(s) ="]
)
def test_a_name_may_have_its_subscript_in_brackets(name):
    assert parse_process(f"{name}2/(5s+1)") == parse_process("2/(5s+1)")


@pytest.mark.parametrize("line_end", ["\n", " "])
@pytest.mark.parametrize(
    "printout",
    [
        "  0.1 z + 0.05\n  ------------\n  z^2 - 0.9 z",
        "0.095\n-------\nz - 0.9\n\ndt = 0.1",
        "Gd =\n\n           0.18\n  z^(-3) * -------\n           z - 0.9",
        "G(z) =\n   0.2 z^-1\n  ------------\n  1 - 0.8 z^-1\n\nTs = 1 s",
        "  0.5\n  ---\n   z",
    ],
)
def test_a_printout_in_z_is_called_discrete(printout, line_end):
    with pytest.raises(StudyError, match="discrete-time"):
        parse_process(printout.replace("\n", line_end))


@pytest.mark.parametrize("name", ["Z", "Q(s)", "G_z", "Z(s)/Q(s)", "G_(z)(s)"])
def test_a_name_with_z_is_not_discrete(name):
    assert parse_process(f"{name} =\n     2\n  -------\n  5 s + 1") == parse_process("2/(5s+1)")

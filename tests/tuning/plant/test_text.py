import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tuning import StudyError
from tuning.plant.text.parsing import parse_process


def value(text, s=0.3 + 0.7j):
    process = parse_process(text)
    return complex(process.rational(s)), process.delay


@pytest.mark.parametrize(
    "text",
    [
        "2*exp(-3*s)/(5*s+1)",
        "2e^(-3s)/(5s+1)",
        "2 e^{-3s} / (1+5s)",
        "2·e^(−3·S)/(5S+1)",
        "2e^-3s/(5s+1)",
        "2 e**(-s*3) * (5s+1)**-1",
        "2/(5s+1) exp(-3s)",
        "G(s) = 0,4 EXP[-3,0s]/(s+0,2)",
        "2e⁻³ˢ/(5s+1)",
        "2 exp(-s)^2 exp(-1e0s)/(5000e-3s+1)",
        "\u00a0(exp(-3s) + exp(-3s))/(5 s + 1)\n",
        "(2/s) exp(-3s)/(5+1/s)",
    ],
)
def test_spellings_of_one_process(text):
    assert value(text) == pytest.approx((2 / (5 * (0.3 + 0.7j) + 1), 3))
    assert len(parse_process(text).poles) == 1


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("1/(s+1)³", "1/(s^3+3s²+3s+1)"),
        ("1/s + 1/(s(s+1))", "(s+2)/(s(s+1))"),
        ("-s^2/(s+1)^2", "-1*(s^2)/(s+1)^2"),
        ("1e-3/(1+1e-3s)", "0.001/(0.001s+1)"),
        ("0,125/s", "0.125/s"),
    ],
)
def test_equal_processes(text, same):
    assert parse_process(text).text(9) == parse_process(same).text(9)


@pytest.mark.parametrize(
    ("text", "mend"),
    [
        ("1/5s+1", "/(5s+1)"),
        ("1/s+1", "/(s+1)"),
        ("1/(s+1)(2s+1)", "/((s+1)(2s+1))"),
        ("2e-3s/(5s+1)", "2 exp(-3s)"),
        ("2e-3s", "2e-3*s"),
        ("1,000/(s+1)", "1000 or 1.000"),
        ("1/(s+1)2", "^2"),
        ("", "empty"),
        ("1/(s+1", "missing ')'"),
        ("1/(s+1))", "no opening"),
        ("1/(s+1) *", "Finish"),
        ("K/(s+1)", "'k' is not understood"),
        ("__import__('os')", "not understood"),
        ("exp(3s)/(s+1)", "minus sign"),
        ("exp(-3)/(s+1)", "no s"),
        ("exp(-s^2)", "number times s"),
        ("1/(1+exp(-s))", "whole process"),
        ("s+1", "higher order"),
        ("1/(s-s)", "zero"),
        ("0/(s+1)", "zero"),
        ("1/s^0.5", "whole number"),
        ("1/(s+1)^21", "limit of 20"),
        ("1/((s+1)^20)^20", "limit of 20"),
        ("9^9^9^9", "too large"),
        ("1/(1e-30*s+1)", "between"),
        ("(" * 200 + "1" + ")" * 200, "nested"),
        ("1" * 501, "500 characters"),
    ],
)
def test_refusals_say_how_to_mend(text, mend):
    with pytest.raises(StudyError) as refusal:
        parse_process(text)
    assert mend in str(refusal.value)


PIECES = [
    *"s()+-*/^e.,{}²− 0",
    "1",
    "25",
    "exp(",
    "1e308",
    "1e-320",
    "(s+1)",
    "exp(-2s)",
    "/(s^2+1)",
]


@settings(max_examples=1500)
@given(st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
@pytest.mark.slow
def test_any_text_is_refused_or_survives_a_round_trip(text):
    try:
        process = parse_process(text)
    except StudyError as refusal:
        assert str(refusal).endswith(".")  # noqa: PT017
    else:
        assert value(process.text()) == pytest.approx(value(text), rel=1e-6)

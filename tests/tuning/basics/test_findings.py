import string
from collections import defaultdict

import pytest

import tuning
from tuning.basics import Alert, Decline, Remedy, Severity


@pytest.mark.parametrize("kinds", [Alert, Decline, Remedy])
def test_no_two_kinds_have_the_same_words(kinds):
    # An enumeration would make the second an alias of the first.
    assert len(kinds) == len(kinds.__members__)


@pytest.mark.parametrize("kind", [*Alert, *Decline])
def test_every_kind_makes_whole_sentences(kind):
    values = defaultdict(lambda: 2)
    for template in kind.value[:4]:
        string.Formatter().vformat(template, (), values)
    values.pop("subject", None)
    text = str(kind.of(Remedy.RESET, **values))
    assert not (text[0].isascii() and text[0].islower())
    assert text.endswith(" Reset the design.")
    assert "{" not in text


def test_a_users_braces_stay_text():
    finding = Alert.STARTS_OUT_OF_RANGE.of(actuator="{valve}", start=140)
    assert str(finding).startswith("The study starts {valve} at 140%")


def test_a_design_has_its_findings_as_data_and_as_sentences():
    def design(*loops):
        plant = {"processes": ["exp(-s)/(2s+1)", "exp(-s)/(5s+1)"]}
        designs = [{"structure": "cascade", "loops": list(loops)}]
        return tuning.evaluate({"version": 1, "plant": plant, "designs": designs}).designs[0]

    fragile = design({"tau_c": 0.1}, {"tau_c": 9})
    finding = fragile.found(Alert.FRAGILE)
    assert finding.values["ms"] == fragile.worst_ms
    assert finding.remedies == (Remedy.RAISE_KNOB, Remedy.RESET)
    assert str(finding).endswith("over 2. Raise τc₂, or reset the design.")
    assert str(finding) in fragile.to_dict()["warnings"]

    wrong = design({"rule": "manual", "form": "ideal", "kc": 3, "action": "direct"}, {"kp": 1})
    assert wrong.found(Alert.UNSTABLE).severity is Severity.FAILURE
    assert wrong.found(Alert.WRONG_ACTION).loop == "inner"

"""Figures that could mislead, and the words that keep them from it."""

import tuning
from components.terminal.text_report import comparison
from tests.support.studies import first, study
from tests.support.user import User

TIGHT = study("exp(-s)/(5s+1)", {"rule": "simc", "tau_c": 0.2})


def test_fragile_is_marked_on_the_card_the_table_the_report_and_the_command_line():
    user, peak = User().open(TIGHT), f"{first(TIGHT)['worst_ms']:.2f}"
    assert f"Fragile: the worst Ms is {peak}" in user.text
    assert f"fragile {peak}" in user.text
    report = str(user.do("download", "report").reply["download"]["report"]["tree"])
    assert f"fragile {peak}" in report
    assert "Raise τc" in report
    assert '"fragile"' in user.do("download", "table").reply["download"]["text"]
    printed = comparison(tuning.Study(**TIGHT), tuning.evaluate(TIGHT))
    assert "FRAGILE" in printed
    assert "Raise τc" in printed


def test_the_two_peaks_have_two_names():
    user = User().do("case", "padhan-1").do("view.selected", 0)
    assert "worst Ms 1.64" in " ".join(user.text.split())
    assert "whole-design Ms 1.00" in str(user.reply["panels"]["main"])
    assert "Outer loop Ms 1.64" in " ".join(user.text.split())


def marked(user):
    rows = user.reply["readouts"]["rows"]
    return [
        [cell for cell in row["props"]["children"][1:] if "'Mark'" in str(cell)] for row in rows
    ]


def test_an_unsettled_response_wins_nothing_and_nor_does_a_missing_lower_margin():
    quick, slow = ({"structure": "single", "loops": [{"tau_c": time}]} for time in (1, 30))
    data = study("exp(-s)/(5s+1)", horizon=40) | {"designs": [quick, slow]}
    won = [len(cells) for cells in marked(User().open(data).do("view.all_figures", True))]
    # The slow one has the four robustness figures; not the overshoot of 0, nor the least travel.
    assert won == [3, 4]

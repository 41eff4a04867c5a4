"""A user who mistypes, repeats, acts on a stale screen and undoes, in seeded random order."""

import json
import os
import random

import pytest

from components.state.evaluated import Evaluated
from tests.support.user import User, nodes
from tests.support.wire import answer
from tuning.study import EXAMPLES

SEEDS = range(int(os.environ.get("LOOPWRIGHT_TEST_SEEDS", 2)) * 4)
GOOD = ["0.5", "1", "2", "3", "12", "40", "4 s", "1,5"]
BAD = ["", "", "0", "-1", "abc", "1/5s+1", "1e999", "5 kg", "<b>"]
NOT_EDITS = ("download", "compare_rules", "equalise")  # the last two for their time alone


class Browser:
    """What page.js does: edits wait while one is on its way, and Undo walks a trail."""

    def __init__(self, rng):
        self.rng, self.user, self.waiting = rng, User(rng.choice(EXAMPLES)), []
        self.trail, self.at = [self.user.page], 0

    def act(self):
        """One control on the screen, which is that of the last reply."""
        controls = [n for n in self.user.fields() if n["props"]["data-field"] not in NOT_EDITS]
        on_cards = [n for n in controls if n["props"]["data-field"].startswith("designs")]
        node = self.rng.choice(on_cards if on_cards and self.rng.random() < 0.6 else controls)
        choices = [
            n["props"]["value"]
            for n in nodes(node)
            if n["type"] == "Option" and not n["props"].get("disabled")
        ]
        if node["type"] == "Button":
            value = node["props"]["data-value"]
        elif node["type"] == "Select" and not choices:
            return
        else:
            value = self.rng.choice(choices or self.rng.choice([GOOD, GOOD, BAD]))
        edit = {
            "field": node["props"]["data-field"],
            "value": str(value),
            "seen": self.user.page["epochs"],
        }
        self.waiting += [edit] * self.rng.choice([1, 1, 1, 2])

    def rename(self):
        """An edit whose effect can be looked for, whatever else happens."""
        names = [n["props"]["data-field"] for n in self.user.fields()]
        if names := [
            name for name in names if name.startswith("designs") and name.endswith(".name")
        ]:
            edit = {"field": self.rng.choice(names), "value": f"n{self.rng.random():.6f}"}
            self.waiting.append(edit | {"seen": self.user.page["epochs"]})

    def send(self):
        edits, self.waiting, before = self.waiting, [], self.user.page
        reply = self._ask(edits)
        assert "not understood" not in reply.get("notice", "")
        for edit, page in zip(edits, [*reply.get("earlier", []), reply["page"]], strict=True):
            check(edit, before, page, reply.get("notice", ""))
            if page["mark"] != self.trail[self.at]["mark"]:
                self.trail, self.at = [*self.trail[: self.at + 1], page], self.at + 1
            self.trail[self.at] = before = page

    def travel(self, steps):
        if 0 <= self.at + steps < len(self.trail):
            self.at += steps
            self.user.page = wanted = self.trail[self.at]
            shown = self._ask([{"field": "show"}])["page"]
            assert (shown["mark"], substance(shown)) == (wanted["mark"], substance(wanted))

    def _ask(self, edits):
        self.user.reply = reply = answer({"page": self.user.page, "edits": edits})
        self.user.page = reply["page"]
        return reply


def substance(page):
    """All that Undo must restore."""
    now = Evaluated(page["study"])
    view = now.view.model_dump(exclude={"tab", "slide", "pair", "paper", "fit_horizon"})
    view["designs"] = [entry | {"open": None} for entry in view["designs"]]
    horizon = None if now.view.fit_horizon else now.study.horizon
    typed = {field: draft["value"] for field, draft in page["drafts"].items()}
    return json.dumps(
        [
            now.data | {"view": view, "horizon": horizon},
            typed,
            bool(page["pinned"]),
            bool(page["own"]),
        ],
        sort_keys=True,
    )


def by_identity(page):
    study = Evaluated(page["study"]).study
    pairs = zip(study.identities, study.designs, strict=True)
    return {own: design.model_dump(exclude={"id"}) for own, design in pairs}


def check(edit, before, after, notice):
    field, value = edit["field"], edit["value"]
    # Each change is a step of its own, and nothing else is.
    assert (after["mark"] != before["mark"]) == (substance(after) != substance(before)), edit
    if field in after["drafts"]:
        assert after["drafts"][field]["message"]
    path, old, new = field.split("."), by_identity(before), by_identity(after)
    if path[0] != "designs" or len(path) < 3:
        return
    # An edit to one design touches no other, unless it makes room for a draft.
    drafted = {name.split(".")[1] for name in before["drafts"] if name.startswith("designs")}
    if not any(name.startswith(("plant", "signals")) for name in before["drafts"]):
        assert all(new[own] == old[own] for own in old.keys() - drafted - {path[1]}), edit
    is_stale = edit["seen"].get("study") != before["epochs"].get("study") or path[1] not in old
    if is_stale:
        assert (substance(after), "left out" in notice) == (substance(before), True)
    elif path[2] == "name":
        assert new[path[1]]["name"] == (value.strip() or None)
    elif path[2] == "remove":
        assert new.keys() == old.keys() - {path[1]}
    elif path[2] == "loops" and value in GOOD[:6]:
        loops = new[path[1]]["loops"] or []
        is_taken = any(loop.get(path[4]) in (float(value), [float(value)]) for loop in loops)
        assert (
            is_taken or after["drafts"].get(field, {}).get("value") == value or "left out" in notice
        )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow
def test_no_accepted_edit_is_lost_and_undo_and_redo_restore_each_state(seed):
    rng = random.Random(seed)
    browser = Browser(rng)
    for _ in range(22):
        for _ in range(rng.choice([1, 1, 2, 4])):
            rng.choice([browser.act] * 4 + [browser.rename])()
        if browser.waiting:
            browser.send()
        for step in rng.choice([[], [], [], [-1], [-1, 1], [-1, -1, 1]]):
            browser.travel(step)
    assert len(browser.trail) > 2
    for _ in browser.trail:
        browser.travel(-1)
    assert browser.at == 0

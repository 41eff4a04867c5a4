"""Every field that the page can send: its editor, and whether it still means what it did."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from components.editing import (
    comparison,
    designs,
    fitted,
    learning,
    new_loop,
    plant,
    rules,
    signals,
    whole_study,
)
from components.editing.aim import edit_aim
from components.editing.equipment import edit_equipment
from components.editing.loops import is_by_hand, keys_shown, loops_of, rule_of
from components.editing.operating_points import add_schedule, edit_points
from components.editing.plant_errors import edit_mismatch, edit_uncertainty
from components.editing.refusals import StaleError, UnknownEditError
from components.state.address import Address
from components.state.evaluated import Evaluated
from tuning.basics import STEPS, Json
from tuning.runs import timeline_of
from tuning.study import IDENTITY, Signals

# An editor changes the study that it is given, and may return a note on what it did.
Editor = Callable[[Evaluated, Json, Address, str], str | None]

OPENERS: dict[str, Editor] = {
    "example": whole_study.open_example,
    "case": whole_study.open_case,
    "link": whole_study.open_link,
    "file": whole_study.open_file,
    "lesson": learning.open_step,
    "fitted": fitted.open_fitted,
    "new": whole_study.open_new,
}
DESIGN, PROCESS = f"designs.(?P<design>{IDENTITY})", "(?P<process>[0-9])"
ACTUATOR, ERROR = "(valve|fast_input)", "(gain|lag|delay|extra_delay)"
# Each is a pattern in which a dot is only a dot.
EDITORS: dict[str, Editor] = OPENERS | {
    f"shape.(inner|structure|{PROCESS}.(kind|gain|lag|delay|damping))": new_loop.edit_new_loop,
    f"signals.({'|'.join(Signals.model_fields)}).(name|unit|start|range)": signals.edit_signal,
    "all_in_percent": signals.edit_all_in_percent,
    "scan_time": signals.edit_scan_time,
    "time_unit": signals.edit_time_unit,
    "new_setpoint": signals.edit_new_setpoint,
    "plant.(layout|fast_input|measured_load)|actual.measured_load": plant.edit,
    f"plant.processes.{PROCESS}(.(gain|lags|integrators|delay))?": plant.edit,
    f"(plant.load_paths|actual.processes).{PROCESS}": plant.edit,
    "aim.(kind|movement|y|inner|swing|upset|size)": edit_aim,
    f"operating_points.(add|(?P<point>[0-9]).(name|at|remove|processes.{PROCESS}))": edit_points,
    f"{DESIGN}.schedule": add_schedule,
    "designs.(add|present|retune)": designs.edit_list,
    f"{DESIGN}.(name|hidden|open|duplicate|remove|rival)": designs.edit_design,
    f"{DESIGN}.(retune|take|keeps_inner)": designs.edit_tuning,
    f"{DESIGN}.feedforward.(rule|gain|lead|lag|delay)": designs.edit_tuning,
    f"{DESIGN}.loops.(?P<loop>[0-9]).[a-z][a-z_0-9]*": designs.edit_tuning,
    "compare": comparison.add_structures,
    "compare_rules": rules.add_rules,
    "equalise": comparison.retune_to_equal_ms,
    "target": comparison.set_target,
    f"mismatch.(clear|(processes.{PROCESS}|fast_input|measured_load).{ERROR})": edit_mismatch,
    f"uncertainty.(clear|processes.{PROCESS}.(gain|lag|delay))": edit_uncertainty,
    f"limits.(anti_windup|{ACTUATOR}.(min|max|rate|take))|nonlinear": edit_equipment,
    "noise.(y|inner|bandwidth|seed)|valve.(curvature|stick|jump)": edit_equipment,
    "timeline.(end|clear|steps.add|square_wave.(at|on|size|period))": edit_equipment,
    "timeline.steps.(?P<step>[0-9][0-9]?).(at|on|size|remove)": edit_equipment,
    "guess": learning.guess,
    "view.selected": whole_study.edit_selected,
    "view.[a-z_]+": whole_study.edit_view,
    "horizon": whole_study.edit_horizon,
    f"steps.({'|'.join(STEPS)})": whole_study.edit_step,
    "title": whole_study.edit_title,
    "show|pin|leave|own": whole_study.keep,  # these change the page, and not its study
}
_PATTERNS = {re.compile(text.replace(".", r"\.")): editor for text, editor in EDITORS.items()}

# What a field's meaning can rest on, what renews each, and why an older edit is then dropped.
EPOCHS = {
    "study": ("|".join([*OPENERS, "leave"]), "another study has been opened"),
    "processes": (r"plant\.layout|shape\.(inner|structure)", "the plant's layout has changed"),
    "timeline": (r"timeline\.(clear|steps\.\d+\.remove)", "the timeline's steps have changed"),
    "points": (r"operating_points\.\d\.remove", "the operating points have changed"),
}
OF_NO_STUDY = (*OPENERS, "view.tab", "show")


@dataclass(frozen=True)
class Field:
    """A control of the page. `epochs` are those that its meaning rests on."""

    name: str
    at: Address
    editor: Editor
    epochs: tuple[str, ...]

    @property
    def holder(self) -> str:
        """The name of what it is a key of."""
        return self.name.removesuffix(f".{self.at.key}")

    @property
    def renews(self) -> list[str]:
        """The epochs that an edit to it ends."""
        return [epoch for epoch, (pattern, _) in EPOCHS.items() if re.fullmatch(pattern, self.name)]


def field_in(evaluated: Evaluated, name: str) -> Field:
    """Parse a field's name. Raises `StaleError` if this study has no such field any more."""
    matches = ((found, e) for pattern, e in _PATTERNS.items() if (found := pattern.fullmatch(name)))
    match, editor = next(matches, (None, whole_study.keep))
    if not match:
        raise UnknownEditError
    study, epochs = evaluated.study, [] if name in OF_NO_STUDY else ["study"]
    parts = {key: text for key, text in match.groupdict().items() if text}
    by_position = name
    if identity := parts.get("design"):
        _check(identity in study.identities, "its design is gone")
        by_position = f"designs.{study.identities.index(identity)}{name[match.end('design') :]}"
    at = Address.of(by_position)
    if "process" in parts:
        epochs.append("processes")
        _check(at.process < len(study.model.processes), "that process is gone")
    if "point" in parts:
        epochs.append("points")
        _check(at.point < len(study.operating_points), "that operating point is gone")
    if "step" in parts:
        epochs.append("timeline")
        _check(at.step < len(timeline_of(study, evaluated.horizon).steps), "that step is gone")
    if "loop" in parts:
        loops = loops_of(evaluated, at.design)
        _check(at.loop < len(loops), "that loop is gone")
        keys = ["rule", "by", *keys_shown(*loops[at.loop])]
        keys += ["form"] if is_by_hand(rule_of(*loops[at.loop])) else []
        _check(at.key in keys, "its loop no longer has that setting")
        # A cascade's loops come and go with the processes.
        if study.designs[at.design].structure == "cascade" or evaluated.view.tab == new_loop.TAB:
            epochs.append("processes")
    return Field(name, at, editor, (*epochs,))


def check_is_fresh(field: Field, seen: dict[str, int], epochs: dict[str, int]) -> None:
    for epoch in field.epochs:
        _check(seen.get(epoch, 0) == epochs.get(epoch, 0), EPOCHS[epoch][1])


def _check(holds: bool, why_not: str) -> None:
    if not holds:
        raise StaleError(why_not)

"""Apply what the user did to the study.

An edit that cannot be taken becomes a draft: the study stays as it was, and the field keeps the
text with a message. Drafts are tried again after later edits, which may have made room for them.
"""

import math
from collections.abc import Callable

from components.editing import (
    comparison,
    designs,
    learning,
    new_loop,
    plant,
    rules,
    signals,
    whole_study,
)
from components.editing.equipment import edit_equipment
from components.editing.loops import CHOICES
from components.editing.plant_errors import edit_mismatch, edit_uncertainty
from components.state.evaluated import Evaluated
from components.state.page import Draft, Edit, Page, Pinned, Work
from tuning.basics import DesignError, Json, StudyError
from tuning.study import Equipment

# An editor changes the study that it is given, and may return a note on what it did.
Editor = Callable[[Evaluated, Json, list[str], str], str | None]
Notes = dict[str, str]
OPENERS: dict[str, Editor] = {
    "example": whole_study.open_example,
    "case": whole_study.open_case,
    "link": whole_study.open_link,
    "file": whole_study.open_file,
    "lesson": learning.open_step,
    "fitted": whole_study.open_fitted,
    "new": whole_study.open_new,
}
EDITORS: dict[str, Editor] = OPENERS | {
    "shape": new_loop.edit_new_loop,
    "signals": signals.edit_signal,
    "scan_time": signals.edit_scan_time,
    "new_setpoint": signals.edit_new_setpoint,
    "plant": plant.edit,
    "actual": plant.edit,
    "designs": designs.edit,
    "compare": comparison.add_all,
    "compare_rules": rules.add_rules,
    "equalise": comparison.equalise,
    "mismatch": edit_mismatch,
    "uncertainty": edit_uncertainty,
    **dict.fromkeys(Equipment.model_fields, edit_equipment),
    "guess": learning.guess,
    "target": comparison.set_target,
    "view": whole_study.edit_view,
    "horizon": whole_study.edit_horizon,
    "steps": whole_study.edit_step,
    "time_unit": whole_study.edit_text,
    "title": whole_study.edit_text,
    "show": whole_study.keep,
    "spans": signals.edit_span,
}
RETRIED = ("plant", "actual", "designs", "signals")
MAX_DRAFT = 2000
MAX_RETRIES = 4
# A horizon is kept while it is within these multiples of the one that would be chosen afresh.
HORIZON_SLACK = (0.75, 2.0)
SETTLED_SHARE = (0.35, 0.85)  # of the horizon, for the slowest settling time


def apply(page: Page, now: Evaluated, edits: list[Edit], *, live: bool) -> tuple[Evaluated, Notes]:
    """Change the page, whose study is `now`, in place. Gives its new study and the edits' notes."""
    notes: Notes = {}
    if not live:
        page.drafts.pop("designs.add", None)
    for edit in edits:
        if edit.field == "equalise" and not edit.value and edit.field in page.drafts:
            continue  # its button, pressed while its box holds a refused target
        if edit.field == "view.tab" and now.view.tab == new_loop.TAB and page.drafts:
            notes["refused"] = "Mend the entries that are marked in red first."
        elif edit.field == "pin":
            pinned = Pinned(study=now.data, axes=dict(page.axes))
            page.pinned = pinned if edit.value == "true" else None
        elif edit.field == "leave":
            now = learning.leave(page, now, edit.value)
        elif edit.field == "own":  # after a reload, since a link does not hold it
            page.own = Work.model_validate_json(edit.value)
        elif changed := _attempt(page, now, edit, notes):
            if edit.field in OPENERS:
                learning.set_aside(page, now, changed)
            now, drafts = changed, page.drafts.items()
            page.drafts = {
                field: each for field, each in drafts if not _supersedes(edit.field, field)
            }
            if edit.field in OPENERS:
                page.axes, page.pinned = {}, None
            if edit.field == "guess":
                page.pinned = Pinned(study=learning.start_of(now.view), axes=dict(page.axes))
    if not live:
        if any(edit.field.startswith(RETRIED) for edit in edits):
            fresh = {edit.field for edit in edits}
            waiting = [
                field for field in page.drafts if field.startswith(RETRIED) and field not in fresh
            ]
            for field in waiting[-MAX_RETRIES:]:
                again = Edit(field=field, value=page.drafts[field].value)
                now = _attempt(page, now, again, notes) or now
        now = _with_horizon(now)
    page.study = now.data
    return now, notes


def _attempt(page: Page, before: Evaluated, edit: Edit, notes: Notes) -> Evaluated | None:
    study = before.study.to_dict() | {"view": before.view.model_dump(exclude_defaults=True)}
    try:
        note = _applied(before, study, edit)
        after = _checked(page, before, study, edit)
    except (StudyError, DesignError) as error:
        if edit.field in OPENERS:
            notes["refused"] = f"That {edit.field} could not be opened. {error}"
        else:
            message = error.reason if isinstance(error, StudyError) else str(error)
            page.drafts[edit.field] = Draft(value=edit.value[:MAX_DRAFT], message=message)
        return None
    page.drafts.pop(edit.field, None)
    notes[edit.field] = note or ""
    return after


def _applied(before: Evaluated, study: Json, edit: Edit) -> str | None:
    path = edit.field.split(".")
    return EDITORS[path[0]](before, study, path, edit.value)


def _checked(page: Page, before: Evaluated, study: Json, edit: Edit) -> Evaluated:
    """A signal's start and its range may each be wrong until the other has been taken."""
    try:
        return Evaluated(study)
    except StudyError as error:
        signal, _, key = edit.field.rpartition(".")
        other = f"{signal}.{'start' if key == 'range' else 'range'}"
        if not signal.startswith("signals.") or other not in page.drafts:
            raise
        try:
            _applied(before, study, Edit(field=other, value=page.drafts[other].value))
            return Evaluated(study)
        except StudyError:
            raise error from None


def _supersedes(edited: str, drafted: str) -> bool:
    """Whether a draft has lost its field, or its meaning, through this edit."""
    path = edited.split(".")
    if edited in OPENERS:
        return True
    if path[-1] == "layout":
        return drafted.startswith(RETRIED) and not drafted.startswith("signals")
    if path[0] == "shape" and path[-1] not in new_loop.NUMBERS:
        return drafted.startswith("shape")
    if path[-1] in ("remove", "duplicate", "retune", "take", "rival", "clear", "present"):
        return drafted.startswith(path[0])
    if edited == "spans":
        return drafted.startswith("spans.")
    if edited == "equalise":
        return drafted.startswith("designs.")
    if path[-1] in (*CHOICES, "by"):
        return drafted.startswith(".".join(path[:-1]))
    if path[2:3] == ["feedforward"]:
        return drafted == ".".join([*path[:-1], "rule"])
    # A process can be edited as text or as numbers, and the later of the two stands.
    is_process = path[:2] == ["plant", "processes"]
    same_process = is_process and drafted.split(".")[:3] == path[:3]
    return same_process and drafted.count(".") != edited.count(".")


def _with_horizon(now: Evaluated) -> Evaluated:
    """Write the horizon out, so that a drag neither moves it nor recomputes other designs."""
    horizon = now.study.horizon
    if horizon and (not now.view.fit_horizon or _plainly_suits(now)):
        return now
    wanted, (least, most) = now.fitting_horizon(), HORIZON_SLACK
    if horizon and least * wanted <= horizon <= most * wanted:
        return now
    view = now.view.model_copy(update={"fit_horizon": True}).model_dump(exclude_defaults=True)
    return Evaluated(now.data | {"horizon": wanted, "view": view})


def _plainly_suits(now: Evaluated) -> bool:
    """Whether the curves show it already, which saves a long simulation of each design."""
    stable = [design.result for design in now.plotted if design.result.stable]
    times = [each.indices["settling_time"] for d in stable for each in d.responses.values()]
    slowest = max((math.inf if time is None else time for time in times), default=0.0)
    return SETTLED_SHARE[0] <= slowest / now.horizon <= SETTLED_SHARE[1]

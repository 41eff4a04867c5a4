"""Apply what the user did to the study, one edit after another.

An edit that cannot be taken becomes a draft: the study stays as it was, and the field keeps the
text with a message. Drafts are tried again after later edits, which may have made room for them.
An edit that no longer applies is dropped alone, with a notice.
"""

import logging
from contextlib import suppress
from dataclasses import dataclass, field

from pydantic import ValidationError

from components.editing import drafts, learning, new_loop
from components.editing.design_list import release_inner_loops
from components.editing.fields import OPENERS, Field, check_is_fresh, field_in
from components.editing.horizon import with_horizon
from components.editing.number_boxes import box_at
from components.editing.operating_points import drop_stale_schedules
from components.editing.refusals import StaleError, UnknownEditError
from components.editing.undo import marked
from components.state.address import Address
from components.state.evaluated import Evaluated
from components.state.page import Draft, Edit, OwnStudy, Page, Pinned
from tuning.basics import DesignError, Json, StudyError, quoted

log = logging.getLogger(__name__)

NOT_UNDERSTOOD = "That change was not understood, so it was left out."
OUR_FAULT = "That change met a fault in Loopwright, so it was left out. The fault has been logged."
NOTICED = ("file", "fitted", "time_unit")  # the fields whose notes have no place of their own
MAX_DRAFT = 2000  # characters: four times the longest process
MAX_RETRIES = 4  # each costs a tuning, so only the latest drafts are tried again


@dataclass
class Applied:
    """The page after a request's edits.

    `notes` has what each edited field had to say, and `notices` what belongs to no field. `earlier`
    has the page after each edit but the last, so that Undo can take them back singly. `edited` has
    where each edit went.
    """

    page: Page
    now: Evaluated
    notes: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    earlier: list[Json] = field(default_factory=list)
    edited: list[Address] = field(default_factory=list)


def apply(page: Page, evaluated: Evaluated, edits: list[Edit], *, live: bool) -> Applied:
    """Change the page, whose study is `evaluated`, in place."""
    done = Applied(page, evaluated)
    for number, edit in enumerate(edits):
        if number and not live:
            done.earlier.append(marked(page, done.now).model_dump())
        try:
            edited = field_in(done.now, edit.field)
            _take(done, edited, edit)
            done.edited.append(edited.at)
            if not live and edited.at.section in drafts.RETRIED:
                _retry_drafts(done, edited)
        except StaleError as stale:
            typed = f"The entry {quoted(edit.value)}" if 0 < len(edit.value) <= 40 else "One change"
            what = "One change" if edit.value in ("true", "false") else typed
            done.notices.append(f"{what} was left out, since {stale}.")
        except UnknownEditError:
            done.notices.append(NOT_UNDERSTOOD)
        except Exception:
            log.exception("Could not apply an edit to %r", edit.field)
            done.notices.append(OUR_FAULT)
    if live:
        page.study = done.now.data
    else:
        done.now = with_horizon(done.now)
        marked(page, done.now)
    return done


def _take(done: Applied, edited: Field, edit: Edit) -> None:
    page, before = done.page, done.now
    match edited.at.keys:
        case ["pin"]:
            is_on = edit.value == "true"
            page.pinned = Pinned(study=before.data, axes=dict(page.axes)) if is_on else None
        case ["leave"]:
            done.now = learning.leave(page, before, edit.value)
            _renew(page, edited)
        case ["own"]:  # after a reload, since a link does not hold it
            page.own = _own_work(edit.value)
        case ["view", "tab"] if before.view.tab == new_loop.TAB and page.drafts:
            done.notices.append("Mend the entries that are marked in red first.")
        case ["equalise"] if not edit.value and edited.name in page.drafts:
            pass  # its button, pressed while its box holds a refused target
        case [section, *_] if _attempt(done, edited, edit):
            if section in OPENERS:
                learning.set_aside(page, before, done.now)
                page.axes, page.pinned = {}, None
            page.drafts = drafts.kept_after(edited, page.drafts, done.now)
            _renew(page, edited)
            if section == "guess":
                page.pinned = Pinned(study=learning.start_of(before.view), axes=dict(page.axes))


def _own_work(text: str) -> OwnStudy:
    try:
        own = OwnStudy.model_validate_json(text)
        Evaluated(own.study)
    except (ValidationError, StudyError):
        raise UnknownEditError from None
    return own


def _renew(page: Page, edited: Field) -> None:
    page.epochs = page.epochs | {each: page.epochs.get(each, 0) + 1 for each in edited.renews}


def _retry_drafts(done: Applied, edited: Field) -> None:
    waiting = [
        name
        for name, each in drafts.drafted_fields(done.page.drafts, done.now).items()
        if each.at.section in drafts.RETRIED and each.at.key not in drafts.CLICKS
        if name != edited.name
    ]
    for name in waiting[-MAX_RETRIES:]:
        with suppress(StaleError, UnknownEditError):
            edit = Edit(field=name, value=done.page.drafts[name].value)
            _attempt(done, field_in(done.now, name), edit)


def _attempt(done: Applied, edited: Field, edit: Edit) -> bool:
    """Whether the edit was taken. If not, it is a draft or a notice."""
    page, before, study = done.page, done.now, done.now.editable()
    if edit.seen is not None:
        check_is_fresh(edited, edit.seen, page.epochs)
    try:
        note = _edit(before, study, edited, edit.value)
        drop_stale_schedules(before, study)
        release_inner_loops(before, study)
        after = _checked(page, before, study, edited)
        learning.check_stays(before, after, edit.field, edit.value)
    except (StudyError, DesignError) as error:
        if edited.at.section in OPENERS:
            done.notices.append(f"That {edit.field} could not be opened. {error}")
            return False
        message = str(error)
        if isinstance(error, StudyError):
            box = box_at(before, edited.at)
            message = box.explained(error) if box else error.reason
        page.drafts[edit.field] = Draft(value=edit.value[:MAX_DRAFT], message=message)
        return False
    page.drafts.pop(edit.field, None)
    done.now, done.notes[edit.field] = after, note or ""
    done.notices += [note] if note and edited.at.section in NOTICED else []
    return True


def _edit(before: Evaluated, study: Json, edited: Field, text: str) -> str | None:
    # A slider's number has no unit, and its frames must be quick.
    box = None if text[-1:].isdigit() and " " not in text else box_at(before, edited.at)
    return edited.editor(before, study, edited.at, box.without_unit(text) if box else text)


def _checked(page: Page, before: Evaluated, study: Json, edited: Field) -> Evaluated:
    """Validate the study. A signal's start and range may each be wrong without the other."""
    try:
        return Evaluated(study)
    except StudyError as error:
        other = f"{edited.holder}.{'start' if edited.at.key == 'range' else 'range'}"
        if edited.at.section != "signals" or other not in page.drafts:
            raise
        try:
            _edit(before, study, field_in(before, other), page.drafts[other].value)
            return Evaluated(study)
        except StudyError:
            raise error from None

"""The lessons: those beside this file, and those in the folder that LOOPWRIGHT_LESSONS names."""

import os
import tomllib
from functools import cache
from pathlib import Path

from pydantic import ValidationError

from components.lessons.lesson import Lesson, Step
from components.state.evaluated import Evaluated
from components.state.page import View
from tuning import StudyError
from tuning.basics import decoded

OWN = Path(__file__).parent


def read_lesson(file: Path) -> Lesson:
    try:
        return Lesson.model_validate(tomllib.loads(decoded(file.read_bytes())))
    except tomllib.TOMLDecodeError as error:
        raise StudyError(f"This is not valid TOML: {error}.", file.name) from None
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, first["loc"]))
        reason = first["msg"].removeprefix("Value error, ")
        raise StudyError(f"{key}: {reason}", file.name) from None


@cache
def lessons() -> dict[str, Lesson]:
    """Return the lessons by name, which is the file's name without its leading number."""
    folders = [OWN, *map(Path, filter(None, [os.environ.get("LOOPWRIGHT_LESSONS")]))]
    if not folders[-1].is_dir():
        raise StudyError(f"{folders[-1]} is not a folder.", "LOOPWRIGHT_LESSONS")
    files = [file for folder in folders for file in sorted(folder.glob("*.toml"))]
    return {file.stem.lstrip("0123456789-") or file.stem: read_lesson(file) for file in files}


def step_in(view: View) -> Step | None:
    steps = lessons()[view.lesson].steps if view.lesson in lessons() else []
    return steps[view.step] if view.step < len(steps) else None


def unchanged_step(evaluated: Evaluated) -> Step | None:
    """Return the lesson's step on show, or None if more than its knobs has been changed."""
    step = step_in(evaluated.view)
    return step if step and step.holds(evaluated) else None

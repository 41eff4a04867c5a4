"""Hold a lesson to the engine: its challenges, and every figure that it quotes."""

import json
import re
from collections.abc import Iterator

from components import editing
from components.lessons.lesson import QUOTE, Lesson, Step, Values
from components.lessons.quantities import FIGURE, NOT_THERE, as_typed, quantity_of
from components.state.evaluated import Evaluated
from components.state.page import Edit, Page
from components.words.wording import figure
from tuning.basics import DesignError, StudyError

_NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d+)?")


def with_knobs(step: Step, values: Values) -> Evaluated:
    page = Page(study=step.start)
    edits = [Edit(field=field, value=as_typed(field, value)) for field, value in values.items()]
    done = editing.apply(page, Evaluated(page.study), edits, live=False)
    for refusal in (*done.notices, *(draft.message for draft in page.drafts.values())):
        raise StudyError(refusal)
    return done.now


def faults(lesson: Lesson) -> list[str]:
    found = []
    for number, step in enumerate(lesson.steps, 1):
        try:
            found += [f"Step {number}: {fault}" for fault in _faults(step)]
        except (StudyError, DesignError) as error:
            found.append(f"Step {number}: {error}")
    return found


def _faults(step: Step) -> Iterator[str]:
    prediction, challenge = step.prediction, step.challenge
    knobs = {"start": {}, "tried": prediction.tried, "solved": challenge.solved}
    states = {name: with_knobs(step, values) for name, values in knobs.items()}
    for name, now in states.items():
        if all(goal.is_met(now) for goal in challenge.goals) != (name == "solved"):
            values = ", ".join(figure(quantity_of(now, goal.figure)) for goal in challenge.goals)
            verdict = "not met" if name == "solved" else "met"
            yield f"the challenge is {verdict} at '{name}' ({values})."
    prose = " ".join(
        [step.text, prediction.question, prediction.because, challenge.text, challenge.moral]
    )
    for printed, name, state in QUOTE.findall(prose):
        is_verdict = printed in ("stable", "unstable")
        now = states.get(state, states["start"])
        is_a_design = name in map(str, range(len(now.designs)))
        if state not in ("", *states) or (is_verdict and not is_a_design):
            raise StudyError(NOT_THERE)
        if is_verdict:
            true = "stable" if now.designs[int(name)].result.stable else "unstable"
        elif re.fullmatch(FIGURE, name) and (value := quantity_of(now, name)) is not None:
            true = f"{value:.{len(printed.partition('.')[2])}f}"
        else:
            true = "not a figure"
        if true != printed:
            yield f"{name} at '{state or 'start'}' is {true}, not {printed}."
    bounds = [goal.model_dump(include={"at_least", "at_most"}) for goal in challenge.goals]
    given = json.dumps([step.study, *knobs.values(), bounds])
    known = {1.0, *map(float, re.findall(r"\d+(?:\.\d+)?", given))}
    for number in _NUMBER.findall(QUOTE.sub("", prose)):
        if float(number) not in known:
            yield f"{number} is neither a setting of this step nor quoted as [{number}](figure)."

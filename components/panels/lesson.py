"""One step of a lesson: its text, its prediction, its knobs and its challenge."""

import json

from dash import html
from dash.development.base_component import Component

from components.lessons import lessons
from components.lessons.lesson import QUOTE, Goal, LessonKnob, Step
from components.lessons.quantities import SWITCH, as_typed, knob_value, quantity_of
from components.panels.controls import attributes, button, entry, knob_row, span, switch
from components.panels.pieces import caption
from components.panels.plant import formulas
from components.state.address import Address
from components.state.scene import Scene
from components.words.wording import figure, typed
from tuning.rules import Scale

WIDE_RANGE = 8  # a knob whose ends are this far apart is logarithmic


def _prose(text: str, kind: str = "") -> Component:
    line = " ".join(text.split()).replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
    return html.P(QUOTE.sub(r"\1", line), className=kind)


def way_back(scene: Scene) -> list[Component]:
    """Return the header's button back to the user's own study, while that is set aside."""
    if not (own := scene.page.own):
        return []
    tab = "tune" if scene.view.tab == "learn" else scene.view.tab
    hint = f"Leave the lesson, and open “{own.study.get('title') or 'your study'}” as you left it"
    return [button("leave", "My study", tab, "primary way-back", hint)]


def contents() -> list[Component]:
    """Return the list of lessons. progress.js marks each by its `data-steps`."""
    return [
        entry(
            "lesson",
            f"{name}/0",
            f"{number}. {each.title}",
            each.summary,
            data_steps=json.dumps([f"{name}/{at}" for at in range(len(each.steps))]),
        )
        for number, (name, each) in enumerate(lessons().items(), 1)
    ]


def heading(scene: Scene, step: Step) -> list[Component]:
    view = scene.view
    lesson = lessons()[view.lesson]
    numbers = [
        button(
            "lesson",
            str(at + 1),
            f"{view.lesson}/{at}",
            hint=each.title,
            aria_label=f"Step {at + 1}: {each.title}",
            aria_pressed=at == view.step,
            data_steps=json.dumps([f"{view.lesson}/{at}"]),
        )
        for at, each in enumerate(lesson.steps)
    ]
    place = [
        button("leave", "‹ Lessons", "learn", "link"),
        caption(lesson.title),
        html.Div(numbers, className="switch"),
    ]
    return [html.Div(place, className="row place"), html.H2(step.title)]


def body(scene: Scene, step: Step) -> list[Component]:
    """Lay out a step, with the goals just above the sliders so that both are in sight."""
    challenge = [
        html.H3("Challenge"),
        _prose(step.challenge.text),
        html.Div(id="goals"),
        html.Div([_knob(scene, knob) for knob in step.knobs], className="knobs"),
        html.Div(id="outcome"),
    ]
    return [
        _prose(step.text),
        formulas(scene.study.model),
        _prediction(scene, step),
        html.Section(challenge, className="card challenge"),
    ]


def _prediction(scene: Scene, step: Step) -> Component:
    prediction, guess = step.prediction, scene.view.guess
    choices = [
        button(
            "guess",
            text,
            number,
            "answer right" if guess is not None and number == prediction.answer else "answer",
            aria_pressed=number == guess,
        )
        for number, text in enumerate(prediction.choices, 1)
    ]
    verdict = "Right. " if guess == prediction.answer else "Not so. "
    outcome = [] if guess is None else [_prose(verdict + prediction.because)]
    return html.Section(
        [
            html.H3("Predict"),
            _prose(prediction.question),
            html.Div(choices, className="row"),
            html.Div(outcome, role="status"),
        ],
        className="card",
    )


def _knob(scene: Scene, knob: LessonKnob) -> Component:
    if knob.field == SWITCH:
        value = as_typed(SWITCH, knob_value(scene.evaluated, SWITCH))
        choice = switch(SWITCH, knob.label, {"false": "Off", "true": "On"}, value)
        # The key keeps it from inheriting the input of a slider that stood here.
        return html.Div([span(knob.label, "symbol"), choice], className="knob", key=SWITCH)
    low, high = knob.range
    row = knob_row(
        scene,
        knob.field,
        knob.label,
        knob.label,
        knob_value(scene.evaluated, knob.field),
        Scale(knob.range),
        knob.unit,
        logarithmic=0 < WIDE_RANGE * low <= high,
    )
    at = Address.of(knob.field)
    if at.section != "designs":
        return html.Div(row, style={})
    return html.Div(row, style={"--design": scene.look.colour(scene.evaluated.designs[at.design])})


def readouts(scene: Scene, step: Step) -> dict[str, list[Component]]:
    """Return the goals, which follow a drag, and the outcome, judged where the student stops."""
    met = scene.moved is None and all(goal.is_met(scene.evaluated) for goal in step.challenge.goals)
    view, kind = scene.view, "primary" if met else ""
    onward = button("leave", "Back to the lessons", "learn", kind)
    if view.step + 1 < len(lessons()[view.lesson].steps):
        onward = button("lesson", "Next step ›", f"{view.lesson}/{view.step + 1}", kind)
    moral = html.Div(
        [_prose(f"Done. {step.challenge.moral}", "done")] if met else [],
        role="status",
        **attributes(data_met=f"{view.lesson}/{view.step}" if met else ""),
    )
    goals = [_goal(scene, goal) for goal in step.challenge.goals]
    buttons = html.Div([restart(scene, "Start again"), onward], className="row onward")
    return {"goals": [html.Ul(goals, className="goals")], "outcome": [buttons, moral]}


def _goal(scene: Scene, goal: Goal) -> Component:
    met = goal.is_met(scene.evaluated)
    low, high = (None if end is None else typed(end) for end in (goal.at_least, goal.at_most))
    if low == high:
        wanted = f"at {low}"
    elif low and high:
        wanted = f"from {low} to {high}"
    else:
        wanted = f"at least {low}" if low else f"at most {high}"
    mark = html.Span(
        "✓" if met else "○", role="img", **attributes(aria_label="met" if met else "not met")
    )
    value = html.B(figure(quantity_of(scene.evaluated, goal.figure), 4))
    near = html.Progress(
        value=f"{goal.nearness(scene.evaluated):.3f}", **attributes(aria_hidden=True)
    )
    return html.Li(
        [mark, html.Span(f"{goal.label} {wanted}"), value, near], className="met" if met else ""
    )


def restart(scene: Scene, text: str) -> Component:
    return button("lesson", text, f"{scene.view.lesson}/{scene.view.step}")

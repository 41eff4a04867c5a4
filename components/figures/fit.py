"""A record: each output with its model, what the model misses, the input and any load."""

import numpy as np

from components.figures.base import (
    Figure,
    Trace,
    as_text,
    axis,
    axis_title,
    decimated,
    layout,
    stacked,
    vertical_shape,
    y_name,
)
from components.state.look import Look
from components.state.wire import packed
from tuning.basics import Floats, Json
from tuning.fitting import Attempt, Segments
from tuning.recordings import Choices, Signal, Stretch

LONGEST_TITLE, LONGEST_LINE = 24, 12  # characters
MOST_SHADES, PORTRAIT_POINTS = 40, 3000  # more would show more of a long record, and draw slower
ROOM_FOR_A_WORD = 0.16  # of the plot's width


def fit_figure(look: Look, made: Attempt, choices: Choices) -> Figure:
    assert made.recording
    recording, fitted = made.recording, made.fitted
    end = float(max(signal.t[-1] for signal in (recording.input, *made.outputs)))
    view = _view(choices, end)

    def recorded(name: str, signal: Signal, colour: str, weight: float, **style: str) -> Trace:
        first, last = np.searchsorted(signal.t, view)
        rows = slice(max(first - 1, 0), last + 1)
        return _line(
            name, signal.t[rows], signal.values[rows], colour, weight * look.line_width, **style
        )

    def by_stretch(name: str, t: Floats, y: Floats, colour: str, weight: float) -> list[Trace]:
        assert fitted
        parts = [(t >= start) & (t <= last) for start, last in fitted.stretches]
        parts = parts if len(parts) > 1 else [np.isfinite(t)]
        return [_line(name, t[own], y[own], colour, weight * look.line_width) for own in parts]

    rows: list[tuple[str, list[Trace]]] = []
    residuals: list[Trace] = []
    for index, signal in enumerate(made.outputs):
        traces = [recorded("recorded", signal, look.faint, 0.5)]
        if recording.set_point and signal is recording.controlled:
            traces.append(
                recorded("set point", recording.set_point, look.ink, 0.5, shape="hv", dash="dot")
            )
        if fitted:
            estimate, colour = fitted.outputs[index].estimate, look.colours[index]
            t, missed = estimate.sample.t, estimate.fit.disturbance
            traces += by_stretch("model", t, estimate.curve, colour, 1)
            residuals += by_stretch(signal.column.label, t, missed, colour, 0.5)
        rows.append((_title(signal), traces))
    if fitted:
        rows.append(("residual", residuals))
    for name, held in (("input", recording.input), ("load", made.load)):
        if held:
            rows.append((_title(held), [recorded(name, held, look.ink, 0.75, shape="hv")]))

    weights = [1.5] * len(made.outputs) + [1.0] * (len(rows) - len(made.outputs))
    traces = [trace | {"yaxis": y_name(row)} for row, (_, own) in enumerate(rows) for trace in own]
    ys = [axis(look, title, None, fixedrange=True, automargin=True) for title, _ in rows]
    axes = stacked(axis(look, f"time ({recording.time_unit})", view), ys, weights, 0.04)
    outside = [(0, choices.start or 0), (end if choices.end is None else choices.end, end)]
    shapes = [
        vertical_shape("rect", a, b, fillcolor=look.rule, opacity=0.3) for a, b in outside if a < b
    ]
    shapes += _bars(look, fitted.stretches, view) if fitted else []
    shades, words = _modes(look, made.segments, view) if made.segments else ([], [])
    selecting = {"dragmode": "select", "selectdirection": "h"}
    whole = layout(look, shapes=shades + shapes, annotations=words, **selecting, **axes)
    return Figure(traces, whole | {"margin": whole["margin"] | {"t": round(2.2 * look.font_size)}})


def candidates_figure(look: Look, signals: list[Signal]) -> Figure:
    """Plot the columns that are in doubt, one above the other."""
    traces = [
        _line(each.column.label, each.t, each.values, look.ink, look.line_width / 2)
        | {"yaxis": y_name(row)}
        for row, each in enumerate(signals)
    ]
    ys = [axis(look, _title(each), None, fixedrange=True, automargin=True) for each in signals]
    time = axis(look, "time", None, fixedrange=True)
    return Figure(traces, layout(look, **stacked(time, ys, [1.0] * len(ys), 0.04)))


def pv_op_figure(look: Look, segments: Segments, stretch: Floats) -> Figure:
    """Plot y against u: an ellipse if the loop is linear, and with flats if the valve sticks."""
    trend = segments.trend
    rows = np.flatnonzero((trend.t >= stretch[0]) & (trend.t <= stretch[1]))
    rows = rows[:: len(rows) // PORTRAIT_POINTS + 1]
    line = {"color": look.colours[0], "width": look.line_width / 2}
    trace = _trace("recorded", trend.u[rows], trend.y[rows], line)
    x, y = (
        axis(look, title, None, fixedrange=True, automargin=True)
        for title in (as_text(_shortened(trend.input.column.label)), _title(trend.output))
    )
    return Figure([trace], layout(look, xaxis=x, yaxis=y))


def _view(choices: Choices, end: float) -> Stretch:
    """Return the times to plot: the whole record, or a short chosen stretch with a margin."""
    start, last = max(choices.stretch[0], 0), min(choices.stretch[1], end)
    if not 0 < last - start < end / 5:
        return 0, end
    return max(start - (last - start) / 4, 0), min(last + (last - start) / 4, end)


def _bars(look: Look, stretches: Floats, view: Stretch) -> list[Json]:
    """Mark the fitted stretches by bars along the top, which are never too short to see."""
    least = (view[1] - view[0]) / 300
    style = {"fillcolor": look.colours[0], "y0": 0, "y1": 4, "ysizemode": "pixel", "yanchor": 1}
    return [vertical_shape("rect", a, max(b, a + least), **style) for a, b in stretches.tolist()]


def _modes(look: Look, segments: Segments, view: Stretch) -> tuple[list[Json], list[Json]]:
    """Return a tint for each span in auto or in manual, and its name where there is room."""
    shades: list[Json] = []
    words: list[Json] = []
    room = ROOM_FOR_A_WORD * (view[1] - view[0])
    for name, colour in (("auto", look.colours[2]), ("manual", look.colours[4])):
        spans = segments.spans(auto=name == "auto").clip(*view)
        spans = spans[np.argsort(spans[:, 0] - spans[:, 1])[:MOST_SHADES]]
        for start, end in spans[spans[:, 1] > spans[:, 0]].tolist():
            shades.append(
                vertical_shape("rect", start, end, fillcolor=colour, opacity=0.06, layer="below")
            )
            is_clear = all(abs((start + end) / 2 - each["x"]) > room for each in words)
            if is_clear and end - start > room / 4:
                place = {"x": (start + end) / 2, "y": 1, "yref": "paper", "yanchor": "bottom"}
                words.append({"text": name, "showarrow": False, "yshift": 4, **place})
    return shades, words


def _title(signal: Signal) -> str:
    tag, unit = signal.column.tag_and_unit
    is_long = len(signal.column.label) > LONGEST_LINE
    return axis_title(_shortened(tag), _shortened(unit), is_low=is_long)


def _shortened(title: str) -> str:
    """Shorten a title in the middle, since a tag's path ends with what sets it apart."""
    half = LONGEST_TITLE // 2
    return title if len(title) <= LONGEST_TITLE else f"{title[: half - 1]}…{title[-half:]}"


def _line(name: str, t: Floats, y: Floats, colour: str, width: float, **style: str) -> Trace:
    if style:
        changes = np.flatnonzero(np.diff(y)) + 1
        kept = np.unique([0, *changes, *(changes - 1), len(y) - 1])
        t, y = t[kept], y[kept]
    return _trace(name, *decimated(t, y), {"color": colour, "width": width, **style})


def _trace(name: str, x: Floats, y: Floats, line: Json) -> Trace:
    return {
        "name": as_text(name),
        "x": packed(x),
        "y": packed(y),
        "mode": "lines",
        "line": line,
        "hovertemplate": "%{y:.5g} at %{x:.5g}",
    }

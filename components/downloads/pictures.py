"""A plot that stands by itself: on white, with a title and a legend."""

from components.figures.base import Figure, as_text
from components.figures.standard import PLOTS, plot_title, plots
from components.state.evaluated import Evaluated
from components.state.look import Look
from components.state.page import Page
from components.state.scene import Scene
from tuning.basics import Json


def plain_scene(evaluated: Evaluated) -> Scene:
    return Scene(Page(study=evaluated.data), evaluated)


def picture(evaluated: Evaluated, name: str, width: int, height: int) -> Json:
    scene = plain_scene(evaluated)
    name = name if name in PLOTS else "setpoint"
    return standing_alone(plots(scene, [name])[name], plot_title(scene, name), width, height)


def standing_alone(figure: Figure, title: str, width: int, height: int) -> Json:
    listed = [trace for trace in figure.traces if "name" in trace and trace.get("showlegend", True)]
    first = {trace.get("name"): trace for trace in reversed(listed)}
    traces = [
        trace | {"showlegend": first.get(trace.get("name")) is trace} for trace in figure.traces
    ]
    rows = 1 + sum(len(label or "") + 10 for label in first) * 6 // width
    layout = figure.layout | {
        "width": width,
        "height": height,
        "title": {"text": as_text(title), "x": 0.01, "y": 1, "yanchor": "top", "pad": {"t": 8}}
        | {"font": {"color": Look.ink, "size": 14, "weight": 600}},
        "showlegend": True,
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "itemwidth": 36},
        "margin": figure.layout["margin"] | {"t": 36 + 22 * rows},
    }
    return {"data": traces, "layout": layout}

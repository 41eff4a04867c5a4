"""Spread an overlaid figure into one column for each design, on shared axes."""

from components.figures.base import Figure, as_text
from components.state.scene import Scene

GAP = 0.018  # between columns, as a share of the width
LONGEST_NAME = 23
ROOM = 1400  # for all the names: their characters, times the size of the type


def in_columns(scene: Scene, figure: Figure) -> Figure:
    designs = scene.evaluated.plotted
    if not designs:
        return figure
    width = (1 - GAP * (len(designs) - 1)) / len(designs)
    longest = min(LONGEST_NAME, ROOM // scene.look.font_size // len(designs))
    traces, layout, titles = [], dict(figure.layout), []
    for column, design in enumerate(designs):
        number, start = column + 1 if column else "", column * (width + GAP)
        traces += [
            trace | {"xaxis": f"x{number}"}
            for trace in figure.traces
            if trace.get("uid", f"d{design.index}").startswith(f"d{design.index}")
        ]
        own = {"domain": [start, min(start + width, 1)]} | ({"matches": "x"} if column else {})
        layout[f"xaxis{number}"] = figure.layout["xaxis"] | own
        name = design.name if len(design.name) <= longest else design.name[: longest - 1] + "…"
        titles.append(
            {
                "text": as_text(name),
                "font": {"color": scene.look.ink, "weight": 600},
                "x": start + width / 2,
                "y": 1,
                "xref": "paper",
                "yref": "paper",
                "xanchor": "center",
                "yanchor": "bottom",
                "showarrow": False,
            }
        )
    margin = layout["margin"] | {"t": 2 * scene.look.font_size}
    return Figure(
        traces, layout | {"annotations": layout["annotations"] + titles, "margin": margin}
    )

"""The page's fixed frame."""

from dash import dcc, html
from dash.development.base_component import Component

from components.panels.controls import action, attributes, button
from components.views.fit import file_limit

CALLBACKS = ("study", "job", "download")
INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%favicon%}{%css%}</head>
<body>{%app_entry%}<div hidden>{%config%}{%scripts%}{%renderer%}</div></body>
</html>"""


def layout() -> Component:
    header = [
        html.H1("Loopwright"),
        html.Nav(id="tabs", **attributes(aria_label="Views")),
        html.Div(id="view-tools", className="row"),
        action("more", "", "More actions", "icon more"),
        html.Div(
            [
                action("undo", "", "Undo (Ctrl+Z)", "icon undo"),
                action("redo", "", "Redo (Ctrl+Y)", "icon undo redo"),
                action("open", "Open", "Open a saved study, or a recorded test"),
                button("download", "Save", hint="Save this study as a JSON file"),
                action("share", "Share", "Copy a link that holds the whole study"),
                action("dark", "", "Dark theme", "icon moon"),
                action(
                    "presenting", "Present", "Large type and thick lines (Esc ends it)", "toggle"
                ),
            ],
            className="row tools",
        ),
    ]
    sidebar = [html.Section(id="plant"), html.Div(id="designs")]
    parts = [
        action("skip", "Skip to the view", "Past the controls", "skip"),
        html.Header(header),
        html.Aside(sidebar, tabIndex=-1, **attributes(aria_label="Controls")),
        html.Div(id="legend", role="group", **attributes(aria_label="Legend")),
        html.Main(id="main", tabIndex=0),
        html.Div(id="unseen-warnings", **attributes(aria_hidden=True)),
        html.Div(id="notice", role="status"),
        *(dcc.Store(id=f"{name}-{end}") for name in CALLBACKS for end in ("request", "reply")),
        dcc.Download(id="download"),
    ]
    return html.Div(parts, className="page", **attributes(data_file_limit=file_limit()))

"""Controls that several views share."""

from dash.development.base_component import Component

from components.panels.controls import menu, toggle
from components.panels.pieces import caption
from components.state.scene import Scene
from components.words.signals import step_names
from tuning.pid_forms import PID_FORMS


def design_menu(scene: Scene) -> list[Component]:
    names = {design.id: design.name for design in scene.evaluated.plotted}
    chosen = menu(scene, "view.selected", "Design to analyse", names, scene.design.id)
    return [caption("Design"), chosen]


def response_menu(scene: Scene) -> list[Component]:
    titles = step_names(scene.evaluated)
    return [
        caption("Step"),
        menu(scene, "view.response", "Step to judge by", titles, scene.evaluated.response),
    ]


def pin_button(scene: Scene) -> Component:
    hint = "Keep the present curves as a ghost to compare against"
    return toggle("pin", "Pin curves", on=scene.page.pinned is not None, hint=hint)


def form_menu(scene: Scene) -> Component:
    forms = {name: pid_form.title for name, pid_form in PID_FORMS.items()}
    return menu(
        scene, "view.vendor", "Form or make of the settings", forms, scene.evaluated.form, "form"
    )

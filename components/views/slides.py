"""Slides, which show a view's plots one or two at a time in a lecture hall."""

from collections.abc import Mapping
from dataclasses import dataclass

from dash.development.base_component import Component

from components.panels.controls import switch
from components.state.scene import Scene


@dataclass(frozen=True)
class Slides:
    """The names of the panels on each slide, by its title."""

    panels: Mapping[str, tuple[str, ...]]

    def chosen(self, scene: Scene) -> str:
        wanted = scene.view.slide
        return wanted if wanted in self.panels else next(iter(self.panels))

    def shows(self, scene: Scene, name: str) -> bool:
        return not scene.look.is_large or name in self.panels[self.chosen(scene)]

    def tools(self, scene: Scene) -> list[Component]:
        if not scene.look.is_large or len(self.panels) < 2:
            return []
        titles = {title: title for title in self.panels}
        return [switch("view.slide", "Plots", titles, self.chosen(scene))]

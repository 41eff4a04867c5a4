"""What a view of the dashboard provides."""

from abc import ABC, abstractmethod
from typing import ClassVar

from dash.development.base_component import Component

from components.figures.base import Figure
from components.panels import designs
from components.panels.pieces import legend
from components.panels.plant import drawing, plant_panel
from components.state.scene import Scene
from components.views.jobs import Job
from components.views.slides import Slides

Regions = dict[str, list[Component]]


class Tab(ABC):
    title: ClassVar[str]
    stands_under: ClassVar[str] = ""  # the tab that a view with none of its own belongs to
    jobs: ClassVar[tuple[Job, ...]] = ()
    slides: ClassVar[Slides | None] = None

    @abstractmethod
    def main(self, scene: Scene) -> list[Component]:
        """Return the contents of the large panel."""

    def prepare(self, scene: Scene) -> None:  # noqa: B027
        """Settle what must hold through the next drag, before a whole view is drawn."""

    def jobs_wanted(self, scene: Scene) -> tuple[Job, ...]:
        return self.jobs if scene.evaluated.selected else ()

    def sidebar(self, scene: Scene) -> Regions:
        return {
            "plant": [*plant_panel(scene), *self.conditions(scene)],
            "designs": designs.designs_panel(scene),
            "legend": legend(scene),
        }

    def conditions(self, scene: Scene) -> list[Component]:
        """Return the view's own controls, which stand under the plant."""
        return []

    def tools(self, scene: Scene) -> list[Component]:
        """Return the view's own buttons for the header."""
        return self.slides.tools(scene) if self.slides else []

    def readouts(self, scene: Scene) -> Regions:
        """Return the parts besides plots that change during a drag, by id."""
        if scene.moved is not None:
            return designs.readouts(scene, scene.moved)
        return designs.readouts(scene, scene.evaluated.designs) | {"drawing": drawing(scene)}

    def figures(self, scene: Scene) -> dict[str, Figure]:
        """Return the plots that follow a drag, by name."""
        return {}

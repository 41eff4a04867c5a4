"""Analyses that take too long for one request, and are done in instalments; see jobs.js."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from dash import html
from dash.development.base_component import Component

from components.state.evaluated import digest
from components.state.scene import Scene
from components.views.slides import Slides
from tuning import StudyError
from tuning.basics import DesignError, Json, OutOfTimeError, Work

# A longer instalment takes fewer requests, but reports its progress less often.
INSTALMENT_SECONDS = 0.2
NO_DESIGN = "No design is on show. Add one, or mend one, among the controls."


@dataclass(frozen=True)
class Job:
    """A long analysis, and the panel that shows it.

    `reads` names the keys of the view that change what is computed, not only how it is drawn.
    """

    name: str
    draw: Callable[[Scene, Work], list[Component]]
    slides: Slides | None
    reads: tuple[str, ...] = ()
    mismatch: Literal["computed", "ignored"] = "computed"
    has_ghosts: bool = False

    def is_shown(self, scene: Scene) -> bool:
        return not self.slides or self.slides.shows(scene, self.name)

    def ticket(self, scene: Scene) -> Json:
        """Return digests of what the job computes, `work`, and of how it is drawn, `look`.

        The page asks again if `look` changes, and discards the work so far if `work` does.
        """
        evaluated = scene.evaluated
        study = evaluated.data | {"view": None, "mismatch": None}
        errors = evaluated.data.get("mismatch") if self.mismatch == "computed" else None
        pinned = scene.page.pinned.study if self.has_ghosts and scene.page.pinned else None
        view = evaluated.view.model_dump() | {
            "selected": evaluated.selected and evaluated.selected.index
        }
        shown = [design.index for design in evaluated.plotted]
        work = digest([study, errors, pinned, shown, [view[key] for key in self.reads]])
        look = digest([work, view, repr(scene.look)])
        return {"name": self.name, "work": work, "look": look}

    def panel(self, scene: Scene, head: list[Component]) -> list[Component]:
        """Return the panel that the job will fill, or nothing while another slide is on show."""
        parts = [
            html.Div(head, className="panel-head"),
            html.Div(id=f"progress-{self.name}", className="progress"),
            html.Div(id=f"job-{self.name}", className="job"),
        ]
        section = html.Section(parts, className=f"panel {self.name}", key=self.name)
        return [section] if self.is_shown(scene) else []

    def instalment(self, scene: Scene, done: list[object]) -> Json:
        if not self.is_shown(scene):
            return {"done": done, "children": []}
        work = Work(done, INSTALMENT_SECONDS)
        try:
            children = self.draw(scene, work) if scene.evaluated.selected else [remark(NO_DESIGN)]
        except OutOfTimeError:
            return {"done": work.done, "progress": work.progress}
        except (StudyError, DesignError) as error:
            children = [remark(str(error))]
        return {"done": work.done, "children": children}


def remark(*parts: str | Component) -> Component:
    return html.P(list(parts), className="remark")

"""Everything that a panel or a figure needs in order to draw itself."""

from dataclasses import dataclass, field

from components.state.evaluated import Evaluated, Shown
from components.state.look import Look, look_for
from components.state.page import Page, Preferences, Range, View
from tuning import Study
from tuning.basics import cached_property

# An axis keeps its range while the curves fit in it and fill at least this much of it.
LEAST_FILL = 0.6


@dataclass
class Scene:
    """All that one reply is drawn from.

    `moved` is set in a frame of a drag, and holds the designs that need drawing again. `notes` has
    an entry for each field that has just been edited, with what that edit had to say.
    """

    page: Page
    evaluated: Evaluated
    look: Look = field(default_factory=Look)
    moved: list[Shown] | None = None
    notes: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, page: Page, preferences: Preferences) -> "Scene":
        return cls(page, Evaluated(page.study), look_for(preferences))

    @property
    def study(self) -> Study:
        return self.evaluated.study

    @property
    def view(self) -> View:
        return self.evaluated.view

    @property
    def design(self) -> Shown:
        """The selected design, where there is known to be one."""
        assert self.evaluated.selected
        return self.evaluated.selected

    @property
    def drawn(self) -> list[Shown]:
        return self.evaluated.plotted if self.moved is None else self.moved

    @cached_property
    def pinned(self) -> Evaluated | None:
        """The pinned study, seen as the present one is. None if it lacks the load on show."""
        if not self.page.pinned:
            return None
        then = self.page.pinned.study
        view = self.evaluated.data.get("view", {}) | {
            "designs": then.get("view", {}).get("designs", [])
        }
        pinned = Evaluated(then | {"view": view, "horizon": self.evaluated.horizon})
        return pinned if pinned.load == self.evaluated.load else None

    @property
    def ghosts(self) -> list[Shown]:
        """The pinned designs whose metrics are no longer those of a design on show."""
        same = [design.result.responses for design in self.evaluated.plotted]
        listed = self.pinned.plotted if self.pinned else []
        return [each for each in listed if all(each.result.responses is not x for x in same)]

    def held(self, axis: str) -> Range | None:
        """The range that an axis keeps during a drag, whatever the curves do."""
        return None if self.moved is None else self.page.axes.get(axis)

    def steady(self, axis: str, wanted: Range, margin: float = 0.06) -> Range:
        """The range for an axis: the one that it has, unless that no longer suits."""
        low, high = wanted
        if self.page.pinned and axis in self.page.pinned.axes:
            floor, ceiling = self.page.pinned.axes[axis]
            spare = margin * (ceiling - floor)
            low, high = min(low, floor + spare), max(high, ceiling - spare)
        if axis in self.page.axes:
            held = self.page.axes[axis]
            fits = held[0] <= low and high <= held[1]
            if self.held(axis) or (fits and high - low >= LEAST_FILL * (held[1] - held[0])):
                return held
        spare = margin * (high - low) or max(abs(high) / 10, 1e-300 if high else 1)
        self.page.axes[axis] = (low - spare, high + spare)
        return self.page.axes[axis]

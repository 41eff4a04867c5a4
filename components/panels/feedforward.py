"""The feedforward of a design's card: its rule, and a slider for each of its values."""

from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from components.editing.feedforward import NONE
from components.panels.controls import element_id, knob_row, menu, message
from components.panels.pieces import terms
from components.state.evaluated import Shown
from components.state.scene import Scene
from components.words.tunings import FEEDFORWARD_TITLES, feedforward_law, feedforward_terms
from components.words.wording import unit
from tuning.designs import feedforward_sliders
from tuning.rules import FEEDFORWARD_KEYS, FEEDFORWARD_RULES, Key, Scale, Settings
from tuning.structures import STRUCTURES


@dataclass(frozen=True)
class FeedforwardPanel:
    scene: Scene
    design: Shown

    @property
    def given(self) -> Settings:
        return self.scene.study.designs[self.design.index].feedforward or {"rule": NONE}

    @property
    def is_offered(self) -> bool:
        """Whether the menu is shown. It stays once the load is gone, to turn feedforward off."""
        return bool(self.scene.study.model.measured_load) or self.given["rule"] != NONE

    def field(self, key: str) -> str:
        return f"{self.design.field}.feedforward.{key}"

    def readouts(self) -> dict[str, list[Component]]:
        added = self.design.result.feedforward if self.design.works else None
        if not added:
            return {}
        values = terms(feedforward_terms(added, self.scene.study.time_unit))
        return {element_id("gains", self.field("")): [html.Div(values, className="gains")]}

    def component(self) -> Component:
        scene, field, rule = self.scene, self.field("rule"), self.given["rule"]
        label = f"Feedforward of {self.design.name}"
        rules = menu(scene, field, label, {NONE: "None"} | FEEDFORWARD_RULES, rule)
        role = "Feedforward" if rule == NONE else "Feedforward, subtracted"
        parts: list[Component] = [
            html.Div([html.Span(role, className="role"), rules], className="loop-head"),
            html.Div(message(scene, field)),
        ]
        if self.design.works and self.design.result.feedforward:
            result = self.design.result
            loops = [each.loop for each in result.loops]
            scales = feedforward_sliders(STRUCTURES[result.structure], loops)
            parts += [
                html.Div([self._knob(key, scales[key.name]) for key in FEEDFORWARD_KEYS]),
                html.P(feedforward_law(result), className="help"),
                html.Div(id=element_id("gains", self.field("")), className="values"),
            ]
        return html.Div(parts, className=f"loop feedforward by-{rule}")

    def _knob(self, key: Key, scale: Scale) -> Component:
        field, title = self.field(key.name), FEEDFORWARD_TITLES[key.name]
        return knob_row(
            self.scene,
            field,
            title,
            f"{title}, feedforward of {self.design.name}",
            getattr(self.design.result.feedforward, key.name),
            None if self.design.is_current else scale,
            unit(key.unit, self.scene.study.time_unit),
        )

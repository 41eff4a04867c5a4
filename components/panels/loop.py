"""One loop of a design's card: its rule, its knobs, its controller and its rare options."""

from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from components.editing.loops import CHOICES, is_by_hand, rule_of
from components.editing.typed import GAINS_AND_FILTER
from components.panels.controls import (
    element_id,
    knob_row,
    menu,
    message,
    switch,
    text_box,
    unfolded_if,
)
from components.panels.pieces import cautions, terms
from components.panels.reuse import reused_unless_annotated
from components.panels.typeset import typeset
from components.state.evaluated import Shown
from components.state.scene import Scene
from components.state.wire import frozen
from components.words.measures import loop_metrics, loop_name
from components.words.settings import ShownSetting, brief_of, unit_of_key
from components.words.signals import load_name
from components.words.tunings import other_gains, ultimate_terms
from components.words.wording import figure, filter_text, gains, pretty, titled, typed
from tuning.basics import DesignError
from tuning.designs import LoopResult, TunedLoop
from tuning.export import is_typed_in
from tuning.pid_forms import PID_FORMS
from tuning.rules import PV_FILTER, TARGETS, Key, Rule, Scale, Settings, Typed
from tuning.structures import LoopKind
from tuning.study import rules_for

LOOP_ALONE = "With the loops inside this one closed, and those outside it open"
AS_GAINS = "The same controller, as (kp + ki/s + kd·s)/(Tf·s + 1), with its signs"
FORMS = {name: pid_form.title for name, pid_form in PID_FORMS.items()}
ULTIMATE = "The proportional gain at which this loop cycles steadily, and the period of that cycle"
BY_TARGETS = {"ms": "by loop Ms", "mt": "by loop Mt", "ms mt": "by Ms and Mt"}


@dataclass(frozen=True)
class LoopPanel:
    scene: Scene
    design: Shown
    position: int
    kind: LoopKind
    given: Settings
    is_open: bool

    @property
    def rule(self) -> type[Rule]:
        return rule_of(self.kind, self.given)

    @property
    def result(self) -> LoopResult | None:
        return self.design.result.loops[self.position] if self.design.works else None

    @property
    def targets(self) -> list[str]:
        return [key for key in self.rule.targets() if key in self.given]

    @property
    def keys(self) -> list[Key]:
        return self.kind.keys_of(self.rule)

    @property
    def knobs(self) -> list[Key]:
        swapped = {self.rule.speed: [TARGETS[name] for name in self.targets]}
        own = (
            key for key in self.keys if key.knob and (key.name in self.given or not key.optional)
        )
        return [each for key in own for each in swapped.get(key.name) or [key]]

    @property
    def _preset(self) -> list[Key]:
        """List a block's factory settings, which must be seen to be checked."""
        preset = self.rule.pid_form.factory_settings if issubclass(self.rule, Typed) else {}
        return [key for key in self.keys if key.name in preset]

    def _assumed(self) -> list[Component]:
        text = self.rule.pid_form.assumption if issubclass(self.rule, Typed) else ""
        return [html.P(text, className="help")] if text else []

    def field(self, key: str) -> str:
        return f"{self.design.field}.loops.{self.position}.{key}"

    def value(self, key: Key) -> object:
        settings = self.result.loop.tuned.settings if self.result else self.given
        return settings.get(key.name, key.default)

    def label(self, what: str) -> str:
        return f"{what}, {self.kind.role} loop of {self.design.name}"

    def readouts(self) -> dict[str, list[Component]]:
        notes = {
            element_id("note", self.field(knob.name)): self._note(knob.name) for knob in self.knobs
        }
        return notes | {element_id("gains", self.field("")): self._controller()}

    def as_a_form(self) -> Component:
        """Show typed settings alone, in boxes, with no sliders and no metrics."""
        knobs = [key for key in self.rule.keys if key.knob] + self._preset
        boxes = [
            text_box(
                self.scene,
                self.field(key.name),
                titled(key.symbol, self._unit(key)),
                _text(self.given.get(key.name)),
                placeholder="" if key is knobs[0] else _text(key.default or None) or "none",
            )
            for key in knobs
        ]
        role = "" if self.kind.role == "single" else f"{self.kind.role.capitalize()} loop"
        head = [html.H3(role, hidden=not role), self._form_menu(), *self._form()]
        notes = [note for key in knobs for note in message(self.scene, self.field(key.name))]
        warnings = self.result.loop.tuned.warnings if self.result else ()
        notes += cautions(*warnings) + self._assumed()
        rows = (html.Div(row, className="spread") for row in (boxes[:3], boxes[3:]) if row)
        parts = [html.Div(head, className="row"), *rows]
        return html.Div([*parts, html.Div([*self._note("form"), *notes])], className="typed")

    def component(self) -> Component:
        """A move in another loop leaves it as it is, unless that moves its values or its bands."""
        if not self.result:
            return self._built()
        scales = (*map(self._scale, self.knobs),)
        values = repr((self.given, self.result.loop.tuned.settings))
        place = self.field(""), self.design.name, self.design.structure
        content = LoopPanel, place, values, scales, self.design.role, repr(self.scene.view.loads)
        return reused_unless_annotated(self.scene, content, lambda: frozen(self._built()))

    def _built(self) -> Component:
        rare = [key for key in self.keys if not key.knob and not key.choices]
        rare += [key for key in self.keys if key.optional and key not in self.knobs]
        if issubclass(self.rule, Typed) and self.rule.pid_form.has_input_lags:
            rare = [key for key in rare if key is not PV_FILTER or key.name in self.given]
        placed = {key.name for key in (*self.knobs, *rare)}
        rare = [key for key in rare if key not in self._preset]
        error = self.design.outcome
        stray = [error.key] if isinstance(error, DesignError) and error.key not in placed else []
        keys = dict.fromkeys([*CHOICES, "by", *stray])
        changes = (self.scene.notes.get(self.field(key)) for key in CHOICES)
        hints = [html.P(text, className="hint") for text in changes if text]
        controller = html.Div(id=element_id("gains", self.field("")))
        return html.Div(
            [
                html.Div(self._menus(), className="loop-head"),
                html.Div([*(note for key in keys for note in self._note(key)), *hints]),
                html.Div([self._knob(knob) for knob in self.knobs]),
                html.Div([*map(self._option, self._preset)], className="pairs"),
                html.Div([*self._form(), controller], className="controller-line"),
                html.Div(self._assumed()),
                self._rare(rare),
            ],
            className="loop typed" if issubclass(self.rule, Typed) else self._classes,
        )

    @property
    def _classes(self) -> str:
        """Knobs that are named by words need more room than symbols."""
        return "loop worded" if any(len(knob.symbol) > 4 for knob in self.knobs) else "loop"

    def _note(self, key: str) -> list[Component]:
        error = self.design.outcome
        here = isinstance(error, DesignError) and (error.loop, error.key) == (self.position, key)
        is_awaited = issubclass(self.rule, Typed) and key not in self.given
        if here and is_awaited and self.field(key) not in self.scene.page.drafts:
            return [html.P(str(error), className="hint")]
        return message(self.scene, self.field(key), str(error) if here else "")

    def _form_menu(self) -> Component:
        forms = FORMS | {GAINS_AND_FILTER: "Gains and a filter"}
        if self.design.is_current and issubclass(self.rule, Typed):
            forms = FORMS
        form = self.given.get("form", "ideal" if issubclass(self.rule, Typed) else GAINS_AND_FILTER)
        return menu(self.scene, self.field("form"), self.label("Form"), forms, form, "form")

    def _menus(self) -> list[Component]:
        scene, rule = self.scene, self.rule
        role = "Rule" if self.kind.role in ("single", "primary") else self.kind.role.capitalize()
        titles = {name: each.title for name, each in self.kind.rules.items()}
        menus: list[Component] = [html.Span(role, className="role")]
        is_present = self.design.is_current and issubclass(rule, Typed)
        if is_present and self.kind.role == "single":
            menus = []
        if len(titles) > 1 and not is_present:
            name = rules_for(self.given, self.kind)[0]
            menus.append(menu(scene, self.field("rule"), self.label("Rule"), titles, name))
        if is_by_hand(rule):
            menus.append(self._form_menu())
        if rule.offered("upset", self.given):
            loads = {
                x: load_name(scene.evaluated, x)
                for x in rule.offered("upset", self.given)
                if x in scene.study.model.loads
            }
            chosen = str(self.value(rule.key("upset")))
            menus.append(menu(scene, self.field("upset"), self.label("Upset"), loads, chosen))
        if rule.offered("method", self.given):
            key = rule.key("method")
            methods, label = dict(zip(key.choices, key.titles, strict=True)), self.label(key.symbol)
            menus.append(menu(scene, self.field(key.name), label, methods, str(self.value(key))))
        if rule.targets():
            ways = {rule.speed: f"by {rule.key(rule.speed).symbol}"} | BY_TARGETS
            way = " ".join(self.targets) or rule.speed
            menus.append(menu(scene, self.field("by"), self.label("Set by"), ways, way))
        return menus

    def _form(self) -> list[Component]:
        if issubclass(self.rule, Typed):
            key = self.rule.key("action")
            actions = dict(zip(key.choices, key.titles, strict=True))
            return [switch(self.field(key.name), key.help, actions, str(self.value(key)))]
        forms = {form: form for form in sorted(self.rule.offered("form", self.given))}
        if not forms:
            return []
        chosen = str(self.value(self.rule.key("form")))
        return [switch(self.field("form"), self.label("Form"), forms, chosen)]

    def _scale(self, knob: Key) -> Scale | None:
        """Return a slider's scale. Present settings are a record of the plant, and have none."""
        study = self.scene.study
        if self.design.is_current:
            return None
        if fixed := knob.fixed_scale(study.steps.get("setpoint", 1), study.model.path_to_y.delay):
            return fixed
        if not self.result:
            return None
        return self.scene.evaluated.scale(self.design.index, self.position, knob.name)

    def _knob(self, knob: Key) -> Component:
        field, value, scale = self.field(knob.name), self.value(knob), self._scale(knob)
        label, help_text = self.label(knob.symbol), knob.help
        if scale and scale.band:
            help_text += " Try {} to {}.".format(
                *(pretty(typed(float(f"{end:.2g}"))) for end in scale.band)
            )
        number = value if isinstance(value, int | float) else None
        return knob_row(
            self.scene,
            field,
            self.kind.symbol(knob),
            label,
            number,
            scale,
            self._unit(knob),
            empty="none" if issubclass(self.rule, Typed) or knob.optional else "auto",
            logarithmic=knob.logarithmic,
            below=[
                html.P(help_text, className="help always" if knob.name == "rate" else "help"),
                html.Div(id=element_id("note", field), className="notes"),
            ],
        )

    def _unit(self, key: Key) -> str:
        study, structure = self.scene.study, self.design.structure
        return unit_of_key(study, structure, self.position, self.rule, key)

    def _settings(self, loop: TunedLoop) -> Component:
        """Show the controller in the chosen form, unless it is typed in that form already."""
        brief = brief_of(self.scene.evaluated, loop, 4 if self.is_open else 3)
        if is_typed_in(loop, brief.pid_form):
            return html.Div(className="gains")
        parts = [
            html.B(f"C{self.kind.subscript}"),
            *terms([*map(self._term, brief.terms), *other_gains(loop)]),
        ]
        if brief.filter:
            parts.append(html.Span(["× ", typeset(brief.filter)], className="formula"))
            parts.append(html.Span("× filter", className="abridged"))
        if brief.direct:
            parts.append(html.I("direct"))
        return html.Div(
            parts, className="gains", title=f"{brief.pid_form.title}: {brief.pid_form.equation}"
        )

    def _term(self, term: ShownSetting) -> tuple[str, str]:
        """A folded card has no room for a unit such as (kg/h)/°C."""
        return term.name, term.value if self.is_open or "(" not in term.unit else term.number

    def _controller(self) -> list[Component]:
        if not self.result:
            return []
        tuned = self.result.loop.tuned
        loop, time_unit = self.result.loop, self.scene.study.time_unit
        lines = [self._settings(loop)]
        if self.is_open and not is_by_hand(self.rule) and not filter_text(tuned.controller):
            k1 = [("K₁", figure(tuned.k1, 4))] if tuned.k1 else []
            parts = [html.I("As gains"), *terms([*gains(tuned.controller), *k1])]
            lines.append(html.Div(parts, className="gains", title=AS_GAINS))
        if ultimate := ultimate_terms(loop, time_unit):
            cycle = [html.I("Ultimate"), *terms(ultimate)]
            lines.append(html.Div(cycle, className="gains", title=ULTIMATE))
        if self.targets:
            speed = self.rule.key(self.rule.speed)
            solved = terms([(self.kind.symbol(speed), figure(tuned.settings[speed.name], 4))])
            lines.append(html.Div(["Solved:", *solved], className="gains"))
        if not self.is_open:
            return lines
        design = self.design.result
        if own := loop_metrics(design, self.result, time_unit):
            name = html.I(loop_name(design, self.result))
            metrics = [name, *terms(own)]
            lines.append(html.Div(metrics, className="margins", title=LOOP_ALONE))
        if tuned.model and tuned.model != self.result.loop.place.own:
            reduced = typeset(tuned.model)
            lines.append(html.Div(["Tuned on the reduced model", reduced], className="gains model"))
        return lines

    def _option(self, key: Key) -> Component:
        given, automatic = _text(self.given.get(key.name)), _text(self.value(key)) or "none"
        field = self.field(key.name)
        has_unit = is_by_hand(self.rule) or key is PV_FILTER
        label = titled(key.symbol, self._unit(key) if has_unit else "")
        box = text_box(self.scene, field, label, given, placeholder=f"auto: {automatic}")
        return html.Div([box, html.P(key.help, className="help"), *self._note(key.name)])

    def _rare(self, keys: list[Key]) -> Component:
        boxes = [self._option(key) for key in keys]
        troubled = any(self._note(key.name) for key in keys)
        return html.Details(
            [html.Summary("Options"), html.Div(boxes, className="pairs")],
            className="fold options",
            hidden=not keys,
            **unfolded_if(troubled),
        )


def _text(value: object) -> str:
    listed = value if isinstance(value, list) else [value]
    return "  ".join(typed(each) for each in listed if isinstance(each, int | float))

"""A study's design as it is written: its structure, its loops' keys and its feedforward."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from tuning.basics import StudyError, StudyPart, under, unknown
from tuning.rules import FEEDFORWARD_KEYS, FEEDFORWARD_RULES, GAINS, TARGETS, Settings
from tuning.structures import STRUCTURES, LoopKind
from tuning.study.plant_spec import MAX_POINTS
from tuning.study.signals import MAX_NAME

IDENTITY = "[A-Za-z0-9_-]{1,16}"
Role = Literal["current", "recommended", "candidate"]


class DesignSpec(StudyPart):
    id: Annotated[str, Field(pattern=f"^{IDENTITY}$")] | None = None
    role: Role | None = None
    name: Annotated[str, Field(max_length=MAX_NAME)] | None = None
    structure: str
    loops: list[dict[str, Any]] | None = None
    feedforward: dict[str, Any] | None = None
    keeps_inner: bool | None = None  # its inner loops are those of the current settings
    scheduled: bool = False
    schedule: Annotated[list[list[Settings] | None], Field(max_length=MAX_POINTS)] = []

    @field_validator("feedforward")
    @classmethod
    def _check_feedforward(cls, given: Settings) -> Settings:
        settings = {name: value for name, value in given.items() if value is not None}
        keys = {key.name: key for key in FEEDFORWARD_KEYS}
        rule = settings.pop("rule", "manual" if settings else "lead_lag")
        if rule not in list(FEEDFORWARD_RULES):
            raise StudyError(unknown("rule", rule, FEEDFORWARD_RULES), "rule")
        for name, value in settings.items():
            if name not in keys:
                raise StudyError(unknown("key", name, [*keys, "rule"]))
            if rule != "manual":
                raise StudyError("The rule sets this. Remove it, or use the rule manual.", name)
            with under(name):
                settings[name] = keys[name].checked(value)
        if rule == "manual" and "gain" not in settings:
            raise StudyError("Manual feedforward needs its gain. Add it.", "gain")
        return {"rule": rule} | settings

    @model_validator(mode="after")
    def _check_loops(self) -> Self:
        if self.structure not in STRUCTURES:
            raise StudyError(unknown("structure", self.structure, STRUCTURES), "structure")
        if self.schedule and not self.scheduled:
            raise StudyError("Only a scheduled design has one. Remove it.", "schedule")
        listed = {"loops": self.loops} | {f"schedule.{n}": x for n, x in enumerate(self.schedule)}
        for key, loops in listed.items():
            if loops is not None:
                with under(key):
                    self._check(loops)
        return self

    def _check(self, loops: list[Settings]) -> None:
        structure = STRUCTURES[self.structure]
        if len(loops) not in structure.loop_counts:
            counts = " or ".join(map(str, structure.loop_counts))
            raise StudyError(
                f"The number of loops in '{self.structure}' must be {counts}, not {len(loops)}."
            )
        for index, kind in enumerate(structure.kinds(len(loops))):
            with under(str(index)):
                loops[index] = _checked_loop(loops[index], kind)


# This order is part of version 1 of the format, and never changes. A later rule must be named.
INFERRED_RULES = ("simc", "synthesis", "damping", "classic", "lambda", "lee", "manual")


def rules_for(loop: Settings, kind: LoopKind) -> list[str]:
    """Return the rule that a loop names, or else those that know most of its keys, best first."""
    if "rule" in loop:
        return [loop["rule"]]

    def known(name: str) -> int:
        return sum(
            key.name in loop and (not key.choices or loop[key.name] in key.choices)
            for key in kind.rule(name, loop).keys
        )

    # A structure's own rule, which is its only one, has no name in a study.
    names = [name for name in INFERRED_RULES if name in kind.rules] or list(kind.rules)
    most = max(map(known, names))
    return [name for name in names if known(name) == most]


def _checked_loop(given: Settings, kind: LoopKind) -> Settings:
    # A gain that is null must not quietly become 0.
    loop = {key: value for key, value in given.items() if value is not None or key in GAINS}
    if "rule" in loop and len(kind.rules) == 1:
        raise StudyError("This structure has a rule of its own. Remove the key.", "rule")
    if "solved" in loop and loop.keys() & {*TARGETS, "noise_gain"}:
        # Settings from a result: the value that a target or a limit gave is solved for afresh.
        loop.pop(str(loop.pop("solved")), None)
    if "rule" in loop and loop["rule"] not in list(kind.rules):
        raise StudyError(unknown("rule", loop["rule"], kind.rules), "rule")
    rule = kind.rule(rules_for(loop, kind)[0], loop)
    keys = {key.name: key for key in kind.keys_of(rule)} | rule.targets()
    for name in [name for name in loop if name != "rule"]:
        if name == "b" and name not in keys:
            raise StudyError("Only the loop that takes the set point has b. Move it there.", name)
        if name not in keys:
            raise StudyError(unknown("key", name, [*keys, "rule"] if len(kind.rules) > 1 else keys))
        with under(name):
            loop[name] = keys[name].checked(loop[name])
    rivals = [key for key in (rule.speed, *rule.targets()) if key in loop]
    if rule.speed in loop and len(rivals) > 1:
        raise StudyError(f"{' and '.join(rivals)} each set the loop's speed. Keep one.", rivals[1])
    if loop.get("pv_filter") and loop.get("pv_ftime"):
        raise StudyError("pv_filter and pv_ftime are the same filter. Keep one.", "pv_filter")
    return loop

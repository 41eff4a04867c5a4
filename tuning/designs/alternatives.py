"""What to use in place of a rule or a structure that declines. Each is tried before it is named."""

from collections.abc import Iterator

from tuning.basics import DeclinedError, DesignError, Remedy
from tuning.designs.defaults.sensitivity import sensitivity
from tuning.designs.tuner import guarded
from tuning.designs.whole_design import tune_design
from tuning.plant import Plant
from tuning.rules import Settings
from tuning.structures import STRUCTURES
from tuning.study import DesignSpec, rules_for

# Those that have a default for a wide range of plants, as each is named in a sentence.
OTHER_STRUCTURES = {
    "cascade": "cascade",
    "single": "single loop",
    "smith": "Smith predictor",
    "integrating_smith": "integrating Smith predictor",
    "unstable_smith": "unstable Smith scheme",
}


def with_alternative(error: DeclinedError, spec: DesignSpec, model: Plant) -> DesignError:
    """Add the first remedy that works to a decline."""
    for remedy, name, other in _others(error, spec):
        if _works(other, model):
            return DesignError(error.finding.with_remedy(remedy, other=name), error.key, error.loop)
    return DesignError(error.finding.with_remedy(Remedy.TUNE_BY_HAND), error.key, error.loop)


def _others(error: DeclinedError, spec: DesignSpec) -> Iterator[tuple[Remedy, str, DesignSpec]]:
    structure = STRUCTURES[spec.structure]
    if error.loop is not None and spec.loops:
        kind, given = structure.kinds(len(spec.loops))[error.loop], spec.loops[error.loop]
        name, loops, at = rules_for(given, kind)[0], spec.loops, error.loop

        def changed(settings: Settings) -> DesignSpec:
            return spec.model_copy(update={"loops": [*loops[:at], settings, *loops[at + 1 :]]})

        if error.key == "form":
            form = kind.rules[name].key("form")
            choices = {key: given[key] for key in given.keys() & {"method"}}
            choices |= {"rule": name} if given.keys() != {"form"} else {}
            for choice in form.choices:
                if choice != given.get("form", form.default):
                    yield Remedy.USE_FORM, choice, changed(choices | {"form": choice})
        for other, rule in kind.rules.items():
            if (
                other != name
                and rule.speed
                and rule.moves_with_design
                and rule.recommends != "published"
            ):
                title = rule.title if rule.title.isupper() else rule.title.lower()
                yield Remedy.USE_RULE, title, changed({"rule": other})
        if any(spec.loops):
            yield Remedy.NAME_NO_RULE, "", DesignSpec(structure=spec.structure)
    # First those that need the same: another predictor, or another use of a second sensor.
    for name in sorted(
        OTHER_STRUCTURES, key=lambda name: STRUCTURES[name].needs != structure.needs
    ):
        if name != spec.structure:
            yield Remedy.USE_STRUCTURE, OTHER_STRUCTURES[name], DesignSpec(structure=name)


def _works(spec: DesignSpec, model: Plant) -> bool:
    try:
        last = tune_design(spec, model)[-1]
        with guarded():
            return sensitivity(last.rule, last.tuned).worst < float("inf")
    except DesignError:
        return False

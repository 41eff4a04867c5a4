"""What to use in place of a rule or a structure that declines. Each is tried before it is named."""

from collections.abc import Iterator

from tuning.basics import DeclinedError, DesignError
from tuning.designs.defaults.sensitivity import sensitivity
from tuning.designs.tuner import guarded
from tuning.designs.whole_design import tune_design
from tuning.plant import Plant
from tuning.rules import Settings
from tuning.structures import STRUCTURES
from tuning.study import DesignSpec, rules_for

OTHER_STRUCTURES = ("cascade", "single", "smith", "integrating_smith", "unstable_smith")


def with_alternative(error: DeclinedError, spec: DesignSpec, model: Plant) -> DesignError:
    advice = next(
        (advice for advice, other in _others(error, spec) if _works(other, model)),
        "No other rule or structure here has a default for it: set the gains by hand.",
    )
    return DesignError(f"{error} {advice}", error.key, error.loop)


def _others(error: DeclinedError, spec: DesignSpec) -> Iterator[tuple[str, DesignSpec]]:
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
                    yield f"Use {choice} as the form.", changed(choices | {"form": choice})
        for other, rule in kind.rules.items():
            if other != name and rule.speed and rule.recommends != "published":
                title = rule.title if rule.title.isupper() else rule.title.lower()
                yield f"Use the {title} rule.", changed({"rule": other})
        if any(spec.loops):
            yield "Name no rule: reset the design.", DesignSpec(structure=spec.structure)
    # First those that need the same: another predictor, or another use of a second sensor.
    for name in sorted(
        OTHER_STRUCTURES, key=lambda name: STRUCTURES[name].needs != structure.needs
    ):
        if name != spec.structure:
            title = STRUCTURES[name].title
            words = title if title.startswith("Smith") else title[0].lower() + title[1:]
            yield f"Use the {words}.", DesignSpec(structure=name)


def _works(spec: DesignSpec, model: Plant) -> bool:
    try:
        last = tune_design(spec, model)[-1]
        with guarded():
            return sensitivity(last.rule, last.tuned).worst < float("inf")
    except DesignError:
        return False

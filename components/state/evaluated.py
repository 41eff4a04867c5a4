"""An evaluated study together with its view: which designs are on show, and how."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from hashlib import blake2b

import orjson

from components.state.page import DesignView, View
from tuning import Study
from tuning.basics import DesignError, Finding, Json, cached, cached_property, weigh
from tuning.designs import ClosedLoop, DesignResult, Run, guarded
from tuning.evaluation import Evaluation, aim_of, scale_of
from tuning.pid_forms import PID_FORMS
from tuning.plant import Parameter, Plant, parameters
from tuning.robustness import SmallGain, small_gain_test
from tuning.rules import Scale
from tuning.structures import STRUCTURES
from tuning.study import AimKind, Role


@dataclass(frozen=True, eq=False)
class Shown:
    """One design on the page."""

    index: int
    id: str
    role: Role
    name: str
    structure: str
    view: DesignView
    outcome: DesignResult | DesignError

    @property
    def result(self) -> DesignResult:
        if isinstance(self.outcome, DesignError):
            raise self.outcome
        return self.outcome

    @property
    def field(self) -> str:
        """What the names of its controls start with."""
        return f"designs.{self.id}"

    @property
    def is_current(self) -> bool:
        return self.role == "current"

    @property
    def works(self) -> bool:
        return isinstance(self.outcome, DesignResult)

    def shows(self, step: str) -> bool:
        """A design that is known only by its load controller has no set-point response."""
        return not (self.view.load_only and step == "setpoint")


def _number(digits: str) -> float:
    """A reply cannot hold a whole number of over 64 bits, and nor can a browser."""
    return int(digits) if len(digits) < 19 else float(digits)


@cached
def _checked(text: str) -> Study:
    """A reply meets one study several times, and the next request starts from it."""
    study = Study.from_dict(json.loads(text, parse_int=_number))
    weigh(study, 10 * len(text))  # about what JSON takes as Python's objects
    return study


def digest(value: object) -> str:
    return blake2b(json.dumps(value, sort_keys=True).encode(), digest_size=8).hexdigest()


class Evaluated(Evaluation):
    def __init__(self, data: Json) -> None:
        super().__init__(_checked(json.dumps(data)))
        self.finished_runs: dict[int, Run | DesignError] = {}  # those that a job has made

    def run(self, index: int) -> Run | DesignError:
        return self.finished_runs.get(index) or super().run(index)

    @cached_property
    def data(self) -> Json:
        return self.study.to_dict()

    @cached_property
    def view(self) -> View:
        return View.model_validate(self.study.view).for_designs(len(self.study.designs))

    def editable(self) -> Json:
        """A copy of the study to change, with an entry in its view for each design."""
        return self.study.to_dict() | {"view": self.view.model_dump(exclude_defaults=True)}

    def why_not(self, structure: str) -> Finding | None:
        """Say why a structure cannot suit this plant, if it cannot."""
        try:
            with guarded():
                STRUCTURES[structure].loops(self.study.model.as_controlled)
        except DesignError as error:
            return error.finding
        return None

    def in_use(self, plant: Plant) -> Plant:
        """The plant without a fast input that no design moves. The editor still has it."""
        is_used = any(design.structure == "midranging" for design in self.study.designs)
        return plant if is_used else replace(plant, fast_input=None)

    @property
    def parameters(self) -> list[Parameter]:
        """The parameters of the plant that can change a verdict."""
        return parameters(self.in_use(self.study.baseline))

    @cached_property
    def nominal(self) -> "Evaluated":
        """The same study on a plant that is exactly its model."""
        data = {key: value for key, value in self.data.items() if key not in ("actual", "mismatch")}
        return Evaluated(data | {"horizon": self.horizon})

    @cached_property
    def small_gain(self) -> SmallGain:
        """The small-gain test of the selected design."""
        assert self.selected
        pair = [each.closed_loop(self.selected.index) for each in (self.nominal, self)]
        return small_gain_test(*(closed for closed in pair if isinstance(closed, ClosedLoop)))

    def scale(self, design: int, loop: int, key: str) -> Scale | None:
        shown = self.designs[design]
        loops = [each.loop for each in shown.result.loops]
        return scale_of(shown.structure, self.study.design_at(design)[1], loops, loop, key)

    def watched(self) -> Iterable[int]:
        return (index for index, entry in enumerate(self.view.designs) if not entry.hidden)

    @cached_property
    def designs(self) -> list[Shown]:
        study = self.study
        rows = zip(study.identities, study.roles, study.designs, self.view.designs, strict=True)
        return [
            Shown(at, own, role, study.name_of(at), spec.structure, entry, self.outcome(at))
            for at, (own, role, spec, entry) in enumerate(rows)
        ]

    @cached_property
    def plotted(self) -> list[Shown]:
        return [design for design in self.designs if design.works and not design.view.hidden]

    @cached_property
    def selected(self) -> Shown | None:
        """The design whose diagram and Ms circle are drawn."""
        chosen = [design for design in self.plotted if design.index == self.view.selected]
        return next(iter(chosen or self.plotted[::-1]), None)

    @property
    def load(self) -> str:
        return self.view.load if self.view.load in self.study.real.loads else "load"

    @cached_property
    def aim(self) -> AimKind:
        return aim_of(self.study)

    @property
    def response(self) -> str:
        """The step by which the analyses judge a design."""
        known = self.view.response in ("setpoint", *self.study.model.loads)
        return self.view.response if known else "load"

    @property
    def form(self) -> str:
        """The form in which settings are shown."""
        return self.view.vendor if self.view.vendor in PID_FORMS else "ideal"

    @cached_property
    def spans(self) -> dict[str, float]:
        """The span of each signal that has a range."""
        return self.view.spans | self.study.signals.spans

    @cached_property
    def present(self) -> Shown | None:
        """The design that stands for what the controller has now."""
        return next((d for d in self.designs if d.is_current and not d.view.hidden), None)

    @cached_property
    def proposed(self) -> Shown | None:
        """What is set against the present settings: the selected design, if that is another."""
        others = [design for design in self.plotted if design is not self.present]
        others.sort(key=lambda design: (design is not self.selected, design.role != "recommended"))
        return next(iter(others), None)

    def is_slowed(self, design: Shown) -> bool:
        """Whether a design still has the slower knobs that it was recommended."""
        slowed = design.view.slowed
        return bool(slowed) and slowed == self.study.designs[design.index].loops

    def is_as_advised(self, design: Shown) -> bool:
        """Whether a design's tuning is still the one that it was recommended."""
        loops = self.study.designs[design.index].loops or []
        is_default = not any(loop.keys() - {"form"} for loop in loops)
        return is_default or loops == design.view.advised or self.is_slowed(design)

    def is_held_back(self, design: Shown) -> bool:
        """Whether it was slowed in a study with an uncertainty, which it then holds over."""
        uncertainty = self.study.uncertainty
        return self.is_slowed(design) and bool(uncertainty and uncertainty.box(self.study.model))

    @cached_property
    def conditions(self) -> bytes:
        """All that the designs share, as a key to what is built from it."""
        shared = self.data | {"designs": None, "view": None, "horizon": self.horizon}
        return blake2b(orjson.dumps([shared, self.form, self.spans]), digest_size=16).digest()

    def stamp(self, index: int) -> str:
        """A digest of what an offer for this design was worked out from."""
        shared = self.data | dict.fromkeys(("designs", "view", "horizon", "title"))
        design = self.study.designs[index]
        return digest([shared, design.structure, design.loops, design.feedforward])

    @property
    def missing_ranges(self) -> list[str]:
        """The signals whose spans the chosen form needs, and lacks."""
        loops = (each.loop for design in self.plotted for each in design.result.loops)
        needed = {loop.place.ends[part] for loop in loops for part in PID_FORMS[self.form].percent}
        return sorted(needed - self.spans.keys())

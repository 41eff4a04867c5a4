"""An evaluated study together with its view: which designs are on show, and how."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from hashlib import blake2b

import orjson

from components.state.page import DesignView, View
from tuning import Study
from tuning.basics import DesignError, Json, cached_property
from tuning.designs import PRESENT, RECOMMENDED, ClosedLoop, DesignResult, guarded
from tuning.evaluation import Evaluation, scale_of
from tuning.plant import Plant
from tuning.robustness import SmallGain, compare
from tuning.rules import MAKES, Scale
from tuning.structures import STRUCTURES


@dataclass(frozen=True, eq=False)
class Shown:
    """One design on the page."""

    index: int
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
    def works(self) -> bool:
        return isinstance(self.outcome, DesignResult)

    def shows(self, step: str) -> bool:
        """A design that is known only by its load controller has no set-point response."""
        return not (self.view.load_only and step == "setpoint")


@lru_cache(maxsize=512)
def _checked(text: str) -> Study:
    """A reply meets one study several times, and the next request starts from it."""
    return Study.from_dict(json.loads(text))


class Evaluated(Evaluation):
    def __init__(self, data: Json) -> None:
        super().__init__(_checked(json.dumps(data)))

    @cached_property
    def data(self) -> Json:
        return self.study.to_dict()

    @cached_property
    def view(self) -> View:
        return View.model_validate(self.study.view).for_designs(len(self.study.designs))

    def why_not(self, structure: str) -> str:
        """Why a structure cannot suit this plant, and how to change the plant; or nothing."""
        try:
            with guarded():
                STRUCTURES[structure].loops(self.study.model.as_controlled)
        except DesignError as error:
            return str(error)
        return ""

    def in_use(self, plant: Plant) -> Plant:
        """The plant without a fast input that no design moves. The editor still has it."""
        is_used = any(design.structure == "midranging" for design in self.study.designs)
        return plant if is_used else replace(plant, fast_input=None)

    @cached_property
    def nominal(self) -> "Evaluated":
        """The same study on a plant that is exactly its model."""
        data = {key: value for key, value in self.data.items() if key not in ("actual", "mismatch")}
        return Evaluated(data | {"horizon": self.horizon})

    @cached_property
    def small_gain(self) -> SmallGain:
        """For the selected design."""
        assert self.selected
        pair = [each.closed_loop(self.selected.index) for each in (self.nominal, self)]
        return compare(*(closed for closed in pair if isinstance(closed, ClosedLoop)))

    def scale(self, design: int, loop: int, key: str) -> Scale | None:
        shown = self.designs[design]
        loops = [each.loop for each in shown.result.loops]
        return scale_of(shown.structure, self.study.model, loops, loop, key)

    def watched(self) -> Iterable[int]:
        return (index for index, entry in enumerate(self.view.designs) if not entry.hidden)

    @cached_property
    def designs(self) -> list[Shown]:
        pairs = enumerate(zip(self.study.designs, self.view.designs, strict=True))
        return [
            Shown(index, self.study.name_of(index), spec.structure, entry, self.outcome(index))
            for index, (spec, entry) in pairs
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

    @property
    def response(self) -> str:
        """The step by which the analyses judge a design."""
        known = self.view.response in ("setpoint", *self.study.model.loads)
        return self.view.response if known else "load"

    @property
    def form(self) -> str:
        """The form or make in which settings are shown."""
        return self.view.vendor if self.view.vendor in MAKES else "ideal"

    @cached_property
    def spans(self) -> dict[str, float]:
        """A signal's range gives its span. Export asks for the others."""
        return self.view.spans | self.study.signals.spans

    @cached_property
    def present(self) -> Shown | None:
        """The design that stands for what the controller has now."""
        shown = [design for design in self.designs if not design.view.hidden]
        found = [each for each in shown if each.view.present or each.name == PRESENT]
        return next(iter(found), None)

    @cached_property
    def proposed(self) -> Shown | None:
        """What is set against the present settings: the selected design, if that is another."""
        others = [design for design in self.plotted if design is not self.present]
        others.sort(key=lambda design: (design is not self.selected, design.name != RECOMMENDED))
        return next(iter(others), None)

    @cached_property
    def conditions(self) -> bytes:
        """All that the designs share, as a key to what is built from it."""
        shared = self.data | {"designs": None, "view": None, "horizon": self.horizon}
        return blake2b(orjson.dumps([shared, self.form, self.spans]), digest_size=16).digest()

    @property
    def missing_ranges(self) -> list[str]:
        """The signals whose spans the chosen form needs, and lacks."""
        loops = (each.loop for design in self.plotted for each in design.result.loops)
        needed = {loop.place.ends[part] for loop in loops for part in MAKES[self.form].percent}
        return sorted(needed - self.spans.keys())

"""What a control structure must say about itself."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from tuning.analysis import Block, Branch, Break, Diagram
from tuning.basics import Finding
from tuning.plant import Plant, Process, sampled_blocks, sampled_fast_input
from tuning.rules import RULES, Feedforward, Key, Rule, Settings, Task, Tuned

# By controller signal: the actuator, and the rate at which its excess is added to the integral.
Tracking = dict[str, tuple[str, float]]
PREDICTOR = "a model that runs in the controller"


def back_calculation(
    chain: Sequence[tuple[str, Tuned]], actuator: str = "u", gain: float = 1
) -> Tracking:
    """Wire anti-windup by back-calculation for a chain of controllers.

    The chain runs from the actuator outwards, with `gain` after the first. Each unwinds in its own
    integral time. An outer one sees the excess divided by the gains inside it, so that it settles
    on the reference that the inner loop can really reach.
    """
    found = {}
    for signal, tuned in chain:
        kp, ki = tuned.controller.kp, tuned.controller.ki
        time = (
            abs(kp / ki)
            if kp and ki
            else 1 / (abs(ki * tuned.model.gain) if ki and tuned.model else 1)
        )
        if gain:
            found[signal] = (actuator, 1 / (time * gain))
        gain *= kp or ki * time
    return found


@dataclass(frozen=True)
class LoopKind:
    """The keys that a loop takes, whatever the plant.

    `level` says which loops of different structures are plotted together, and `subscript` tells
    one design's symbols apart.
    """

    role: str
    level: Literal["inner", "middle", "outer"]
    subscript: str = ""
    extras: tuple[Key, ...] = ()
    rules: dict[str, type[Rule]] = field(default_factory=lambda: RULES)

    def rule(self, name: str, given: Settings) -> type[Rule]:
        return self.rules[name].for_keys(given)

    def keys_of(self, rule: type[Rule]) -> list[Key]:
        return [*{key.name: key for key in (*rule.keys, *self.extras)}.values()]

    def extras_in(self, settings: Settings) -> Settings:
        """Return those of a loop's keys that are the same under any rule."""
        return {extra.name: settings[extra.name] for extra in self.extras if extra.name in settings}

    def symbol(self, key: Key) -> str:
        """A knob that other loops of the design may have too carries this loop's subscript."""
        is_shared = key.knob and key not in self.extras and key.symbol.isalpha()
        return key.symbol + self.subscript if is_shared else key.symbol


@dataclass(frozen=True)
class Loop:
    """A loop on one plant: the process that it adds, and where it is cut to be measured.

    `around` is the position of the loop that it encloses. Its controller's input and output have
    the spans of the plant's signals `measures` and `moves`. A predictor's loop that
    `is_in_the_model` never passes the plant, so no error in the plant can use up its margins.
    """

    own: Process
    cut: Break
    around: int | None = None
    parallel: bool = False
    measures: str = "y"
    moves: str = "u"
    is_in_the_model: bool = False

    @property
    def ends(self) -> dict[str, str]:
        return {"measurement": self.measures, "output": self.moves}


class Structure(ABC):
    """A control structure as blocks and wires, from which every analysis is derived."""

    title: ClassVar[str]
    needs: ClassVar[str] = ""  # what it needs beyond one sensor and one valve
    loop_counts: ClassVar[tuple[int, ...]]
    # No internal model: each controller acts on a measurement, and any PID may stand there.
    is_plain_feedback: ClassVar[bool] = False
    cut: ClassVar[Break] = Break("valve")
    # Internal models that are not fed by u itself, but must feel what a limit takes off it.
    shares_limit: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def kinds(self, count: int) -> list[LoopKind]:
        """The kinds of loop in a design that has this many, in the study's order."""

    @abstractmethod
    def loops(self, plant: Plant) -> list[Loop]:
        """The loops on this plant, or a `DesignError` that says what the plant lacks."""

    @abstractmethod
    def blocks(self, model: Plant, loops: Sequence[Tuned]) -> list[Block]:
        """List the blocks from `setpoint` and the measurements to `u`.

        Internal models come from `model`. While a design is being tuned, `loops` holds only the
        first few. `unit_step` is a signal that steps to 1 with the set point.
        """

    @abstractmethod
    def tracking(self, loops: Sequence[Tuned]) -> Tracking:
        """Say how each controller's integral follows a limited actuator, for anti-windup."""

    def inlet_signal(self, count: int) -> str:
        """The signal that feedforward is added to, in a design with this many loops."""
        return "u"

    def inlet_actuator(self, plant: Plant) -> tuple[str, Process]:
        """The actuator that feedforward moves first, in words, and its path to y."""
        return "valve", plant.path_to_y

    def inlet_path(self, task: Task, loops: Sequence[Tuned]) -> tuple[Process, float]:
        """Return the path from where feedforward is added to y, and the feedback's integral gain.

        `task` is the outermost loop's.
        """
        return task.plant.path_to_y, loops[-1].controller.ki * (loops[-1].k1 or 1)

    def warnings(self, model: Plant, loops: Sequence[Tuned], setpoint: float) -> list[Finding]:
        """What only the whole design can tell, given the size of the set-point step."""
        return []

    def with_feedforward(self, blocks: list[Block], inlet: str, added: Feedforward) -> list[Block]:
        path = Branch("measured_load", added.rational, added.delay, -added.gain)
        changed = [each.plus("feedforward") if each.signal == inlet else each for each in blocks]
        return [*changed, Block("feedforward", path)]

    def diagram(
        self,
        model: Plant,
        actual: Plant,
        loops: Sequence[Tuned],
        setpoint: float = 1.0,
        feedforward: Feedforward | None = None,
    ) -> Diagram:
        blocks = self.blocks(model.as_controlled, loops)
        if feedforward:
            blocks = self.with_feedforward(blocks, self.inlet_signal(len(loops)), feedforward)
        if setpoint and any(path.source == "unit_step" for b in blocks for path in b.paths):
            blocks.append(Block("unit_step", Branch("setpoint", gain=1 / setpoint)))
        fast = actual.fast_input if any(block.signal == "u_fast" for block in blocks) else None
        discrete = None
        if scan := actual.scan_time:
            scanned = [block.scanned(scan) for block in blocks]
            scanned += [sampled_fast_input(fast, scan)] if fast else []
            discrete = Diagram((*sampled_blocks(actual), *scanned), scan)
        if fast:
            blocks.append(Block("fast", Branch("u_fast", fast.rational, fast.delay + actual.hold)))
        return Diagram((*actual.blocks, *blocks), discrete=discrete)

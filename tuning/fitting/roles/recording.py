"""The roles stage: the signals of a test, each in its role, and a record of what was assumed."""

from dataclasses import dataclass

from tuning.basics import StudyError
from tuning.fitting.roles.derived import distance, is_formula
from tuning.fitting.roles.hints import Roles, find_roles
from tuning.fitting.roles.inputs import check_direction, guess_input
from tuning.fitting.roles.loop_signals import guess_mode, guess_set_point, possible_loads
from tuning.fitting.roles.outputs import guess_outputs, is_outer_first
from tuning.recordings import (
    Choices,
    FileSignals,
    Hint,
    Signal,
    gaps,
    is_readback,
    same_loop,
    skipped,
)

NAMED_AS = {"setpoint": Hint.SET_POINT, "mode": Hint.MODE, "load": Hint.LOAD}


@dataclass(frozen=True)
class Recording:
    """`loads` are those that may be a measured load, or else the one that was named.

    `cautions` put the roles in doubt. `other_inputs` have steps, and names that an input may have.
    """

    input: Signal
    outputs: list[Signal]
    set_point: Signal | None
    mode: Signal | None
    loads: list[Signal]
    is_load_named: bool
    other_inputs: list[Signal]
    is_input_a_set_point: bool
    time_unit: str
    notes: list[str]
    cautions: list[str]

    @property
    def controlled(self) -> Signal:
        """The output that the set point is for."""
        aim = self.set_point
        return min(self.outputs, key=lambda each: distance(aim, each)) if aim else self.outputs[0]


def assign_roles(signals: FileSignals, choices: Choices) -> Recording:
    """Give each signal its role. What the user named stays as it was named."""
    notes, named, cautions = list(signals.notes), signals.named, list[str]()
    roles = find_roles(signals.all, {named[key]: NAMED_AS[key] for key in NAMED_AS & named.keys()})
    free = roles.without(named.get("load"), named.get("mode"))
    source = named.get("input") or guess_input(free, signals.outputs)
    if source.is_still and not (signals.outputs or any(not s.is_still for s in free.of_plant)):
        raise StudyError(never_moves(source), "input")
    if roles.hints[source] is Hint.PV:
        # An inner measurement drives the outer process, and its own loop has no part in that.
        own = [each for each in free.hints if same_loop(each.column.name, source.column.name)]
        free = free.without(*(each for each in own if each not in (source, *signals.outputs)))
    outputs = signals.outputs or guess_outputs(free, source, notes)
    aim = named.get("setpoint") if choices.setpoint else guess_set_point(free, source, outputs)
    if not (choices.input or choices.outputs or aim):
        check_direction(source, outputs[0])
    if len(signals.outputs) > 1:
        outputs = _in_order(source, outputs, choices, notes, cautions)
    loop = [source, *outputs, *filter(None, [aim])]
    mode = named.get("mode") if choices.mode else guess_mode(free, source, loop)
    load = named.get("load")
    loads = [*filter(None, [load])] if choices.load else possible_loads(free, source, loop)
    if load and load.is_still:
        notes.append(f"The load, {load.name}, never moves, so its path cannot be fitted.")
    if source in roles.set_points:
        cautions.append("The input looks like a set point. If it is, this is the closed loop.")
    notes += [note for each in (source, *outputs) for note in (*each.notes, *skipped(each))]
    return Recording(
        source,
        outputs,
        aim,
        mode,
        [each for each in loads if not each.is_still],
        bool(load),
        _other_inputs(roles, source, [*loop, *filter(None, [mode])]),
        source in roles.set_points,
        signals.time_unit,
        list(dict.fromkeys([*notes, *gaps(outputs[0], signals.time_unit)])),
        cautions,
    )


def never_moves(source: Signal) -> str:
    return (
        f"The input, {source.name}, never moves. A test must hold a step in it, with at least one "
        "row before the step."
    )


def _in_order(
    source: Signal, outputs: list[Signal], choices: Choices, notes: list[str], cautions: list[str]
) -> list[Signal]:
    """Turn round two outputs in series that were named outer first, unless the wiring is named."""
    is_backwards, is_series = is_outer_first(source, outputs)
    sooner = f"{outputs[1].name} responds sooner than {outputs[0].name}"
    if is_series and not choices.wiring:
        notes.append(f"{sooner}, so it is taken as the inner output.")
        return outputs[::-1]
    if is_backwards:
        cautions.append(f"{sooner}. The inner output comes first, so check their order.")
    return outputs


def _other_inputs(roles: Roles, source: Signal, taken: list[Signal]) -> list[Signal]:
    named = roles.without(*taken).of(Hint.LOAD, Hint.OP, Hint.MV, Hint.ACTUATOR)
    stepped = [each for each in named if each.is_stepped and not is_readback(each.column.name)]
    return [each for each in stepped if not is_formula(each, [source])]

"""What each signal is to its loop, by its name and by how it behaves."""

from dataclasses import dataclass

from tuning.basics import StudyError
from tuning.fitting.roles.derived import (
    is_formula,
    is_running_sum,
    jumps_with,
    share_noise,
    trackers,
)
from tuning.recordings import Hint, Signal, hint, parameter

MAX_COMPARED = 30  # signals: each pair of them takes time
MAX_MODES = 12  # no make has more


@dataclass(frozen=True)
class Roles:
    """The `tracked` signals are held at a set point, by those that are `answering`."""

    hints: dict[Signal, Hint]
    tracked: list[Signal]
    answering: list[Signal]

    def of(self, *hints: Hint) -> list[Signal]:
        return [signal for signal, own in self.hints.items() if own in hints]

    @property
    def set_points(self) -> list[Signal]:
        return self.of(Hint.SET_POINT)

    def without(self, *signals: Signal | None) -> "Roles":
        hints = {signal: own for signal, own in self.hints.items() if signal not in signals}
        return Roles(hints, self.tracked, self.answering)

    @property
    def of_plant(self) -> list[Signal]:
        """The signals that may go into the plant or come out of it."""
        others = (Hint.SET_POINT, Hint.MODE, Hint.PARAMETER)
        return [signal for signal, own in self.hints.items() if own not in others]


class WhichColumnError(StudyError):
    """`key` is the choice to make, and any of the `candidates` is an answer."""

    def __init__(self, candidates: list[Signal], key: str, why: str = "") -> None:
        *others, last = (each.name for each in candidates)
        role = "input" if key == "input" else "output"
        either = f"Either {', '.join(others)} or {last} may be the {role}"
        super().__init__(f"{either}: {why}. Say which." if why else f"{either}. Say which.", key)
        self.candidates = candidates


def find_roles(signals: list[Signal], given: dict[Signal, Hint]) -> Roles:
    hints = _by_name(signals) | given
    free = [each for each in Roles(hints, [], []).of_plant if not each.is_still]
    free = sorted(free, key=lambda each: hints[each] is Hint.NONE)[:MAX_COMPARED]
    for signal in [each for each in free if hints[each] is Hint.NONE]:
        if any(is_running_sum(signal, each) for each in free if each is not signal):
            hints[signal] = Hint.COMPUTED
            free.remove(signal)
    answering = []
    for stepped in [each for each in signals if each.is_stepped][:MAX_COMPARED]:
        if hints[stepped] in (Hint.NONE, Hint.SET_POINT, Hint.MODE):
            found = _controllers(stepped, [each for each in free if each is not stepped])
            answering += found
            if found and hints[stepped] is Hint.NONE and stepped not in answering:
                is_flag = set(stepped.values) == {0, 1} and not trackers(stepped, free)
                hints[stepped] = Hint.MODE if is_flag else Hint.SET_POINT
    set_points = [each for each in signals if hints[each] is Hint.SET_POINT]
    for signal in free:
        # A master's output is its slave's set point, and does not go to the plant.
        is_output = hints[signal] in (Hint.OP, Hint.MV)
        if is_output and any(is_formula(signal, [each]) for each in set_points):
            others = [each for each in free if hints[each] is hints[signal] and each is not signal]
            hints[signal] = Hint.SET_POINT if others else hints[signal]
    measured = [each for each in free if hints[each] not in (Hint.SET_POINT, Hint.OP)]
    tracked = [found for each in set_points for found in trackers(each, measured)]
    return Roles(hints, tracked, answering)


def _by_name(signals: list[Signal]) -> dict[Signal, Hint]:
    """Read the names. One with two meanings takes the one that the other names leave free."""
    hints = {each: hint(each.column.name) for each in signals}
    present = set(hints.values())
    # Alone, P is a pressure and I a current.
    terms = [each for each in signals if each.column.bare_name.upper() in ("P", "I", "D")]
    letters = {parameter(each.column.name): each for each in signals}
    if {"x", "y"} <= letters.keys():
        # With a set point w, these are the German letters. Otherwise y may be either.
        pair = (Hint.PV, Hint.OP) if "w" in letters else (Hint.EITHER, Hint.EITHER)
        hints[letters["x"]], hints[letters["y"]] = pair
    for signal, own in hints.items():
        if signal.column.is_mode:
            hints[signal] = Hint.MODE
        elif signal in terms and len(terms) > 1 and len(signals) > len(terms) + 1:
            hints[signal] = Hint.COMPUTED
        elif own is Hint.MODE and signal.levels > MAX_MODES:
            hints[signal] = Hint.NONE
        elif own is Hint.MV and Hint.PV in present:
            hints[signal] = Hint.OP
        elif own is Hint.EITHER and Hint.PV in present and not present & {Hint.OP, Hint.MV}:
            hints[signal] = Hint.MV
    return hints


def _controllers(stepped: Signal, others: list[Signal]) -> list[Signal]:
    """Return those that answer both this step and a measurement's noise, as only a controller does.

    The step is then of a set point or a mode. A plain formula of the two proves nothing.
    """
    held = trackers(stepped, others)
    kicked = [each for each in others if jumps_with(each, stepped)]
    pairs = [(each, measured) for each in kicked for measured in others if measured not in kicked]
    if held and not kicked:
        pairs = [(each, measured) for each in others if each not in held for measured in held]
    pairs = [pair for pair in pairs if share_noise(*pair)]
    formulas = [each for each, measured in pairs if is_formula(each, [stepped, measured])]
    return [each for each, _ in pairs if each not in formulas]

"""Guess which signals are the test's outputs, or ask."""

import numpy as np

from tuning.basics import StudyError
from tuning.fitting.columns.kinship import is_formula, is_running_sum, share_noise
from tuning.fitting.columns.responses import (
    RESPONDS,
    can_fit,
    has_noise,
    is_sooner,
    response_time,
    rough_fit,
)
from tuning.fitting.columns.roles import MAX_COMPARED, Roles
from tuning.fitting.estimate import Estimate
from tuning.recordings import STEPPED, Hint, Signal, is_readback, same_loop

# How surely a signal is what a loop measures.
UNLIKELY, UNNAMED, NAMED, A_PV, THE_PV = range(5)
RANKS = {
    Hint.PV: A_PV,
    Hint.QUANTITY: NAMED,
    Hint.EITHER: NAMED,
    Hint.MV: NAMED,
    Hint.NONE: UNNAMED,
    Hint.ACTUATOR: UNNAMED,
}
TWINS, ROUGH_TWINS = 1.05, 1.5  # response times nearer than this are of one place in the plant
AS_WELL = 0.03  # of the variance
LATE = 10  # rows


def guess_outputs(roles: Roles, source: Signal, notes: list[str]) -> list[Signal]:
    """The loop's measurement; or two that respond one after the other, the sooner first."""
    ranks = _candidates(roles, source)
    tried = [each for each in ranks if can_fit(source, each)][:MAX_COMPARED]
    if len(tried) < 2:
        return tried or [*ranks][:1]
    fits = {each: rough_fit(source, each) for each in tried}
    # "Total flow" is only named like a sum, and is the output if nothing better named responds.
    if any(ranks[each] > UNLIKELY and fits[each].explained > RESPONDS / 2 for each in tried):
        tried = [each for each in tried if ranks[each] > UNLIKELY]
    tried = [
        each for each in tried if ranks[each] == THE_PV or not _steps_by_itself(each, fits[each])
    ] or tried
    best = max(fits[each].explained for each in tried)
    likely = [each for each in tried if fits[each].explained > min(RESPONDS, best - AS_WELL)]
    # The loop's own measurement is not given up for a column that happens to fit better.
    if ranks[tried[0]] >= A_PV and ranks[tried[0]] > ranks[likely[0]]:
        chosen = tried[:1]
    else:
        likely = [
            each
            for each in likely
            if ranks[each] > UNNAMED
            or not any(is_running_sum(each, other, source) for other in likely)
        ]
        likely = _originals({each: fits[each] for each in likely}, ranks, roles, notes)
        chosen = _chain(likely, fits, ranks) if best > RESPONDS else likely[:1]
    if others := [each for each in likely if each not in chosen and best > RESPONDS]:
        names = ", ".join(each.name for each in others[:5])
        notes.append(f"The input also moves {names}. Change the outputs if you want another.")
    return chosen


def _steps_by_itself(signal: Signal, fit: Estimate) -> bool:
    """A load that steps some time after the input is a rough likeness of a late response."""
    is_late = response_time(fit) > LATE * np.median(np.diff(signal.t))
    return bool(signal.step_score >= STEPPED and is_late and fit.explained < 1 - AS_WELL)


def _candidates(roles: Roles, source: Signal) -> dict[Signal, int]:
    """With their ranks, the surest first. Each doubtful kind goes while anything else is left."""
    rest = [each for each in roles.hints if each is not source]
    found = [each for each in rest if np.ptp(each.values)]
    if not found:
        still = f"{rest[0].name} never moves" if rest else "there is none"
        raise StudyError(f"A test needs an output that responds, but {still}.", "outputs")

    def rank(signal: Signal) -> int:
        own = RANKS.get(roles.hints[signal], UNLIKELY)
        if own == A_PV and same_loop(signal.column.name, source.column.name):
            return THE_PV
        return A_PV if signal in roles.tracked and own != UNLIKELY else own

    has_pv = any(rank(each) >= A_PV for each in found)
    for keep in (
        lambda each: each in roles.of_plant,
        lambda each: not is_formula(each, [source]),
        lambda each: rank(each) > UNLIKELY or not has_pv,
        lambda each: each.step_score < 0.9 or rank(each) >= A_PV,
        lambda each: not is_readback(each.column.name),
    ):
        found = list(filter(keep, found)) or found
    return {each: rank(each) for each in sorted(found, key=rank, reverse=True)}


def _originals(
    fits: dict[Signal, Estimate], ranks: dict[Signal, int], roles: Roles, notes: list[str]
) -> list[Signal]:
    """One of each set that come from the same sensor: the best named, and else the unfiltered."""
    sources: dict[Signal, list[Signal]] = {}
    for signal in fits:
        # In manual, a set point may be made to track the measurement.
        aims = [each for each in roles.set_points if not is_formula(signal, [each])]
        kin = (
            other
            for other in sources
            if is_formula(signal, [other, *aims])
            or (share_noise(signal, other) and has_noise(other, fits[other]))
        )
        sources.setdefault(next(kin, signal), []).append(signal)
    originals = []
    for first, family in sources.items():
        equals = [each for each in family if ranks[each] == ranks[first]]
        soonest = min((fits[each] for each in equals), key=response_time)
        original, *copies = (each for each in equals if not is_sooner(soonest, fits[each], 1.02))
        for copy in copies:
            if fits[copy].gain * fits[original].gain < 0:
                raise StudyError(
                    f"One of {original.name} and {copy.name} is computed from the other, and they "
                    "move opposite ways. Say which is the measurement.",
                    "outputs",
                )
        notes += [
            f"Left out {each.name}, which seems to be computed from {original.name}."
            for each in family
            if each is not original
        ]
        originals.append(original)
    return originals


def _chain(
    responding: list[Signal], fits: dict[Signal, Estimate], ranks: dict[Signal, int]
) -> list[Signal]:
    """Two, if they stand out as two places in the plant. Else the surest."""
    twins = TWINS
    if len(responding) > 2:
        named = [each for each in responding if ranks[each] >= NAMED]
        responding, twins = named or responding, ROUGH_TWINS
    places: list[Signal] = []
    for signal in responding:
        own = fits[signal]
        if all(is_sooner(own, fits[at], twins) or is_sooner(fits[at], own, twins) for at in places):
            places.append(signal)
    # What moves within a sample of the input only reads it back.
    step = np.median(np.diff(responding[0].t))
    places = [
        each for each in places if response_time(fits[each]) > step or ranks[each] >= NAMED
    ] or places
    if len(places) != 2:
        return places[:1]
    return sorted(places, key=lambda each: response_time(fits[each]))

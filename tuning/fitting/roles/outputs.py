"""Find which signals are the test's outputs, or ask."""

from itertools import chain

import numpy as np

from tuning.basics import StudyError
from tuning.fitting.roles.derived import is_formula, share_noise
from tuning.fitting.roles.hints import MAX_COMPARED, Roles, WhichColumnError
from tuning.fitting.roles.responses import RESPONDS, RoughFit, rough_fit
from tuning.recordings import Hint, Signal, is_readback, same_loop, usual_step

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
AS_WELL = 0.03  # of the variance: fits nearer than this are as good as each other
CROWDED = 1.5  # among more than two outputs, response times must differ by this to count


def guess_outputs(roles: Roles, source: Signal, notes: list[str]) -> list[Signal]:
    """Return the loop's measurement; or two that respond one after the other, the sooner first."""
    ranks = _candidates(roles, source)
    tried = [*ranks][:MAX_COMPARED]
    if len(tried) < 2 or source.is_still:
        return tried[:1]
    fits = {each: rough_fit(source, each) for each in tried}
    # "Total flow" is only named like a sum, and is the output if nothing better named responds.
    if any(ranks[each] > UNLIKELY and fits[each].explained > RESPONDS / 2 for each in tried):
        tried = [each for each in tried if ranks[each] > UNLIKELY]
    # A load that steps some time after the input is a rough likeness of a late response.
    tried = [
        each
        for each in tried
        if ranks[each] == THE_PV or not each.is_stepped or fits[each].explained > 1 - AS_WELL
    ] or tried
    best = max(fits[each].explained for each in tried)
    likely = [each for each in tried if fits[each].explained > min(RESPONDS, best - AS_WELL)]
    # The loop's own measurement is not given up for a column that happens to fit better.
    if ranks[tried[0]] >= A_PV and ranks[tried[0]] > ranks[likely[0]]:
        chosen = tried[:1]
    else:
        likely = _originals({each: fits[each] for each in likely}, ranks, roles, notes)
        chosen = _chain(likely, fits, ranks) if best > RESPONDS else likely[:1]
    if others := [each for each in likely if each not in chosen and best > RESPONDS]:
        names = ", ".join(each.name for each in others)
        notes.append(f"The input also moves {names}. Change the outputs if you want another.")
    return chosen


def is_outer_first(source: Signal, outputs: list[Signal]) -> tuple[bool, bool]:
    """Return whether the second output responds sooner, and whether it then drives the first."""
    first, second = (rough_fit(source, each) for each in outputs)
    if not second.is_sooner_than(first):
        return False, False
    in_series = rough_fit(outputs[1], outputs[0], is_measured=True)
    return True, in_series.explained > first.explained - AS_WELL


def _candidates(roles: Roles, source: Signal) -> dict[Signal, int]:
    """Rank the signals, the surest first. Each doubtful kind goes while anything else is left."""

    def rank(signal: Signal) -> int:
        own = RANKS.get(roles.hints[signal], UNLIKELY)
        if own == A_PV and same_loop(signal.column.name, source.column.name):
            return THE_PV
        return A_PV if signal in roles.tracked and own != UNLIKELY else own

    rest = sorted((each for each in roles.hints if each is not source), key=rank, reverse=True)
    found = [each for each in rest if np.ptp(each.values)]
    if not rest:
        raise StudyError("A test needs an output that responds, but there is none.", "outputs")
    if rest[0] not in found and (rank(rest[0]) >= A_PV or not found):
        raise StudyError(
            f"{rest[0].name} never moves. Check that measurement, or name another output.",
            "outputs",
        )
    has_pv = any(rank(each) >= A_PV for each in found)
    for keep in (
        lambda each: each in roles.of_plant,
        lambda each: not is_formula(each, [source]),
        lambda each: rank(each) > UNLIKELY or not has_pv,
        lambda each: not is_readback(each.column.name),
    ):
        found = list(filter(keep, found)) or found
    return {each: rank(each) for each in found}


def _originals(
    fits: dict[Signal, RoughFit], ranks: dict[Signal, int], roles: Roles, notes: list[str]
) -> list[Signal]:
    """Return one of each set from the same sensor: the best named, and else the unfiltered."""
    families: dict[Signal, list[Signal]] = {}
    for signal in fits:
        # In manual, a set point may be made to track the measurement.
        aims = [each for each in roles.set_points if not is_formula(signal, [each])]
        related = (each for each in families if is_formula(signal, [each, *aims]))
        # Two sensors both pass on the roughness of a random input.
        copied = (
            each for each in families if share_noise(signal, each) and not fits[each].is_rough
        )
        families.setdefault(next(chain(related, copied), signal), []).append(signal)
    originals = []
    for first, family in families.items():
        equals = [each for each in family if ranks[each] == ranks[first]]
        soonest = min(fits[each].time for each in equals) + usual_step(first.t) / 2
        original, *copies = (each for each in equals if fits[each].time <= soonest)
        if mirrored := [each for each in copies if fits[each].gain * fits[original].gain < 0]:
            why = "one is computed from the other, and they move opposite ways"
            raise WhichColumnError([original, *mirrored], "outputs", why)
        notes += [
            f"Left out {each.name}, which seems to be computed from {original.name}."
            for each in family
            if each is not original
        ]
        originals.append(original)
    return originals


def _chain(
    responding: list[Signal], fits: dict[Signal, RoughFit], ranks: dict[Signal, int]
) -> list[Signal]:
    """Return two, if they stand out as two places in the plant. Otherwise return the surest."""
    apart = [CROWDED] if len(responding) > 2 else []
    if apart:
        responding = [each for each in responding if ranks[each] >= NAMED] or responding
    places: list[Signal] = []
    for signal in responding:
        pairs = (sorted((fits[signal], fits[at]), key=lambda fit: fit.time) for at in places)
        if all(one.is_sooner_than(other, *apart) for one, other in pairs):
            places.append(signal)
    # What moves within a row of the input only reads it back.
    row = usual_step(responding[0].t)
    places = [each for each in places if fits[each].time > row or ranks[each] >= NAMED] or places
    return sorted(places, key=lambda each: fits[each].time) if len(places) == 2 else places[:1]

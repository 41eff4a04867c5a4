"""How one design's metrics stand to another's, as the parts of a sentence."""

from components.state.evaluated import Evaluated, Shown
from components.words.measures import worst_ms_of
from components.words.signals import actuator_word, amount
from components.words.wording import figure
from tuning.structures import STRUCTURES

TIE_RATIO = 1.03  # metrics closer than this are called level
NOTABLE = 1.1  # a smaller ratio is not worth a mention


def less(value: float, than: float) -> str:
    """Say by what percentage a value is less, which is never 100% unless nothing at all is left."""
    share = 1 - value / than
    return f"{min(share, 0.99):.0%} less" if share < 1 - 1e-6 else "no"


def more(value: float, than: float, what: str) -> str:
    # From 1.95 on, two digits read as 2.0 times, which is plainer than a percentage.
    ratio = value / than
    return (
        f"{ratio - 1:.0%} more {what}" if ratio < 1.95 else f"{figure(ratio, 2)} times the {what}"
    )


def when_after(response: str) -> str:
    return "after a set-point step" if response == "setpoint" else "after a load"


def prices(evaluated: Evaluated, design: Shown, rival: Shown, response: str) -> list[str]:
    """What the design takes that its rival does not, in robustness, travel, noise and equipment.

    The travel is that of the step `response`.
    """
    own, other = design.result, rival.result
    found, mine, theirs = [], own.weakest, other.weakest
    if mine.worst_ms and theirs.worst_ms and mine.worst_ms > TIE_RATIO * theirs.worst_ms:
        loss = "being fragile" if mine.fragile and not theirs.fragile else "less robustness"
        where = ", each at its weakest point" if own.points else ""
        found.append(f"{loss} (Ms {worst_ms_of(mine)} against {worst_ms_of(theirs)}{where})")
    for key, moved in (("tv", actuator_word(evaluated.study)), ("tv_fast", "fast input")):
        travel, rivals = (each.responses[response].indices.get(key, 0) for each in (own, other))
        if travel is None and rivals is not None and own.responses[response].impulses:
            found.append(f"impulses at the {moved}")
        elif travel and rivals and travel > NOTABLE * rivals:
            found.append(more(travel, rivals, f"{moved} travel {when_after(response)}"))
    noise, rivals = own.valve_noise, other.valve_noise
    if noise and rivals and noise > NOTABLE * rivals and evaluated.aim != "spare_valve":
        sizes = f"{amount(evaluated.study, 'u', noise)} against {figure(rivals)}, RMS"
        found.append(
            f"{more(noise, rivals, f'noise at the {actuator_word(evaluated.study)}')} ({sizes})"
        )
    needs, rival_needs = (STRUCTURES[each.structure].needs for each in (design, rival))
    if needs and needs != rival_needs:
        found.append(needs)
    if has_feedforward(design, evaluated.load) and not has_feedforward(rival, evaluated.load):
        found.append("a measured load")
    return found


def has_feedforward(design: Shown, response: str) -> bool:
    return response == "measured_load" and design.result.feedforward is not None

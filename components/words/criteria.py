"""The metrics that tunings are traded on, with their names and units."""

from components.words.signals import error_unit, in_unit, unit_of
from components.words.wording import figure, titled
from tuning import Study
from tuning.tradeoffs import Criterion

SYMBOLS = {"iae": "IAE", "worst_ms": "worst Ms", "tv": "TV", "noise_gain": "noise gain"}
CRITERIA = SYMBOLS | {"iae": "error, IAE", "tv": "valve travel, TV"}


def unit_of_criterion(study: Study, criterion: Criterion) -> str:
    """A sum over actuators or sensors has a unit only if they all have the same."""
    plant, is_shared = study.model, any(each.structure == "midranging" for each in study.designs)
    moved = _common_unit(study, ["u", "u_fast"] if is_shared else ["u"])
    measured = _common_unit(study, plant.measurements)
    noise = f"{moved} per {measured}" if moved and measured else ""
    units = {"iae": error_unit(study, "iae"), "tv": unit_of(study, "u"), "noise_gain": noise}
    return units.get(criterion, "")


def criterion_title(study: Study, criterion: Criterion) -> str:
    return titled(CRITERIA[criterion], unit_of_criterion(study, criterion))


def criterion_amount(study: Study, criterion: Criterion, value: float | None) -> str:
    return in_unit(figure(value), unit_of_criterion(study, criterion))


def _common_unit(study: Study, signals: list[str]) -> str:
    units = {unit_of(study, signal) for signal in signals}
    return units.pop() if len(units) == 1 else ""

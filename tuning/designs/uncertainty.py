"""The warning for a design that is unstable on a plant which the data cannot rule out."""

from itertools import groupby

from tuning.basics import Alert, DesignError, Finding
from tuning.designs.box_search import unstable_point
from tuning.designs.closed_loop import ClosedLoop
from tuning.designs.tuner import guarded
from tuning.plant import Parameter, Plant, parameters, size_of
from tuning.rules import rounded
from tuning.study import Uncertainty


def fails_within(closed: ClosedLoop, centre: Plant, uncertainty: Uncertainty) -> Finding | None:
    """Warn if a design is unstable anywhere within the uncertainty round the plant `centre`."""
    try:
        with guarded():
            point = unstable_point(closed, centre, uncertainty.box(centre))
    except DesignError:
        return Alert.UNCERTAINTY_TOO_WIDE.of()
    if point is None:
        return None
    places, count = [], len(centre.processes)
    listed = [each for each in parameters(centre) if each in point]
    for position, own in groupby(listed, lambda parameter: parameter.process):
        *others, last = (_in_words(centre, each, point[each]) for each in own)
        where = f" in G{'₁₂₃'[count - 1 - position]}" if count > 1 else ""
        places.append(" and ".join(filter(None, [", ".join(others), last])) + where)
    errors = ", and ".join(places) or "no error at all"
    return Alert.MAY_BE_UNSTABLE.of(errors=errors)


def _in_words(plant: Plant, parameter: Parameter, error: float) -> str:
    size = f"{rounded(size_of(plant, parameter, error)):g}".replace("-", "−")
    if parameter.quantity != "gain":
        name = "lag" if parameter.quantity == "lag" else "dead time"
        return f"a {name} of {size} {plant.units.time}"
    if error <= -1:
        return "a gain of the other sign"
    return f"{rounded(100 * abs(error), 2):g}% {'more' if error > 0 else 'less'} gain ({size})"

"""When the plots keep their horizon after an edit, and when it is chosen afresh."""

import math

from components.state.evaluated import Evaluated

# A horizon is kept while it is within these multiples of the one that would be chosen afresh.
HORIZON_SLACK = (0.75, 2.0)
SETTLED_SHARE = (0.35, 0.85)  # of the horizon, for the slowest settling time


def with_horizon(evaluated: Evaluated) -> Evaluated:
    """Write the horizon out, so that a drag neither moves it nor recomputes other designs."""
    horizon = evaluated.study.horizon
    if horizon and (not evaluated.view.fit_horizon or _plainly_suits(evaluated)):
        return evaluated
    wanted, (least, most) = evaluated.fitting_horizon(), HORIZON_SLACK
    if horizon and least * wanted <= horizon <= most * wanted:
        return evaluated
    view = evaluated.view.model_copy(update={"fit_horizon": True}).model_dump(exclude_defaults=True)
    return Evaluated(evaluated.data | {"horizon": wanted, "view": view})


def _plainly_suits(evaluated: Evaluated) -> bool:
    """Whether the curves show it already, which saves a long simulation of each design."""
    stable = [design.result for design in evaluated.plotted if design.result.stable]
    times = [each.indices["settling_time"] for d in stable for each in d.responses.values()]
    slowest = max((math.inf if time is None else time for time in times), default=0.0)
    return SETTLED_SHARE[0] <= slowest / evaluated.horizon <= SETTLED_SHARE[1]

"""When a stable design takes far longer to settle than its plant would need."""

from collections.abc import Callable

from tuning.analysis import Robustness
from tuning.basics import Alert, Finding
from tuning.plant import Process
from tuning.rules import rounded

# A plant settles in about four times the sum of its lags and dead time. The most cautious tuning
# in common use, a λ of three times that sum, takes three times as long, and so stays clear.
SLUGGISH = 5 * 4


def sluggishness(
    robustness: Robustness, path: Process, settling_time: Callable[[], float | None], unit: str
) -> Finding | None:
    """Warn if the set-point response settles far later than the plant does.

    Only a plant that settles by itself gives a time to judge by.
    """
    own = path.delay + sum(-1 / pole.real for pole in path.poles) if path.is_stable else 0.0
    # A loop settles in about four radians of its crossover, so a quick one need not be simulated.
    if (
        not (own and robustness.stable and robustness.crossovers)
        or robustness.crossovers[0] * own > 0.5
    ):
        return None
    time = settling_time()
    if time and time > SLUGGISH * own:
        return Alert.SLUGGISH.of(time=rounded(time), unit=unit)
    return None

"""What a design does across a study's operating points."""

from collections.abc import Iterator, Sequence

from tuning.basics import Alert, Finding
from tuning.designs import DesignResult, FailedDesign, ms_digits


def faults_at(
    points: Sequence[DesignResult | FailedDesign], on_the_plant: DesignResult
) -> Iterator[Finding]:
    """Warn of each point at which a design fails, but for the plant itself, which has its own."""
    for each in points:
        if isinstance(each, FailedDesign):
            yield Alert.NOT_TUNED_AT_A_POINT.of(point=each.name, why=each.reason)
        elif each.robustness is on_the_plant.robustness:
            continue
        elif not each.stable:
            yield Alert.UNSTABLE_AT_A_POINT.of(point=each.name)
        elif each.fragile:
            ms, decimals = each.worst_ms, ms_digits(each.worst_ms) - 1
            yield Alert.FRAGILE_AT_A_POINT.of(point=each.name, ms=ms, decimals=decimals)

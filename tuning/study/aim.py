"""What the loop is for, as a study states it."""

from typing import Literal, get_args

from tuning.basics import Positive, StudyPart
from tuning.rules.averaging import Upset

AimKind = Literal["tight", "spare_valve", "smooth_flow"]
AIMS: tuple[AimKind, ...] = get_args(AimKind)


class Aim(StudyPart):
    """An aim and its limit. The other aims' limits are kept, and have no effect.

    `movement` is the RMS by which noise may move the valve. `swing` is how far the step `upset` may
    move y.
    """

    kind: AimKind = "tight"
    movement: Positive | None = None
    swing: Positive | None = None
    upset: Upset | None = None

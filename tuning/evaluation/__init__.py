"""A whole study evaluated, with a cache, and one design tried many times."""

from tuning.evaluation.holding import better_test
from tuning.evaluation.published import (
    Case,
    Paper,
    PrintedNumber,
    Rematch,
    case_named,
    case_study,
    computed_case,
    papers,
)
from tuning.evaluation.ranges import beyond_range, odd_values
from tuning.evaluation.recommending import (
    blank_present,
    is_good_enough,
    not_justified,
    recommended_beside,
    recommended_loops,
    starting_study,
    verdict_on_record,
)
from tuning.evaluation.saving import in_full, settings_in_force, share_link
from tuning.evaluation.scales import scale_of
from tuning.evaluation.trials import Knob, Trial, Trials, as_study_errors, knobs_of
from tuning.evaluation.whole_study import Evaluation, StudyLike, evaluate

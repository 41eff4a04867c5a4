"""A whole study evaluated, with a cache, and one design tried many times."""

from tuning.evaluation.aims import (
    aim_of,
    greatest_rate,
    is_good_enough,
    is_within,
    lacking,
    limit_of,
    limited_figure,
    meets_aim,
    upset_of,
)
from tuning.evaluation.equal_ms import equal_robustness, retuned_design
from tuning.evaluation.holding import better_test
from tuning.evaluation.published import (
    Case,
    Paper,
    PrintedNumber,
    Rematch,
    case_named,
    case_study,
    computed_case,
    example,
    papers,
)
from tuning.evaluation.ranges import beyond_range, odd_values
from tuning.evaluation.recommending import (
    blank_present,
    not_justified,
    recommendation,
    recommended_beside,
    starting_designs,
    starting_study,
    verdict_on_record,
)
from tuning.evaluation.saving import in_full, read_link, settings_in_force, share_link
from tuning.evaluation.scales import scale_of
from tuning.evaluation.trials import Knob, Trial, Trials, as_study_errors, knobs_of
from tuning.evaluation.whole_study import Evaluation, StudyLike, evaluate

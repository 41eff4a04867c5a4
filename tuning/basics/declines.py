"""Every reason for which a design cannot be tuned, or put in a PID form, with its words."""

from functools import partial

from tuning.basics.findings import FindingKind, Severity, Wording

_failure = partial(Wording, severity=Severity.FAILURE)
_of_a_rule = partial(_failure, subject="{rule}")


class Decline(FindingKind):
    # A structure.
    NEEDS_A_SENSOR = _failure(
        "{subject} needs a second measurement", "Edit the plant, and give it a second process."
    )
    NEEDS_AN_ACTUATOR = _failure(
        "{subject} needs a second actuator", "Edit the plant, and give it a fast input."
    )
    NEEDS_STABLE_PLANT = _failure("{subject} needs a stable plant, with no integrator")
    NEEDS_UNSTABLE_PLANT = _failure("{subject} needs an unstable plant")
    NEEDS_AN_INTEGRATOR = _failure("{subject} needs a plant with one integrator")
    NEEDS_DEAD_TIME = _failure("{subject} needs a dead time to predict")
    NEEDS_SHORT_DEAD_TIME = _failure("{subject} needs a dead time under twice the unstable lag")
    NEEDS_STABLE_SECONDARY = _failure("{subject} needs a stable secondary process")
    PRIMARY_INTEGRATES = _failure("{subject} needs a primary with no integrator")
    NEEDS_STABLE_FAST_INPUT = _failure(
        "{subject} needs a stable fast input, and a plant with no unstable pole"
    )
    FAST_INPUT_IS_SLOW = _failure(
        "the fast input's lag, {fast:.3g}, must be shorter than the valve's, {slow:.3g}",
        "Edit the plant.",
    )
    VALVE_HAS_NO_LAG = _failure("its zeros leave the valve's model no lag to tune on")
    LOOP_COUNT = _failure(
        "this design has {loops} loops, but the plant has {processes} processes",
        "Give it one loop for each.",
    )

    # A rule.
    NOT_FOR_UNSTABLE = _of_a_rule("{subject} is not for unstable processes")
    NO_SUCH_FORM = _of_a_rule("{subject} has no {form} controller")
    NO_ULTIMATE_GAIN = _of_a_rule(
        "{subject} needs an ultimate gain, and there is none",
        detail="no proportional gain takes this loop from stable to a steady cycle",
    )
    DIVIDES_BY_DEAD_TIME = _of_a_rule("{subject} divides by the dead time, and the model has none")
    NEEDS_A_LAG = _of_a_rule("{subject} needs a process that settles with a lag")
    CANCELS_EVERY_POLE = _failure(
        "{subject} cancels every pole, so all must be stable", subject="{rule}'s rule"
    )
    NO_LAG_TO_CANCEL = _failure("PI needs a stable lag to cancel, and there is none")
    DOUBLE_INTEGRATOR = _failure("PI cannot hold a double integrator")
    NO_SUCH_DAMPING = _failure("no gain gives a pair of poles with ζ = {zeta:g} on this process")
    SEES_NO_GAIN = _failure(
        "the process that this loop sees has a zero at the origin, and so no steady-state gain"
    )
    INNER_LOOP_HAS_NO_GAIN = _failure("the inner loop passes nothing on", "Give it some gain.")
    INNER_LOOP_DOES_NOT_TRACK = _failure(
        "the inner loop does not follow its set point", "Give it some gain."
    )

    # A loop's keys.
    RATE_TOO_LOW = _failure("λs must be above {least:.4g}", "Raise it.")
    TAU_C_IS_ZERO = _failure("with no dead time τc must be above 0", "Raise it.")
    TOO_FEW_POLES = _failure("this process has only {count} poles", "Cancel fewer.")
    HALF_A_PAIR = _failure("that is half of a complex pair", "Cancel {fewer} or {more}.")
    NO_PID_LEFT = _failure("this choice leaves no PID controller", "Change λ or cancel.")
    NEEDS_RANGES = _failure(
        "this form counts in % of span, so it needs the range of {signals}",
        "Give it under Signals, or choose another form.",
    )
    NOT_TYPED = _failure("type the controller's {name}")
    TARGET_NEVER_STABLE = _failure(
        "{asked} cannot be reached", detail="this rule gives no stable loop"
    )
    TARGET_TOO_LOW = _failure(
        "{asked} cannot be reached",
        "Ask for more.",
        "the lowest that this rule gives here is {lowest:.4g}",
    )
    TARGETS_TOO_LOW = TARGET_TOO_LOW._replace(detail="the nearest is {nearest}")
    LIMIT_TOO_LOW = _failure(
        "{name} cannot be held to {asked:.4g}{beside}",
        "Raise it to {lowest:.4g} or more.",
    )
    NEVER_STABLE = _failure("no {form} controller was found that is stable{where}")
    NEEDS_A_LEVEL = _failure("averaging is for a process with one integrator, such as a level")
    NO_SUCH_UPSET = _failure("this plant has no such upset", "Choose another.")
    UPSET_DOES_NOT_LAST = _failure(
        "this upset does not keep the measurement moving, so it sets no gain",
        "Choose another, or give it a size.",
    )

    # A default.
    RULE_NEVER_STABLE = _failure(
        "{subject} does not give a stable loop on this process", subject="{rule} tuning"
    )
    RULE_NEVER_ROBUST = _failure(
        "{subject} does not give a robust loop on this process",
        detail="Ms stays over 2",
        subject="{rule} tuning",
    )
    NO_RULE_STABLE = _failure("no rule gives a stable {loop} on this process")
    NO_RULE_ROBUST = _failure(
        "no rule gives a robust {loop} on this process", detail="Ms stays over 2"
    )

    # Model reduction.
    UNSTABLE_SECONDARY = _failure(
        "there is no simple model for a primary beside an unstable secondary"
    )
    UNSTABLE_OSCILLATION = _failure(
        "an oscillating unstable process has no simple model to tune on"
    )
    TOO_MANY_UNSTABLE_POLES = _failure(
        "the process has {count} integrating or unstable poles, and this rule's model can hold "
        "only {order}"
    )
    ZERO_AT_THE_ORIGIN = _failure(
        "the process has a zero at the origin, and so no steady-state gain"
    )
    LIGHTLY_DAMPED = _failure(
        "the process has a lightly damped pair of {roots} (ζ = {zeta:.2g}), which lags and a dead "
        "time cannot honestly stand for"
    )
    ZERO_WITHOUT_A_LAG = _failure("the process has a zero with no lag to cancel it against")

    # Feedforward.
    NEEDS_A_LOAD = _failure("feedforward needs a measured load", "Edit the plant, and give it one.")
    NEEDS_SIMPLE_MODELS = _failure("lead-lag feedforward needs simple models", "{why}")
    LOAD_RUNS_AWAY = _failure("the load runs away, and the path that would answer it does not")
    ONLY_THE_VALVE_INTEGRATES = _failure(
        "the valve's path integrates and the load's does not, so no lasting move is needed"
    )
    A_PATH_HAS_NO_GAIN = _failure("one of the two paths has no steady-state gain")

    # A controller's sheet.
    RANGE_AWAITED = _failure("it needs the range of {signals}")
    RANGE_MISSING = RANGE_AWAITED._replace(advice="Give it under Signals.")
    NO_GAINS = _failure("all its gains are 0")
    SIGNS_DIFFER = _failure("its gains differ in sign, which only the parallel form can hold")
    NO_PROPORTIONAL_TERM = _failure(
        "it has no proportional term, which this form multiplies the others by",
        "Use independent gains, as in the parallel form.",
    )
    NO_SERIES_FORM = _failure(
        "there is no series form",
        "Use the ideal or the parallel form.",
        "its zeros are complex, since Ti = kp/ki = {ti:.4g} is less than 4·Td = 4·kd/kp = "
        "{least:.4g}",
    )
    WEIGHT_NEEDS_UNSTABLE_FILTER = _failure(
        "its kp and ki differ in sign, so its set-point weight would need an unstable filter",
        "Set b to 1.",
    )
    UNSTABLE_FILTER = _failure(
        "the controller's filter is not stable by itself, so it would run away whenever the loop "
        "is in manual or at a limit",
        "Use a tuning whose filter is stable.",
    )
    BARE_DERIVATIVE = _failure(
        "it has a derivative with no filter, so noise would drive a real block to its limits",
        "Give it a filter, as a lag in its denominator.",
    )
    NO_FILTER_SUITS = _failure(
        "no derivative filter that this block allows leaves its gain positive",
        "Use a tuning with less derivative action.",
    )
    BARE_LEAD = _failure(
        "it has a lead with no lag, so noise on the load would drive the output to its limits",
        "Give it a lag of a tenth of the lead or more.",
    )

    # A design that can be tuned, but is of no use to compare.
    UNSTABLE_HERE = _failure("unstable here")

    # The arithmetic.
    OVERFLOW = _failure(
        "the numbers in this design are too far apart to compute with",
        "Bring its knobs nearer to the plant's own time constants and gains.",
    )
    ALGEBRAIC_LOOP = _failure(
        "the loop has no solution",
        "Change the sign or the size of the controller's gain.",
        "its gain at infinite frequency is exactly −1",
    )
    TOO_MANY_POLES = _failure(
        "the loop has {order} poles, too many close together to judge its stability",
        "Merge the plant's fastest lags into its dead time.",
    )

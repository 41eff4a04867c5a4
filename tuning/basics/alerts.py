"""Every warning that a design, its run or its sheets can carry, with its words."""

from tuning.basics.findings import FindingKind, Severity, Wording

FAILURE = Severity.FAILURE


class Alert(FindingKind):
    # The whole design.
    UNSTABLE = Wording("unstable", detail="{cause}", severity=FAILURE)
    FRAGILE = Wording("fragile", detail="the worst Ms is {ms:.{decimals}f}, over 2")
    SLUGGISH = Wording(
        "sluggish",
        "Give it more integral action, unless that is meant.",
        "it takes {time:,.12g} {unit} to settle after a set-point step, far longer than the plant "
        "needs",
    )
    MAY_BE_UNSTABLE = Wording(
        "may be unstable",
        "Retune it, or test the plant again.",
        "within the plant's uncertainty, it fails with {errors}",
    )
    UNSTABLE_AT_A_POINT = Wording(
        "unstable at the operating point {point}", "Slow it, or schedule it.", severity=FAILURE
    )
    FRAGILE_AT_A_POINT = FRAGILE._replace(cause="fragile at the operating point {point}")
    NOT_TUNED_AT_A_POINT = Wording(
        "it cannot be tuned at the operating point {point}", "{why}", severity=FAILURE
    )
    UNCERTAINTY_TOO_WIDE = Wording(
        "not checked", "Narrow it.", "the plant's uncertainty is too wide to compute with"
    )
    INNER_LOOP_UNSTABLE = Wording(
        "the {inner} loop is unstable by itself, so the plant fails when the {outer} loop is put "
        "in manual"
    )
    TOO_MANY_OSCILLATIONS = Wording(
        "the responses hold too many oscillations to follow past t = {time:.4g}, so they have no "
        "indices",
        "Shorten the horizon.",
    )
    UNBOUNDED_GAIN = Wording(
        "the loop's gain grows without bound at high frequency, so the curves are drawn with a "
        "very fast filter",
        "Give the derivative a filter of its own.",
    )
    SCAN_DECIDES = Wording(
        "the scan time, {scan:g} {unit}, decides whether this loop is stable, so its step "
        "responses are drawn scan by scan, and have no indices"
    )
    LONG_SCAN = Wording(
        "the scan time, {scan:g} {unit}, is long beside this loop, so the step responses and their "
        "indices are rough",
        "Scan within {longest:g} {unit}, or check the run in Equipment.",
    )

    # The study's aim.
    AIM_NEEDS_NOISE = Wording("give the noise, and the valve movement that can be borne")
    AIM_NEEDS_A_SWING = Wording("give the swing that is allowed")
    AIM_NEEDS_A_LEVEL = Wording("only a level can smooth a flow", detail="this plant does not ramp")

    # The signals' ranges.
    STARTS_OUT_OF_RANGE = Wording(
        "the study starts {actuator} at {start:g}%, outside 0 to 100%",
        "Correct that, or give its range.",
    )
    SET_POINT_OUT_OF_RANGE = Wording(
        "the set point goes to {value}, outside the measurement's range of {range}",
        "Make the step smaller.",
    )
    DEMAND_OUT_OF_RANGE = Wording(
        "the {step} asks {actuator} for {value}, outside its range of {range}",
        "These curves ignore that limit.",
    )

    # A default. `why` is the clause of one of the first three.
    USUAL_IS_UNSTABLE = Wording("the loop was unstable {where}")
    USUAL_IS_FRAGILE = Wording("the worst Ms was {ms:.2f} {where}")
    USUAL_LEAVES_NO_ROOM = Wording(
        "the worst Ms was {ms:.2f} {where}, which left no room for the loop outside"
    )
    DETUNED = Wording("{knob} was slowed from the usual {usual:.3g} to {value:.3g}, since {why}")
    RULE_TOO_SLOW_ONCE_DETUNED = Wording(
        "with {rule}'s usual tuning {why}", "It had to be slowed far too much, so {instead}."
    )
    RULE_DETUNED_IN_VAIN = Wording(
        "with {rule}'s usual tuning {why}", "It had to be slowed in vain, so {instead}."
    )
    NO_RULE_SUITS = Wording("no rule suits this process, so {instead}")
    NEEDLESSLY_SLOW = Wording(
        "this rule is slow here",
        "Add the design again, and keep the rule that it comes with.",
        "as robust a loop can reject a load about {times:.0f} times as well",
    )

    # One loop's rule.
    WRONG_ACTION = Wording(
        "its action is the opposite of what this plant needs", "Check both their signs."
    )
    ALWAYS_BELOW_TARGET = Wording(
        "however fast this loop is tuned, it stays below {asked}",
        "This is the fastest tuning tried, with {reached}.",
    )
    NO_OPTIMUM = Wording(
        "with no dead time, nothing in the model limits this loop's speed",
        "Its crossover was held to {crossover:.3g} rad/{unit}. A dead time, a scan or a tight "
        "limit on noise gives a true optimum.",
    )
    NO_SECOND_LAG = Wording(
        "SIMC's PID comes out as PI here", detail="the model has no second lag for D to cancel"
    )
    MIXED_SIGNS = Wording("the gains differ in sign, which few controllers accept")
    DEAD_TIME_DOMINATES = Wording("dead time dominates this loop, which this rule is not meant for")
    OUTSIDE_ITAES_FIT = Wording(
        "θ/τ is {ratio:.3g}, outside the range of {low} to {high} that ITAE was fitted for"
    )
    SMALL_INNER_LAMBDA = Wording(
        "λ₂ is far below the secondary's dead time of {delay:.3g}, so a small error in that dead "
        "time can make the loop unstable",
        "See the delay margin.",
    )
    UNSTABLE_C1 = Wording(
        "the paper's cut series gives C₁ unstable poles of its own here", "Try another λ₁."
    )
    UNSTABLE_CD = Wording("this λd gives Cd an unstable pole of its own", "Lower it.")
    FOR_SHORT_DEAD_TIME = Wording(
        "θ/τ is {ratio:.3g}, and this scheme is meant for a short dead time"
    )
    DEAD_TIME_PAST_THE_PAPER = Wording("θ/τ is {ratio:.3g}, past the {most} that the paper covers")
    K1_OUTSIDE_THE_PAPER = Wording("K₁·k is outside the paper's range of 2 to 2.5")

    # Mid-ranging.
    LARGE_RESET_TARGET = Wording(
        "the reset target is over the 20% of the set point that the paper covers"
    )
    RATIO_OUTSIDE_THE_PAPER = Wording(
        "θ/τ of the {actuator} is outside the paper's range of 0.1 to 3"
    )
    SLOW_FAST_INPUT = Wording("the paper's rule expects the fast input's lag to be below θ₁ + τc₂")

    # Feedforward.
    LOAD_COMES_FIRST = Wording(
        "perfect feedforward is impossible",
        detail="the load arrives {late:.3g} before the {actuator} can act",
    )
    LOAD_COMES_FIRST_YET_IT_WAITS = LOAD_COMES_FIRST._replace(
        advice="It still waits, since its rule counts an inverse response or a lag as dead time."
    )
    STATIC_IS_BETTER = Wording(
        "static feedforward rejects the measured load better than lead-lag does here"
    )
    FEEDFORWARD_HARMS = Wording(
        "feedback alone rejects the measured load better than with this feedforward"
    )

    # A run on real equipment.
    RUN_DIVERGES = Wording(
        "the run grows without bound, and was stopped at t = {time:.4g}", severity=FAILURE
    )
    SWINGS_WIDER = Wording(
        "control is lost",
        detail="the run swings ever wider, which the linear figures do not show",
        severity=FAILURE,
    )
    RUNS_AWAY = SWINGS_WIDER._replace(detail="y runs away from its set point")
    RUNS_AWAY_AT_A_LIMIT = SWINGS_WIDER._replace(
        detail="{actuator} stays at its limit, and y runs away from its set point"
    )
    OFFSET_AT_A_LIMIT = SWINGS_WIDER._replace(
        detail="{actuator} stays at its limit, and y ends {offset} off"
    )
    LEAVES_ITS_RANGE = Wording(
        "{signal} leaves its range of {range} at t = {time:.4g}, and reaches {value}",
        severity=FAILURE,
    )
    STICTION_CYCLE = Wording("the valve's stiction keeps the loop in a cycle")
    DEAD_BAND_CYCLE = Wording(
        "the valve's dead band, which is stiction with no jump, keeps the loop in a cycle"
    )
    LIMIT_CYCLE = Wording("the run ends in a sustained cycle, which the linear figures do not show")
    RUN_TOO_SHORT = Wording(
        "the run is too short to tell whether the loop settles or cycles",
        "Give it longer after its last step.",
    )
    RUN_TOO_LONG = Wording(
        "the run is too long to follow its fastest loop or its noise closely", "Shorten it."
    )
    STEP_AFTER_THE_END = Wording(
        "the step at {at:g} {unit} never comes, since the run ends at {end:g} {unit}",
        "Make it earlier, or End later.",
    )
    REACTOR_HAS_NO_LOAD = Wording("the reactor has no measured load, so this run leaves it out")

    # A controller's sheet.
    LAG_ADDED = Wording(
        "its bare derivative was given a lag of {lag:g} {unit}, which is not in the plots",
        "Without one, noise would drive a real block to its limits.",
    )
    LAG_ADDED_AT_A_COST = LAG_ADDED._replace(
        advice=LAG_ADDED.advice + " The worst Ms goes from {before} to {after}."
    )
    PASSES_NOISE = Wording("this output carries {gain} times the fast noise on {sensor}")
    NOISE_SWINGS_IT = Wording(
        PASSES_NOISE.cause + ", so noise of ±{size} swings it by ±{swing:.0%} of its span"
    )
    TOO_NOISY = NOISE_SWINGS_IT._replace(
        advice="An ordinary sensor can be that noisy, and an output that keeps hitting its limits "
        "leaves an offset. Unless yours is quieter, slow the tuning or use PI."
    )
    FILTER_MAGNIFIES = Wording(
        "a filter here magnifies fast changes up to {peak:.0f} times",
        "If that takes an input out of its range, the block will clip it or raise a fault, so ramp "
        "large changes.",
    )
    PIDE_KEEPS_AN_OFFSET = Wording(
        "PIDE forgets whatever a limit cuts off CV",
        "With no integral action, that stays as an offset. If CV can reach a limit, use the PID "
        "instruction.",
    )
    PIDE_FALLS_BACK = PIDE_KEEPS_AN_OFFSET._replace(
        advice="If a step in the set point kicks CV to a limit, CV then falls back too far. Ramp "
        "large changes, or use the PID instruction."
    )

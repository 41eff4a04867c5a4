"""A design as plain blocks of one make, and what those give when they are typed back."""

from dataclasses import dataclass, replace

from tuning.basics import SECONDS, OutOfBoundsError
from tuning.designs import DesignResult, TunedLoop, guarded
from tuning.evaluation import Evaluation
from tuning.export.nearest_block import nearest_block
from tuning.export.review import Review
from tuning.export.sheet import Sheet, is_typed_in, sheet_for, spanned
from tuning.pid_forms import PID_FORMS, Entry
from tuning.rules import Settings
from tuning.structures import STRUCTURES


@dataclass(frozen=True)
class PlainDesign:
    """The `loops` to type, their sheets, and their `result`, which may be unstable."""

    loops: list[Settings]
    sheets: list[Sheet]
    result: DesignResult


def plain_design(
    evaluation: Evaluation, index: int, form: str, point: int | None = None
) -> PlainDesign | None:
    """Return the nearest plain blocks to a stable single loop or cascade, or else None.

    With a `point`, it is a scheduled design as tuned there. The make's ranges must be known.
    """
    study, pid_form, found = evaluation.study, PID_FORMS[form], evaluation.outcome(index)
    result = found.points[point] if isinstance(found, DesignResult) and point is not None else found
    if not isinstance(result, DesignResult) or not STRUCTURES[result.structure].is_plain_feedback:
        return None
    spans = study.signals.spans
    needed = {name for each in result.loops for name in spanned(each.loop, pid_form).values()}
    crossovers = [max(each.robustness.crossovers, default=0.0) for each in result.loops]
    if not (result.stable and needed <= spans.keys() and all(crossovers)):
        return None
    with guarded():
        loops = [
            dict(each.loop.pinned)
            if is_typed_in(each.loop, pid_form)
            else nearest_block(each.loop, crossover, pid_form, form)
            for each, crossover in zip(result.loops, crossovers, strict=True)
        ]
    design = {"structure": result.structure, "loops": loops, "feedforward": None}
    back = study.to_dict() | {"designs": [design], "horizon": evaluation.horizon, "view": {}}
    try:
        typed = Evaluation(back).outcome(0)
    except OutOfBoundsError:  # a setting is past what its box takes
        return None
    there = typed.points[point] if isinstance(typed, DesignResult) and point is not None else typed
    if not isinstance(there, DesignResult):
        return None
    return PlainDesign(loops, [plain_sheet(each.loop, form) for each in there.loops], there)


def needs_filters(review: Review) -> bool:
    """Whether a design's exact sheets ask for more than their blocks, or cannot be given."""
    sheets = (each.sheet for each in review.loops)
    return any(not isinstance(x, Sheet) or x.measurement or x.setpoint for x in sheets)


def plain_sheet(loop: TunedLoop, form: str) -> Sheet:
    """Return a typed loop's sheet. A textbook form lists b and the PV filter as settings."""
    pid_form, units = PID_FORMS[form], loop.rule.task.plant.units
    sheet = sheet_for(loop, pid_form, dict(units.spans), units.time)
    if not pid_form.is_textbook:
        return sheet
    b, scale = loop.tuned.settings["b"], SECONDS[units.time] / SECONDS[sheet.block.time_unit]
    more = [Entry("Set-point weight b", b)] if b != 1 else []
    more += (
        [Entry("PV filter", loop.tuned.pv_filter * scale, "{t}")] if loop.tuned.pv_filter else []
    )
    cautions = pid_form.cautions(sheet.block)
    return replace(
        sheet, entries=sheet.entries + more, measurement=[], setpoint=[], cautions=cautions
    )

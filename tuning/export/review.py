"""A design's controllers in one form, with all that must be said of them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from tuning.basics import Alert, DesignError, Finding, figure
from tuning.designs import DesignResult, TunedLoop
from tuning.export.added_lags import with_lags
from tuning.export.connections import Connections
from tuning.export.feedforward import feedforward_sheet
from tuning.export.requirements import SWING, NoisePath, noise_paths, slowest_scan
from tuning.export.sheet import Sheet, sheet_for
from tuning.pid_forms import PidForm
from tuning.structures import STRUCTURES
from tuning.study import Study

SUBSCRIPTS = str.maketrans("23", "₂₃")


@dataclass(frozen=True)
class LoopReview:
    """One loop's sheet, with what must be said of it.

    `loop` has any lag that its sheet adds, and `signals` are its set point, PV and output.
    `cautions` hold in any form, and `remarks` need no action.
    """

    loop: TunedLoop
    signals: tuple[str, str, str]
    sheet: Sheet | DesignError
    cautions: list[Finding]
    remarks: list[Finding]

    @property
    def warnings(self) -> list[Finding]:
        if isinstance(self.sheet, Sheet):
            return [*self.sheet.cautions, *self.cautions]
        assert self.sheet.finding
        return [self.sheet.finding, *self.cautions]


class Review:
    """A design's sheets in one form: the one source for Export, the report and `settings`."""

    def __init__(
        self, study: Study, result: DesignResult, pid_form: PidForm, spans: Mapping[str, float]
    ) -> None:
        self.study, self.result, self.pid_form, self.spans = study, result, pid_form, spans
        structure, designed = STRUCTURES[result.structure], [each.loop for each in result.loops]
        self._lagged = lagged = with_lags(structure, study.model, study.real, designed, pid_form)
        self.connections = Connections(structure, study.model, lagged.loops, result.feedforward)
        self.scan = slowest_scan(result, lagged.loops)
        self.loops = [*map(self._of_loop, lagged.loops, lagged.lags, self.connections.controllers)]

    @property
    def warnings(self) -> list[str]:
        """The warnings of the sheets, without the design's own."""
        found = [
            str(replace(finding, loop=each.loop.kind.role if len(self.loops) > 1 else ""))
            for each in self.loops
            for finding in each.warnings
        ]
        try:
            if added := self.result.feedforward:
                feedforward_sheet(added, self.pid_form, None, self.study.time_unit)
        except DesignError as refusal:
            found.append(f"Feedforward: {refusal}")
        return found

    def _of_loop(self, loop: TunedLoop, lag: float, signals: tuple[str, str, str]) -> LoopReview:
        sheet: Sheet | DesignError
        try:
            sheet = sheet_for(loop, self.pid_form, self.spans, self.study.time_unit)
        except DesignError as refusal:
            sheet = refusal
        cautions, remarks = [self._added_lag(lag)] if lag else [], list[Finding]()
        if self.scan:
            for path in noise_paths(self.connections, loop, signals[-1], self.scan, self.spans):
                (cautions if path.is_too_strong else remarks).append(self._noise(path))
        return LoopReview(loop, signals, sheet, cautions, remarks)

    def _added_lag(self, lag: float) -> Finding:
        kind = Alert.LAG_ADDED_AT_A_COST if self.result.stable else Alert.LAG_ADDED
        before, after = figure(self.result.worst_ms), figure(self._lagged.ms)
        return kind.of(lag=lag, unit=self.study.time_unit, before=before, after=after)

    def _noise(self, path: NoisePath) -> Finding:
        gain, sensor = figure(path.gain, 2), path.sensor.translate(SUBSCRIPTS)
        if not path.tolerable:
            return Alert.PASSES_NOISE.of(gain=gain, sensor=sensor)
        kind = Alert.TOO_NOISY if path.is_too_strong else Alert.NOISE_SWINGS_IT
        size = self.study.signals.in_words(path.sensor, path.tolerable, 2)
        return kind.of(gain=gain, sensor=sensor, size=size, swing=SWING)

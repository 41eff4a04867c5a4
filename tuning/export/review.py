"""A design's controllers in one make, with all that must be said of them."""

from collections.abc import Mapping
from dataclasses import dataclass

from tuning.basics import DesignError, figure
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
TOO_NOISY = (
    "An ordinary sensor can be that noisy, and an output that keeps hitting its limits leaves an "
    "offset. Unless yours is quieter, slow the tuning or use PI."
)


@dataclass(frozen=True)
class LoopReview:
    """One loop's sheet, with what must be said of it.

    `loop` has any lag that its sheet adds, and `signals` are its set point, PV and output.
    `cautions` hold in any make, and `remarks` need no action.
    """

    loop: TunedLoop
    signals: tuple[str, str, str]
    sheet: Sheet | DesignError
    cautions: list[str]
    remarks: list[str]

    @property
    def warnings(self) -> list[str]:
        own = self.sheet.cautions if isinstance(self.sheet, Sheet) else [str(self.sheet)]
        return [*own, *self.cautions]


class Review:
    """A design's sheets in one make: the one source for Export, the report and `settings`."""

    def __init__(
        self, study: Study, result: DesignResult, make: PidForm, spans: Mapping[str, float]
    ) -> None:
        self.study, self.result, self.make, self.spans = study, result, make, spans
        structure, designed = STRUCTURES[result.structure], [each.loop for each in result.loops]
        self._lagged = lagged = with_lags(structure, study.model, study.real, designed, make)
        self.connections = Connections(structure, study.model, lagged.loops, result.feedforward)
        self.scan = slowest_scan(result, lagged.loops)
        self.loops = [*map(self._of_loop, lagged.loops, lagged.lags, self.connections.controllers)]

    @property
    def warnings(self) -> list[str]:
        """The warnings of the sheets, without the design's own."""
        found = [
            f"{each.loop.kind.role.capitalize()} loop: {text}" if len(self.loops) > 1 else text
            for each in self.loops
            for text in each.warnings
        ]
        try:
            if added := self.result.feedforward:
                feedforward_sheet(added, self.make, None, self.study.time_unit)
        except DesignError as refusal:
            found.append(f"Feedforward: {refusal}")
        return found

    def _of_loop(self, loop: TunedLoop, lag: float, signals: tuple[str, str, str]) -> LoopReview:
        sheet: Sheet | DesignError
        try:
            sheet = sheet_for(loop, self.make, self.spans, self.study.time_unit)
        except DesignError as refusal:
            sheet = refusal
        cautions, remarks = [self._added_lag(lag)] if lag else [], []
        if self.scan:
            for path in noise_paths(self.connections, loop, signals[-1], self.scan, self.spans):
                if path.is_too_strong:
                    cautions.append(f"{self._noise(path)} {TOO_NOISY}")
                else:
                    remarks.append(self._noise(path))
        return LoopReview(loop, signals, sheet, cautions, remarks)

    def _added_lag(self, lag: float) -> str:
        text = (
            f"Its bare derivative was given a lag of {lag:g} {self.study.time_unit}, which is not "
            "in the plots. Without one, noise would drive a real block to its limits."
        )
        before, after = figure(self.result.worst_ms), figure(self._lagged.ms)
        return f"{text} The worst Ms goes from {before} to {after}." if self.result.stable else text

    def _noise(self, path: NoisePath) -> str:
        sensor = path.sensor.translate(SUBSCRIPTS)
        text = f"This output carries {figure(path.gain, 2)} times the fast noise on {sensor}"
        if path.tolerable:
            size = self.study.signals.in_words(path.sensor, path.tolerable, 2)
            text += f", so noise of ±{size} swings it by ±{SWING:.0%} of its span"
        return f"{text}."

"""Take a file as far towards a plant as it will go. Each stage runs once, and none reaches back."""

from dataclasses import dataclass, field

from tuning import recordings
from tuning.basics import DesignError, StudyError
from tuning.designs import guarded
from tuning.fitting.diagnosis import Diagnosis, NoModelError, diagnose
from tuning.fitting.estimation import estimate
from tuning.fitting.fitted import FittedPlant
from tuning.fitting.loops import Progress, choose_loop
from tuning.fitting.roles import Recording, assign_roles
from tuning.fitting.segments import Segments
from tuning.fitting.selection import select
from tuning.fitting.validation import validate
from tuning.recordings import Choices, Columns, Signal, Table


@dataclass
class Attempt:
    """What was reached before `problem` stopped it, so that the user can see what to change.

    `tags` are those of the file's loops, if it holds several.
    """

    table: Table | None = None
    columns: Columns | None = None
    tags: list[str] = field(default_factory=list)
    recording: Recording | None = None
    segments: Segments | None = None
    diagnosis: Diagnosis | None = None
    fitted: FittedPlant | None = None
    problem: StudyError | None = None

    @property
    def outputs(self) -> list[Signal]:
        if self.fitted:
            return [output.signal for output in self.fitted.outputs]
        return self.recording.outputs if self.recording else []

    @property
    def load(self) -> Signal | None:
        """The measured load that was fitted, or else one that was named."""
        if self.fitted and self.fitted.load:
            return self.fitted.load.source
        is_named = self.recording and self.recording.is_load_named
        return next(iter(self.recording.loads), None) if is_named and self.recording else None


def attempt_fit(
    content: bytes, choices: Choices, progress: Progress = lambda done, count: None
) -> Attempt:
    made = Attempt()
    try:
        with guarded():
            made.table = recordings.read_table(content, choices)
            made.columns = recordings.choose_columns(made.table, choices)
            signals = recordings.read_signals(made.table, made.columns, choices)
            loops = recordings.loops_by_tag(signals.all)
            made.tags = [*loops] if len(loops) > 1 else []
            signals = choose_loop(signals, loops, choices, progress)
            made.recording = recording = assign_roles(signals, choices)
            made.segments = segments = Segments.of(recording, choices)
            selection = select(estimate(recording, segments, choices.wiring), segments)
            valid = validate(recording, segments, selection, choices)
            made.diagnosis = diagnosis = diagnose(recording, segments, selection)
            if valid.reason or diagnosis.hides_the_plant:
                raise NoModelError(diagnosis, valid.reason, valid.key)
            made.fitted = FittedPlant.of(recording, valid, diagnosis, choices)
    except StudyError as problem:
        made.problem = problem
    except DesignError:
        made.problem = StudyError("The numbers in this file are too far apart to compute with.")
    return made

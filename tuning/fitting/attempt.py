"""Take a file as far towards a plant as it will go."""

from dataclasses import dataclass, replace

import numpy as np

from tuning.basics import DesignError, StudyError, between_pieces
from tuning.designs import guarded
from tuning.fitting.columns.recording import Columns, Recording, choose_columns, never_moves, record
from tuning.fitting.columns.responses import LEAST_ROWS
from tuning.fitting.diagnosis.finding import Diagnosis, Examination, NoModelError
from tuning.fitting.fitted import FittedPlant
from tuning.fitting.plant import fit_plant
from tuning.fitting.survey.survey import Survey
from tuning.recordings import Choices, Signal, Table, read_table


@dataclass
class Attempt:
    """What was reached before `problem` stopped it, so that the user can see what to change."""

    table: Table | None = None
    columns: Columns | None = None
    recording: Recording | None = None
    survey: Survey | None = None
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
        named = self.recording.loads if self.recording and self.recording.is_load_named else []
        return next(iter(named), None)

    @property
    def finding(self) -> Diagnosis | None:
        return self.problem.finding if isinstance(self.problem, NoModelError) else None


def attempt_fit(content: bytes, choices: Choices) -> Attempt:
    made = Attempt()
    try:
        with guarded():
            made.table = read_table(content, choices)
            made.columns = choose_columns(made.table, choices)
            made.recording = recording = record(made.table, made.columns, choices)
            _check_rows(recording)
            between_pieces.get()()
            made.survey = survey = Survey.of(recording, choices)
            between_pieces.get()()
            if recording.input.is_still:
                finding = Examination.of(survey, recording.time_unit, None).finding("")
                raise NoModelError(replace(finding, reason=never_moves(recording.input)), "input")
            made.fitted = fit_plant(recording, survey, choices)
    except StudyError as problem:
        made.problem = problem
    except DesignError:
        made.problem = StudyError("The numbers in this file are too far apart to compute with.")
    return made


def _check_rows(recording: Recording) -> None:
    for output in recording.outputs:
        if (count := len(np.unique(output.t))) < LEAST_ROWS:
            reason = f"{output.name} has {count} rows, and a fit needs {LEAST_ROWS}."
            raise StudyError(reason, "outputs")

"""A doubt about the columns, with the candidates that would settle it."""

from tuning.basics import StudyError
from tuning.recordings import Signal


class WhichColumnError(StudyError):
    """`key` is the choice to make, and any of the `candidates` is an answer."""

    def __init__(self, candidates: list[Signal], key: str, why: str = "") -> None:
        *others, last = (each.name for each in candidates)
        role = "input" if key == "input" else "output"
        either = f"Either {', '.join(others)} or {last} may be the {role}"
        super().__init__(f"{either}: {why}. Say which." if why else f"{either}. Say which.", key)
        self.candidates = candidates

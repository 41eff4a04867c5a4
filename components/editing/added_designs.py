"""Add designs to compare, within the limit, and say what was added and what was left out."""

from collections import defaultdict

from components.editing import design_list
from components.editing.trial import objection
from components.state.evaluated import Evaluated
from components.words.wording import listed
from tuning.basics import Finding, Json
from tuning.study import MAX_DESIGNS

NO_ROOM = f"the limit is {MAX_DESIGNS} designs"


def _clauses(reason: Finding | None, title: str) -> tuple[str, str]:
    """Word a reason for one design and for several, so that those with one cause share it."""
    if reason is None:
        return NO_ROOM, NO_ROOM
    if reason.values.get("rule", title) != title:  # it is about a rule inside the design
        return reason.clause(), reason.clause()
    return reason.clause("it"), reason.clause("each")


class AddedDesigns:
    def __init__(self, before: Evaluated, study: Json) -> None:
        self.before, self.study = before, study
        self.added: list[str] = []
        self.left_out: dict[tuple[str, str], list[str]] = defaultdict(list)

    def offer(self, title: str, *versions: Json) -> bool:
        """Add the first version that works."""
        reasons: list[Finding | None] = []
        if len(self.study["designs"]) < MAX_DESIGNS:
            for design in versions:
                reasons.append(objection(self.study, design))
                if not reasons[-1]:
                    design_list.insert(self.before, self.study, design)
                    self.added.append(title)
                    return True
        self.left_out[_clauses(reasons[0] if reasons else None, title)].append(title)
        return False

    def note(self, where: str = "") -> str:
        done = f"Added {listed(self.added)}{where}." if self.added else "Nothing to add."
        left_out = (
            f"Left out {listed(titles)}: {of_several if titles[1:] else of_one}."
            for (of_one, of_several), titles in self.left_out.items()
        )
        return " ".join([done, *left_out])

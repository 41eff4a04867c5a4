"""Add designs to compare, within the limit, and say what was added and what was left out."""

import re
from collections import defaultdict

from components.editing import roster
from components.editing.trial import objection
from components.state.evaluated import Evaluated
from components.words.wording import listed
from tuning.basics import Json
from tuning.study import MAX_DESIGNS

NO_ROOM = f"The limit is {MAX_DESIGNS} designs"


def _as_a_clause(reason: str, title: str) -> str:
    """Without its subject's name, so that those left out for one cause share a sentence."""
    reason = re.sub(rf"^{re.escape(title)}( tuning|'s rule)? ", "it ", reason.partition(": ")[0])
    return re.sub(r"^(It|The|No|Unstable)\b", lambda word: word[0].lower(), reason)


def _left_out(why: str, titles: list[str]) -> str:
    why = re.sub("^it ", "each ", why) if len(titles) > 1 else why
    return f"Left out {listed(titles)}: {why}."


class Lineup:
    def __init__(self, before: Evaluated, study: Json) -> None:
        self.before, self.study = before, study
        self.added: list[str] = []
        self.left_out: dict[str, list[str]] = defaultdict(list)

    def offer(self, title: str, *versions: Json) -> bool:
        """Add the first version that works."""
        reasons = []
        if len(self.study["designs"]) < MAX_DESIGNS:
            for design in versions:
                reasons.append(objection(self.study, design))
                if not reasons[-1]:
                    roster.insert(self.before, self.study, design)
                    self.added.append(title)
                    return True
        self.left_out[_as_a_clause(reasons[0] if reasons else NO_ROOM, title)].append(title)
        return False

    def note(self, where: str = "") -> str:
        done = f"Added {listed(self.added)}{where}." if self.added else "Nothing to add."
        return " ".join([done, *(_left_out(*pair) for pair in self.left_out.items())])

"""What counts as one step for Undo."""

from components.state.evaluated import Evaluated, digest
from components.state.page import Page
from tuning.basics import Json

# Going to another view, or folding a card, is no step for Undo.
NAVIGATION: Json = dict.fromkeys(("tab", "slide", "pair", "paper", "fit_horizon"), True) | {
    "designs": {"__all__": {"open"}}
}


def marked(page: Page, evaluated: Evaluated) -> Page:
    """Put the study in the page, with a mark that changes only with a step for Undo."""
    horizon = None if evaluated.view.fit_horizon else evaluated.study.horizon
    study = evaluated.data | {
        "horizon": horizon,
        "view": evaluated.view.model_dump(exclude=NAVIGATION),
    }
    typed = {name: draft.value for name, draft in page.drafts.items()}
    page.study, page.mark = (
        evaluated.data,
        digest([study, typed, bool(page.pinned), bool(page.own)]),
    )
    return page

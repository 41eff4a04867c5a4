"""A study with every default written out, so that it keeps its meaning when a default changes."""

from tuning.basics import Json, StudyError, quoted
from tuning.designs import ClosedLoop
from tuning.evaluation.whole_study import Evaluation, StudyLike
from tuning.rules import Settings
from tuning.study import from_fragment, to_fragment


def share_link(study: StudyLike, address: str = "http://127.0.0.1:8050/") -> str:
    """Make a link that opens a study in the dashboard.

    Parameters
    ----------
    study : dict or Study
        In the format of docs/study.md.
    address : str, optional
        Where the dashboard is served.

    Returns
    -------
    str
        The address, with the whole study after its `#` and every default written out.

    Examples
    --------
    >>> import tuning
    >>> study = {
    ...     "version": 1,
    ...     "plant": {"processes": ["exp(-s)/(5s+1)"]},
    ...     "designs": [{"structure": "single", "loops": [{"rule": "simc"}]}],
    ... }
    >>> tuning.share_link(study, "https://example.org/").partition("=")[0]
    'https://example.org/#study'
    """
    return f"{address.partition('#')[0]}#{to_fragment(in_full(Evaluation(study)))}"


def read_link(link: str) -> Json:
    """Return the study that a link holds.

    Parameters
    ----------
    link : str
        As Share or `share_link` gives it. Nothing is fetched. A damaged one raises `StudyError`.

    Returns
    -------
    dict
        In the format of docs/study.md.

    Examples
    --------
    >>> import tuning
    >>> tuning.read_link(tuning.share_link(tuning.example("level")))["title"]
    'Tank level'
    """
    if not isinstance(link, str):
        raise StudyError(f"A link is text, not {quoted(link)}.")
    return from_fragment(link.strip().rpartition("#")[2]).to_dict()


def settings_in_force(
    evaluation: Evaluation, index: int, point: int | None = None
) -> list[Settings] | None:
    closed = evaluation.closed_loop(index, point)
    if isinstance(closed, ClosedLoop):
        return [dict(each.loop.tuned.settings) for each in closed.loops]
    return None


def _has_defaults(closed: ClosedLoop) -> bool:
    """Whether a scheduled design's settings in force would mean something else at another point."""
    given = closed.spec.loops or [{}] * len(closed.loops)
    for own, loop in zip(given, (each.loop for each in closed.loops), strict=True):
        settings = loop.tuned.settings
        fixed = {key.name: key.default for key in loop.kind.keys_of(type(loop.rule))}
        chosen = settings.keys() - {*own, "solved", settings.get("solved")}
        if any(settings[key] != fixed.get(key) for key in chosen):
            return True
    return False


def in_full(evaluation: Evaluation) -> Json:
    data = evaluation.study.to_dict()
    for index, design in enumerate(data["designs"]):
        closed = evaluation.closed_loop(index)
        if isinstance(closed, ClosedLoop):
            design["loops"] = settings_in_force(evaluation, index)
            if design.get("scheduled") and (design.get("schedule") or _has_defaults(closed)):
                points = range(len(evaluation.study.operating_points))
                design["schedule"] = [settings_in_force(evaluation, index, at) for at in points]
            if closed.feedforward and closed.feedforward.rule == "manual":
                design["feedforward"] = closed.feedforward.to_dict()
    return data | {"horizon": evaluation.horizon}

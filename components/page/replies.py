"""Answer one request from the page: apply its edits, and say what to draw."""

import logging
from collections.abc import Callable
from typing import TypeVar

from dash import html
from pydantic import ValidationError

from components import editing
from components.downloads import download
from components.figures.base import Trace
from components.panels.controls import button, menu
from components.panels.lesson import way_back
from components.state.address import Address
from components.state.evaluated import Evaluated
from components.state.look import look_for
from components.state.page import DownloadRequest, FitRequest, JobRequest, Page, Request, View
from components.state.saving import written_out
from components.state.scene import Scene
from components.state.wire import encoded
from components.views import TABS
from components.views.base import Regions, Tab
from components.views.fit import fit_panels
from tuning import StudyError
from tuning.basics import Json
from tuning.fitting import Progress
from tuning.study import FIRST_EXAMPLE, preset, to_fragment

log = logging.getLogger(__name__)

JOBS = {job.name: job for tab in TABS.values() for job in tab.jobs}
Asked = TypeVar("Asked", Request, JobRequest, DownloadRequest, FitRequest)


class MalformedRequestError(Exception):
    """A request that the page would never send."""


def answer(data: object) -> bytes:
    """Answer a request, and never raise.

    A reply with no `page` leaves the browser exactly as it was. `panels` are Dash components to
    mount, `readouts` the parts that also change during a drag, and `traces` the curves that have
    moved; each by the id of its element.
    """

    def reply() -> bytes:
        request = _read(Request, data)
        return encoded(_answer(request), request.held)

    return _safely(reply)


def answer_job(data: object) -> bytes:
    """One instalment of an analysis: `progress` if there is more to do, or else its `children`."""

    def instalment() -> bytes:
        request = _read(JobRequest, data)
        if request.name not in JOBS:
            raise MalformedRequestError
        scene = Scene.of(request.page, request.preferences)
        return encoded(JOBS[request.name].instalment(scene, request.done))

    return _safely(instalment)


def answer_download(data: object) -> bytes:
    def file() -> bytes:
        request = _read(DownloadRequest, data)
        return encoded({"download": download(Evaluated(request.page.study), request.kind)})

    return _safely(file)


def answer_fit(body: bytes, progress: Progress = lambda done, count: None) -> bytes:
    """Answer a request to fit a file.

    The body is one line of JSON and then the file, which is sent afresh with every change.
    """

    def fitted() -> bytes:
        head, _, content = body.partition(b"\n")
        request = _read(FitRequest, head)
        return encoded({"panels": fit_panels(request, content, progress)})

    return _safely(fitted)


def _read(kind: type[Asked], data: object) -> Asked:
    """Validate a request. Any error after this is a fault of ours."""
    try:
        if isinstance(data, bytes):
            request = kind.model_validate_json(data)
        else:
            request = kind.model_validate(data)
        if page := request.page:
            holders = (page, page.pinned, page.own, page.own and page.own.pinned)
            for holder in filter(None, holders):
                Evaluated(holder.study)
    except (ValidationError, StudyError) as error:
        raise MalformedRequestError from error
    return request


def _safely(reply: Callable[[], bytes]) -> bytes:
    """Make a reply and write it out, and log any fault in either.

    A reply that failed later to be written would make the page retry.
    """
    try:
        return reply()
    except MalformedRequestError:
        log.debug("Refused a request", exc_info=True)
        return encoded({"notice": "That change was not understood, so the study is as it was."})
    except Exception:
        log.exception("Could not answer a request")
        return encoded(
            {"notice": "That met a fault in Loopwright, so the study is as it was. It is logged."}
        )


def _first_page() -> Page:
    study = preset(FIRST_EXAMPLE)
    return Page(study=study | {"view": study["view"] | {"example": FIRST_EXAMPLE}})


def _answer(request: Request) -> Json:
    page = request.page or _first_page()
    before = Evaluated(page.study)
    done = editing.apply(page, before, request.edits, live=request.live)
    scene = Scene(page, done.now, look_for(request.preferences), notes=done.notes)
    tab = TABS.get(scene.view.tab, TABS["tune"])
    reply = _frame(scene, tab, done.edited, before.view) if request.live else _whole(scene, tab)
    if done.notices:
        reply["notice"] = " ".join(dict.fromkeys(done.notices))
    if done.earlier:
        reply["earlier"] = done.earlier
    if done.notices and not request.page and "link" not in done.notes:
        # A damaged link stays in the address until there is something else to keep there.
        reply.pop("link", None)
    return reply | {"page": page.model_dump()}


def _whole(scene: Scene, tab: Tab) -> Json:
    tab.prepare(scene)
    return {
        # The key makes a change of view mount afresh, so no readout inherits another's content.
        "panels": tab.sidebar(scene)
        | {"main": [html.Div(tab.main(scene), id=f"view-{tab.title}", key=tab.title)]},
        "readouts": tab.readouts(scene) | _header(scene, tab),
        "jobs": [job.ticket(scene) for job in tab.jobs_wanted(scene)],
        "place": [tab.title, scene.view.lesson, scene.view.step],
        "link": to_fragment(written_out(scene.evaluated)),
    }


def _header(scene: Scene, tab: Tab) -> Regions:
    """The views as tabs, and as a menu for where there is no room for those."""
    titles = {name: each.title for name, each in TABS.items() if not each.stands_under}
    shown = tab.stands_under or next(name for name, each in TABS.items() if each is tab)
    tabs = [
        button("view.tab", title, name, aria_current="page" if name == shown else None)
        for name, title in titles.items()
    ]
    return {
        "tabs": [*tabs, menu(scene, "view.tab", "View", titles, shown)],
        "view-tools": [*way_back(scene), *tab.tools(scene)],
    }


def _frame(scene: Scene, tab: Tab, edited: list[Address], before: View) -> Json:
    """Draw only the designs that moved, and one that has lost the selection and so its labels."""
    moved = {at.design for at in edited if at.section == "designs"}
    # Told from the view alone, since this worker may never have computed the frame before.
    shown = [index for index, entry in enumerate(before.designs) if not entry.hidden]
    moved |= {before.selected} if before.selected in shown else set(shown[-1:])
    everything = any(at.section != "designs" for at in edited)
    scene.moved = [
        design for design in scene.evaluated.plotted if everything or design.index in moved
    ]
    traces = {
        f"plot-{name}": [_moved(trace) for trace in figure.traces if "uid" in trace]
        for name, figure in tab.figures(scene).items()
    }
    return {"readouts": tab.readouts(scene), "traces": traces}


def _moved(trace: Trace) -> Trace:
    """What a drag can change. The browser has the rest."""
    more = {"meta": trace.get("meta"), "symbol": trace.get("marker", {}).get("symbol")}
    found = {key: trace[key] for key in ("uid", "x", "y")}
    return found | {key: each for key, each in more.items() if each}

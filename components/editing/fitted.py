"""Take a fit to Tune: as a study of its own, or as one process of the study that is open."""

from dataclasses import replace

from components.editing.operating_points import add_point
from components.editing.plant import disown, set_layout
from components.editing.trial import recommend, recommend_afresh, recommend_all
from components.editing.whole_study import replace_study
from components.state.address import Address
from components.state.evaluated import Evaluated
from components.words.wording import process_role, process_symbol
from tuning import Study
from tuning.basics import SECONDS, Json
from tuning.evaluation import blank_present, starting_designs
from tuning.plant import Plant, Process
from tuning.study import MAX_NAME, MAX_SENTENCES, read_study

NEW_INNER, NEW_OUTER, NEW_POINT = "inner", "outer", "point"


def places(plant: Plant) -> dict[str, str]:
    """Return where a fit can go, by the value of `view.fill`. A number is a process's position."""
    found = {"": "a new study", NEW_POINT: "another operating point of this study"}
    if len(plant.processes) == 1:
        return found | {
            "0": "this study's process",
            NEW_INNER: "an inner process, added to this study",
            NEW_OUTER: "an outer process, added to this study",
        }
    for at in range(len(plant.processes)):
        found[str(at)] = f"this study's {process_symbol(plant, at)} ({process_role(plant, at)})"
    return found


def open_fitted(before: Evaluated, study: Json, at: Address, value: str) -> str:
    """Take a fit's study, in which any design is the controller that was running."""
    fitted, place = read_study(value.encode()), before.view.fill
    if place == NEW_POINT:
        return _add_as_a_point(before, study, fitted)
    if place and place in places(before.study.model):
        return _fill(before, study, fitted, place)
    _start(study, fitted.to_dict(), before.view.vendor)
    return ""


def _add_as_a_point(before: Evaluated, study: Json, fitted: Study) -> str:
    """A fit of fewer processes than the plant has gives the outermost ones."""
    scale = SECONDS[fitted.time_unit] / SECONDS[before.study.time_unit]
    own = study["plant"]["processes"]
    texts = [_rescaled(process, scale).text(5) for process in fitted.model.processes][-len(own) :]
    name = (fitted.source.file.rpartition(".")[0] or fitted.source.file)[:MAX_NAME]
    add_point(before, study, name, [*own[: -len(texts)], *texts], fitted.signals.u.start)
    study["view"] |= {"tab": "tune", "fill": ""}
    _recommend_again(before, study)
    return (
        "" if len(texts) == len(own) else "That fit is the outer process. The rest is the plant's."
    )


def _start(study: Json, keys: Json, vendor: str) -> None:
    given = Study(**keys)
    started = starting_designs(keys.pop("plant"), keys.pop("time_unit", given.time_unit), **keys)
    view: Json = {"selected": len(given.designs)} if given.designs else {}
    view |= {"load": "measured_load"} if given.model.measured_load else {}
    replace_study(study, started, vendor=vendor, **view)
    recommend_all(study)


def _fill(before: Evaluated, study: Json, fitted: Study, place: str) -> str:
    """Fill one process, with its signals and uncertainty. Of two fits, the like one is taken."""
    spreads = (study.get("uncertainty") or {}).get("processes", [])
    is_added, signals = place in (NEW_INNER, NEW_OUTER), study.setdefault("signals", {})
    if is_added:
        set_layout(before, study, "series-2")
        spreads = [{}, *spreads[:1]] if place == NEW_INNER else spreads[:1]
    if place == NEW_OUTER:
        study["plant"]["processes"].reverse()
        signals["y2"] = signals.pop("y", {})
    count = len(study["plant"]["processes"])
    position = {NEW_INNER: 0, NEW_OUTER: 1}[place] if is_added else int(place)
    own = len(fitted.model.processes) - 1 if position == count - 1 else 0
    scale = SECONDS[fitted.time_unit] / SECONDS[before.study.time_unit]
    study["plant"]["processes"][position] = _rescaled(fitted.model.processes[own], scale).text(5)
    assert fitted.uncertainty
    spread, integrators = fitted.uncertainty.processes[own], fitted.model.processes[own].integrators
    spreads = [*spreads, *[{}] * count][:count]
    spreads[position] = {
        "gain": spread.gain / scale**integrators,
        "lag": spread.lag * scale,
        "delay": spread.delay * scale,
    }
    study["uncertainty"] = {"processes": spreads}
    disown(before, study)
    plant = Study(**study | {"designs": []}).model
    _take_noise(study, fitted, own, is_outer=position == count - 1, moves_in=place == NEW_OUTER)
    note = _take_signals(signals, _ends(plant, position), fitted, own)
    _take_source(study, fitted, process_symbol(plant, position))
    study["view"] |= {"tab": "tune", "fill": ""}
    if is_added:
        _start(
            study,
            study | {"designs": _present(before, plant, place), "view": {}, "horizon": None},
            before.view.vendor,
        )
        return note
    _recommend_again(before, study)
    return note


def _recommend_again(before: Evaluated, study: Json) -> None:
    for design in filter(before.is_as_advised, before.designs):
        loops = before.study.designs[design.index].loops or []
        if design.role == "recommended":
            recommend_afresh(study, design.index)
        else:
            kept = [{key: loop[key] for key in loop.keys() & {"form"}} for loop in loops]
            study["designs"][design.index]["loops"] = kept or None
            recommend(study, design.index)


def _rescaled(process: Process, scale: float) -> Process:
    """Return a fitted process in another unit of time, which multiplies its times by `scale`."""
    gain, poles = process.gain / scale**process.integrators, (p / scale for p in process.poles)
    return replace(process, gain=gain, poles=(*poles,), delay=process.delay * scale)


def _ends(plant: Plant, position: int) -> tuple[str, str]:
    """Name a process's input and its output."""
    is_first = not position or plant.is_parallel
    return "u" if is_first else plant.measurements[position - 1], plant.measurements[position]


def _take_signals(signals: Json, ends: tuple[str, str], fitted: Study, own: int) -> str:
    """Name a process's signals as the fit does. An inner measurement that has a name keeps it."""
    source, output = (fitted.signals.of(name) for name in _ends(fitted.model, own))
    known = signals.get(ends[0], {}).get("name", "")
    for name, signal in zip(ends, (source, output), strict=True):
        is_kept = name == ends[0] != "u" and known
        if not is_kept and signals.get(name, {}).get("name") != signal.name:
            signals[name] = signal.model_dump(exclude_defaults=True)
    if ends[0] == "u" or known in ("", source.name):
        return ""
    return (
        f"That process was fitted from {source.name or 'its input'}, and here {known} drives it. "
        "From an inner loop's set point, it includes that loop's own lag."
    )


def _take_noise(study: Json, fitted: Study, own: int, *, is_outer: bool, moves_in: bool) -> None:
    """Take a sensor's noise from the fit. With `moves_in`, the old y is now the inner sensor."""
    noise = study["noise"] = study.get("noise") or {}
    if moves_in:
        noise["inner"] = noise.pop("y", None)
    if fitted.noise:
        is_last = own == len(fitted.model.processes) - 1
        noise["y" if is_outer else "inner"] = fitted.noise.y if is_last else fitted.noise.inner


def _take_source(study: Json, fitted: Study, symbol: str) -> None:
    assert fitted.source
    file = f" to {fitted.source.file}" if fitted.source.file else ""
    note = f"{symbol} was fitted{file}. {fitted.source.note}"
    study["source"] = (study.get("source") or {}) | {"note": note[:MAX_SENTENCES], "fit": None}


def _present(before: Evaluated, plant: Plant, place: str) -> list[Json]:
    """Keep the present settings. Under a new outer process, they are a cascade's inner loop."""
    if not before.present:
        return []
    design = before.data["designs"][before.present.index]
    if place != NEW_OUTER:
        return [design]
    cascade = blank_present("cascade", plant, before.form)
    return [cascade | {"loops": [design["loops"][0], cascade["loops"][1]]}]

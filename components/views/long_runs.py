"""Runs that are too long for one request. Each is an instalment, which the browser keeps."""

import base64

import numpy as np

from components.state.evaluated import Evaluated
from components.state.scene import Scene
from tuning.basics import DesignError, Floats, Json, Work
from tuning.designs import ClosedLoop, Run
from tuning.runs import effort

# This many steps, of all the runs together, take about half a second.
MAX_LIVE_STEPS = 80_000
# Each bin of a curve keeps its highest and lowest point, so sixteen runs fit in one request.
BINS = 400


def are_long(scene: Scene) -> bool:
    loops = (
        (evaluated, evaluated.closed_loop(d.index))
        for evaluated in _studies(scene)
        for d in evaluated.plotted
    )
    efforts = (
        effort(x, evaluated.study, evaluated.horizon)
        for evaluated, x in loops
        if isinstance(x, ClosedLoop)
    )
    return sum(efforts) > MAX_LIVE_STEPS


def finish_runs(scene: Scene, work: Work) -> None:
    """Return each study on show its runs, from the instalments so far."""
    work.expected = sum(len(evaluated.plotted) for evaluated in _studies(scene))
    for evaluated in _studies(scene):
        for design in evaluated.plotted:
            evaluated.finished_runs[design.index] = _decoded_run(
                work.do(_encoded_run, evaluated, design.index)
            )


def _studies(scene: Scene) -> list[Evaluated]:
    return [scene.evaluated, scene.pinned] if scene.pinned else [scene.evaluated]


def _encoded_run(evaluated: Evaluated, index: int) -> Json:
    run = evaluated.run(index)
    if isinstance(run, DesignError):
        return {"error": str(run)}
    curves = {name: _thinned(curve) for name, curve in {"t": run.t, **run.signals}.items()}
    metrics = [run.indices, run.noise_gain, run.warnings, run.has_failed]
    return {"curves": curves, "metrics": metrics}


def _thinned(curve: Floats) -> str:
    size = -(-len(curve) // BINS)
    if size > 2:
        rows = np.pad(curve, (0, -len(curve) % size), mode="edge").reshape(-1, size)
        ends = np.sort([rows.argmin(axis=1), rows.argmax(axis=1)], axis=0).T
        curve = np.take_along_axis(rows, ends, axis=1).ravel()
    return base64.b64encode(curve.astype("<f4").tobytes()).decode()


def _decoded_run(kept: Json) -> Run | DesignError:
    if "error" in kept:
        return DesignError(kept["error"])
    curves = {
        name: np.frombuffer(base64.b64decode(text), "<f4").astype(float)
        for name, text in kept["curves"].items()
    }
    return Run(curves.pop("t"), curves, *kept["metrics"])

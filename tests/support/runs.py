"""Short ways to write a timeline and read a run."""

import numpy as np

from tests.support.studies import first


def timeline(end, *steps, **more):
    return {
        "end": end,
        "steps": [{"at": at, "on": on, "size": size} for at, on, size in steps],
        **more,
    }


def curves(design):
    return {key: np.array(value) for key, value in design["run"].items()}


def alone(data, index, **more):
    return first(data | {"designs": [data["designs"][index]], **more})

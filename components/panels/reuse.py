"""Dash's components are slow to build, and most are the same from one view to the next."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar

import orjson

from components.state.evaluated import Shown
from components.state.scene import Scene

Built = TypeVar("Built")
CACHED_PARTS = 512

reused = lru_cache(maxsize=2048, typed=True)


def per_design(build: Callable[[Scene, Shown], Built]) -> Callable[[Scene, Shown], Built]:
    """For a part that reads nothing of the other designs, so that it outlasts their changes."""

    @wraps(build)
    def once(scene: Scene, design: Shown) -> Built:
        if scene.moved is not None or scene.page.drafts or any(scene.notes.values()):
            return build(scene, design)
        kept = _place_for(build, _all_that_bears_on(scene, design))
        if not kept:
            kept.append(build(scene, design))
        return kept[0]

    return once


@lru_cache(maxsize=CACHED_PARTS)
def _place_for(build: object, content: object) -> list[Any]:
    return []


def _all_that_bears_on(scene: Scene, design: Shown) -> object:
    now = scene.now
    study = now.data | {"designs": now.data["designs"][design.index], "view": None}
    place = design.index, len(now.designs), design.name, design == now.selected, now.horizon
    form = now.form, now.spans, design == now.present
    return orjson.dumps([study, place, form, design.view.model_dump()]), scene.look

"""Reuse of Dash's components, which are slow to build and seldom change between views."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import TypeVar

from components.state.evaluated import Shown
from components.state.scene import Scene
from tuning.basics import remembered

Built = TypeVar("Built")


def reused_unless_annotated(scene: Scene, content: Hashable, build: Callable[[], Built]) -> Built:
    """Reuse the part built for `content`, unless the page has a draft or a note to show."""
    if scene.page.drafts or any(scene.notes.values()):
        return build()
    return remembered((content, scene.evaluated.conditions, scene.look), build)


def per_design(build: Callable[[Scene, Shown], Built]) -> Callable[[Scene, Shown], Built]:
    """Cache a part that reads no other design's tuning, so that it outlasts their changes."""

    @wraps(build)
    def once(scene: Scene, design: Shown) -> Built:
        evaluated = scene.evaluated
        current = evaluated.study.current and evaluated.study.current.structure
        own = repr((evaluated.data["designs"][design.index], vars(design.view), current))
        place = design.index, len(evaluated.designs), design.name, design.id, design.role
        return reused_unless_annotated(scene, (build, own, place), lambda: build(scene, design))

    return once

"""Values that the page works out from another entry, which they follow until the user sets them."""

from tuning.basics import Json


def is_derived(study: Json, name: str) -> bool:
    return name in study["view"].get("derived", [])


def set_derived(study: Json, name: str, *, follows: bool) -> None:
    others = [each for each in study["view"].get("derived", []) if each != name]
    study["view"]["derived"] = [*others, name] if follows else others

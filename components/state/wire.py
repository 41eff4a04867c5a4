"""A reply as it is sent. wire.js turns it back into what Dash and Plotly take.

A component is its properties, with its type under `@`. An array or a large piece of the page is a
`Part`, which stands as its digest. It is sent once in the reply's `parts`, however many curves
share it, and not at all if the browser says that it holds it.
"""

import base64
from collections.abc import Collection
from functools import lru_cache
from hashlib import blake2b
from typing import Any, cast

import numpy as np
import orjson
from dash.development.base_component import Component
from numpy.typing import ArrayLike

from tuning.basics import Json, weigh

HTML = "dash_html_components"
# For each class of component: its type, and which of its attributes are not properties.
_KINDS: dict[type, tuple[str, set[str]]] = {}
# Keeps small pieces of the page by their arguments, since the next reply needs most of them.
reused = lru_cache(maxsize=4096, typed=True)


class Part:
    def __init__(self, written: bytes) -> None:
        self.content = orjson.Fragment(written)
        weigh(self, len(written))
        self.digest = base64.b64encode(blake2b(written, digest_size=9).digest()).decode()


def packed(values: ArrayLike, *, is_fine: bool = False) -> Part:
    """An array in Plotly's binary form."""
    kind = "f8" if is_fine else "f4"
    array = np.minimum(np.maximum(values, -1e30), 1e30).astype(f"<{kind}")
    return Part(b'{"dtype":"%b","bdata":"%b"}' % (kind.encode(), base64.b64encode(array.tobytes())))


def frozen(component: Component) -> Component:
    """Write a component out once, to stand in any number of replies. It may hold no part."""
    return cast(Component, orjson.Fragment(_written(component)))


def as_a_part(component: Component) -> Component:
    return cast(Component, Part(_written(component)))


def _written(component: Component) -> bytes:
    return orjson.dumps(component, _properties, orjson.OPT_SERIALIZE_NUMPY)


def encoded(reply: Json, held: Collection[str] = ()) -> bytes:
    parts: dict[str, orjson.Fragment] = {}

    def written(value: Component | Part) -> Json:
        if not isinstance(value, Part):
            return _properties(value)
        if value.digest not in held:
            parts[value.digest] = value.content
        return {"#": value.digest}

    body = orjson.dumps(reply, written, orjson.OPT_SERIALIZE_NUMPY)
    return b'%b,"parts":%b}' % (body[:-1], orjson.dumps(parts)) if parts else body


def _properties(component: Component) -> dict[str, Any]:
    """Return a component's properties as `to_plotly_json` does, which is too slow to call."""
    attributes = vars(component)
    if type(component) not in _KINDS:
        example = component.to_plotly_json()
        name = f"{example['namespace']}.{example['type']}".removeprefix(f"{HTML}.")
        _KINDS[type(component)] = name, attributes.keys() - example["props"]
    name, others = _KINDS[type(component)]
    found = {key: each for key, each in attributes.items() if not (key in others or each is None)}
    found["@"] = name
    return found

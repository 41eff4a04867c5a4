"""Check that a study is plain JSON within its size limit, and word what pydantic refuses."""

import json
from typing import Any

import control
import numpy as np
from pydantic import BaseModel
from pydantic_core import ErrorDetails

from tuning.basics import MissingKeyError, OutOfBoundsError, StudyError, quoted
from tuning.plant import with_delay

MAX_BYTES = 256_000
TOO_LARGE = f"The study is over the limit of {MAX_BYTES // 1000} kB. Remove what is not needed."


def plain_json(data: dict[str, Any]) -> dict[str, Any]:
    """A private copy in JSON's own types, within the size limit."""

    def plain(value: object) -> object:
        if isinstance(value, BaseModel):
            return value.model_dump(exclude_unset=True)
        if isinstance(value, control.LTI):
            return with_delay(value, 0)
        if isinstance(value, np.generic | np.ndarray):
            return value.tolist()
        raise StudyError(f"{quoted(value)} is not a JSON value. Use text, numbers and lists.")

    try:
        text = json.dumps(data, default=plain, ensure_ascii=False, separators=(",", ":"))
        encoded = text.encode(errors="replace")
        if len(encoded) > MAX_BYTES:
            raise StudyError(TOO_LARGE)
        copy: dict[str, Any] = json.loads(encoded)
    except StudyError:
        raise
    except (RecursionError, TypeError, ValueError):
        raise StudyError("The study is not plain JSON, or is nested too deeply.") from None
    return copy


_EXPECTED = {
    "dict_type": "an object in braces",
    "model_type": "an object in braces",
    "list_type": "a list in square brackets",
    "string_type": "text in quotes",
    "float_type": "a number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "finite_number": "a finite number",
}


def as_study_error(details: ErrorDetails) -> StudyError:
    key, context = ".".join(map(str, details["loc"])), details.get("ctx", {})
    if isinstance(cause := context.get("error"), StudyError):
        return cause.under(key)
    if details["type"] == "missing":
        return MissingKeyError("This key is required. Add it.", key)
    if details["type"] == "string_too_long":
        return StudyError(f"The limit is {context['max_length']} characters. Shorten it.", key)
    if details["type"] == "string_pattern_mismatch":
        return StudyError("Use 1 to 16 letters, digits, hyphens or underscores.", key)
    if details["type"] == "too_long":
        return StudyError(f"The limit is {context['max_length']} entries. Remove some.", key)
    if (bound := context.get("ge", context.get("le"))) is not None:
        side, value = "least" if "ge" in context else "most", details["input"]
        reason = f"Expected at {side} {bound:g}, not {quoted(value)}."
        return OutOfBoundsError(reason, key, value, bound)
    expected = _EXPECTED.get(details["type"]) or context.get("expected")
    return StudyError(
        f"Expected {expected or 'another value'}, not {quoted(details['input'])}.", key
    )

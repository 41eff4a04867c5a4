"""A study as a file, however an editor saved it, or as a link."""

import base64
import json
import re
import zlib
from typing import Any
from urllib.parse import unquote

from tuning.basics import StudyError, decoded, quoted
from tuning.study.json_checks import MAX_BYTES, TOO_LARGE
from tuning.study.schema import Study

PREFIX = "study="
DAMAGED = "The link is damaged or was cut short. Ask for it again, or for the study's file."


def read_study(content: bytes) -> Study:
    if len(content) > MAX_BYTES:
        raise StudyError(TOO_LARGE)
    text = decoded(content)
    if not text.strip():
        raise StudyError("The file is empty. A study is a JSON object.")
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise StudyError(f"This is not valid JSON: {_fault(error)}. Mend it there.") from None
    except StudyError:
        raise
    except (RecursionError, ValueError):
        raise StudyError("The JSON is nested too deeply, or a number is too long.") from None
    return Study.from_dict(data)


def _fault(error: json.JSONDecodeError) -> str:
    """What is wrong, and where. For a trailing comma, Python 3.13 changed both."""
    text = error.doc
    is_at_comma = "trailing comma" in error.msg
    comma = error.pos if is_at_comma else len(text[: error.pos].rstrip()) - 1
    trailing = re.compile(r",\s*([}\]])").match(text, max(comma, 0))
    if trailing and (is_at_comma or error.msg.startswith(("Expecting value", "Expecting prop"))):
        closing = trailing.start(1)
        error = json.JSONDecodeError(
            f"a comma too many before the '{text[closing]}'", text, closing
        )
    return f"{error.msg.lower().removesuffix(' at')} at line {error.lineno}, column {error.colno}"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise StudyError(f"The key {quoted(key)} is given twice in one object. Keep one.")
        found[key] = value
    return found


def to_fragment(study: dict[str, Any]) -> str:
    """Write what follows a link's #: `study=`, then its JSON, deflated, in URL-safe Base64."""
    text = json.dumps(study, ensure_ascii=False, separators=(",", ":"))
    return PREFIX + base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip("=")


def from_fragment(fragment: str) -> Study:
    """The checksum that zlib keeps is what tells a damaged link from a different study."""
    before, _, packed = unquote(fragment.removeprefix("#")).partition(PREFIX)
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.urlsafe_b64decode(packed + "=="), MAX_BYTES + 1)
    except (ValueError, zlib.error):
        raise StudyError(DAMAGED) from None
    if before or (not inflater.eof and len(content) <= MAX_BYTES):
        raise StudyError(DAMAGED)
    return read_study(content)

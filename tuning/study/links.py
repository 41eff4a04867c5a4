"""A study as the fragment of an address: `study=`, then its JSON, deflated, in URL-safe Base64."""

import base64
import json
import zlib
from typing import Any
from urllib.parse import unquote

from tuning.basics import StudyError
from tuning.study.files import read_study
from tuning.study.json_checks import MAX_BYTES
from tuning.study.schema import Study

PREFIX = "study="
DAMAGED = "The link is damaged or was cut short. Ask for it again, or for the study's file."


def to_fragment(study: dict[str, Any]) -> str:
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

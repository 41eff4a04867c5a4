"""Turn the bytes of a file into text, however an editor saved it."""

import json
import re
from contextlib import suppress

from charset_normalizer import from_bytes


def guessed_code_page(content: bytes) -> str | None:
    """Guess the code page of a file that is not Unicode. Only names can come out wrong by it."""
    with suppress(UnicodeDecodeError):
        content.decode(json.detect_encoding(content))
        return None
    # Western text has its accents one or two at a time, too few for a detector to go by.
    found = from_bytes(content).best() if re.search(rb"[\x80-\xff]{3}", content) else None
    return found.encoding if found else "cp1252"


def decoded(content: bytes) -> str:
    return content.decode(guessed_code_page(content) or json.detect_encoding(content), "replace")


def encoding_note(content: bytes) -> str:
    code_page = guessed_code_page(content)
    if not code_page:
        return ""
    return f"The file is not Unicode and was read as {code_page}: check its names."

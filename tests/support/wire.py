"""Replies as the page's scripts hand them on; see wire.js."""

import orjson

from components.page import replies
from components.state.wire import HTML, encoded

AS_SENT = ("page", "earlier", "done", "parts")


def unpacked(reply, held=None):
    parts = (held or {}) | reply.get("parts", {})

    def expanded(value):
        if isinstance(value, list):
            return [*map(expanded, value)]
        if not isinstance(value, dict):
            return value
        if "#" in value:
            return expanded(parts[value["#"]])
        props = {key: expanded(each) for key, each in value.items() if key != "@"}
        if "@" not in value:
            return props
        namespace, _, kind = value["@"].rpartition(".")
        return {"type": kind, "namespace": namespace or HTML, "props": props}

    return {key: each if key in AS_SENT else expanded(each) for key, each in reply.items()}


def plain(value):
    return unpacked(orjson.loads(encoded({"value": value})))["value"]


def _through(function):
    return lambda request: unpacked(orjson.loads(function(request)))


answer, answer_job, answer_download, answer_fit = map(
    _through, (replies.answer, replies.answer_job, replies.answer_download, replies.answer_fit)
)

"""A user of the dashboard, without the browser."""

import base64
import json

from tests.support.wire import answer, answer_download, answer_job


def nodes(tree):
    if isinstance(tree, list):
        for child in tree:
            yield from nodes(child)
    elif isinstance(tree, dict):
        yield tree
        yield from nodes(tree["props"].get("children"))


def text_of(tree):
    if isinstance(tree, list):
        return " ".join(map(text_of, tree))
    return text_of(tree["props"].get("children")) if isinstance(tree, dict) else str(tree or "")


class User:
    def __init__(self, example="boskovic-01"):
        self.page = None
        self.do("example", example)

    def do(self, field, value="", *, live=False):
        if field == "download":  # as in edits.js
            self.reply = answer_download({"page": self.page, "kind": value})
            return self
        edits = [{"field": field, "value": str(value)}]
        self.reply = answer({"page": self.page, "edits": edits, "live": live})
        assert "page" in self.reply, self.reply
        self.page = self.reply["page"]
        return self

    def of_class(self, name, tree=None):
        """The text of each element of this class."""
        found = nodes(self.tree if tree is None else tree)
        return [text_of(n) for n in found if name in n["props"].get("className", "").split()]

    def download(self, kind):
        return answer_download({"page": self.page, "kind": kind})["download"]

    def first_page(self):
        """The report's, as a tree."""
        return self.download("report")["report"]["tree"]["props"]["children"][0]

    def names(self):
        return [each.get("name") for each in self.study["designs"]]

    def open(self, study):
        return self.do("file", base64.b64encode(json.dumps(study).encode()).decode())

    def finish(self, name):
        """What a job draws once all its instalments are done."""
        reply = {"done": [], "progress": 0}
        while "progress" in reply:
            reply = answer_job({"page": self.page, "name": name, "done": reply["done"]})
        assert "children" in reply, reply
        return reply["children"]

    @property
    def study(self):
        return self.page["study"]

    @property
    def tree(self):
        return [*self.reply.get("panels", {}).values(), *self.reply["readouts"].values()]

    @property
    def text(self):
        return text_of(self.tree)

    def fields(self):
        return [node for node in nodes(self.tree) if "data-field" in node["props"]]

    def loop(self, design, position):
        return self.study["designs"][design]["loops"][position]

    def draft(self, field):
        return self.page["drafts"].get(field, {}).get("message", "")

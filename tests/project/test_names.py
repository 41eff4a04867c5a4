"""A reader who searches for a type's name finds one type."""

import ast
from collections import Counter

from tests.support.browser import ROOT


def test_a_types_name_is_used_once():
    files = [*(ROOT / "tuning").rglob("*.py"), *(ROOT / "components").rglob("*.py")]
    trees = (ast.parse(file.read_text("utf-8")) for file in files)
    classes = [node for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)]
    counts = Counter(node.name for node in classes if not node.name.startswith("_"))
    assert len(counts) > 100
    assert [name for name, count in counts.items() if count > 1] == []

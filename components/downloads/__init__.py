"""The files that the page offers. downloads.js saves them."""

import json
import re

from components.downloads.csv_files import curves_csv, table_csv
from components.downloads.pictures import picture
from components.downloads.report import report
from components.downloads.script import script
from components.state.evaluated import Evaluated
from components.state.saving import written_out
from tuning.basics import Json


def download(now: Evaluated, kind: str) -> Json:
    stem = re.sub(r"\W+", "-", now.study.title).strip("-").lower()[:60] or "study"
    match kind:
        case "report":
            return {"name": f"{stem}.html", "type": "text/html", "report": report(now)}
        case "svg" | "png":
            name = f"{stem}-{now.view.plot}.{kind}"
            return {"name": name, "format": kind, "figure": picture(now, now.view.plot, 800, 520)}
        case "table" | "curves":
            text = table_csv(now) if kind == "table" else curves_csv(now)
            return {"name": f"{stem}-{kind}.csv", "type": "text/csv", "text": text}
        case "script":
            # With a hyphen in its name, it cannot stand in for a module that it imports.
            return {"name": f"{stem}-script.py", "type": "text/x-python", "text": script(now)}
    text = json.dumps(written_out(now), indent=2, ensure_ascii=False) + "\n"
    return {"name": f"{stem}.json", "type": "application/json", "text": text}

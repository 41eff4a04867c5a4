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


def download(evaluated: Evaluated, kind: str) -> Json:
    stem = re.sub(r"\W+", "-", evaluated.study.title).strip("-").lower()[:60] or "study"
    match kind:
        case "report":
            return {"name": f"{stem}.html", "type": "text/html", "report": report(evaluated)}
        case "svg" | "png":
            name = f"{stem}-{evaluated.view.plot}.{kind}"
            return {
                "name": name,
                "format": kind,
                "figure": picture(evaluated, evaluated.view.plot, 800, 520),
            }
        case "table" | "curves":
            text = table_csv(evaluated) if kind == "table" else curves_csv(evaluated)
            return {"name": f"{stem}-{kind}.csv", "type": "text/csv", "text": text}
        case "script":
            # With a hyphen in its name, it cannot stand in for a module that it imports.
            return {"name": f"{stem}-script.py", "type": "text/x-python", "text": script(evaluated)}
    text = json.dumps(written_out(evaluated), indent=2, ensure_ascii=False) + "\n"
    return {"name": f"{stem}.json", "type": "application/json", "text": text}

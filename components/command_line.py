"""The `loopwright` command."""

import argparse
import json
import logging
import os
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import NoReturn

from components.lessons import read_lesson
from components.terminal.console import show
from components.terminal.lesson_check import faults
from components.terminal.text_report import comparison, fit_report, printable
from components.version import VERSION
from tuning import StudyError, evaluate
from tuning.basics import SECONDS, encoding_note
from tuning.fitting import MODELS, ManyLoopsError, attempt_fit, fit_result
from tuning.plant import parse_number
from tuning.recordings import DATE_ORDERS, DECIMAL_MARKS, MAX_FILE_BYTES, WIRINGS, Choices
from tuning.study import MAX_BYTES, read_study

BAD_INPUT = 2  # the exit code that argparse uses


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        show(f"loopwright: {printable(' '.join(message.split()))}", sys.stderr)
        self.exit(BAD_INPUT)


def _parser() -> _Parser:
    parser = _Parser(prog="loopwright", description="With no command, serve the dashboard.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {VERSION}")
    parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    parser.add_argument("--port", default=8050, type=int, help="default: %(default)s")
    commands = parser.add_subparsers(dest="command")
    run = commands.add_parser("run", help="evaluate a study and print the comparison")
    run.add_argument("study", type=Path, metavar="STUDY.json")
    run.add_argument("--json", action="store_true", help="print the whole result as JSON")
    fit = commands.add_parser(
        "fit",
        help="fit a plant to a step test, or to a trend of a loop in auto",
        description="A column is a name or a number from 1. Those left out are guessed.",
    )
    fit.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, text or xlsx")
    fit.add_argument("--loop", default="", metavar="TAG", help="one of several; all lists them")
    fit.add_argument("--time", default="", metavar="C", help="the column of times")
    fit.add_argument("--input", default="", metavar="C", help="the column that was stepped")
    fit.add_argument(
        "--output",
        dest="outputs",
        action="append",
        default=[],
        metavar="C",
        help="the column that responds; for a cascade give two, the inner one first",
    )
    fit.add_argument("--setpoint", default="", metavar="C", help="the loop's set point, or none")
    fit.add_argument("--load", default="", metavar="C", help="a measured load, or none")
    fit.add_argument(
        "--mode",
        default="",
        metavar="C",
        help="the loop's mode; or manual or auto for the whole record; or none to go by the input",
    )
    fit.add_argument("--sample-time", type=_number, metavar="T", help="if no column holds the time")
    fit.add_argument("--time-unit", default="", choices=SECONDS, help="of the file's times")
    fit.add_argument("--dates", default="", choices=DATE_ORDERS)
    fit.add_argument("--decimal", default="", choices=DECIMAL_MARKS)
    fit.add_argument("--start", type=_number, metavar="T", help="of the stretch to fit")
    fit.add_argument("--end", type=_number, metavar="T", help="of the stretch to fit")
    fit.add_argument("--wiring", default="", choices=WIRINGS, help="of two outputs")
    fit.add_argument(
        "--model",
        dest="models",
        action="append",
        default=[],
        choices=MODELS,
        help="in place of the recommended one; once for each output",
    )
    fit.add_argument("--json", action="store_true", help="print the whole result as JSON")
    lesson = commands.add_parser("lesson", help="check a lesson's challenges and quoted figures")
    lesson.add_argument("lesson", type=Path, metavar="LESSON.toml")
    return parser


def _number(text: str) -> float:
    try:
        return parse_number(text)
    except StudyError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    try:
        if options.command == "run":
            show(_run(options.study, as_json=options.json), sys.stdout)
        elif options.command == "fit":
            show(_fit(options), sys.stdout)
        elif options.command == "lesson":
            show(_check_lesson(options.lesson), sys.stdout)
        else:
            _serve(options.host, options.port)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except ManyLoopsError as many:
        lines = [f"loopwright: {many.question} (--loop)", *map(str, many.loops)]
        show("\n".join(map(printable, lines)), sys.stderr)
        parser.exit(BAD_INPUT)
    except StudyError as error:
        parser.error(str(error))
    except OSError as error:
        parser.error(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    return 0


def _run(path: Path, *, as_json: bool) -> str:
    with path.open("rb") as file:
        content = file.read(MAX_BYTES + 1)
    study = read_study(content)
    if note := encoding_note(content):
        show(f"loopwright: {note}", sys.stderr)
    result = evaluate(study)
    return json.dumps(result.to_dict()) if as_json else comparison(study, result)


def _fit(options: argparse.Namespace) -> str:
    with options.file.open("rb") as file:
        content = file.read(MAX_FILE_BYTES + 1)
    choices = Choices(**{each.name: getattr(options, each.name) for each in fields(Choices)})
    made = attempt_fit(content, choices, _show_progress)
    if isinstance(made.problem, ManyLoopsError):
        raise made.problem
    if made.problem:
        flag = made.problem.key.replace("outputs", "output").replace("_", "-")
        raise StudyError(f"{made.problem.reason} (--{flag})" if flag else made.problem.reason)
    assert made.fitted
    result = fit_result(made, options.file.name)
    return json.dumps(result) if options.json else fit_report(made.fitted, result["notes"])


def _show_progress(done: int, count: int) -> None:
    """Keep count on one line of a terminal, and wipe it at the end."""
    if sys.stderr.isatty():
        text = f"Looked at {done} of {count} loops" * (done < count)
        print(f"\r{text:40}\r", end="", file=sys.stderr, flush=True)


def _check_lesson(file: Path) -> str:
    lesson = read_lesson(file)
    if found := faults(lesson):
        raise StudyError(" ".join(found))
    return "Every challenge can be met, none is met at its start, and every figure is right."


def _serve(host: str, port: int) -> None:
    # Imported here, so that the other commands do not wait for Dash.
    from werkzeug.serving import make_server

    from components.application import create_app
    from components.hosting.ports import listening

    # Bound here, since Werkzeug answers a busy port with several lines and its own exit code.
    with listening(host, port) as listener:
        server = create_app().server
        logging.getLogger("werkzeug").setLevel(logging.WARNING)
        port = listener.getsockname()[1]
        running = make_server(host, port, server, threaded=True, fd=listener.fileno())
        shown = f"[{host}]" if ":" in host else host
        show(f"Loopwright is at http://{shown}:{port}  (Ctrl+C stops it)", sys.stdout)
        running.serve_forever()

"""Let in only what the page itself asks for."""

from collections.abc import Iterable
from typing import Annotated
from wsgiref.types import StartResponse, WSGIEnvironment

from dash import Dash
from dash.exceptions import DependencyException
from flask import Flask, abort, request
from pydantic import BaseModel, Field, ValidationError

from components.views.fit import file_limit

MAX_REQUEST_BYTES = 1_000_000  # several times the largest study file, which is 256 kB


class _Property(BaseModel):
    id: str
    property: str


class _DashCall(BaseModel):
    """The body that Dash posts for a callback with one input and one output."""

    output: str
    outputs: _Property
    inputs: tuple[_Property]
    state: tuple[()] = ()
    changed: Annotated[list[str], Field(alias="changedPropIds")] = []


def guard(app: Dash) -> None:
    server: Flask = app.server
    inner = server.wsgi_app
    routes, public_prefix = app.config.routes_pathname_prefix, app.config.requests_pathname_prefix

    def with_or_without_prefix(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        """Take the prefix off the path, if a proxy has left it on."""
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(public_prefix):
            environ["PATH_INFO"] = routes + path[len(public_prefix) :]
        return inner(environ, start)

    server.wsgi_app = with_or_without_prefix  # type: ignore[method-assign,assignment]
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES

    @server.before_request
    def only_our_calls() -> None:
        """Refuse unknown paths, which Dash would answer with the page, and malformed calls."""
        if request.endpoint == f"{routes}<path:path>":
            abort(404)
        if request.endpoint == "fit":
            request.max_content_length = file_limit() + MAX_REQUEST_BYTES
        elif request.method == "POST" and not _is_well_formed(app):
            abort(400)

    @server.errorhandler(DependencyException)
    @server.errorhandler(FileNotFoundError)
    def unknown_file(error: Exception) -> tuple[str, int]:
        if request.method == "POST":
            raise error
        return "Not found", 404


def _is_well_formed(app: Dash) -> bool:
    """Check a call's shape first, so that any later exception is ours, and Flask logs it."""
    try:
        body = request.get_json(silent=True)
        if not request.path.endswith("/_dash-update-component"):
            return isinstance(body, dict) and body.keys() == {"request"}
        call = _DashCall.model_validate(body)
    except (ValidationError, RecursionError):
        return False
    callback = app.callback_map.get(call.output, {})
    return (
        "callback" in callback
        and call.output == f"{call.outputs.id}.{call.outputs.property}"
        and callback["inputs"] == [call.inputs[0].model_dump()]
    )

"""Have Dash serve the page's own files, at addresses that can be cached for ever, and Plotly."""

import gzip
import hashlib
from functools import cache
from importlib.resources import files
from pathlib import Path

import plotly
from dash import Dash
from flask import Flask, Response, request, send_from_directory

FOLDER = Path(__file__).parents[2] / "assets"
_CONTENT = b"".join(file.read_bytes() for file in sorted(FOLDER.rglob("*.*")))
# Dash marks only the address of the module that it loads. This marks those that it imports too.
URL_PATH = f"assets/{hashlib.sha256(_CONTENT).hexdigest()[:12]}"
# Dash loads main.mjs alone. It would run the modules that this imports a second time, and each of
# the style sheets, which go as one, would hold up the page for a part of a round trip.
NOT_FOR_DASH = r"\.(js|css)$"
STYLES = "page.css"
# Where dcc.Graph looks for Plotly, once the first plot is mounted.
PLOTLY = "_dash-component-suites/plotly/package_data/plotly.min.js"


def serve_assets(app: Dash) -> None:
    server: Flask = app.server
    routes = app.config.routes_pathname_prefix
    app.index_string = _with_links(app)

    @server.get(f"{routes}assets/<release>/{STYLES}")
    @server.get(f"{routes}{URL_PATH}/{STYLES}")
    def all_styles(release: str = "") -> Response:
        """Join the style sheets in the order of their names, whatever their folders."""
        sheets = sorted(FOLDER.rglob("*.css"), key=lambda file: file.name)
        return Response(b"\n".join(file.read_bytes() for file in sheets), mimetype="text/css")

    @server.get(f"{routes}assets/<release>/<path:name>")
    def of_another_release(release: str, name: str) -> Response:
        """Serve a file at another release's address, as is asked while replicas are replaced."""
        return send_from_directory(FOLDER, name)

    @server.get(routes + PLOTLY)
    def zipped_plotly() -> Response:
        """Serve Plotly from memory. Dash would compress its 5 MB again for every visitor."""
        is_zipped = bool(request.accept_encodings["gzip"])
        response = Response(_plotly(is_zipped), mimetype="text/javascript")
        response.content_encoding = "gzip" if is_zipped else "identity"
        response.set_etag(plotly.__version__, weak=True)
        response.make_conditional(request)
        return response

    @server.after_request
    def cached(response: Response) -> Response:
        if request.path.startswith(f"{routes}{URL_PATH}/") and response.status_code < 400:
            response.headers["Cache-Control"] = "public, max-age=31536000, immutable"
            response.make_sequence()  # a stream is never gzipped
        return response


def _with_links(app: Dash) -> str:
    """Return the index page, with links that fetch styles, Plotly and modules as Dash starts."""
    styles, bundle = app.get_asset_url(STYLES), app.get_relative_path(f"/{PLOTLY}")
    head = f'<link rel="stylesheet" href="{styles}">'
    head += f'<link rel="preload" as="script" href="{bundle}">'
    scripts = (file.relative_to(FOLDER).as_posix() for file in sorted(FOLDER.rglob("*.js")))
    modules = map(app.get_asset_url, scripts)
    foot = "".join(f'<link rel="modulepreload" href="{address}">' for address in modules)
    index: str = app.index_string
    return index.replace("</head>", f"{head}</head>").replace("</body>", f"{foot}</body>")


@cache
def _plotly(is_zipped: bool) -> bytes:
    bundle = (files("plotly") / "package_data/plotly.min.js").read_bytes()
    return gzip.compress(bundle, 6, mtime=0) if is_zipped else bundle

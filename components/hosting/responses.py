"""Encoding, compression, content types, caching and security headers."""

import re

import orjson
from dash import Dash
from flask import Flask, Response, request
from flask.json.provider import DefaultJSONProvider
from flask_compress import Compress

from tuning import StudyError

# Plotly writes inline styles, and draws a picture through data: and blob: addresses.
POLICY = (
    "default-src 'self'; script-src 'self' {hashes}; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'self'{ancestors}"
)
# Dash and Flask ask the machine, and Windows may call a script text/plain, which nosniff blocks.
CONTENT_TYPES = {
    "js": "text/javascript",
    "mjs": "text/javascript",
    "css": "text/css",
    "json": "application/json",
    "map": "application/json",
    "ico": "image/x-icon",
    "png": "image/png",
    "svg": "image/svg+xml",
    "woff2": "font/woff2",
}


class QuickJson(DefaultJSONProvider):
    """JSON by orjson. Flask's own is several times slower, and loses the order of the keys."""

    def dumps(self, obj: object, **options: object) -> str:
        return orjson.dumps(obj).decode()


def encode(server: Flask) -> None:
    """Choose the fastest JSON and compression, since every frame of a drag needs both."""
    server.json = QuickJson(server)
    server.config.update(COMPRESS_LEVEL=1, COMPRESS_BR_LEVEL=1, COMPRESS_ZSTD_LEVEL=1)
    server.config["COMPRESS_MIN_SIZE"] = 200
    Compress(server)


def set_headers(app: Dash, frame_ancestors: str) -> None:
    sites = frame_ancestors.replace(",", " ").split()
    if not all(re.fullmatch(r"[\w*.:/\[\]-]+", site, re.ASCII) for site in sites):
        raise StudyError(
            "List sites such as https://lms.example.edu.", "LOOPWRIGHT_FRAME_ANCESTORS"
        )
    policy = POLICY.format(
        hashes=" ".join(app.csp_hashes()), ancestors="".join(f" {site}" for site in sites)
    )

    server: Flask = app.server

    @server.after_request
    def with_headers(response: Response) -> Response:
        content_type = CONTENT_TYPES.get(request.path.rpartition(".")[2])
        if content_type and response.status_code < 300:
            response.mimetype = content_type
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "no-referrer"
        response.headers.setdefault("Cache-Control", "no-cache")
        return response

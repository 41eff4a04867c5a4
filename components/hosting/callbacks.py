"""The page's callbacks. Each takes a request from one store, and puts its reply in another."""

import time

import flask
import orjson
from dash import ClientsideFunction, Dash, Input, Output
from dash.types import RendererHooks

from components.hosting.turns import turns
from components.hosting.uploads import fit_route
from components.page.replies import answer, answer_download, answer_job
from tuning.basics import Json

# Nothing else tells the page that a callback has failed; see dash.js.
HOOKS: RendererHooks = {
    "callback_resolved": "(...ended) => window.dash_clientside.loopwright?.ended(...ended)"
}


def add_callbacks(app: Dash) -> None:
    routes = app.config.routes_pathname_prefix
    endpoint = f"{routes}_study"

    # The page calls this one at its endpoint: through Dash's dispatcher a drag is half as fast.
    @app.callback(
        Output("study-reply", "data"),
        Input("study-request", "data"),
        api_endpoint=endpoint,
    )
    def study(request: object) -> Json | orjson.Fragment:
        started = time.perf_counter()
        with turns.take(short=True):
            reply = answer(request)
        # The time includes any wait, so that a drag slows to what the server can do now.
        timed = b'%b,"seconds":%.4f}' % (reply[:-1], time.perf_counter() - started)
        return orjson.Fragment(timed) if flask.request.path == endpoint else orjson.loads(timed)

    # Its endpoint is for a client that is not a browser, such as the class benchmark.
    @app.callback(
        Output("job-reply", "data"),
        Input("job-request", "data"),
        api_endpoint=f"{routes}_job",
    )
    def job(request: object) -> Json:
        with turns.take(short=False):
            return orjson.loads(answer_job(request))

    @app.callback(Output("download-reply", "data"), Input("download-request", "data"))
    def download(request: object) -> Json:
        with turns.take(short=True):
            return orjson.loads(answer_download(request))

    for store in ("job-reply", "download-reply"):
        app.clientside_callback(ClientsideFunction("loopwright", "receive"), Input(store, "data"))
    app.setup_apis()
    app.server.add_url_rule(f"{routes}_fit", "fit", fit_route, methods=["POST"])

"""Put the Dash app together."""

from dash import Dash

from components.hosting import assets, callbacks, host, url_prefix
from components.page import shell


def create_app() -> Dash:
    app = Dash(
        __name__,
        title="Loopwright",
        update_title="",
        index_string=shell.INDEX,
        assets_folder=str(assets.FOLDER),
        assets_url_path=assets.URL_PATH,
        assets_ignore=assets.NOT_FOR_DASH,
        requests_pathname_prefix=url_prefix(),
        prevent_initial_callbacks=True,
        hooks=callbacks.HOOKS,
        health_endpoint="healthz",
        enable_mcp=False,
    )
    app.layout = shell.layout()
    # Some hosts keep paths that end in z for themselves.
    app.server.add_url_rule(
        f"{app.config.routes_pathname_prefix}health", "health", app.serve_health
    )
    callbacks.add_callbacks(app)
    host(app)
    return app

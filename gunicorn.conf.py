"""Read by `gunicorn app:server` when it is started in this folder. See docs/hosting.md."""

import gc
import os
from typing import Any

if port := os.environ.get("PORT"):
    bind = f"0.0.0.0:{port}"
    # Else an idle server gives every new connection to the same worker.
    reuse_port = port != "0"
workers = int(os.environ.get("WEB_CONCURRENCY") or 2)
worker_class = "gthread"
threads = 32
keepalive = 15
# The workers share the libraries' memory, and one that dies is replaced at once.
preload_app = True
# Nothing is written but each worker's heartbeat, so the file system can be read-only.
control_socket_disable = True
worker_tmp_dir = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None


def when_ready(server: Any) -> None:
    """Do once, for all the workers, what each would do for its first visitor."""
    from components.page.replies import answer

    answer({})
    # Keeps the collector off the libraries' objects, which it would copy and take long over.
    gc.freeze()
    # Replies leave next to no cycles, and at the usual threshold a class waits on full collections.
    gc.set_threshold(5000, 10, 100)
    # Last, so that the workers take the port at once and another server cannot come between.
    if server.cfg.reuse_port:
        _stop_if_taken(server.cfg.address)


def post_worker_init(worker: Any) -> None:
    """A large fit watches its worker, so that it ends when that is told to stop."""
    worker.wsgi.config["WORKER"] = worker


def _stop_if_taken(addresses: list[Any]) -> None:
    """With reuse_port, gunicorn would share a port with another server, and say nothing."""
    from components.hosting.ports import listening
    from tuning import StudyError

    try:
        for address in addresses:
            if isinstance(address, tuple):
                listening(*address).close()
    except StudyError as error:
        raise SystemExit(f"loopwright: {error}") from None

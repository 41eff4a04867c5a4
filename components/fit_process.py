"""What the process for a large fit runs; hosting/child.py starts it."""

import os
import sys
import threading


def serve_one(size: int) -> None:
    body = sys.stdin.buffer.read(size)
    threading.Thread(target=_end_with_server, daemon=True).start()
    # At low priority on a busy machine this import takes long, so the server is watched first.
    from components.page.replies import answer_fit

    sys.stdout.buffer.write(answer_fit(body, _report))


def _report(done: int, count: int) -> None:
    """Write a line of progress. The reply that follows has no line break."""
    sys.stdout.buffer.write(b'{"done":%d,"count":%d}\n' % (done, count))
    sys.stdout.buffer.flush()


def _end_with_server() -> None:
    """End this process when its input closes, which happens however the server ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)

"""Open the page with an empty cache, in headless Chromium, beside another commit.

Run from the project's root: python -m benchmarks.opening [COMMIT]

Playwright would attach the script inspector, under which Plotly takes twice as long to start as it
does for a user. So this speaks to Chromium itself.
"""

import json
import os
import statistics
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial

from benchmarks.trees import trees
from tests.support.browser import CHROMIUM, QUIET
from tests.support.servers import LOOPBACK, gunicorn

ROUNDS = 9
ROUND_TRIPS_MS = (0, 80)
WATCH = """window.opened = new Promise((resume) => new MutationObserver(() => {
    const count = (selector) => document.querySelectorAll(selector).length;
    if (count(".slider input") && count("#rows td")) window.controlsAt ??= performance.now();
    if (count(".js-plotly-plot:has(.trace)") >= 4) resume([window.controlsAt, performance.now()]);
}).observe(document, { childList: true, subtree: true }));"""


@contextmanager
def devtools() -> Iterator[Callable[..., dict]]:
    """Gives a function that sends one command of the DevTools protocol, and returns its result."""
    on_pipes = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", CHROMIUM]
    flags = [*QUIET, "--headless", "--remote-debugging-pipe", "--no-first-run"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile,
        subprocess.Popen([*on_pipes, *flags, f"--user-data-dir={profile}"], **pipes) as browser,
    ):

        def send(method: str, session: str = "", **params: object) -> dict:
            command = {"id": 1, "method": method, "params": params, "sessionId": session}
            print(json.dumps(command), end="\0", file=browser.stdin, flush=True)
            while True:
                reply = json.loads("".join(iter(lambda: browser.stdout.read(1) or "\0", "\0")))
                if "id" in reply:
                    return reply["result"]

        yield send  # Chromium ends when its pipe is closed


def opening_ms(send: Callable[..., dict], address: str, round_trip_ms: int) -> list[float]:
    """Until there are sliders and figures, and until all four plots too."""
    context = send("Target.createBrowserContext")
    target = send("Target.createTarget", url="about:blank", width=1440, height=900, **context)
    page = partial(send, session=send("Target.attachToTarget", flatten=True, **target)["sessionId"])
    if round_trip_ms:
        unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
        page("Network.enable")
        page("Network.emulateNetworkConditions", latency=round_trip_ms, **unlimited)
    page("Page.enable")
    page("Page.addScriptToEvaluateOnNewDocument", source=WATCH)
    page("Runtime.evaluate", expression="new Promise(r => setTimeout(r, 1000))", awaitPromise=True)
    page("Page.navigate", url=address)
    times = page("Runtime.evaluate", expression="opened", awaitPromise=True, returnByValue=True)
    send("Target.disposeBrowserContext", **context)
    return times["result"]["value"]


def main() -> None:
    found: dict = defaultdict(lambda: defaultdict(list))
    with trees() as folders, devtools() as send, ExitStack() as stack:
        ports = {name: stack.enter_context(gunicorn(at))[0] for name, at in folders.items()}
        for delay in ROUNDS * ROUND_TRIPS_MS:
            for name, port in ports.items():
                controls, plots = opening_ms(send, f"http://{LOOPBACK}:{port}/", delay)
                found[f"Sliders and figures, +{delay} ms"][name].append(controls / 1000)
                found[f"All four plots, +{delay} ms"][name].append(plots / 1000)
    for title, by_tree in found.items():
        then, now = map(statistics.median, by_tree.values())
        print(f"{title:30} before {then:5.2f} s   now {now:5.2f} s")


if __name__ == "__main__":
    main()

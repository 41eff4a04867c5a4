"""A drag stays within the cache's bytes, and long runs within short requests."""

import gc

import pytest

import tuning
from tests.support.user import User, text_of
from tuning.basics import cache


def test_a_drag_of_a_ringing_loop_stays_within_the_caches_bytes(monkeypatch):
    gc.collect()
    most = cache.bytes_held() + 4_000_000
    monkeypatch.setattr(cache, "MOST_BYTES", 4_000_000)
    loop = {"rule": "manual", "form": "ideal", "kc": 7.2, "ti": 10}
    study = {"version": 1, "horizon": 10_000, "plant": {"processes": ["2exp(-s)/(10s+1)"]}}
    user, sizes = User().open(study | {"designs": [{"structure": "single", "loops": [loop]}]}), []
    for step in range(10):
        user.do("designs.0.loops.0.kc", 7.7 + step / 100)
        (design,) = tuning.evaluate(user.study).designs
        sizes += [each.t.nbytes * (1 + len(each.signals)) for each in design.responses.values()]
    del design
    gc.collect()
    assert sum(sizes) > 2 * cache.MOST_BYTES
    assert cache.bytes_held() < most


@pytest.mark.slow
def test_long_runs_are_a_job_that_gives_the_same_figures():
    user = User("sticky-valve").do("scan_time", 0.1).do("view.tab", "equipment").do("noise.y", 0.1)
    user.do("timeline.end", 3600)
    assert len(user.reply["jobs"]) == 1
    assert "keeps the loop in a cycle" not in user.text
    shown = text_of(user.finish("runs"))
    warnings = [
        each["run"]["warnings"] for each in tuning.evaluate(user.study).to_dict()["designs"]
    ]
    assert all(warnings)
    assert all(each[0] in shown for each in warnings)

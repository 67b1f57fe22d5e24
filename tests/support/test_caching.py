import gc
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from gfl_core import Settings, analyse
from gfl_core.atlas.surface import surface_of
from gfl_core.records.durations import parse_duration
from gfl_core.results.atlas import atlas_of
from gfl_core.results.models import other_model
from gfl_core.results.result import result_of
from gfl_core.support import caching
from tests.networks import network


def test_old_analyses_are_let_go_past_the_budget_and_the_newest_is_kept(monkeypatch):
    monkeypatch.setenv("TAILFUSE_MAX_CACHE_MB", "8")
    monkeypatch.setattr(caching, "_SECONDS_BETWEEN_TRIMS", 0)
    held = []
    for seed in range(12):
        records = network(seed)  # 0.77 MB, and as much again once sorted.
        analyse(records, Settings(quantile=0.97, penalty=0.1, cutoff=0.5)).to_frame()
        held.append(weakref.ref(records))
    del records
    gc.collect()
    alive = [reference() is not None for reference in held]
    assert alive == sorted(alive)
    assert 2 <= sum(alive) <= 5


def test_a_slider_repeats_no_slow_stage_though_the_records_alone_pass_the_budget(monkeypatch):
    monkeypatch.setenv("TAILFUSE_MAX_CACHE_MB", "1")
    monkeypatch.setattr(caching, "_SECONDS_BETWEEN_TRIMS", 0)
    records, stages = network(0), []
    for penalty in (0.1, 0.2, 0.3):
        result = result_of(records, Settings(quantile=0.97, penalty=penalty, cutoff=0.5))
        assert all([result.summary, result.notes, atlas_of(result).summary])
        assert result.level_curve("G0").other is not None
        stages.append(
            (surface_of(result.fit).fields, result.fit.family, other_model(result.fit).family)
        )
    assert stages[0] == stages[1] == stages[2]


def test_threads_that_want_one_value_make_it_once():
    made, together = [], threading.Barrier(4)

    @caching.cached
    def make(size):
        made.append(size)
        return np.sort(np.random.default_rng(0).random(size))

    def ask(_):
        together.wait()
        return make(2_000_000)

    with ThreadPoolExecutor(4) as threads:
        assert len({id(value) for value in list(threads.map(ask, range(4)))}) == len(made) == 1


def test_a_function_can_keep_only_its_latest_values_without_touching_anothers():
    made = []
    few, plenty = caching.cached(made.append, most=2), caching.cached(made.append)
    plenty("other")
    for name in "abacab":
        few(name)
    plenty("other")
    assert made == ["other", "a", "b", "c", "b"]


def test_an_atlas_of_durations_is_freed_with_the_cache_without_waiting_for_the_collector():
    atlas = atlas_of(result_of(network(0), Settings(quantile=0.97, penalty=0.1, cutoff=0.5)))
    atlas.levels(atlas.reach.lon, atlas.reach.lat, [50], parse_duration("3d"))
    ties = weakref.ref(atlas.ladder.ties)
    gc.disable()
    try:
        del atlas
        caching.clear_cache()
        assert ties() is None
    finally:
        gc.enable()


def test_what_auto_chose_leads_back_to_the_tables_of_the_automatic_fit():
    records, automatic = network(0), Settings(quantile=0.97)
    found = result_of(records, automatic)
    given = Settings(quantile=0.97, cutoff=found.cutoff, penalty=found.penalty)
    table = found.stations
    assert result_of(records, given).described_by(automatic).stations is table

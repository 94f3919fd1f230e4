"""What the tests of all packages share: the real recordings, seeds, and the processor."""

import os
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

BACKGROUND_NICENESS = 10
# These need the full searches or numba's cache, or take minutes on the short searches.
NEED_NUMBA = {
    "test_a_tuned_file_gives_the_tuned_cost",
    "test_cached_code_follows_every_source_and_survives_damage",
    "test_command_credits_regeneration_and_writes_the_report",
    "test_no_test_beats_the_optimum",
    "test_reproduces_the_papers_gains_and_optima",
    "test_the_future_changes_nothing_before_it",
    "test_the_papers_optima",
    "test_the_thread_count_changes_nothing",
}


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(config, items):
    """Real-time tests run first and one at a time, as they need the processor when they need it."""
    items.sort(key=lambda item: not item.get_closest_marker("real_time"))
    for item in items:
        if item.get_closest_marker("real_time") and config.pluginmanager.hasplugin("xdist"):
            item.add_marker(pytest.mark.xdist_group("real_time"))
        elif "unpacked" in item.fixturenames and config.pluginmanager.hasplugin("xdist"):
            item.add_marker(pytest.mark.xdist_group("wheel"))  # so that it is built once


def pytest_runtest_setup(item):
    if item.name.partition("[")[0] in NEED_NUMBA and not find_spec("numba"):
        pytest.skip("needs numba")
    if not item.get_closest_marker("real_time"):
        os.nice(max(BACKGROUND_NICENESS - os.nice(0), 0))


@pytest.fixture(scope="session")
def recordings():
    """The folder of real recordings, which may not be redistributed."""
    folder = os.environ.get("SAFE_CCC_RECORDINGS")
    if not folder:
        pytest.skip("set SAFE_CCC_RECORDINGS to a folder with michigan/ and openacc/")
    return Path(folder)

"""What the tests of both packages share: the real recordings, seeds, and the processor."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

BACKGROUND_NICENESS = 10


def pytest_collection_modifyitems(config, items):
    """Real-time tests run first and one at a time, as they need the processor when they need it."""
    items.sort(key=lambda item: not item.get_closest_marker("real_time"))
    for item in items:
        if item.get_closest_marker("real_time") and config.pluginmanager.hasplugin("xdist"):
            item.add_marker(pytest.mark.xdist_group("real_time"))


def pytest_runtest_setup(item):
    if not item.get_closest_marker("real_time"):
        os.nice(max(BACKGROUND_NICENESS - os.nice(0), 0))


@pytest.fixture(scope="session")
def recordings():
    """The folder of real recordings, which may not be redistributed."""
    folder = os.environ.get("SAFE_CCC_RECORDINGS")
    if not folder:
        pytest.skip("set SAFE_CCC_RECORDINGS to a folder with michigan/ and openacc/")
    return Path(folder)

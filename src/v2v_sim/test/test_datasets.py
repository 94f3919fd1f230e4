"""`fetch`, against a server on loopback."""

import hashlib
import os
import threading
from contextlib import contextmanager
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from safe_ccc_common.errors import InputError
from v2v_sim.datasets import fetch
from v2v_sim.recordings.readers import load_recording


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@contextmanager
def serving(folder):
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@pytest.fixture
def published(tmp_path, chain, write_mat):
    return write_mat(chain, tmp_path / "cars.mat")


@pytest.fixture
def fetch_cars(tmp_path, published):
    pins = {published.name: hashlib.sha256(published.read_bytes()).hexdigest()}
    with serving(tmp_path) as url:
        yield lambda **options: list(fetch(tmp_path / "out", base_url=url, sha256=pins, **options))


def test_downloads_converts_and_then_needs_no_server(published, fetch_cars, chain, assert_same):
    (bag,) = fetch_cars()
    assert_same(load_recording(bag), chain)
    published.unlink()
    assert fetch_cars() == [bag]


@pytest.mark.parametrize(
    ("damage", "cause"), [(os.unlink, "404"), (partial(os.truncate, length=200), "SHA-256")]
)
def test_a_failed_download_leaves_nothing(tmp_path, published, fetch_cars, damage, cause):
    damage(published)
    with pytest.raises(InputError, match=cause):
        fetch_cars()
    assert not os.listdir(tmp_path / "out")


def test_a_changed_file_is_replaced_only_when_asked(tmp_path, published, fetch_cars):
    fetch_cars()
    (tmp_path / "out" / "cars.mat").write_text("mine")
    with pytest.raises(InputError, match="--force"):
        fetch_cars()
    fetch_cars(overwrite=True)
    assert (tmp_path / "out" / "cars.mat").read_bytes() == published.read_bytes()


def test_a_base_url_that_is_none(tmp_path):
    with pytest.raises(InputError, match="unknown url type"):
        list(fetch(tmp_path, base_url="mirror"))


def test_the_pins_are_those_of_the_real_files(tmp_path, recordings):
    with serving(recordings / "michigan") as url:
        bags = list(fetch(tmp_path, base_url=url))
    assert [load_recording(bag).default_seat for bag in bags] == [7] * 5

"""Downloads the five public Michigan recordings. They carry no licence, so they are not shipped."""

import hashlib
import http.client
import urllib.error
import urllib.request
from collections.abc import Iterator, Mapping
from pathlib import Path

from safe_ccc_common.errors import InputError
from safe_ccc_common.files import atomic_write, check_writable, explaining
from v2v_sim.bags import write_bag
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.wording import one_line

CREDIT = (
    "G. Orosz and T. G. Molnar, Dynamics and Control of Connected Vehicles, Springer, 2025. "
    "The files carry no licence: do not redistribute them."
)
BASE_URL = (
    "https://raw.githubusercontent.com/molnartamasg/dynamics-and-control-of-connected-vehicles/"
    "3f98c9bc4beb91252f47f32a7e66fd48baf059b2/Section_5_experiment/data"
)
SHA256 = {
    "8vehicles_1.mat": "f034aca791c11b42106c87f081e8e29c4349137086bf048bf7c93b5fb446ac04",
    "8vehicles_2.mat": "8b1b86925df0ef54995a6e51e62f02d4c1451ca7187bd80081a53364c3ce92f2",
    "8vehicles_3.mat": "9a6de4fdc535c433b577d3c9b2c2492f1117f1f93ba4d13c8d15eaba5e315e7b",
    "8vehicles_4.mat": "697cb960a4e05b7f1ba03e87f2080be92d3de51dc307c36af7125b408ae366da",
    "8vehicles_5.mat": "2e2b4a39d03b6849be246f5edacd596226c1a24cd5af63b9ed07a97f789c668c",
}
_TIMEOUT = 30.0  # s
_MAX_DOWNLOAD = 20_000_000  # bytes; each file has 1.2 MB


def fetch(
    folder: Path,
    *,
    base_url: str = BASE_URL,
    overwrite: bool = False,
    sha256: Mapping[str, str] = SHA256,
) -> Iterator[Path]:
    """Puts each file and its bag in `folder`, and yields the bag. What is there is kept."""
    with explaining("create", folder):
        folder.mkdir(parents=True, exist_ok=True)
    for name, digest in sha256.items():
        file = folder / name
        with explaining("read", file):
            intact = file.exists() and _digest(file.read_bytes()) == digest
        if not intact:
            if file.exists() and not overwrite:
                raise InputError(f"{file} is not the published file; --force replaces it")
            check_writable(file)
            atomic_write(file, _download(f"{base_url.rstrip('/')}/{name}", digest))
        bag = file.with_suffix("")
        if overwrite or not (bag / "metadata.yaml").exists():
            write_bag(load_recording(file), bag, overwrite=overwrite)
        yield bag


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _download(url: str, digest: str) -> bytes:
    try:
        with urllib.request.urlopen(url, timeout=_TIMEOUT) as response:
            content: bytes = response.read(_MAX_DOWNLOAD)
    except (OSError, ValueError, http.client.HTTPException) as error:
        cause = error.reason if type(error) is urllib.error.URLError else one_line(error)
        raise InputError(f"cannot download {url}: {cause}") from error
    if _digest(content) != digest:
        raise InputError(f"{url} is incomplete or altered: its SHA-256 is not the pinned one")
    return content

"""The shipped profiles, gains and bags."""

from functools import cache
from pathlib import Path

from safe_ccc.parameters.files import read_parameters
from safe_ccc_common.declaration import Value
from safe_ccc_common.errors import InputError

PROFILES = ("default", "paper", "truck")


@cache
def share() -> Path:
    """The folder that holds config/ and bags/: in a wheel, a checkout or a colcon install."""
    package = Path(__file__).resolve().parents[1]
    installs = (prefix / "share/safe_ccc" for prefix in package.parents)
    for folder in (package / "share", package.parent, *installs):
        if (folder / "config/paper.yaml").is_file():
            return folder
    raise FileNotFoundError(f"safe_ccc's config folder is not installed near {package}")


def shipped_bags() -> list[Path]:
    """The paths of the synthetic bags that come with the package."""
    return sorted(path for path in (share() / "bags").iterdir() if path.is_dir())


def read_profile(name: str) -> dict[str, Value]:
    """The parameters in which a profile differs from the declared defaults."""
    if name not in PROFILES:
        raise InputError(f"unknown profile {name!r}: choose from {', '.join(PROFILES)}")
    return read_parameters(share() / "config" / f"{name}.yaml")


def shipped_gains(profile: str, ahead: int) -> dict[str, Value]:
    """The profile's tuned gains for the most vehicles ahead that do not exceed this number."""
    files = (share() / f"config/gains/{profile}-{count}.yaml" for count in range(ahead, 0, -1))
    return next((read_parameters(file) for file in files if file.is_file()), {})

"""How large a recording may be. Each limit is checked before the memory for it is taken."""

from pathlib import Path

from safe_ccc_common.errors import InputError

MAX_BYTES = 2_000_000_000
MAX_DURATION = 48 * 3600.0  # s
MAX_VEHICLES = 500  # in a fixed chain
MAX_NAMES = 100_000  # vehicles in a table of trajectories
MAX_SAMPLES = 20_000_000  # time stamps times vehicles, or rows of trajectories
MIN_SPEED, MAX_SPEED = -1.0, 120.0  # m/s; a standing vehicle's sensor reads a little below zero
MAX_DISTANCE = 1e8  # m
MAX_SETBACK = 50.0  # m by which noise may move a position backwards


def range_of(quantity: str) -> tuple[float, float, str]:
    """The least and the greatest value of a speed or of any distance, and their unit."""
    if quantity == "speed":
        return MIN_SPEED, MAX_SPEED, "m/s"
    return -MAX_DISTANCE, MAX_DISTANCE, "m"


def check_bytes(size: int, source: str | Path) -> None:
    """Raises InputError for more than MAX_BYTES."""
    if size > MAX_BYTES:
        raise InputError(
            f"{source}: {size / 1e9:.1f} GB is over the limit of {MAX_BYTES / 1e9:g} GB; split it"
        )


def check_vehicles(count: int, source: str | Path) -> None:
    """Raises InputError for more than MAX_VEHICLES."""
    if count > MAX_VEHICLES:
        raise InputError(f"{source}: vehicle {count} is over the limit of {MAX_VEHICLES} vehicles")


def check_names(count: int, source: str | Path) -> None:
    """Raises InputError for more than MAX_NAMES."""
    if count > MAX_NAMES:
        raise InputError(f"{source}: over the limit of {MAX_NAMES:,} vehicles; use a shorter part")


def check_samples_so_far(count: int, share_read: float, source: str | Path) -> None:
    """As check_samples, but already when the part of the file that was read leaves no doubt."""
    is_fair_sample = count > MAX_SAMPLES / 50
    expected = int(count / max(share_read, 1e-9)) if is_fair_sample else 0
    # A file's first rows are shorter than the rest, as its times and IDs have fewer digits.
    check_samples(max(count, int(expected / 1.2)), source)


def check_samples(count: int, source: str | Path) -> None:
    """Raises InputError for more than MAX_SAMPLES."""
    if count > MAX_SAMPLES:
        raise InputError(
            f"{source}: over the limit of {MAX_SAMPLES:,} samples (time stamps times vehicles); "
            "use a shorter part or fewer vehicles"
        )

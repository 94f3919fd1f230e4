"""How large a recording may be. Each limit is checked before the memory for it is taken."""

from pathlib import Path

from safe_ccc_common.errors import InputError

MAX_BYTES = 2_000_000_000
MAX_DURATION = 48 * 3600.0  # s
MAX_VEHICLES = 500
MAX_SAMPLES = 20_000_000  # time stamps times vehicles
MIN_SPEED, MAX_SPEED = -1.0, 120.0  # m/s; a standing vehicle's sensor reads a little below zero
MAX_DISTANCE = 1e8  # m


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


def check_samples(count: int, source: str | Path) -> None:
    """Raises InputError for more than MAX_SAMPLES."""
    if count > MAX_SAMPLES:
        raise InputError(
            f"{source}: over the limit of {MAX_SAMPLES:,} samples (time stamps times vehicles); "
            "use a shorter part or fewer vehicles"
        )

"""How much of the machine this process may use."""

import os


def usable_cores() -> int:
    """Honours `taskset` and a container's CPU set, where the system has them."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

"""How much of the machine this process may use."""

import os

NICENESS = 15


def usable_cores() -> int:
    """Honours `taskset` and a container's CPU set, where the system has them."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def give_way() -> None:
    """Lowers this process's priority, and has its searches leave a core free for driving."""
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    os.environ.setdefault("NUMBA_NUM_THREADS", str(max(usable_cores() - 1, 1)))

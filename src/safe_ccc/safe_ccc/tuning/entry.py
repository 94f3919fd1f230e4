"""The compiled loop's arguments as flat memory, which C can pass, and back again."""

from typing import Any

import numpy as np

from safe_ccc.parameters.control import Comfort, Policy
from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.settings import Settings
from safe_ccc.parameters.vehicle import PlantParams, Vehicle
from safe_ccc.tuning.lanes import BLOCK, FILTERS, Model, drive
from safe_ccc_common.arrays import Array

GROUPS = Vehicle, PlantParams, Policy, Comfort, Barrier
_ENDS = np.cumsum([len(group._fields) for group in GROUPS]).tolist()
AT_PLANT, AT_POLICY, AT_COMFORT, AT_BARRIER, AT_REST = _ENDS
TOTAL = AT_REST + len(Model._fields) - len(GROUPS)
ADDRESSES = 5  # that the entry takes


def flat_model(settings: Settings, step: float, plain: bool) -> Array:
    barrier = settings.barrier._replace(delay_spread=0.0)  # the plant's delay is exact
    groups = settings.vehicle, settings.plant, settings.policy, settings.comfort, barrier
    delay_steps = int(settings.vehicle.delay / step + 1e-9)
    delay_rest = settings.vehicle.delay - delay_steps * step
    timing = step, delay_steps, delay_rest if delay_rest > 1e-9 else 0.0
    choices = settings.timing.paper_conventions, FILTERS.index(settings.filter.filter), plain
    return np.concatenate([*groups, timing, choices], dtype=float)


def entry_point() -> Any:
    """lanes.drive() as a function of addresses. Only numba can run it."""
    from numba import carray
    from numba.np.unsafe.ndarray import to_fixed_tuple

    def drive_flat(block: Any, sizes: Any, speeds: Any, lead_accel: Any, model: Any) -> None:
        size = carray(sizes, 3, np.int64)  # lanes, steps, vehicles
        flat = to_fixed_tuple(carray(model, TOTAL, np.float64), TOTAL)
        step, delay_steps, delay_rest, paper_conventions, kind, plain = flat[AT_REST:]
        drive(
            carray(block, 1, BLOCK)[0],
            size[0],
            carray(speeds, (size[1], size[2]), np.float64),
            carray(lead_accel, size[1], np.float64),
            Model(
                Vehicle(*flat[:AT_PLANT]),
                PlantParams(*flat[AT_PLANT:AT_POLICY]),
                Policy(*flat[AT_POLICY:AT_COMFORT]),
                Comfort(*flat[AT_COMFORT:AT_BARRIER]),
                Barrier(*flat[AT_BARRIER:AT_REST]),
                step,
                int(delay_steps),
                delay_rest,
                paper_conventions > 0,
                int(kind),
                plain > 0,
            ),
        )

    return drive_flat

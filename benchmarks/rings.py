"""What a few automated cars do to the synthetic traffic of two SUMO rings, as a Markdown table.

./ccc exec python benchmarks/rings.py [WORDS…] [--config FILE] [--set KEY=VALUE]

Each argument chooses the rows that hold all its words, as in "400 3x" "260 1x 6-ahead".
The peers follow Stern et al., Transportation Research Part C 89 (2018).
"""

import argparse
import sys
from collections import deque
from collections.abc import Callable
from functools import partial
from math import nan
from pathlib import Path
from typing import Any

import numpy as np
from tables import row, table

from safe_ccc import InputError, Sender
from safe_ccc.model.motion import clip
from safe_ccc.parameters.options import parse_assignments

sys.path.insert(0, str(Path(__file__).parents[1] / "examples"))
import sumo_ring
from sumo_ring import CAR_LENGTH, DELAY, SETTLED, STEP, TAKEOVER, Driver

# FollowerStopper must be told a speed. For each ring's length in m, the one that needs least fuel,
# in steps of 0.25 m/s.
SET_SPEEDS = {260: 4.5, 400: 11.5}
ACCEL, BRAKING = 2.0, 6.0  # m/s², as our car's
PI_TAKEOVER_GAP = 8.0  # m; PI engaged inside a jam only copies its lead

# How many cars are automated, how many cars ahead they know of, and what makes their driver.
Fleet = tuple[int, int, Callable[[], Driver]]


class SpeedTracker:
    """Gives the peers, which ask for a speed, the best that a car with our delay can do."""

    def __init__(self) -> None:
        self._pending = deque([0.0], maxlen=round(DELAY / STEP))

    def accel(self, wanted: float, speed: float) -> float:
        """The m/s² that reach the `wanted` m/s soonest, after the commands still under way."""
        coming = max(speed + sum(self._pending) * STEP, 0.0)
        self._pending.append(clip((wanted - coming) / STEP, -BRAKING, ACCEL))
        return self._pending[-1]


def follower_stopper(set_speed: float) -> Driver:
    """Holds `set_speed` m/s, and slows to the lead's speed and to rest at three parabolas."""
    tracker = SpeedTracker()

    def driver(time: float, speed: float, others: list[Sender]) -> float:
        if time < TAKEOVER:
            return nan
        lead = others[0]
        closing = max(speed - lead.speed, 0.0)
        gaps = [gap + closing**2 / (2 * rate) for gap, rate in ((4.5, 1.5), (5.25, 1), (6, 0.5))]
        wanted = np.interp(lead.distance, gaps, [0.0, min(lead.speed, set_speed), set_speed])
        return tracker.accel(float(wanted), speed)

    return driver


def pi_with_saturation() -> Driver:
    """Holds its own mean speed of the last 38 s, and up to 1 m/s more to close a long gap."""
    tracker, history = SpeedTracker(), deque[float](maxlen=round(38 / STEP))
    wanted: float | None = None

    def driver(time: float, speed: float, others: list[Sender]) -> float:
        nonlocal wanted
        history.append(speed)
        gap, lead_speed = others[0].distance, others[0].speed
        if wanted is None:
            if time < TAKEOVER or gap <= PI_TAKEOVER_GAP:
                return nan
            wanted = speed
        target = sum(history) / len(history) + clip((gap - 7) / (30 - 7), 0, 1)
        safe_gap = max(2 * (lead_speed - speed), 4.0)
        alpha = clip((gap - safe_gap) / 2, 0, 1)
        beta = 1 - alpha / 2
        wanted = beta * (alpha * target + (1 - alpha) * lead_speed) + (1 - beta) * wanted
        return tracker.accel(wanted, speed)

    return driver


def fleets(length: int, options: dict[str, Any]) -> dict[str, Fleet]:
    """The rows of one ring, by name. `options` are Cruise's."""
    rows: dict[str, Fleet] = {"humans": (0, 1, lambda: lambda *_: nan)}
    eco = {**options, "set": {"style": "eco", **options["set"]}}
    for count, name, chosen in ((1, "Cruise", options), (3, "Cruise", options), (1, "eco", eco)):
        for ahead in (0, 3, 6):
            driver = partial(sumo_ring.cruise_driver, ahead, **chosen)
            rows[f"{count}x {name} {f'{ahead}-ahead' if ahead else 'no-V2V'}"] = (
                count,
                max(ahead, 1),
                driver,
            )
    rows["1x FollowerStopper"] = 1, 1, partial(follower_stopper, SET_SPEEDS[length])
    rows["1x PI"] = 1, 1, pi_with_saturation
    return rows


def figures(length: float, count: int, ring: sumo_ring.Ring) -> str:
    """The table's cells, for a ring with `count` automated cars. A collision voids them."""
    gap = np.diff(ring.position, append=ring.position[:, :1] + length) - CAR_LENGTH
    if gap.min() <= 0:
        return "collision | | |"
    settled = round(SETTLED / STEP)
    speed, theirs = ring.speed[settled:], gap[settled:, sumo_ring.seats(count or sumo_ring.CARS)]
    return f"{ring.fuel:.1f} | {speed.mean():.2f} | {speed.std():.2f} | {theirs.mean():.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("rows", nargs="*", metavar="WORDS", help='such as "400 3x"; default: all')
    parser.add_argument("--config", action="append", type=Path, help="parameters for Cruise")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--takeover", type=float, default=TAKEOVER, help="Cruise's, in s")
    args = parser.parse_args()
    try:
        options = {"config": args.config, "set": parse_assignments(args.set)}
        options["takeover"] = args.takeover
        sumo_ring.cruise_driver(0, **options)
    except InputError as error:
        parser.error(str(error))
    rows = [(length, *each) for length in SET_SPEEDS for each in fleets(length, options).items()]
    chosen = set()
    for words in args.rows or [""]:
        wanted = set(words.lower().split())
        found = {(m, name) for m, name, _ in rows if wanted <= {str(m), *name.lower().split()}}
        if not found:
            parser.error(f"no row holds {words!r}; they are {', '.join(fleets(260, options))}")
        chosen |= found
    table(
        "Ring, m",
        "Cars",
        "Fuel, g/km",
        "Mean speed, m/s",
        "Deviation, m/s",
        "Their gap, m",
        text_columns=2,
    )
    for length, name, (count, sight, driver) in rows:
        if (length, name) in chosen:
            ring = sumo_ring.drive(length, [driver() for _ in range(count)], sight)
            row(length, name, figures(length, count, ring))


if __name__ == "__main__":
    main()

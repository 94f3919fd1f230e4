"""Cruise drives cars in a live SUMO ring of synthetic traffic, and the waves are drawn.

./ccc exec python examples/sumo_ring.py [--length 260] [--cars 1] [--ahead 6] [--style eco]
"""

import argparse
import io
import sys
from collections import deque
from collections.abc import Callable, Mapping
from math import isnan, nan
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from safe_ccc import Cruise, InputError, Lead, Sender
from safe_ccc_common.arrays import Array
from safe_ccc_common.files import atomic_write

try:
    import libsumo
except ImportError:
    sys.exit("The ring needs SUMO's Python library: pip install libsumo")

CARS, CAR_LENGTH = 22, 5.0  # m
STEP, DELAY = 0.1, 0.2  # s
DISTURBANCE, TAKEOVER, SETTLED, END = 50.0, 300.0, 900.0, 1200.0  # s

NETWORK = """<net version="1.20">
  <edge id="ab" from="a" to="b">
    <lane id="ab_0" index="0" speed="30" length="{half}" shape="0,0 {half},0"/></edge>
  <edge id="ba" from="b" to="a">
    <lane id="ba_0" index="0" speed="30" length="{half}" shape="{half},0 0,0"/></edge>
  <junction id="a" type="unregulated" x="0" y="0" incLanes="ba_0" intLanes=""/>
  <junction id="b" type="unregulated" x="{half}" y="0" incLanes="ab_0" intLanes=""/>
  <connection from="ab" to="ba" fromLane="0" toLane="0" dir="s" state="M"/>
  <connection from="ba" to="ab" fromLane="0" toLane="0" dir="s" state="M"/>
</net>"""
ROUTES = """<routes>
  <vType id="human" carFollowModel="IDM" accel="1" decel="1.5" tau="1" minGap="2" length="5"
    speedDev="0" emissionClass="PHEMlight5/PC_EU4_G"/>
  <route id="0" edges="ab ba" repeat="500"/> <route id="1" edges="ba ab" repeat="500"/>
  {}
</routes>"""
CAR = """<vehicle id="{}" type="human" route="{:.0f}" depart="0" departPos="{}" departSpeed="0"
  insertionChecks="none"/>"""
OPTIONS = f"--step-length {STEP} --step-method.ballistic --collision.action none --no-step-log"
OPTIONS += " --time-to-teleport -1 --no-warnings --xml-validation never"

# From the time, the car's speed and the others (nearest first) to m/s². NaN lets the human drive.
Driver = Callable[[float, float, list[Sender]], float]


class Ring(NamedTuple):
    """A run, with a row for each step and a column for each car."""

    position: Array  # m of the front bumper, counting whole laps
    speed: Array  # m/s
    fuel: float  # g/km of the whole fleet, from SETTLED on


def seats(count: int) -> list[int]:
    """Which cars are automated: this many, spread evenly."""
    return [k * CARS // count for k in range(count)]


def cruise_driver(heard: int, takeover: float = TAKEOVER, **options: Any) -> Driver:
    """Cruise, from `takeover` s on. It hears this many cars by V2V; with 0 only its radar."""
    cruise = Cruise(delay=DELAY, retune=False, **options)

    def driver(time: float, speed: float, others: list[Sender]) -> float:
        if time < takeover:
            return nan
        lead = Lead(others[0].distance, others[0].speed)
        return cruise.step(time, speed, lead, others[:heard]).accel

    return driver


def drive(length: float, drivers: list[Driver], sight: int = 1) -> Ring:
    """Runs a ring of `length` m. Each of the drivers is told of `sight` cars ahead."""
    start = np.arange(CARS) * length / CARS
    cars = (CAR.format(car, *divmod(place, length / 2)) for car, place in enumerate(start))
    with TemporaryDirectory() as folder:
        network, routes = Path(folder, "ring.net.xml"), Path(folder, "ring.rou.xml")
        network.write_text(NETWORK.format(half=length / 2))
        routes.write_text(ROUTES.format("".join(cars)))
        libsumo.start(["sumo", "-n", str(network), "-r", str(routes), *OPTIONS.split()])
        try:
            seated = dict(zip(seats(len(drivers)), drivers, strict=True))
            return _loop(length, start.tolist(), seated, sight)
        finally:
            libsumo.close()


def _loop(length: float, start: list[float], drivers: Mapping[int, Driver], sight: int) -> Ring:
    sumo, names = libsumo.vehicle, [str(car) for car in range(CARS)]
    pending = {car: deque([nan] * round(DELAY / STEP)) for car in drivers}
    positions, speeds, fuel = [], [], 0.0
    for index in range(round(END / STEP)):
        libsumo.simulationStep()
        time = index * STEP
        position = [
            first + sumo.getDistance(name) for first, name in zip(start, names, strict=True)
        ]
        speed = [sumo.getSpeed(name) for name in names]
        positions.append(position)
        speeds.append(speed)
        if index == round(DISTURBANCE / STEP):
            sumo.slowDown(names[-1], speed[-1] / 2, 3.0)
        if time >= SETTLED:
            fuel += sum(map(sumo.getFuelConsumption, names)) * STEP  # mg
        for car, driver in drivers.items():
            others = []
            for lap, other in (divmod(car + k, CARS) for k in range(1, sight + 1)):
                distance = position[other] + lap * length - CAR_LENGTH - position[car]
                accel = sumo.getAcceleration(names[other])
                others.append(Sender(other, distance, speed[other], accel))
            pending[car].append(driver(time, speed[car], others))
            if not isnan(accel := pending[car].popleft()):
                sumo.setSpeedMode(names[car], 0)  # or SUMO would keep the car safe itself
                sumo.setSpeed(names[car], max(speed[car] + accel * STEP, 0.0))
    driven = sum(positions[-1]) - sum(positions[round(SETTLED / STEP) - 1])
    return Ring(np.array(positions), np.array(speeds), fuel / driven)


def draw(ring: Ring, length: float, ours: int, path: Path) -> None:
    """Writes each car's path, coloured by its speed, before the takeover and at the end."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    titles = "Humans alone", f"With Cruise in {ours} of {CARS} cars (black)"
    for axes, title, end in zip(panels, titles, (TAKEOVER, END), strict=True):
        rows = np.arange(round((end - 100) / STEP), round(end / STEP))
        time, place = np.tile(rows[:, None] * STEP, CARS), ring.position[rows] % length
        dots = axes.scatter(
            time, place, 2, ring.speed[rows], cmap="plasma_r", vmin=0, vmax=ring.speed.max(), lw=0
        )
        axes.set(title=title, xlabel="Time, s", xlim=(end - 100, end), ylim=(0, length))
    panels[1].scatter(time[:, seats(ours)], place[:, seats(ours)], 2, "black", lw=0)
    panels[0].set_ylabel("Position on the ring (synthetic traffic), m")
    figure.colorbar(dots, label="Speed, m/s")
    figure.savefig(picture := io.BytesIO(), format="png", dpi=120)
    atomic_write(path, picture.getvalue())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--length", type=float, default=260, help="of the ring, in m")
    parser.add_argument("--cars", type=int, default=1, help="how many Cruise drives")
    parser.add_argument("--ahead", type=int, default=6, help="cars heard by V2V; 0 for none")
    parser.add_argument("--style", default="eco", choices=("normal", "eco"))
    parser.add_argument("-o", "--output", type=Path, default=Path("ring.png"))
    args = parser.parse_args()
    for name, low, high in (("length", 160, 2000), ("cars", 1, CARS), ("ahead", 0, 6)):
        if not low <= getattr(args, name) <= high:
            parser.error(f"--{name} must be from {low} to {high}")
    drivers = [cruise_driver(args.ahead, set={"style": args.style}) for _ in range(args.cars)]
    ring = drive(args.length, drivers, max(args.ahead, 1))
    try:
        draw(ring, args.length, args.cars, args.output)
    except InputError as error:
        parser.error(str(error))
    print(f"Fleet fuel with humans alone: {drive(args.length, []).fuel:.0f} g/km")
    print(f"With Cruise: {ring.fuel:.0f} g/km. The waves are drawn in {args.output}.")


if __name__ == "__main__":
    main()

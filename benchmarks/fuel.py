"""Prints what the saving in work at the wheels is worth in fuel and battery, as Markdown.

./ccc exec python benchmarks/fuel.py [RECORDING...]    needs fastsim: see requirements.txt

Each run's speeds are driven again by three vehicle models of NREL's FASTSim. ACC and the paper's
law always have the same vehicle and sensors as the row that they are compared with.
"""

import argparse
from collections.abc import Sequence
from typing import Any

import cases
import fastsim
import numpy as np
from tables import row, table

from safe_ccc.sim.baseline import run_acc
from safe_ccc.sim.comparison import compare
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc.sim.result import Result
from safe_ccc_common.arrays import Array

CASES: dict[str, cases.Case] = {
    "Default": {},
    "Eco": cases.ECO,
    "No V2V": cases.NO_V2V,
    "Eco, no V2V": cases.ECO_WITHOUT_V2V,
    "One sender, five ahead": {"set": {"v2v_unconnected": "1,2,3,4,6"}},
    "Realistic vehicle": cases.REALISTIC,
}
# Each model's file, and the joules in a litre of petrol (33.7 kWh a US gallon) or in a kWh.
LITRE, KILOWATT_HOUR = 33.7 * 3.6e6 / 3.785411784, 3.6e6
MODELS = {
    "Fusion, L/100 km": ("2012_Ford_Fusion.yaml", LITRE),
    "Prius, L/100 km": ("2016_TOYOTA_Prius_Two.yaml", LITRE),
    "Model 3, kWh/100 km": ("2022 Tesla Model 3 RWD thrml.yaml", KILOWATT_HOUR),
}
TITLES = ["Wheel work, kJ/kg", *MODELS]
RAMP_ACCEL, RAMP_HOLD = 0.5, 10  # m/s², and s at the first speed
MOST_MISSED = 0.03  # share of the distance by which a model may fall short of the speeds


def drive(model: str, speed: Array, first: int) -> tuple[float, float]:
    """A model's joules of fuel or battery, and its metres, from second `first` of these speeds."""
    cycle = {"time_seconds": list(map(float, range(len(speed))))}
    cycle["speed_meters_per_second"] = speed.tolist()
    # By default it gives up at the first second in which the model cannot keep up.
    limits = fastsim.SimParams.default().to_dict() | {"trace_miss_opts": "Allow"}
    simulation = fastsim.SimDrive(
        fastsim.Vehicle.from_resource(model),
        fastsim.Cycle.from_dict(cycle),
        fastsim.SimParams.from_dict(limits),
    )
    simulation.run_once()
    vehicle = simulation.to_dict()["veh"]
    (powertrain,) = vehicle["pt_type"].values()

    def gained(part: dict[str, Any] | None, quantity: str) -> float:
        return part["history"][quantity][-1] - part["history"][quantity][first] if part else 0.0

    engine, metres = powertrain.get("fc"), gained(vehicle, "dist_meters")
    battery = gained(powertrain.get("res"), "energy_out_chemical_joules")
    if not engine:
        return battery, metres
    # What a hybrid takes from its battery counts as the fuel that its engine would need for it.
    fuel = gained(engine, "energy_fuel_joules")
    work = gained(engine, "energy_prop_joules") + gained(engine, "energy_aux_joules")
    return fuel + battery * fuel / work, metres


def consumption(result: Result) -> Array:
    """One run's figures, in the order and the units of TITLES."""
    time, speed = result.trace["time"], result.trace["speed"]
    speed = np.interp(np.arange(time[0], time[-1]), time, speed)
    # The models start from rest, so a ramp leads in, which does not count.
    ramp = np.r_[np.arange(0, speed[0], RAMP_ACCEL), np.full(RAMP_HOLD, speed[0])]
    figures = [result.summary["energy_kj_per_kg"]]
    for model, unit in MODELS.values():
        joules, metres = drive(model, np.r_[ramp, speed], len(ramp))
        if abs(metres / speed[1:].sum() - 1) > MOST_MISSED:
            raise SystemExit(f"{model} cannot follow the run through {result.setup.traffic.name}")
        figures.append(joules / unit / (metres / 1e5))
    return np.array(figures)


def mean_consumption(results: Sequence[Result]) -> Array:
    return np.array([consumption(result) for result in results]).mean(axis=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    cases.add_recordings(parser)
    parser.add_argument("--no-retune", action="store_true", help="keep the shipped gains")
    parser.add_argument("--only", metavar="WORD", help="the rows whose name holds this word")
    args = parser.parse_args()
    recordings = cases.load_recordings(parser, args.recordings)

    table("Case", "", *TITLES, "Mean gap, m", text_columns=2)
    for name, options in CASES.items():
        if args.only and args.only.lower() not in name.lower():
            continue
        setups = [Options(**options, retune=not args.no_retune).setup(r) for r in recordings]
        ours = [run(setup) for setup in setups]
        used = mean_consumption(ours)
        row(f"**{name}**", "uses", *(f"{value:.2f}" for value in used), mean_gap(ours))
        for baseline, others in {
            "ACC": [run_acc(setup) for setup in setups],
            "the paper's law": [run(s.with_plain_law(*cases.PAPERS_LAW["beta"])) for s in setups],
        }.items():
            for result, other in zip(ours, others, strict=True):
                saving, why = compare(result, other, baseline)
                if saving is None:
                    raise SystemExit(f"{name}, {result.setup.traffic.name}: {why}")
            savings = 100 * (1 - used / mean_consumption(others))
            cells = (f"{saving:.1f} %".replace("-", "−") for saving in savings)
            row("", f"saves over {baseline}", *cells, mean_gap(others))


def mean_gap(results: Sequence[Result]) -> str:
    return f"{np.mean([result.summary['mean_gap_m'] for result in results]):.1f}"


if __name__ == "__main__":
    main()

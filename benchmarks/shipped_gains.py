"""Remakes config/gains/. `tune` suits one vehicle; shipped gains must suit several.

./ccc exec python benchmarks/shipped_gains.py michigan/8vehicles_4.mat platoons/*.csv

docs/control.md names the platoons. The search starts from the typical gains of tuning/space.py.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import cases
import numpy as np

from safe_ccc.parameters.files import format_parameters
from safe_ccc.parameters.gains import RETIRED, Gains, plain_gains
from safe_ccc.parameters.profiles import share
from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.options import Options
from safe_ccc.sim.tuning import course_of, sensed_course
from safe_ccc.tuning.batch import drive
from safe_ccc.tuning.course import Course
from safe_ccc.tuning.energy import Effort, minimise, net_energy
from safe_ccc.tuning.space import Space
from safe_ccc.tuning.waves import wave_growth
from safe_ccc_common.arrays import Array
from safe_ccc_common.files import atomic_write
from v2v_sim.recordings.readers import load_recording

SPREAD: cases.Case = {"set": {"sender_choice": "spread"}}


class Case(NamedTuple):
    """A vehicle on the stop-and-go recording, or behind the platoons."""

    options: cases.Case
    weight: float  # of its energy
    mean_gap: float  # at most, over that of plain ACC on the same vehicle, on any recording
    jerk: float  # likewise, on average
    platoons: bool = False


CASES = {
    "default": [
        Case({}, 0.3, 1.068, 0.8),
        Case(SPREAD, 0.2, 1.08, 0.8),
        Case(cases.NO_V2V, 0.15, 1.052, 1.1),
        Case(cases.LATE, 0.08, 1.14, 0.6),
        Case(cases.REALISTIC, 0.15, 1.18, 0.95),
        Case(cases.LATE_AND_REALISTIC, 0.04, 1.305, 0.6),
        Case(SPREAD, 0.05, 1.145, 1.04, platoons=True),
        Case(cases.NO_V2V, 0.03, 1.14, 0.985, platoons=True),
    ],
    # Plain ACC keeps a truck pressed against the filter, which shakes it.
    "truck": [
        Case({}, 0.2, 0.98, 0.35),
        Case(SPREAD, 0.2, 0.97, 0.35),
        Case(cases.NO_V2V, 0.2, 1.15, 0.42),
        Case(SPREAD, 0.25, 1.42, 0.8, platoons=True),
        Case(cases.NO_V2V, 0.15, 1.42, 0.8, platoons=True),
    ],
}
# The typical gains are a car's, so the truck's lie further from them.
EFFORT = {"default": Effort(20, 20, 0.4, 5e-4), "truck": Effort(20, 40, 2.0, 1e-6)}
# With a stiffer gap or a softer brake, a car without V2V feeds the wave on the ring of rings.py.
LARGEST_ALPHA, LEAST_BRAKE_BETA = 0.11, 0.63  # 1/s
LARGEST_GAP = {"default": 90.0, "truck": 190.0}  # m, on the stop-and-go recording


class Bench:
    """Judges gains in one case, against plain ACC."""

    def __init__(self, case: Case, files: Sequence[Path], profile: str, ahead: int) -> None:
        if ahead == 2 and case.options in ({}, SPREAD) and not case.platoons:
            case = case._replace(mean_gap=case.mean_gap + 0.04)  # one sender gives less warning
        self.case, self.largest = case, np.inf if case.platoons else LARGEST_GAP[profile]
        options = Options(profile=profile, ahead=ahead, **case.options)
        self.settings: Settings = options.settings()
        self.courses: list[Course] = []
        alone = []
        for recording in map(load_recording, files):
            seat = len(recording.ids) + 1 if case.platoons else None
            traffic = Options(**{**vars(options), "seat": seat}).setup(recording).traffic
            self.courses.append(sensed_course(traffic, self.settings)[0])
            alone.append(course_of(traffic, 1))
        self.acc = drive(alone, self.settings, [plain_gains([self.settings.policy.acc_beta])])
        self.acc_energy = net_energy(alone, self.acc)

    def judge(self, candidates: Sequence[Gains]) -> tuple[Array, Array]:
        """The weighted energy over ACC's, and by what share the limits are exceeded."""
        case, scores = self.case, drive(self.courses, self.settings, candidates)
        excesses = (
            2 * ((scores.mean_gap / self.acc.mean_gap).max(axis=0) - case.mean_gap),
            (scores.rms_jerk / self.acc.rms_jerk).mean(axis=0) - case.jerk,
            scores.max_gap.max(axis=0) / self.largest - 1,
        )
        energy = (net_energy(self.courses, scores) / self.acc_energy).mean(axis=0)
        return case.weight * energy, np.maximum(excesses, 0).sum(axis=0)


def tune(waves: Path, platoons: list[Path], profile: str, ahead: int, effort: Effort) -> Gains:
    """The gains that keep to the limits of every case with the least weighted energy."""
    benches = [
        Bench(case, platoons if case.platoons else [waves], profile, ahead)
        for case in CASES[profile]
        if ahead > 1 or case.options == cases.NO_V2V
    ]
    settings = benches[0].settings

    def judge(candidates: Sequence[Gains]) -> tuple[Array, Array]:
        cost, excess = np.sum([bench.judge(candidates) for bench in benches], axis=0)
        if profile == "default":
            excess += [
                max(g.alpha / LARGEST_ALPHA - 1, 0)
                + max(1 - (sum(g.brake_beta) + g.acc_brake_beta) / LEAST_BRAKE_BETA, 0)
                for g in candidates
            ]
        return cost, excess + 2 * np.maximum(wave_growth(candidates, settings), 0)

    space = Space(settings)
    found = minimise(judge, space, space.origin, effort)
    if not found:
        raise SystemExit(f"{profile}-{ahead}: no gains keep to the limits")
    return found[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("waves", type=Path, help="a recording of stop-and-go traffic")
    parser.add_argument("platoons", type=Path, nargs="+")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="such as default-3")
    args = parser.parse_args()
    folder = share() / "config/gains"
    for name in args.only or sorted(file.stem for file in folder.glob("*.yaml")):
        profile, ahead = name.split("-")
        effort = EFFORT[profile]
        if profile == "default":  # each sender beyond the usual ones adds two gains to find
            effort = effort._replace(generations=effort.generations * max(int(ahead) - 3, 1))
        gains = tune(args.waves, args.platoons, profile, int(ahead), effort)
        sources = f"{args.waves.stem} and {len(args.platoons)} platoons"
        comment = f"Made by benchmarks/shipped_gains.py, on {sources}."
        in_use = {name: value for name, value in gains._asdict().items() if name not in RETIRED}
        atomic_write(folder / f"{name}.yaml", format_parameters(in_use, comment))
        print(name, in_use, flush=True)


if __name__ == "__main__":
    main()

"""Prints the energy and retuning figures of docs/control.md, from the offline loop.

./ccc exec python benchmarks/energy.py FOLDER    (it holds michigan/ and openacc/)
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from safe_ccc.parameters.profiles import shipped_bags
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc.sim.tuning import search
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.recording import Recording
from v2v_sim.synthetic import synthesize

PAPER, ACC = "0,0.2,0.6", "0.6"
ENERGY, GAP, JERK = "energy_kj_per_kg", "mean_gap_m", "rms_jerk_m_s3"
LOSSY = {"v2v_loss": 0.3, "v2v_latency": 0.1}
load = cache(load_recording)


def figures(files: Sequence[Path], **options: Any) -> dict[str, np.ndarray]:
    summaries = [run(Options(**options).setup(load(file))).summary for file in files]
    names = ENERGY, GAP, JERK, "max_gap_m", "retunes"
    return {name: np.array([summary[name] for summary in summaries]) for name in names}


def saving(ours: dict[str, np.ndarray], theirs: dict[str, np.ndarray]) -> float:
    return float(100 * (1 - ours[ENERGY].mean() / theirs[ENERGY].mean()))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" * len(titles) + "|")


def unseen(training: Path, tests: list[Path]) -> None:
    table("Gains", "Ahead", "Saving, %", "Mean gap, m", "Worst run's", "Largest gap, m", "Jerk")
    paper = figures(tests, beta=PAPER)
    for label, ahead in [*(("shipped", n) for n in (1, 2, 3, 4, 5, 6)), ("`tune`", 3)]:
        chosen = {}
        if label != "shipped":
            setup = Options(ahead=ahead).setup(load(training))
            chosen = search([setup.traffic], setup.settings, "energy").gains._asdict()
        ours = figures(tests, ahead=ahead, retune=False, set=chosen)
        extra, jerk = ours[GAP] - paper[GAP], ours[JERK].mean() / paper[JERK].mean()
        gaps = f"{extra.mean():+.2f}", f"{extra.max():+.2f}", f"{ours['max_gap_m'].max():.1f}"
        row(label, ahead, f"{saving(ours, paper):.1f}", *gaps, f"{jerk:.2f} ×")


def carried_over(michigan: list[Path], openacc: list[Path]) -> None:
    table("Traffic", "Options", "Saving over ACC, %", "Mean gap", "Jerk")
    cases: list[tuple[str, list[Path], dict[str, Any]]] = [
        *((file.stem, [file], {}) for file in openacc),
        *((file.stem, [file], {"profile": "truck"}) for file in openacc),
        ("Michigan", michigan, {"profile": "truck"}),
        ("Michigan", michigan, {"ahead": 1}),
        ("Michigan", michigan, {}),
        ("Michigan", michigan, {"set": LOSSY}),
        ("Michigan", michigan, {"set": {"v2v_loss": 1}}),
    ]
    for name, files, options in cases:
        ours = figures(files, **options)
        acc = figures(files, beta=ACC, profile=options.get("profile", "default"))
        ratios = (f"{ours[key].mean() / acc[key].mean():.2f} ×" for key in (GAP, JERK))
        words = {**options, **options.get("set", {})}
        described = ", ".join(f"{key} {value}" for key, value in words.items() if key != "set")
        row(name, described, f"{saving(ours, acc):.1f}", *ratios)


def retuning(michigan: list[Path], others: list[Path]) -> None:
    table("Retuning starts from", "Recordings", "Mean saving, %", "Least, %", "Retunes")
    cases: list[tuple[str, list[Path], dict[str, Any]]] = [
        ("β 0.6, 0, 0", michigan, {"set": {"beta": "0.6,0,0"}}),
        ("shipped, 3 ahead", michigan + others, {}),
        ("shipped, 6 ahead", michigan + others, {"ahead": 6}),
    ]
    for name, files, options in cases:
        ours, fixed = figures(files, **options), figures(files, retune=False, **options)
        least = 100 * (1 - ours[ENERGY] / fixed[ENERGY]).min()
        row(name, len(files), f"{saving(ours, fixed):.1f}", f"{least:.1f}", ours["retunes"].sum())


def cruise_then_waves(seed: int, change: float) -> Recording:
    """The calm before a synthetic recording's first wave, played to and fro until `change`."""
    waves = synthesize(seed, 300.0)
    calm = np.r_[0:100, 100:0:-1]
    rows = np.r_[np.resize(calm, round(change / 20) * len(calm)), 0 : len(waves.time)]
    time = np.arange(len(rows), dtype=np.float64) / 10
    return replace(waves, time=time, speed=waves.speed[rows], gap=waves.gap[rows])


def triggers() -> None:
    table("Synthetic traffic", "Triggers at, s (accepted in bold)")
    cases = {f"an hour of waves, seed {seed}": synthesize(seed, 3600.0) for seed in (11, 12)}
    cases |= {
        f"waves from 400 s, seed {seed}": cruise_then_waves(seed, 400) for seed in (11, 12, 13)
    }
    for name, recording in cases.items():
        events = run(Options().setup(recording)).outcome.retunes
        row(name, ", ".join(("**{:g}**" if e.accepted else "{:g}").format(e.time) for e in events))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parts = ["unseen", "carry", "retuning", "triggers"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    args = parser.parse_args()
    michigan = [args.folder / f"michigan/8vehicles_{number}.mat" for number in range(1, 6)]
    openacc = [args.folder / f"openacc/{n}.csv" for n in ("JRC-VC_280219_part2", "dynamic_part1")]
    if "unseen" in args.only:
        unseen(michigan[3], michigan[:3] + michigan[4:])
    if "carry" in args.only:
        carried_over(michigan, openacc)
    if "retuning" in args.only:
        retuning(michigan, openacc + shipped_bags()[:3])
    if "triggers" in args.only:
        triggers()


if __name__ == "__main__":
    main()

"""Prints the energy and retuning figures of docs/control.md, from the offline loop.

./ccc exec python benchmarks/energy.py FOLDER    (it holds michigan/ and platoons/)
"""

import argparse
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import cases
import numpy as np
from tables import row, table

import safe_ccc

ENERGY, GAP, JERK = "energy_kj_per_kg", "mean_gap_m", "rms_jerk_m_s3"
UNSEEN: dict[str, cases.Case] = {
    "`--beta 0.6`, plain ACC": cases.PLAIN_ACC,
    "`--beta 0,0.2,0.6`, the paper's law": cases.PAPERS_LAW,
    "none": {},
    "`--ahead 3`": {"ahead": 3},
    "`--ahead 6`": {"ahead": 6},
    "`--ahead 1`": {"ahead": 1},
    "`--set v2v_loss=1`": cases.NO_V2V,
    "`--set style=eco`": cases.ECO,
    "eco without V2V": cases.ECO_WITHOUT_V2V,
    "`--delay 0.6`": cases.LATE,
    "`--config config/realistic.yaml`": cases.REALISTIC,
    "both of those": cases.LATE_AND_REALISTIC,
    "`--profile truck --beta 0.6`": {"profile": "truck", **cases.PLAIN_ACC},
    "`--profile truck`": {"profile": "truck"},
}
load = cache(safe_ccc.load)


def figures(files: Sequence[Path], behind: bool = False, **options: Any) -> dict[str, np.ndarray]:
    """Each run's figures. With `behind`, the ego follows the last vehicle."""
    recordings = [load(file) for file in files]
    seats = [len(recording.ids) + 1 if behind else None for recording in recordings]
    runs = [safe_ccc.run(r, seat=s, **options) for r, s in zip(recordings, seats, strict=True)]
    names = ENERGY, GAP, JERK, "max_gap_m", "filter_active_pct", "retunes"
    return {name: np.array([run.summary[name] for run in runs]) for name in names}


def unseen(files: list[Path]) -> None:
    table("Options", "kJ/kg", "Mean gap, m", "Largest, m", "RMS jerk, m/s³", "Filter active, %")
    for name, options in UNSEEN.items():
        ours = figures(files, retune=False, **options)
        gaps = f"{ours[GAP].mean():.1f}", f"{ours['max_gap_m'].max():.0f}"
        active = f"{ours['filter_active_pct'].mean():.1f}"
        row(name, f"{ours[ENERGY].mean():.2f}", *gaps, f"{ours[JERK].mean():.2f}", active)


def platoons(files: list[Path]) -> None:
    table("Platoons", "Mean saving, %", "Least, %", "Worst mean gap", "Jerk", "Retunes")
    acc = figures(files, behind=True, **cases.PLAIN_ACC)
    rows: dict[str, cases.Case] = {
        "with V2V": {"retune": False},
        "with V2V and retuning": {},
        "without V2V": {"retune": False, **cases.NO_V2V},
        "eco with V2V": {"retune": False, **cases.ECO},
        "eco without V2V": {"retune": False, **cases.ECO_WITHOUT_V2V},
    }
    for name, options in rows.items():
        ours = figures(files, behind=True, **options)
        saved, gap, jerk = (
            100 * (1 - ours[ENERGY] / acc[ENERGY]),
            *(ours[k] / acc[k] for k in (GAP, JERK)),
        )
        ratios = f"{gap.max():.2f} ×", f"{jerk.mean():.2f} ×"
        row(name, f"{saved.mean():.1f}", f"{saved.min():.1f}", *ratios, ours["retunes"].sum())


def retuning(files: list[Path]) -> None:
    table("Retuning starts from", "Mean saving, %", "Least, %", "Retunes")
    starts: dict[str, dict[str, str]] = {
        "β 0.6, 0, 0": {"beta": "0.6,0,0"},
        "the shipped gains": {},
    }
    for name, gains in starts.items():
        ours, fixed = (figures(files, set=gains, retune=retune) for retune in (True, False))
        saved = 100 * (1 - ours[ENERGY] / fixed[ENERGY])
        row(name, f"{saved.mean():.1f}", f"{saved.min():.1f}", ours["retunes"].sum())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parts = ["unseen", "platoons", "retuning"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    args = parser.parse_args()
    michigan = [args.folder / f"michigan/8vehicles_{number}.mat" for number in (1, 2, 3, 5)]
    if "unseen" in args.only:
        unseen(michigan)
    if "platoons" in args.only:
        platoons(sorted(args.folder.glob("platoons/*.csv")))
    if "retuning" in args.only:
        retuning(michigan)


if __name__ == "__main__":
    main()

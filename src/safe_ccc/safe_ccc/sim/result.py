"""The trace and the figures of a run."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import inf, isfinite
from typing import Any

import numpy as np

from safe_ccc.safety.alert import ALERTS
from safe_ccc.safety.barrier import barrier_value
from safe_ccc.sim.outcome import SOURCE_NAMES, Outcome
from safe_ccc.sim.setup import Setup
from safe_ccc_common.arrays import Array

PAPER_TOLERANCE = 0.65  # m by which h may be negative before the paper's program counts it
OUT_OF_SIGHT = 200.0  # m; a lead further away is not being followed, whatever the radar's range
LEFT_BEHIND = 50.0  # m by which the gap must have outgrown the recorded one, or else the first


@dataclass(frozen=True, eq=False)
class Result:
    """A finished run, offline or through the graph."""

    setup: Setup
    outcome: Outcome

    @cached_property
    def trace(self) -> dict[str, Array]:
        """One row a step, with the true state at its start. No lead makes gap and h infinite."""
        steps, settings = self.outcome.steps, self.setup.settings
        braking, barrier = settings.vehicle.max_braking, settings.barrier
        states = zip(
            *(steps[name].tolist() for name in ("gap", "speed", "lead_speed")), strict=True
        )
        h = [
            barrier_value(gap, speed, lead_speed, braking, barrier) if isfinite(gap) else inf
            for gap, speed, lead_speed in states
        ]
        work = steps["work"]
        spent = np.where(work > 0, work, settings.plant.regeneration * work)
        return {
            "time": (self.setup.traffic.start + settings.timing.step * np.arange(len(h))).round(9),
            **{name: steps[name] for name in ("gap", "speed", "lead_speed")},
            "h": np.array(h),
            **{name: steps[name] for name in ("accel_desired", "accel_safe", "accel")},
            "filter_active": steps["intervening"],
            "energy_kj_per_kg": spent.cumsum() / 1000,
            "source": np.array(SOURCE_NAMES)[steps["source"].astype(int)],
            "alert": np.array(ALERTS)[steps["alert"].astype(int)],
        }

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The run's own figures. Those of the gap are None if there never was a lead."""
        trace, step = self.trace, self.setup.settings.timing.step
        h = trace["h"]
        gap = trace["gap"][np.isfinite(trace["gap"])]
        jerk = np.diff(trace["accel"]) / step
        return {
            "steps": len(h),
            "duration_s": round(len(h) * step, 9),
            "energy_kj_per_kg": float(trace["energy_kj_per_kg"][-1]),
            "brake_energy_kj_per_kg": float(
                np.maximum(-self.outcome.steps["work"], 0).sum() / 1000
            ),
            "mean_gap_m": float(gap.mean()) if gap.size else None,
            "max_gap_m": float(gap.max()) if gap.size else None,
            "min_gap_m": float(gap.min()) if gap.size else None,
            "min_h_m": float(h.min()) if gap.size else None,
            "unsafe_time_pct": float(100 * (h < 0).mean()),
            "h_margin_m_s": float(np.maximum(-h, 0).sum() * step),
            "paper_unsafe_time_pct": float(100 * (h < -PAPER_TOLERANCE).mean()),
            "paper_h_margin_m": float(np.maximum(-h - PAPER_TOLERANCE, 0).mean()),
            "collision": bool((gap <= 0).any()),
            "rms_jerk_m_s3": float(np.sqrt((jerk**2).mean())) if jerk.size else 0.0,
            "filter_active_pct": float(100 * trace["filter_active"].mean()),
            "retunes": sum(event.accepted for event in self.outcome.retunes),
            "beta": list(self.outcome.beta),
            "wall_s": self.outcome.wall_s,
        }

    @property
    def position(self) -> Array:
        """How far the ego has come in m, at the start of each step and after the last."""
        steps, step = self.outcome.steps, self.setup.settings.timing.step
        return np.append(0.0, (steps["speed"] + steps["accel"] * step / 2).cumsum() * step)

    @property
    def distance(self) -> float:
        """How far the ego drove, in m."""
        return float(self.position[-1])

    @property
    def end_speed(self) -> float:
        """The ego's speed in m/s after the last step."""
        steps = self.outcome.steps
        return float(steps["speed"][-1] + steps["accel"][-1] * self.setup.settings.timing.step)

    @cached_property
    def mishap(self) -> str:
        """What made this another trip than the traffic's, to follow 'the ego'; or nothing."""
        time, gap, traffic = self.trace["time"], self.trace["gap"], self.setup.traffic
        if self.summary["collision"]:
            return f"collided at {time[-1]:g} s"
        for elapsed, cause in self.outcome.stops[:1]:
            return f"was stopped at {traffic.start + elapsed:g} s ({cause})"
        usual = np.nan_to_num(traffic.recorded_gap[: len(gap)], nan=self.setup.start_gap)
        reach = min(self.setup.settings.reach.radar_range, OUT_OF_SIGHT)
        lost = np.isfinite(gap) & (usual <= reach) & (gap > np.maximum(usual + LEFT_BEHIND, reach))
        if not lost.any():
            return ""
        text = f"lost its lead at {time[lost][0]:g} s and fell {gap[lost].max():.0f} m behind"
        v_max = self.setup.settings.policy.v_max
        fastest = np.nanmax(self.trace["lead_speed"][: lost.argmax() + 1])
        return text + f", as the lead outran v_max of {v_max:g} m/s" * bool(fastest > v_max)

    @property
    def notes(self) -> list[str]:
        """A warning for those who see only the figures, if these describe another trip."""
        note = f"The ego {self.mishap}, so its energy is that of another trip."
        return [note] if self.mishap and not self.summary["collision"] else []

    @property
    def impact_speed(self) -> float:
        """How fast the gap closed in the last step, which a collision is."""
        return float(self.trace["speed"][-1] - self.trace["lead_speed"][-1])

    @property
    def safe_from(self) -> float | None:
        """If the run started too close, became safe and stayed so: the time at which it did."""
        unsafe = np.flatnonzero(self.trace["h"] < 0)
        if unsafe.size and unsafe[-1] + 1 == unsafe.size < len(self.trace["h"]):
            return float(self.trace["time"][unsafe.size])
        return None

    @property
    def alerts(self) -> list[tuple[float, str, float]]:
        """Each alert: when it began in s from the run's start, which, and for how many s."""
        alert, step = self.trace["alert"], self.setup.settings.timing.step
        edges = [0, *(np.flatnonzero(alert[1:] != alert[:-1]) + 1).tolist(), len(alert)]
        return [
            (round(begin * step, 9), str(alert[begin]), round((end - begin) * step, 9))
            for begin, end in pairwise(edges)
            if alert[begin]
        ]

    def trace_csv(self) -> str:
        """The trace as CSV text, at full precision."""
        rows = np.rec.fromarrays(list(self.trace.values()))
        lines = (",".join(map(str, row.item())) for row in np.asarray(rows))
        return "\n".join([",".join(self.trace), *lines, ""])
